"""The probes of a bridge of blocks.

New live loads leave a mechanism a mechanism, so each probe starts from the last one's, if the loads still drive it.
"""

import math

from ..core.jit import apart, implements, inline, replaced
from ..core.variant import NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ..geometry.axis import axis_of
from ..programs.goal import goal_of
from ..programs.many.program import FEW_CHAINS, copy_values, load_aim, work_equation
from ..programs.many.rebase import rebase
from ..programs.many.rows import weigh_loads
from ..programs.many.search import Aim, factors_of, refresh, search, start
from ..programs.program import interior_point, list_hinges
from ..statics import free_state
from ..structure.blocks.layout import lay_lane, lay_out_blocks, place_vehicle
from ..structure.blocks.tables import INTERIOR, VALUE, Blocks, statics_of
from ..structure.loading import NO_VEHICLE, Loading, Placing, place_in
from ..structure.passage import Passage
from .probe import NOT_PARKED, Crossing, Hint, open_crossing, probe

_FAR_ABOVE = 4.0  # times the least multiplier: a long viaduct is not followed further, as that stirs every span
_LEAST_DRIVEN = 1e-9  # of the cap: a mechanism with a lower multiplier is no sound start
_WIDEST_GAP, _NOISE = 1e-7, 1e-10  # between a multiplier and its mechanism's: of itself, and of the cap
_ATTEMPTS, _LOWER_CAP = 4, 0.3


@inline
def _lay_out(b: Blocks, v: Variant, placing: Placing) -> None:
    lay_out_blocks(v, placing, b)
    b.progress.slack = interior_point(b, v, statics_of(b, v), goal_of(v).dead, 0.0, 0, False).slack
    b.progress.is_warm = False
    b.progress.laid_out_at = place_in(placing)


@implements(open_crossing, Blocks)
def _open_crossing(b: Blocks, v: Variant, shear_at: float) -> Crossing:
    _lay_out(b, v, NO_VEHICLE)
    b.progress.least = math.inf
    return Crossing(Passage(statics_of(b, v), axis_of(v), b.thinning, True), free_state(0.0, 0.0), shear_at, NOT_PARKED)


@inline
def _resume(b: Blocks, aim: Aim, span: float) -> bool:
    if not b.progress.is_warm:
        return False
    for i in range(b.progress.held):
        weigh_loads(b, i, aim.goal)
    if not rebase(b, aim.objective):
        return False
    refresh(b, aim.goal, span)
    return _LEAST_DRIVEN * aim.cap < b.unknowns[VALUE, aim.objective] < aim.highest


@inline
def _checked_search(b: Blocks, v: Variant, aim: Aim) -> int:
    """A probe has no lower bound to prove, but its mechanism must give its multiplier."""
    status = search(b, v, aim).status
    value = b.unknowns[VALUE, aim.objective]
    if status == OK and not abs(work_equation(b)[0] - value) <= _WIDEST_GAP * abs(value) + _NOISE * aim.cap:
        return NOT_CONVERGED
    return status


@inline
def _put_traffic(b: Blocks, v: Variant, loading: Loading) -> None:
    """Only masonry keeps its sections as the vehicle moves. Any other ring has one under each axle."""
    if v.vehicle.axle_count and loading.placing.at != b.progress.laid_out_at:
        if v.section.has_joints:
            place_vehicle(v, loading.placing, b)
            b.progress.laid_out_at = loading.placing.at
        else:
            _lay_out(b, v, loading.placing)
    lay_lane(v, loading, b)


@apart
def _multiplier_under(b: Blocks, v: Variant, loading: Loading) -> float:
    progress = b.progress
    _put_traffic(b, v, loading)
    aim = load_aim(b, v, 0)
    if not progress.slack >= 0.0:
        return -1.0
    if aim.goal.live_rate == math.inf:
        return math.inf
    if progress.least > 0.0:
        aim = replaced(aim, "least", progress.least / aim.goal.live_rate)
    if b.extent.chains > FEW_CHAINS:
        aim = replaced(aim, "highest", min(aim.highest, _FAR_ABOVE * aim.least))
    status = _checked_search(b, v, aim) if _resume(b, aim, v.arch.span) else NOT_CONVERGED
    for attempt in range(_ATTEMPTS):
        if status == OK or (attempt and status == NO_MECHANISM):
            break
        copy_values(b, INTERIOR, VALUE)
        aim = replaced(aim, "cap", _LOWER_CAP * min(aim.cap, aim.highest))
        start(b, v, aim)
        status = _checked_search(b, v, aim)
    progress.is_warm = status == OK
    if status != OK:
        return math.inf if status == NO_MECHANISM else -1.0
    multiplier = max(factors_of(b, aim.goal)[1], 0.0)
    progress.least = min(progress.least, multiplier)
    return multiplier


@implements(probe, Blocks)
def _probe(
    b: Blocks, v: Variant, crossing: Crossing, hint: Hint, loading: Loading, enough: float
) -> tuple[float, Hint]:
    multiplier = _multiplier_under(b, v, loading)
    hinges = list_hinges(b) if loading.lane.segments and 0.0 < multiplier < math.inf else 0
    return multiplier, Hint(hint.warm_start, hint.sections, hint.rate, hinges)
