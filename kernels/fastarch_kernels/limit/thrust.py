"""What Heyman asks of a masonry arch: its least and greatest thrust, and how much thinner it could be.

The thrusts are the extremes of X₂ over the admissible states under the dead load. `thinning` has the rest.
"""

import math

from ..arch.layout import lay_out
from ..arch.table import Frame
from ..batch import Batch, is_wanted, select
from ..core.jit import Array, Table, entry, inline
from ..core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ..programs.basis import thrust_goal
from ..programs.certify import UNBOUNDED, find_anchor
from ..programs.search import MAX_STEPS, search
from ..programs.start import start_cold
from ..sections.kinds import fill_strength
from ..sections.lens import Lens
from ..traffic.probe import Scratch
from .thinning import FACTOR_ROWS, find_geometric_factors

# A row of results begins with those of `thinning`. Each extreme state has its thrust, lift and left moment.
LEAST, GREATEST, SECTIONS = FACTOR_ROWS, FACTOR_ROWS + 3, FACTOR_ROWS + 6
ROWS = SECTIONS + 1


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


@entry
def thrust_limits(domain: Lens, batch: Batch, s: Scratch, status: Array, out: Table) -> None:
    """`status` comes filled with INVALID, and `out`, which has a row for each variant, with NaN."""
    t, basis = s.table, s.bases[0]
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v, row = select(batch, index), out[index]
            find_geometric_factors(domain, v, batch.points, s, row)
            frame = lay_out(v, batch.points, t)
            strength = fill_strength(v, batch.points, t, 0, frame.columns).size
            slack = find_anchor(domain, v, t, frame, 1.0, 0.0, basis).slack
            status[index] = OK if slack >= 0.0 else FAILS_UNDER_DEAD_LOAD if slack < 0.0 else NOT_CONVERGED
            for first, sense in ((LEAST, -1.0), (GREATEST, 1.0)):
                if slack >= 0.0 and not _extreme_thrust(v, t, frame, sense, strength, basis, row[first:]):
                    status[index] = NOT_CONVERGED
            row[SECTIONS] = frame.columns
