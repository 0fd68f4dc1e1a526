"""The worst place of a vehicle in one arrangement, with the worst pattern of the lane.

A first pass solves a few places. The gaps between them are then filled in, but for those that `gaps.py` finds too high
to hide anything. Most places there need no solve: one is cleared by any admissible state at the least multiplier so
far, and its neighbours suggest such a state, and the lane's pattern too. Last, each dip that could be the deepest is
narrowed.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline
from ..core.variant import Variant
from ..geometry.supports import releases_of
from ..structure.lane import PATTERN, WORST_OF_ALL, copy_pattern
from ..structure.loading import (
    Lane,
    Loading,
    Placing,
    axle_position,
    axles_of,
    moved_to,
    vehicle_length,
    with_vehicle_at,
)
from .dips import bracket_of, may_dip_below, narrowed, next_probe
from .gaps import DEEPEST, EVERY_PLACE, bulge_between, finest_gap, is_tried_first, manner_of, may_hide_worse
from .patterns import are_unlike, keep_borders, take_borders
from .probe import (
    Crossing,
    Hint,
    Subject,
    can_clear_runs,
    clear_runs,
    is_dear,
    parked_at,
    probe,
)
from .route import FLOOR, PLACE, PLACE_ROUNDING, STEPS_A_SPAN, VALUE, Route, rate_between, record
from .runs import SHORTEST_RUN
from .worst_lane import EVERY_START, NEAR, polish, search_beside_vehicle, settle

LEVEL = 1e-11  # a dip is narrowed until it is this level
_CLOSE = 1e-9  # or to this much of the span
_DEAR_LEVEL, _DEAR_CLOSE = 1e-4, 2e-3  # the same, where probes are dear
_POLISHED = 1.003  # of the least multiplier: a pattern above this is left as it settled
OTHER_PATTERN = 1e-7  # of a multiplier: less is gained by rounding
_SETTLED, _AS_IT_IS = -1, -2  # turns with no fresh start; the second leaves the ends of the runs alone too
_POLISHED_PROBES = 4  # of a dip; later ones hardly move
_NEARBY = 0.06  # of the span: of places that are nearer, only one gets fresh starts of the lane
_FAR_ABOVE = 1.5  # times the least multiplier: what a place carries at least if a probe finds it no limit


class Worst(NamedTuple):
    """So far, with the hint of the last probe."""

    place: float
    value: float
    hint: Hint


class _Search(NamedTuple):
    """Of one route."""

    plan: Route
    manner: int
    has_runs: bool


@inline
def _searches_lane(crossing: Crossing, loading: Loading) -> bool:
    return loading.lane.segments > 0 and not crossing.shear_at >= 0.0


@inline
def _is_over(v: Variant, worst: Worst) -> bool:
    return worst.value < 0.0 or v.run.halted != 0.0


@inline
def _lowered(worst: Worst, loading: Loading, searches_lane: bool, value: float, hint: Hint) -> Worst:
    if not value < worst.value:
        return Worst(worst.place, worst.value, hint)
    if searches_lane:
        copy_pattern(loading.lane, PATTERN, WORST_OF_ALL)
    return Worst(loading.placing.at, value, hint)


@apart
def _try(
    subject: Subject, v: Variant, crossing: Crossing, worst: Worst, loading: Loading, enough: float, turn: int
) -> tuple[float, Worst]:
    """From the lane's present pattern, if it has one; unless `turn` is negative, from others too."""
    searches_lane = _searches_lane(crossing, loading)
    if searches_lane:
        crossing = parked_at(subject, v, crossing, loading.placing)
    if not searches_lane:
        value, hint = probe(subject, v, crossing, worst.hint, loading, enough)
    elif turn >= 0 or worst.value == math.inf:  # with no mechanism yet, nothing leads the pattern
        value, hint = search_beside_vehicle(subject, v, crossing, worst.hint, loading, max(turn, 0))
    else:
        value, hint = settle(subject, v, crossing, worst.hint, loading, enough)
    if searches_lane and turn != _AS_IT_IS and value < _POLISHED * worst.value and not is_dear(subject):
        value, hint = polish(subject, v, crossing, hint, loading, value)
    return value, _lowered(worst, loading, searches_lane, value, hint)


@inline
def _keep(route: Table, k: int, lane: Lane, value: float, enough: float, worst: Worst) -> None:
    record(route, k, value, worst.hint.rate)
    route[FLOOR, k] = value if value < math.inf else enough if enough < math.inf else _FAR_ABOVE * worst.value
    if lane.segments:
        keep_borders(lane, route, k)


@inline
def _is_on_crown_hinge(v: Variant, placing: Placing) -> bool:
    """An axle there has a narrow dip with a mechanism of its own, to which the lane's last pattern is no guide."""
    if releases_of(v).crown:
        for index in axles_of(v):
            if abs(axle_position(v, placing, index) - 0.5 * v.arch.span) < _CLOSE * v.arch.span:
                return True
    return False


@inline
def _likely_place(v: Variant, placing: Placing, route: Table, places: int) -> int:
    """With the first axle near the quarter point."""
    k = 0
    while (
        k < places - 1 and axle_position(v, moved_to(placing, route[PLACE, k]), axles_of(v).start) < 0.25 * v.arch.span
    ):
        k += 1
    return k


@apart
def _try_first(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, search: _Search, worst: Worst
) -> Worst:
    """One that is likely to be bad, and then evenly spread places. The VALUE of the others is NaN."""
    places = search.plan.places
    sections = crossing.passage.statics.frame.columns
    route[VALUE, :places] = math.nan
    likely = _likely_place(v, loading.placing, route, places)
    value, worst = _try(subject, v, crossing, worst, with_vehicle_at(loading, route[PLACE, likely]), math.inf, 0)
    _keep(route, likely, loading.lane, value, math.inf, worst)
    last = turn = 0
    searched_at = -math.inf
    for k in range(places):
        here = with_vehicle_at(loading, route[PLACE, k])
        is_on_hinge = loading.lane.segments > 0 and _is_on_crown_hinge(v, here.placing)
        is_first = k in (0, places - 1) or is_tried_first(v, search.manner, route, last, k, sections, search.has_runs)
        if k == likely:
            last = k
        elif (is_first or is_on_hinge) and not _is_over(v, worst):
            is_anew = is_on_hinge or route[PLACE, k] > searched_at + _NEARBY * v.arch.span
            if is_anew:
                turn += 1
                searched_at = route[PLACE, k]
            value, worst = _try(subject, v, crossing, worst, here, math.inf, turn if is_anew else _SETTLED)
            _keep(route, k, loading.lane, value, math.inf, worst)
            last = k
    return worst


@inline
def _tried_beside(route: Table, k: int, step: int, places: int) -> int:
    """The nearest place that has been tried, to the left (step −1) or to the right (1); or else the end."""
    k = min(max(k + step, 0), places - 1)
    while 0 < k < places - 1 and math.isnan(route[VALUE, k]):
        k += step
    return k


@inline
def _index_of(route: Table, places: int, place: float) -> int:
    """`places` if it is none of them."""
    k = 0
    while k < places and route[PLACE, k] != place:
        k += 1
    return k


@apart
def _try_other_pattern(
    subject: Subject,
    v: Variant,
    crossing: Crossing,
    loading: Loading,
    route: Table,
    ks: tuple[int, int],
    enough: float,
    worst: Worst,
) -> Worst:
    """At the first of two places, from the pattern of the second."""
    k, other = ks
    if are_unlike(v, loading.lane, route, k, other) and not _is_over(v, worst):
        take_borders(loading.lane, route, other)
        value, worst = _try(subject, v, crossing, worst, loading, enough, _SETTLED)
        if value < route[VALUE, k]:
            _keep(route, k, loading.lane, value, enough, worst)
    return worst


@inline
def _try_between(
    subject: Subject,
    v: Variant,
    crossing: Crossing,
    loading: Loading,
    route: Table,
    ks: tuple[int, int, int],
    enough: float,
    worst: Worst,
) -> Worst:
    """The middle one of three places, with the state and the patterns that the other two suggest."""
    before, k, after = ks
    here = with_vehicle_at(loading, route[PLACE, k])
    hint = Hint(worst.hint.warm_start, worst.hint.sections, rate_between(route, before, k, after), 0)
    if not _searches_lane(crossing, loading):
        value, hint = probe(subject, v, crossing, hint, here, enough)
        worst = _lowered(worst, here, False, value, hint)
        _keep(route, k, here.lane, value, enough, worst)
        return worst
    nearer, other = (before, after) if k - before <= after - k else (after, before)
    take_borders(here.lane, route, nearer)
    value, worst = _try(subject, v, crossing, Worst(worst.place, worst.value, hint), here, enough, _SETTLED)
    _keep(route, k, here.lane, value, enough, worst)
    return _try_other_pattern(subject, v, crossing, here, route, (k, other), enough, worst)


@apart
def _close_in(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, search: _Search, worst: Worst
) -> Worst:
    """In halving steps about the worst place, as the lower that is, the more of the others are cleared."""
    places = search.plan.places
    lowest = _index_of(route, places, worst.place)
    is_open = lowest < places
    while is_open and not _is_over(v, worst):
        is_open = False
        middle = lowest
        for step in (-1, 1):
            beside = _tried_beside(route, middle, step, places)
            k = (middle + beside) // 2
            is_wide = abs(route[PLACE, beside] - route[PLACE, middle]) > 2.0 * search.plan.step or search.has_runs
            if abs(beside - middle) > 1 and is_wide and lowest == middle:
                ks = min(middle, beside), k, max(middle, beside)
                worst = _try_between(subject, v, crossing, loading, route, ks, math.inf, worst)
                lowest = k if route[PLACE, k] == worst.place else lowest
                is_open = True
    return worst


@inline
def _enough_between(
    v: Variant, route: Table, search: _Search, before: int, after: int, least: float, has_lane: bool
) -> float:
    """What a place must carry to be cleared; if it halves the gap, so that neither half hides a worse."""
    margin = max(search.plan.margin, NEAR) if has_lane else search.plan.margin
    bulge = bulge_between(v, search.manner, route, before, after, 0.6)
    return least * (max(margin, 1.0 / (1.0 - bulge)) if bulge < DEEPEST else margin)


@apart
def _fill_gaps(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, search: _Search, worst: Worst
) -> Worst:
    plan = search.plan
    finest = finest_gap(v, search.manner, plan, crossing.passage.statics.frame.columns)
    before = after = 0
    while before < plan.places - 1 and not _is_over(v, worst):
        if after <= before or search.manner != EVERY_PLACE:
            after = _tried_beside(route, before, 1, plan.places)
        bulge = bulge_between(v, search.manner, route, before, after, 1.0)
        is_short = route[PLACE, after] - route[PLACE, before] < finest
        if after == before + 1 or is_short or not may_hide_worse(route, before, after, bulge, worst.value):
            before = after
            continue
        k = before + 1 if search.manner == EVERY_PLACE else _halfway(route, before, after)
        enough = _enough_between(v, route, search, before, after, worst.value, loading.lane.segments > 0)
        worst = _try_between(subject, v, crossing, loading, route, (before, k, after), enough, worst)
        if search.has_runs and enough < route[VALUE, k] == math.inf and after - k > SHORTEST_RUN:
            clear_runs(subject, v, crossing, loading.placing, route, (k + 1, after), enough)
        before = k if search.manner == EVERY_PLACE else before
        while search.has_runs and not math.isnan(route[VALUE, before + 1]) and before + 1 < after:
            before += 1
    return worst


@inline
def _halfway(route: Table, before: int, after: int) -> int:
    k = before + 1
    while k < after - 1 and route[PLACE, k] + route[PLACE, k + 1] < route[PLACE, before] + route[PLACE, after]:
        k += 1
    return k


@inline
def _narrowest(subject: Subject, v: Variant, placing: Placing) -> float:
    return (_DEAR_CLOSE if is_dear(subject) else _CLOSE) * v.arch.span + PLACE_ROUNDING * vehicle_length(v, placing)


@apart
def follow_pattern(subject: Subject, v: Variant, crossing: Crossing, loading: Loading, worst: Worst) -> Worst:
    """A pattern that was found last has its own worst place nearby. PATTERN has it, and gets that of the new place."""
    step = v.arch.span / STEPS_A_SPAN
    copy_pattern(loading.lane, PATTERN, WORST_OF_ALL)
    while step > _narrowest(subject, v, loading.placing) and not _is_over(v, worst):
        before = worst
        for place in (before.place - step, before.place + step):
            worst = _try(subject, v, crossing, worst, with_vehicle_at(loading, place), math.inf, _SETTLED)[1]
            copy_pattern(loading.lane, WORST_OF_ALL, PATTERN)
        if not worst.value < (1.0 - OTHER_PATTERN) * before.value:
            step *= 0.5
    return worst


@apart
def _spread_worst_pattern(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, places: int, worst: Worst
) -> Worst:
    """From the worst place to its neighbours, for as long as it is worse than their own."""
    lowest = _index_of(route, places, worst.place)
    for step in (-1, 1):
        k = lowest
        while k < places and 0 <= k + step < places and not _is_over(v, worst):
            take_borders(loading.lane, route, k)
            k = _tried_beside(route, k, step, places)
            value, worst = _try(
                subject, v, crossing, worst, with_vehicle_at(loading, route[PLACE, k]), math.inf, _SETTLED
            )
            if not value < (1.0 - OTHER_PATTERN) * route[VALUE, k] < math.inf:
                break
            _keep(route, k, loading.lane, value, math.inf, worst)
    return worst


@inline
def _turn_in_dip(probes: int) -> int:
    return EVERY_START if not probes else _SETTLED if probes < _POLISHED_PROBES else _AS_IT_IS


@apart
def _narrow_dips(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, plan: Route, worst: Worst
) -> Worst:
    level = _DEAR_LEVEL if is_dear(subject) else LEVEL
    narrowest = _narrowest(subject, v, loading.placing)
    for k in range(plan.places):
        if not route[VALUE, k] < plan.margin * worst.value:
            continue
        dip = bracket_of(route, _tried_beside(route, k, -1, plan.places), k, _tried_beside(route, k, 1, plan.places))
        probes = 0
        while dip.value < plan.margin * worst.value and may_dip_below(dip, (1.0 - level) * worst.value):
            if v.run.halted or dip.high - dip.low < narrowest:
                break
            if not probes and _searches_lane(crossing, loading):
                take_borders(loading.lane, route, k)
            place = next_probe(dip, probes)
            value, worst = _try(
                subject, v, crossing, worst, with_vehicle_at(loading, place), math.inf, _turn_in_dip(probes)
            )
            dip = narrowed(dip, place, value)
            probes += 1
    return worst


@inline
def least_on_route(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, plan: Route, worst: Worst
) -> Worst:
    """The place stays NaN if no value is below the one that it is given."""
    if crossing.shear_at >= 0.0:
        plan = Route(plan.places, plan.proved, math.inf, plan.step)
    has_runs = can_clear_runs(subject, v, crossing)
    manner = manner_of(v, plan, crossing.passage.statics.frame.columns, is_dear(subject), has_runs)
    search = _Search(plan, manner, has_runs)
    worst = _try_first(subject, v, crossing, loading, route, search, worst)
    worst = _close_in(subject, v, crossing, loading, route, search, worst)
    worst = _fill_gaps(subject, v, crossing, loading, route, search, worst)
    if _searches_lane(crossing, loading):
        worst = _spread_worst_pattern(subject, v, crossing, loading, route, plan.places, worst)
    if not plan.proved and not _is_over(v, worst):
        worst = _narrow_dips(subject, v, crossing, loading, route, plan, worst)
    return worst
