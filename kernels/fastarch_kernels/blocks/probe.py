"""What the searches over a vehicle's places and a lane's patterns ask of a bridge of blocks.

New live loads leave a mechanism a mechanism, so each probe starts from the last one's, if the loads still drive it.
"""

import math

from ..arch.axis import axis_of
from ..arch.table import BED_X, COS, SIN, Frame, X, free_state
from ..core.jit import Table, apart, implements, inline
from ..core.variant import NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ..sections.domain import Strength
from ..traffic.lane import Lever, add_harm, clear_harm, load_where_harmful
from ..traffic.passage import Passage
from ..traffic.probe import Hint, Scratch, Setting, follow_mechanism, probe, setting_of
from .certify import anchor, copy_values, load_aim, work_equation
from .layout import add_traffic, lay_out_blocks
from .rebase import rebase
from .rows import weigh_loads
from .search import Aim, factors_of, refresh, search, start
from .tables import (
    ANCHOR,
    ANCHOR_SLACK,
    CHAINS,
    FACET,
    FIRST,
    HELD,
    IS_WARM,
    JOINT,
    JOINTS,
    LAID_OUT_AT,
    LEAST,
    ORIGIN,
    ROTATION,
    ROW_CHAIN,
    VALUE,
    Blocks,
)

_FAR_ABOVE = 4.0  # times the least multiplier: a long viaduct is not followed further, as that stirs every span


@implements(setting_of, Blocks)
def _setting_of(b: Blocks, v: Variant, points: Table, s: Scratch, shear_at: float) -> Setting:
    place, v.vehicle.at = v.vehicle.at, math.inf
    lay_out_blocks(v, points, b)
    anchor(b, v)
    v.vehicle.at, b.facts[IS_WARM], b.facts[LEAST] = place, 0.0, math.inf
    b.facts[LAID_OUT_AT] = math.nan
    passage = Passage(Frame(int(b.facts[JOINTS]), 0, v.arch.span, 0.0, 0.0, 0.0), Strength(0.0, 0.0), axis_of(v), True)
    return Setting(points, s.table, s.bases, s.lane, passage, free_state(0.0, 0.0), shear_at)


@inline
def _resume(b: Blocks, aim: Aim, span: float) -> bool:
    if not b.facts[IS_WARM]:
        return False
    for i in range(int(b.facts[HELD])):
        weigh_loads(b, i, aim.goal)
    if not rebase(b, aim.objective):
        return False
    refresh(b, aim.goal, span)
    return 1e-9 * aim.cap < b.unknowns[VALUE, aim.objective] < aim.highest


@inline
def _checked_search(b: Blocks, v: Variant, aim: Aim) -> int:
    """A probe has no lower bound to prove, but its mechanism must give its multiplier."""
    status, value = search(b, v, aim).status, b.unknowns[VALUE, aim.objective]
    return (
        status
        if status != OK or abs(work_equation(b)[0] - value) <= 1e-7 * abs(value) + 1e-10 * aim.cap
        else NOT_CONVERGED
    )


@inline
def _put_traffic(b: Blocks, v: Variant, points: Table, lane_table: Table, place: float) -> None:
    """Only masonry keeps its sections as the vehicle moves. Any other ring has one under each axle."""
    v.vehicle.at = place
    moves_sections = v.vehicle.axle_count > 0.0 and not v.section.has_joints
    if moves_sections and place != b.facts[LAID_OUT_AT]:
        lay_out_blocks(v, points, b)
        anchor(b, v)
        b.facts[LAID_OUT_AT], b.facts[IS_WARM] = place, 0.0
    add_traffic(v, b, lane_table, not moves_sections)


@apart
def _multiplier_at(b: Blocks, v: Variant, points: Table, lane_table: Table, place: float) -> float:
    _put_traffic(b, v, points, lane_table, place)
    aim = load_aim(b, v)
    if not b.facts[ANCHOR_SLACK] >= 0.0 or aim.goal.live_rate == math.inf:
        return math.inf if b.facts[ANCHOR_SLACK] >= 0.0 else -1.0
    if b.facts[CHAINS] > 4.0 and b.facts[LEAST] > 0.0:
        aim = Aim(aim.goal, aim.objective, aim.cap, min(aim.highest, _FAR_ABOVE * b.facts[LEAST] / aim.goal.live_rate))
    status = _checked_search(b, v, aim) if _resume(b, aim, v.arch.span) else NOT_CONVERGED
    for attempt in range(4):
        if status == OK or (attempt and status == NO_MECHANISM):
            break
        copy_values(b, ANCHOR, VALUE)
        aim = Aim(aim.goal, aim.objective, 0.3 * min(aim.cap, aim.highest), aim.highest)
        start(b, v, aim)
        status = _checked_search(b, v, aim)
    b.facts[IS_WARM] = status == OK
    if status != OK:
        return math.inf if status == NO_MECHANISM else -1.0
    multiplier = max(factors_of(b, aim.goal)[1], 0.0)
    b.facts[LEAST] = min(b.facts[LEAST], multiplier)
    return multiplier


@implements(probe, Blocks)
def _probe(b: Blocks, v: Variant, setting: Setting, hint: Hint, place: float, enough: float) -> tuple[float, Hint]:
    return _multiplier_at(b, v, setting.points, setting.lane, place), hint


@implements(follow_mechanism, Blocks)
def _follow_mechanism(b: Blocks, v: Variant, setting: Setting) -> bool:
    t, rows, noise = b.joints, b.rows, 0.0
    clear_harm(setting.lane)
    for i in range(int(b.facts[HELD])):
        j, chain, turn = int(rows[i, JOINT]), int(rows[i, ROW_CHAIN]), rows[i, ROTATION]
        per_vertical = turn * (rows[i, FACET + 1] * t[SIN, j] - rows[i, FACET + 2] * t[COS, j])
        x, first = t[X, j] + b.chains[ORIGIN, chain], t[BED_X, int(b.chains[FIRST, chain])]
        noise += add_harm(v, setting.lane, Lever(x, first, t[BED_X, j], turn * rows[i, FACET], per_vertical))
    return load_where_harmful(setting.lane, noise)
