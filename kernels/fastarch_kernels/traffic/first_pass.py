"""The places of a route that are tried first, with fresh starts of the lane."""

import math

from ..core.jit import Table, apart, inline
from ..core.variant import Variant
from ..geometry.supports import releases_of
from ..structure.loading import (
    Loading,
    Placing,
    axle_position,
    axles_of,
    moved_to,
    with_vehicle_at,
)
from .descent import Heights
from .gaps import Search, is_tried_first
from .narrowing import CLOSE
from .patterns import take_borders
from .place_trial import (
    SETTLED,
    Worst,
    ceiling_of,
    is_lane_searched,
    is_over,
    keep,
    try_place,
    try_rivals,
)
from .probe import (
    Crossing,
    Subject,
)
from .rivals import forget_rivals
from .route import PLACE, TURN, VALUE

_NEARBY = 0.06  # of the span: of places that are nearer, only one gets fresh starts of the lane


@inline
def _is_on_crown_hinge(v: Variant, placing: Placing) -> bool:
    """An axle there has a narrow dip with a mechanism of its own, to which the lane's last pattern is no guide."""
    if releases_of(v).crown:
        for index in axles_of(v):
            if abs(axle_position(v, placing, index) - 0.5 * v.arch.span) < CLOSE * v.arch.span:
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


@inline
def _choose_first(v: Variant, loading: Loading, route: Table, search: Search, sections: int, likely: int) -> None:
    """Fill TURN for evenly spread places; it is NaN for the others."""
    places = search.plan.places
    last = turn = 0
    searched_at = -math.inf
    for k in range(places):
        is_on_hinge = loading.lane.segments > 0 and _is_on_crown_hinge(v, moved_to(loading.placing, route[PLACE, k]))
        is_first = k in (0, places - 1) or is_tried_first(v, search.manner, route, last, k, sections, search.has_runs)
        route[TURN, k] = route[VALUE, k] = math.nan
        if k == likely:
            last = k
        elif is_first or is_on_hinge:
            is_anew = is_on_hinge or route[PLACE, k] > searched_at + _NEARBY * v.arch.span
            if is_anew:
                turn += 1
                searched_at = route[PLACE, k]
            route[TURN, k] = turn if is_anew else SETTLED
            last = k


@inline
def _try_next(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, ks: tuple[int, int], worst: Worst
) -> Worst:
    """The first of two places, from what the second has shown."""
    k, last = ks
    here = with_vehicle_at(loading, route[PLACE, k])
    ceiling = ceiling_of(subject, crossing, worst)
    if is_lane_searched(crossing, loading):
        take_borders(loading.lane, route, last)
    forget_rivals(loading.lane)
    value, worst = try_place(subject, v, crossing, worst, here, ceiling, int(route[TURN, k]))
    keep(route, k, loading.lane, value, ceiling, worst)
    if loading.lane.axles and route[TURN, k] == SETTLED:
        return try_rivals(subject, v, crossing, here, route, ks, Heights(ceiling, ceiling, worst.value), worst)
    return worst


@apart
def try_first(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, search: Search, worst: Worst
) -> Worst:
    """One that is likely to be bad, and then evenly spread places, outward from it. The VALUE of the others is NaN."""
    places = search.plan.places
    likely = _likely_place(v, loading.placing, route, places)
    _choose_first(v, loading, route, search, crossing.passage.statics.frame.columns, likely)
    forget_rivals(loading.lane)
    value, worst = try_place(subject, v, crossing, worst, with_vehicle_at(loading, route[PLACE, likely]), math.inf, 0)
    keep(route, likely, loading.lane, value, math.inf, worst)
    hint = worst.hint
    for step in (-1, 1):
        worst = Worst(worst.place, worst.value, hint)
        last, k = likely, likely + step
        while 0 <= k < places and not is_over(v, worst):
            if not math.isnan(route[TURN, k]):
                worst = _try_next(subject, v, crossing, loading, route, (k, last), worst)
                last = k
            k += step
    return worst
