"""The worst place of a vehicle in one arrangement, with the worst pattern of the lane.

A first pass solves a few places. The gaps between them are then filled in, but for those that `gaps.py` finds too high
to hide anything. Most places there need no solve: one is cleared by any admissible state at the least multiplier so
far, and its neighbours suggest such a state, and the lane's pattern too. Last, each dip that could be the deepest is
narrowed.
"""

import math

from ..core.jit import Table, apart, inline
from ..core.variant import Variant
from ..structure.loading import (
    Loading,
    with_vehicle_at,
)
from .descent import NEAR, Heights
from .first_pass import try_first
from .gaps import DEEPEST, EVERY_PLACE, Search, bulge_between, finest_gap, manner_of, may_hide_worse
from .narrowing import Turns, narrow_dips, spread_worst_pattern
from .patterns import are_unlike, take_borders
from .place_trial import (
    ONCE_MORE,
    SETTLED,
    Worst,
    index_of,
    is_lane_searched,
    is_over,
    keep,
    lowered,
    tried_beside,
    try_place,
    try_rivals,
)
from .probe import (
    Crossing,
    Hint,
    Subject,
    can_clear_runs,
    clear_places,
    clear_runs,
    is_dear,
    probe,
)
from .rivals import forget_rivals
from .route import PLACE, VALUE, Route, rate_between
from .runs import SHORTEST_RUN
from .worst_lane import EVERY_START

_RIVAL_IN_A_STRIDE = 1.5  # times the least multiplier
_RIVAL_BULGE = 0.6  # at most


@inline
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
    if are_unlike(v, loading.lane, route, k, other) and not is_over(v, worst):
        take_borders(loading.lane, route, other)
        value, worst = try_place(subject, v, crossing, worst, loading, enough, ONCE_MORE)
        if value < route[VALUE, k]:
            keep(route, k, loading.lane, value, enough, worst)
    return worst


@inline
def _try_between(
    subject: Subject,
    v: Variant,
    crossing: Crossing,
    loading: Loading,
    route: Table,
    ks: tuple[int, int, int],
    heights: Heights,
    worst: Worst,
) -> Worst:
    """The middle one of three places, with the state, the patterns and the rivals that the other two suggest."""
    before, k, after = ks
    enough = heights.enough
    here = with_vehicle_at(loading, route[PLACE, k])
    hint = Hint(worst.hint.warm_start, worst.hint.sections, rate_between(route, before, k, after), 0)
    if not is_lane_searched(crossing, loading):
        value, hint = probe(subject, v, crossing, hint, here, enough)
        worst = lowered(worst, here, False, value, hint)
        keep(route, k, here.lane, value, enough, worst)
        return worst
    nearer, other = (before, after) if k - before <= after - k else (after, before)
    take_borders(here.lane, route, nearer)
    forget_rivals(here.lane)
    value, worst = try_place(subject, v, crossing, Worst(worst.place, worst.value, hint), here, enough, SETTLED)
    keep(route, k, here.lane, value, enough, worst)
    worst = _try_other_pattern(subject, v, crossing, here, route, (k, other), enough, worst)
    if here.lane.axles:
        for beside in (nearer, other):
            worst = try_rivals(subject, v, crossing, here, route, (k, beside), heights, worst)
    return worst


@inline
def _rivals_ceiling(v: Variant, route: Table, search: Search, before: int, after: int, least: float) -> float:
    """One that is higher at an end of this gap does not come down to the least in it."""
    if search.manner == EVERY_PLACE:
        return _RIVAL_IN_A_STRIDE * least
    return least * max(
        NEAR, 1.0 / (1.0 - min(bulge_between(v, search.manner, route, before, after, 1.0), _RIVAL_BULGE))
    )


@apart
def _close_in(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, search: Search, worst: Worst
) -> Worst:
    """In halving steps about the worst place, as the lower that is, the more of the others are cleared."""
    places = search.plan.places
    lowest = index_of(route, places, worst.place)
    is_open = lowest < places
    while is_open and not is_over(v, worst):
        is_open = False
        middle = lowest
        for step in (-1, 1):
            beside = tried_beside(route, middle, step, places)
            k = (middle + beside) // 2
            is_wide = abs(route[PLACE, beside] - route[PLACE, middle]) > 2.0 * search.plan.step or search.has_runs
            if abs(beside - middle) > 1 and is_wide and lowest == middle:
                ks = min(middle, beside), k, max(middle, beside)
                heights = Heights(math.inf, _rivals_ceiling(v, route, search, ks[0], ks[2], worst.value), worst.value)
                worst = _try_between(subject, v, crossing, loading, route, ks, heights, worst)
                lowest = k if route[PLACE, k] == worst.place else lowest
                is_open = True
    return worst


@inline
def _enough_between(
    v: Variant, route: Table, search: Search, before: int, after: int, least: float, has_lane: bool
) -> float:
    """What a place must carry to be cleared; if it halves the gap, so that neither half hides a worse."""
    margin = max(search.plan.margin, NEAR) if has_lane else search.plan.margin
    bulge = bulge_between(v, search.manner, route, before, after, 0.6)
    return least * (max(margin, 1.0 / (1.0 - bulge)) if bulge < DEEPEST else margin)


@apart
def _fill_gaps(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, search: Search, worst: Worst
) -> Worst:
    plan = search.plan
    finest = finest_gap(v, search.manner, plan, crossing.passage.statics.frame.columns)
    is_bare_scan = search.manner == EVERY_PLACE and is_lane_searched(crossing, loading) and not loading.lane.axles
    before = after = 0
    while before < plan.places - 1 and not is_over(v, worst):
        if after <= before or search.manner != EVERY_PLACE:
            after = tried_beside(route, before, 1, plan.places)
        bulge = bulge_between(v, search.manner, route, before, after, 1.0)
        is_short = route[PLACE, after] - route[PLACE, before] < finest
        if after == before + 1 or is_short or not may_hide_worse(route, before, after, bulge, worst.value):
            before = after
            continue
        k = before + 1 if search.manner == EVERY_PLACE else _halfway(route, before, after)
        enough = _enough_between(v, route, search, before, after, worst.value, loading.lane.segments > 0)
        heights = Heights(enough, _rivals_ceiling(v, route, search, before, after, worst.value), worst.value)
        worst = _try_between(subject, v, crossing, loading, route, (before, k, after), heights, worst)
        if search.has_runs and enough < route[VALUE, k] == math.inf and after - k > SHORTEST_RUN:
            clear_runs(subject, v, crossing, loading.placing, route, (k + 1, after), enough)
        if is_bare_scan and enough < route[VALUE, k] == math.inf and not are_unlike(v, loading.lane, route, k, after):
            k = clear_places(subject, v, crossing, loading, route, (k, after))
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
def least_on_route(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, plan: Route, worst: Worst
) -> Worst:
    """The place stays NaN if no value is below the one that it is given."""
    if crossing.shear_at >= 0.0:
        plan = Route(plan.places, plan.proved, math.inf, plan.step)
    has_runs = can_clear_runs(subject, v, crossing)
    manner = manner_of(v, plan, crossing.passage.statics.frame.columns, is_dear(subject), has_runs)
    search = Search(plan, manner, has_runs)
    worst = try_first(subject, v, crossing, loading, route, search, worst)
    worst = _close_in(subject, v, crossing, loading, route, search, worst)
    worst = _fill_gaps(subject, v, crossing, loading, route, search, worst)
    if is_lane_searched(crossing, loading):
        worst = spread_worst_pattern(subject, v, crossing, loading, route, plan.places, worst)
    if not plan.proved and not is_over(v, worst):
        worst = narrow_dips(subject, v, crossing, loading, route, plan, Turns(EVERY_START, SETTLED), worst)
    return worst
