"""What Heyman asks of a masonry arch: its least and greatest thrust, and how much thinner it could be.

The thrusts are the extremes of X₂ over the admissible states under the dead load. The geometric factor is the greatest
k for which a thrust line fits in a ring 1/k as deep, by bisection.
"""

import math

from ..arch.layout import lay_out
from ..arch.table import Frame
from ..arch.vehicle import is_moving
from ..batch import Batch, is_wanted, select
from ..jit import Array, Table, entry, inline, kernel
from ..sections.kinds import fill_strength
from ..sections.masonry import narrow_to_wedge
from ..variant import FAILS_UNDER_DEAD_LOAD, INVALID, NO_MECHANISM, NOT_CONVERGED, OK, Variant
from .basis import thrust_goal
from .certify import UNBOUNDED, find_anchor
from .lens import Lens
from .search import MAX_STEPS, search
from .start import start_cold

# Rows of the output. Each extreme state has its thrust, lift and left moment.
LEAST, GREATEST, GEOMETRIC_FACTOR, GEOMETRIC_FACTOR_LIVE, SECTIONS, ROWS = 0, 3, 6, 7, 8, 9
WIDEST_FACTOR, BISECTIONS = 1e6, 42


@inline
def _extreme_thrust(
    v: Variant, t: Table, frame: Frame, sense: float, strength: float, basis: Table, out: Table
) -> bool:
    goal = thrust_goal(sense)
    start_cold(v, t, frame, goal, UNBOUNDED * (strength + frame.dead_size + frame.span), frame.span, basis)
    found = search(Lens(0), v, t, frame, goal, basis, MAX_STEPS)
    if found.status == OK:
        out[0], out[1], out[2] = found.state.thrust, found.state.lift, found.state.moment
    elif found.status == NO_MECHANISM:
        out[0] = sense * math.inf
    return found.status == OK or found.status == NO_MECHANISM


@kernel
def _geometric_factor(v: Variant, points: Table, t: Table, frame: Frame, live: float, basis: Table) -> float:
    """The depth over the least that still holds a thrust line, the loads staying as they are."""
    holds, fails = 1.0 / WIDEST_FACTOR, 2.0 * WIDEST_FACTOR
    for _ in range(BISECTIONS):
        factor = math.sqrt(holds * fails)
        narrow_to_wedge(v, points, t, frame.columns, factor)
        stands = find_anchor(Lens(0), v, t, frame, 1.0, live, basis).slack >= 0.0
        holds, fails = (factor, fails) if stands else (holds, factor)
    return factor_found(holds)


@inline
def factor_found(holds: float) -> float:
    return math.inf if holds > WIDEST_FACTOR else holds if holds > 1.0 / WIDEST_FACTOR else 0.0


@entry
def thrust_limits(batch: Batch, t: Table, basis: Table, status: Array, out: Table) -> None:
    """`out` has a row of ROWS numbers for each variant, and comes filled with NaN."""
    for index in range(batch.valid.size):
        status[index] = INVALID
        if is_wanted(batch, index):
            v, row = select(batch, index), out[index]
            frame = lay_out(v, batch.points, t, True)
            strength = fill_strength(v, batch.points, t, 0, frame.columns).size
            slack = find_anchor(Lens(0), v, t, frame, 1.0, 0.0, basis).slack
            status[index] = OK if slack >= 0.0 else FAILS_UNDER_DEAD_LOAD if slack < 0.0 else NOT_CONVERGED
            for first, sense in ((LEAST, -1.0), (GREATEST, 1.0)):
                if slack >= 0.0 and not _extreme_thrust(v, t, frame, sense, strength, basis, row[first:]):
                    status[index] = NOT_CONVERGED
            row[GEOMETRIC_FACTOR] = _geometric_factor(v, batch.points, t, frame, 0.0, basis)
            if not is_moving(v):  # a moving vehicle is no one live load
                row[GEOMETRIC_FACTOR_LIVE] = _geometric_factor(v, batch.points, t, frame, 1.0, basis)
            row[SECTIONS] = frame.columns
