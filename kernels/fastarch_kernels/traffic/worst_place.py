"""The worst place of a moving vehicle, with the worst pattern of the lane.

Each place starts from the mechanism of the last one that was solved. Most need no solve at all: a place is cleared by
any admissible state at the least multiplier so far. A first pass solves a few places, and their states suggest one for
those between them: the state with three hinges, and a self-stress that is interpolated. With a lane, every place is
solved, in order, and the pattern follows the vehicle.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline
from ..core.variant import NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ..geometry.supports import releases_of
from ..programs.four.warm_start import WarmStart
from ..programs.solution import Solution, without_multiplier
from ..structure.lane import PATTERN, WORST_OF_ALL, copy_pattern
from ..structure.loading import (
    Lane,
    Loading,
    Placing,
    arrangement,
    arrangements_of,
    axle_position,
    axles_of,
    given_placing,
    is_moving,
    moved_to,
    vehicle_length,
    with_vehicle_at,
)
from ..structure.members import Structure, divide_lane
from . import of_blocks, of_ring  # noqa: F401  # they give the probes their bodies
from .dips import bracket_at, may_dip_below, narrowed, next_probe
from .probe import Crossing, Hint, Room, can_clear_runs, clear_runs, first_hint, open_crossing, probe, searches_shear
from .route import MOST_SECTIONS, PLACE, PLACE_ROUNDING, VALUE, Route, plan_route, rate_between, record
from .runs import SHORTEST_RUN
from .worst_lane import MOST_PROVED, NEAR, polish, search_patterns, search_steps, settle, try_every_pattern

_CLOSE, _LEVEL = 1e-9, 1e-11  # a dip is narrowed to this much of the span, or until it is this level
_STRIDE = 12  # of the first pass; where runs are cleared, for every 80 sections
_CONFIRMED, _NEGLIGIBLE = 1e-4, 1e-8  # how far a solve may lie above its probe: in proportion, and at all


class Worst(NamedTuple):
    """So far, with the hint of the last probe."""

    place: float
    value: float
    hint: Hint


class WorstLoading(NamedTuple):
    placing: Placing
    segments: int  # of the lane, whose PATTERN is the worst
    least: float  # value of a probe
    shear: float  # the greatest utilisation on the way, or 0


@inline
def _searches_lane(crossing: Crossing, loading: Loading) -> bool:
    return loading.lane.segments > 0 and not crossing.shear_at >= 0.0


@inline
def _try(
    structure: Structure, v: Variant, crossing: Crossing, worst: Worst, loading: Loading, enough: float, afresh: bool
) -> tuple[float, Worst]:
    """Over the lane's patterns, if it has any: those near the last place's, or all the usual ones too."""
    if not _searches_lane(crossing, loading):
        value, hint = probe(structure, v, crossing, worst.hint, loading, enough)
    elif afresh or worst.value == math.inf:  # with no mechanism yet, nothing leads the pattern
        value, hint = search_patterns(structure, v, crossing, worst.hint, loading, True)
    else:
        value, hint = settle(structure, v, crossing, worst.hint, loading)
        if value < NEAR * worst.value:
            value, hint = polish(structure, v, crossing, hint, loading, value)
    if not value < worst.value:
        return value, Worst(worst.place, worst.value, hint)
    if _searches_lane(crossing, loading):
        copy_pattern(loading.lane, PATTERN, WORST_OF_ALL)
    return value, Worst(loading.placing.at, value, hint)


@inline
def _is_over(v: Variant, worst: Worst) -> bool:
    return worst.value < 0.0 or v.run.halted != 0.0


@inline
def _is_on_crown_hinge(v: Variant, placing: Placing) -> bool:
    """An axle there has a narrow dip with a mechanism of its own, to which the lane's last pattern is no guide."""
    if releases_of(v).crown:
        for index in axles_of(v):
            if abs(axle_position(v, placing, index) - 0.5 * v.arch.span) < _CLOSE * v.arch.span:
                return True
    return False


@apart
def _solve_some(
    structure: Structure, v: Variant, crossing: Crossing, loading: Loading, route: Table, places: int, worst: Worst
) -> Worst:
    """Evenly spread places, and then in halving steps about the worst. The VALUE of the others is NaN."""
    has_runs = can_clear_runs(structure, v, crossing)
    stride = _STRIDE
    if has_runs:
        stride *= max(min(crossing.passage.statics.frame.columns, MOST_SECTIONS) // 80, 1)
    route[VALUE, :places] = math.nan
    lowest = -1
    for k in range(places):
        strided = k % stride == 0 or k == places - 1
        if (strided or _searches_lane(crossing, loading)) and not _is_over(v, worst):
            here = with_vehicle_at(loading, route[PLACE, k])
            afresh = strided or _is_on_crown_hinge(v, here.placing)
            value, worst = _try(structure, v, crossing, worst, here, math.inf, afresh)
            record(route, k, value, worst.hint.rate)
            lowest = k if route[PLACE, k] == worst.place else lowest
    while has_runs and lowest >= 0 and stride > 1:
        stride //= 2
        for k in (lowest - stride, lowest + stride):
            if 0 < k < places and math.isnan(route[VALUE, k]) and not _is_over(v, worst):
                value, worst = _try(
                    structure, v, crossing, worst, with_vehicle_at(loading, route[PLACE, k]), math.inf, False
                )
                record(route, k, value, worst.hint.rate)
                lowest = k if route[PLACE, k] == worst.place else lowest
    return worst


@apart
def _clear_the_rest(
    structure: Structure, v: Variant, crossing: Crossing, loading: Loading, route: Table, plan: Route, worst: Worst
) -> Worst:
    has_runs = can_clear_runs(structure, v, crossing)
    after = 0
    for k in range(1, plan.places - 1):
        if math.isnan(route[VALUE, k]) and not _is_over(v, worst):
            while after <= k or (after < plan.places - 1 and math.isnan(route[VALUE, after])):
                after += 1
            hint = Hint(worst.hint.warm_start, worst.hint.sections, rate_between(route, k - 1, k, after), 0)
            enough = plan.margin * worst.value
            here = with_vehicle_at(loading, route[PLACE, k])
            value, worst = _try(structure, v, crossing, Worst(worst.place, worst.value, hint), here, enough, False)
            record(route, k, value, worst.hint.rate)
            if has_runs and enough < value == math.inf and after - k > SHORTEST_RUN:
                clear_runs(structure, v, crossing, loading.placing, route, (k + 1, after), enough)
    return worst


@apart
def _narrow_dips(
    structure: Structure, v: Variant, crossing: Crossing, loading: Loading, route: Table, plan: Route, worst: Worst
) -> Worst:
    narrowest = _CLOSE * v.arch.span + PLACE_ROUNDING * vehicle_length(v, loading.placing)
    for k in range(plan.places):
        dip = bracket_at(route, plan.places, k)
        probes = 0
        while dip.value < plan.margin * worst.value and may_dip_below(dip, (1.0 - _LEVEL) * worst.value):
            if v.run.halted or dip.high - dip.low < narrowest:
                break
            place = next_probe(dip, probes)
            value, worst = _try(structure, v, crossing, worst, with_vehicle_at(loading, place), math.inf, not probes)
            dip = narrowed(dip, place, value)
            probes += 1
    return worst


@inline
def _least_on_route(
    structure: Structure,
    v: Variant,
    loading: Loading,
    route: Table,
    warm_start: WarmStart,
    shear_at: float,
    least: float,
) -> Worst:
    """Of one arrangement. The place is NaN if no value is below `least`."""
    crossing = open_crossing(structure, v, shear_at)
    frame = crossing.passage.statics.frame
    plan = plan_route(v, loading.placing, structure.sections, frame, route)
    if shear_at >= 0.0:
        plan = Route(plan.places, plan.proved, math.inf)
    worst = Worst(math.nan, least, first_hint(warm_start, frame.columns))
    worst = _solve_some(structure, v, crossing, loading, route, plan.places, worst)
    worst = _clear_the_rest(structure, v, crossing, loading, route, plan, worst)
    if not plan.proved and not _is_over(v, worst):
        worst = _narrow_dips(structure, v, crossing, loading, route, plan, worst)
    return worst


@apart
def _worst_placing(
    structure: Structure, v: Variant, lane: Lane, route: Table, warm_start: WarmStart, shear_at: float
) -> tuple[Placing, float]:
    """With its value."""
    placing = moved_to(arrangement(v, 0), -v.vehicle.length)
    least = math.inf
    for number in range(arrangements_of(v)):
        loading = Loading(arrangement(v, number), lane)
        worst = _least_on_route(structure, v, loading, route, warm_start, shear_at, (1.0 - _LEVEL) * least)
        if not math.isnan(worst.place):
            placing = moved_to(loading.placing, worst.place)
            least = worst.value
    return placing, least


@apart
def _worst_pattern(structure: Structure, v: Variant, loading: Loading, warm_start: WarmStart) -> float:
    crossing = open_crossing(structure, v, math.nan)
    hint = first_hint(warm_start, crossing.passage.statics.frame.columns)
    least, hint = search_patterns(structure, v, crossing, hint, loading, False)
    if loading.lane.segments <= MOST_PROVED:
        return try_every_pattern(structure, v, crossing, hint, loading, least)
    if least == math.inf or (v.section.friction > 0.0 and not structure.thinning):
        return search_steps(structure, v, crossing, hint, loading, least)
    return least


@apart
def find_worst_loading(structure: Structure, v: Variant, room: Room, warm_start: WarmStart) -> WorstLoading:
    lane = divide_lane(structure, v, room.lane)
    placing = given_placing(v)
    least = math.inf
    shear = 0.0
    if is_moving(v):
        placing, least = _worst_placing(structure, v, lane, room.route, warm_start, math.nan)
        copy_pattern(lane, WORST_OF_ALL, PATTERN)
        if searches_shear(structure) and 0.0 <= least < math.inf:
            shear = 1.0 / _worst_placing(structure, v, lane, room.route, warm_start, least)[1]
    if lane.segments:
        least = min(least, _worst_pattern(structure, v, Loading(placing, lane), warm_start))
    return WorstLoading(placing, lane.segments, least, shear)


@inline
def loading_of(worst: WorstLoading, room: Room) -> Loading:
    return Loading(worst.placing, Lane(room.lane, worst.segments))


@inline
def confirmed(found: Solution, least: float) -> Solution:
    """If the solve of the worst loading does not bear out its probe, that probe misled the search or ended it early."""
    carried = found.lower if found.status == OK else math.inf if found.status == NO_MECHANISM else math.nan
    if carried > (1.0 + _CONFIRMED) * least + _NEGLIGIBLE:
        return without_multiplier(NOT_CONVERGED, found.steps, 0)
    return found
