"""`limit.thrust` for a ring on which the fill pushes. The thrust is that at the left springing."""

import math

from ..arch.table import DEAD_AXIAL, DEAD_MOMENT
from ..arch.vehicle import is_moving
from ..batch import Batch, is_wanted, select
from ..jit import Array, Table, entry, inline, kernel
from ..limit.basis import Goal
from ..limit.thrust import (
    BISECTIONS,
    GEOMETRIC_FACTOR,
    GEOMETRIC_FACTOR_LIVE,
    GREATEST,
    LEAST,
    SECTIONS,
    WIDEST_FACTOR,
    factor_found,
)
from ..sections.masonry import narrow_to_wedge
from ..variant import FAILS_UNDER_DEAD_LOAD, INVALID, NO_MECHANISM, NOT_CONVERGED, OK, Variant
from .certify import copy_values, find_slack
from .layout import lay_out_blocks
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


@kernel
def _geometric_factor(b: Blocks, v: Variant, points: Table, live: float) -> float:
    holds, fails = 1.0 / WIDEST_FACTOR, 2.0 * WIDEST_FACTOR
    for _ in range(BISECTIONS):
        factor = math.sqrt(holds * fails)
        narrow_to_wedge(v, points, b.joints, int(b.facts[JOINTS]), factor)
        holds, fails = (factor, fails) if find_slack(b, v, 1.0, live) >= 0.0 else (holds, factor)
    return factor_found(holds)


@entry
def thrust_limits_of_blocks(b: Blocks, batch: Batch, status: Array, out: Table, eccentricities: Table) -> None:
    """`eccentricities` is left with the two thrust lines of the last variant."""
    for index in range(batch.valid.size):
        status[index] = INVALID
        if is_wanted(batch, index):
            v, row, b.facts[STEPS] = select(batch, index), out[index], 0.0
            lay_out_blocks(v, batch.points, b)
            slack = find_slack(b, v, 1.0, 0.0)
            status[index] = FAILS_UNDER_DEAD_LOAD if slack < 0.0 else NOT_CONVERGED
            if slack >= 0.0:
                row[LEAST], row[GREATEST] = (
                    _extreme_thrust(b, v, -1.0, eccentricities[0]),
                    _extreme_thrust(b, v, 1.0, eccentricities[1]),
                )
                status[index] = NOT_CONVERGED if math.isnan(row[LEAST]) or math.isnan(row[GREATEST]) else OK
            row[GEOMETRIC_FACTOR] = _geometric_factor(b, v, batch.points, 0.0)
            if not is_moving(v):
                row[GEOMETRIC_FACTOR_LIVE] = _geometric_factor(b, v, batch.points, 1.0)
            row[SECTIONS] = b.facts[JOINTS]
