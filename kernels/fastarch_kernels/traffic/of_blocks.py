"""The probes of a bridge of blocks.

New live loads leave a mechanism a mechanism, so each probe starts from an earlier one's that the loads still drive.
"""

import math

from ..core.jit import apart, implements, inline, replaced
from ..core.variant import NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ..geometry.axis import axis_of
from ..programs.goal import goal_of
from ..programs.many.guess import guess_redundants, start_from_guess
from ..programs.many.kept import (
    NO_SLOT,
    WORST,
    bound_in,
    forget_mechanisms,
    keep_mechanism,
    likeliest_slot,
    recall_mechanism,
    slot_of_mechanism,
)
from ..programs.many.program import FEW_CHAINS, load_aim, work_equation
from ..programs.many.prune import renew_rotations
from ..programs.many.rebase import rescale, reweigh
from ..programs.many.search import Aim, factors_of, refresh, search, start, update
from ..programs.program import interior_point, list_hinges
from ..statics import WHOLE, State
from ..structure.blocks.forces import find_forces
from ..structure.blocks.layout import lay_out_blocks
from ..structure.blocks.loads import lay_lane, place_vehicle
from ..structure.blocks.tables import IS_BASIC, KEPT_ROWS, VALUE, Blocks, statics_of
from ..structure.blocks.window import joints_between, let_window_follow, rest_chains, widen_window
from ..structure.loading import NO_VEHICLE, Loading, Placing, place_in
from ..structure.passage import Passage
from .probe import (
    CEILING,
    LOWEST_CEILING,
    Crossing,
    Hint,
    begin_searches,
    can_weigh_axles,
    crossing_of,
    open_crossing,
    probe,
    probed_state,
    work_of_axle,
    work_of_loads,
)

_CLEARLY_ABOVE = 1.5  # the same: below this a probe gives its mechanism, though less would be enough
_WORTH_RESUMING = 100.0  # times what is enough: from a mechanism that gives more, a cold start is quicker
_MUCH_THE_SAME = 1.004  # times the last multiplier: no kept mechanism will be much better
_LONG_VIADUCT = 7  # chains: of fewer, a window would leave none out
_LEAST_DRIVEN = 1e-9  # of the cap: a mechanism with a lower multiplier is no sound start
_WIDEST_GAP, _NOISE = 1e-7, 1e-10  # between a multiplier and its mechanism's: of itself, and of the cap
_ATTEMPTS, _LOWER_CAP = 4, 0.3


@inline
def _lay_out(b: Blocks, v: Variant, placing: Placing) -> None:
    lay_out_blocks(v, placing, b)
    b.progress.slack = interior_point(b, v, statics_of(b, v), goal_of(v).dead, 0.0, 0, False).slack
    b.progress.laid_out_at = place_in(placing)


@implements(begin_searches, Blocks)
def _begin_searches(b: Blocks) -> None:
    b.progress.is_open = b.progress.has_lines = False
    b.progress.least = math.inf
    forget_mechanisms(b)


@inline
def _loads_only_a_window(b: Blocks, v: Variant) -> bool:
    is_long = b.extent.chains > _LONG_VIADUCT and v.section.has_joints != 0.0 and not v.run.whole_viaduct
    return is_long and not (b.extent.standing_size or goal_of(v).dead_rate)


@implements(open_crossing, Blocks)
def _open_crossing(b: Blocks, v: Variant, shear_at: float) -> Crossing:
    """Masonry keeps its sections, and so all crossings share one layout."""
    if not b.progress.is_open:
        _lay_out(b, v, NO_VEHICLE)
        b.progress.is_open = v.section.has_joints != 0.0
        if _loads_only_a_window(b, v):
            let_window_follow(b)
    b.progress.laid_out_at = math.nan
    return crossing_of(Passage(statics_of(b, v), axis_of(v), b.thinning, True), shear_at)


@inline
def _is_sound_start(b: Blocks, aim: Aim) -> bool:
    return _LEAST_DRIVEN * aim.cap < b.unknowns[VALUE, aim.objective] < _WORTH_RESUMING * aim.highest


@inline
def _resume(b: Blocks, aim: Aim, span: float) -> bool:
    if not b.progress.is_warm:
        return False
    if b.progress.has_rates:
        if not rescale(b, aim.goal):
            return False
        update(b, aim.goal, span)
    else:
        if not reweigh(b, aim.goal):
            return False
        refresh(b, aim.goal, span)
    return _is_sound_start(b, aim)


@inline
def _guess(b: Blocks, v: Variant, aim: Aim) -> bool:
    if v.run.own_mechanisms or not (b.progress.is_open and start_from_guess(b, v, aim.goal)):
        return False
    refresh(b, aim.goal, v.arch.span)
    return _is_sound_start(b, aim)


@inline
def _is_borne_out(b: Blocks, aim: Aim) -> bool:
    value = b.unknowns[VALUE, aim.objective]
    return abs(work_equation(b)[0] - value) <= _WIDEST_GAP * abs(value) + _NOISE * aim.cap


@inline
def _checked_search(b: Blocks, v: Variant, aim: Aim) -> int:
    """A probe has no lower bound to prove, but its mechanism must give its multiplier, if need be without nudges."""
    status = search(b, v, aim).status
    if status != OK or _is_borne_out(b, aim):
        return status
    b.progress.has_rates = False
    return OK if renew_rotations(b, aim.objective) and _is_borne_out(b, aim) else NOT_CONVERGED


@inline
def _put_vehicle(b: Blocks, v: Variant, loading: Loading) -> None:
    """Only masonry keeps its sections as the vehicle moves. Any other ring has one under each axle."""
    if v.vehicle.axle_count and loading.placing.at != b.progress.laid_out_at:
        if v.section.has_joints:
            place_vehicle(v, loading.placing, b, loading.lane.axles)
            b.progress.laid_out_at = loading.placing.at
        else:
            _lay_out(b, v, loading.placing)


@inline
def _take_likeliest_mechanism(b: Blocks, v: Variant) -> None:
    """Unless that of the last probe gives much the same as it did."""
    progress = b.progress
    goal = goal_of(v)
    own = bound_in(b, progress.slot, goal) if progress.is_warm and progress.slot != NO_SLOT else math.inf
    if progress.is_open and not (v.run.own_mechanisms or own < _MUCH_THE_SAME * progress.last):
        slot = likeliest_slot(b, goal, own)
        progress.is_warm |= slot != NO_SLOT and recall_mechanism(b, slot)


@inline
def _aim_of_probe(b: Blocks, v: Variant, enough: float) -> Aim:
    aim = load_aim(b, v, 0)
    least = b.progress.least if b.progress.least > 0.0 else math.inf
    if b.extent.chains > FEW_CHAINS and enough == math.inf:
        enough = CEILING * least  # to follow a long viaduct further would stir every span
    rate = aim.goal.live_rate
    highest = min(aim.highest, max(max(enough, _CLEARLY_ABOVE * least) / rate, LOWEST_CEILING * aim.cap))
    return Aim(aim.goal, aim.objective, aim.cap, highest, least / rate, max(enough, least) / rate)


@inline
def _search_warm_or_cold(b: Blocks, v: Variant, aim: Aim) -> int:
    """Once a least is known, a cold start begins at as high a cap as it could need, as each rise takes some steps."""
    status = _checked_search(b, v, aim) if _resume(b, aim, v.arch.span) or _guess(b, v, aim) else NOT_CONVERGED
    low_cap = min(_LOWER_CAP * aim.cap, aim.highest)
    cap = min(max(CEILING * aim.least, low_cap), aim.highest) if aim.least < math.inf else low_cap
    for _ in range(_ATTEMPTS):
        if status in (OK, NO_MECHANISM):
            break
        rest_chains(b, b.window.first_chain, b.window.stop_chain)
        guess_redundants(b, v.arch.span, cap * aim.goal.live_rate)
        start(b, v, replaced(aim, "cap", cap))
        status = _checked_search(b, v, replaced(aim, "cap", cap))
        cap = min(_LOWER_CAP * cap, low_cap)
    return status


@inline
def _remember(b: Blocks, v: Variant, multiplier: float) -> None:
    progress = b.progress
    if progress.is_warm and progress.is_open and progress.held <= KEPT_ROWS and not v.run.own_mechanisms:
        progress.slot = slot_of_mechanism(b)
        keep_mechanism(b, progress.slot, goal_of(v), multiplier)
        if multiplier < progress.least:
            keep_mechanism(b, WORST, goal_of(v), multiplier)
    progress.last = multiplier
    progress.least = min(progress.least, multiplier)


@apart
def _multiplier_under(b: Blocks, v: Variant, loading: Loading, enough: float) -> float:
    _put_vehicle(b, v, loading)
    b.progress.held *= b.progress.is_warm
    lay_lane(v, loading, b)
    _take_likeliest_mechanism(b, v)
    aim = _aim_of_probe(b, v, enough)
    if not b.progress.slack >= 0.0:
        return -1.0
    if aim.goal.live_rate == math.inf:
        return math.inf
    status = _search_warm_or_cold(b, v, aim)
    b.progress.is_warm = status in (OK, NO_MECHANISM) and b.unknowns[IS_BASIC, aim.objective] != 0.0
    b.progress.slot = NO_SLOT
    if status != OK:
        return math.inf if status == NO_MECHANISM else -1.0
    multiplier = max(factors_of(b, aim.goal)[1], 0.0)
    _remember(b, v, multiplier)
    return multiplier


@implements(probe, Blocks)
def _probe(
    b: Blocks, v: Variant, crossing: Crossing, hint: Hint, loading: Loading, enough: float
) -> tuple[float, Hint]:
    multiplier = _multiplier_under(b, v, loading, enough)
    hinges = list_hinges(b) if loading.lane.segments and 0.0 < multiplier < math.inf else 0
    return multiplier, Hint(hint.warm_start, hint.sections, hint.rate, hinges)


@implements(work_of_loads, Blocks)
def _work_of_loads(b: Blocks, v: Variant) -> float:
    return 1.0 / load_aim(b, v, 0).goal.live_rate


@implements(probed_state, Blocks)
def _probed_state(b: Blocks, v: Variant, crossing: Crossing, hint: Hint, value: float) -> State:
    if b.window.is_narrow:
        widen_window(b, 0)
        widen_window(b, b.extent.chains)
        find_forces(b, v.arch.span, 1.0, value)
    return WHOLE


@implements(can_weigh_axles, Blocks)
def _can_weigh_axles(b: Blocks, v: Variant) -> bool:
    return v.section.has_joints != 0.0


@implements(work_of_axle, Blocks)
def _work_of_axle(b: Blocks, v: Variant, hint: Hint, placing: Placing, axle: int) -> float:
    first, stop = joints_between(b, b.window.first_placed, b.window.stop_placed)
    work = 0.0
    for k in range(hint.hinges):
        hinge = b.hinges[k]
        j = hinge.section
        if first <= j < stop:
            work += hinge.rotation * b.axles[3 * axle, j] + hinge.opening * b.axles[3 * axle + 1, j]
            work += hinge.slide * b.axles[3 * axle + 2, j]
    return work
