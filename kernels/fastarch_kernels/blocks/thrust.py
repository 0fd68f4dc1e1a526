"""`limit.thrust` for a ring on which the fill pushes. The thrust is that at the left springing."""

import math

from ..arch.table import DEAD_AXIAL, DEAD_MOMENT, NO_FRAME, Frame
from ..batch import Batch, is_wanted, select
from ..core.jit import Array, Table, entry, implements, inline
from ..core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ..limit.thinning import find_geometric_factors, lay_out_loading, slack_when_thinned
from ..limit.thrust import (
    GREATEST,
    LEAST,
    SECTIONS,
)
from ..programs.basis import Goal
from ..sections.kinds import fill_strength
from ..traffic.probe import Scratch
from . import probe  # noqa: F401  # it gives the searches their bodies for blocks
from .certify import copy_values, find_slack
from .layout import add_traffic, lay_out_blocks
from .search import UNBOUNDED, Aim, search, start
from .tables import ANCHOR, DEAD_SIZE, HIGH, JOINTS, LOW, STEPS, STRENGTH_SIZE, VALUE, Blocks, redundant


@inline
def _extreme_thrust(b: Blocks, v: Variant, sense: float, eccentricities: Array) -> float:
    """NaN if the search fails."""
    k, u, t = redundant(b, 1) + 2, b.unknowns, b.joints
    cap = sense * (2.0 * (b.facts[DEAD_SIZE] + b.facts[STRENGTH_SIZE] + abs(u[ANCHOR, k])) or 1.0)
    aim = Aim(Goal(1.0, 0.0, 0.0, 0.0, 0.0, 0.0), k, cap, UNBOUNDED * abs(cap))
    copy_values(b, ANCHOR, VALUE)
    start(b, v, aim)
    status, u[LOW, k], u[HIGH, k] = search(b, v, aim).status, -math.inf, math.inf
    for j in range(int(b.facts[JOINTS])):
        eccentricities[j] = -t[DEAD_MOMENT, j] / t[DEAD_AXIAL, j] if status == OK else math.nan
    return u[VALUE, k] / v.arch.span if status == OK else sense * math.inf if status == NO_MECHANISM else math.nan


@implements(lay_out_loading, Blocks)
def _lay_out_loading(b: Blocks, v: Variant, points: Table, s: Scratch, with_lane: bool) -> Frame:
    lay_out_blocks(v, points, b)
    if with_lane:
        add_traffic(v, b, s.lane, False)
    return NO_FRAME


@implements(slack_when_thinned, Blocks)
def _slack_when_thinned(b: Blocks, v: Variant, points: Table, s: Scratch, frame: Frame, live: float) -> float:
    fill_strength(v, points, b.joints, 0, int(b.facts[JOINTS]))
    b.facts[STEPS] = 0.0
    return find_slack(b, v, 1.0, live)


@entry
def thrust_limits_of_blocks(
    b: Blocks, batch: Batch, s: Scratch, status: Array, out: Table, eccentricities: Table
) -> None:
    """`eccentricities` is left with the two thrust lines of the last variant."""
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v, row = select(batch, index), out[index]
            find_geometric_factors(b, v, batch.points, s, row)
            lay_out_blocks(v, batch.points, b)
            b.facts[STEPS] = 0.0
            slack = find_slack(b, v, 1.0, 0.0)
            status[index] = FAILS_UNDER_DEAD_LOAD if slack < 0.0 else NOT_CONVERGED
            if slack >= 0.0:
                row[LEAST] = _extreme_thrust(b, v, -1.0, eccentricities[0])
                row[GREATEST] = _extreme_thrust(b, v, 1.0, eccentricities[1])
                status[index] = NOT_CONVERGED if math.isnan(row[LEAST]) or math.isnan(row[GREATEST]) else OK
            row[SECTIONS] = b.facts[JOINTS]
