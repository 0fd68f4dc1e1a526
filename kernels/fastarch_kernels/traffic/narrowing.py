"""The last steps of the search for the worst place, about the lowest of those that were tried."""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline
from ..core.variant import Variant
from ..structure.lane import PATTERN, WORST_OF_ALL, copy_pattern
from ..structure.loading import Loading, Placing, arrangements_of, vehicle_length, with_vehicle_at
from .dips import bracket_of, may_dip_below, narrowed, next_probe
from .footprints import is_spread_smoothly
from .patterns import are_same, take_borders
from .place_trial import AS_IT_IS, SETTLED, Worst, index_of, is_lane_searched, is_over, keep, tried_beside, try_place
from .probe import Crossing, Subject, is_dear
from .route import PLACE, PLACE_ROUNDING, STEPS_A_SPAN, VALUE, Route
from .worst_lane import EVERY_START

LEVEL = 1e-11  # a dip is narrowed until it is this level
CLOSE = 1e-9  # or to this much of the span
_SMOOTH_LEVEL = 1e-9  # the same, under spread axles: the bottom of a smooth dip is known long before its sides
_DEAR_LEVEL, _DEAR_CLOSE = 1e-4, 2e-3  # the same, where probes are dear
OTHER_PATTERN = 1e-7  # of a multiplier: less is gained by rounding
_HARDLY_MOVED = 0.005  # of a route's step: so near a place that was polished, the runs end where they did


@inline
def _narrowest(subject: Subject, v: Variant, placing: Placing) -> float:
    return (_DEAR_CLOSE if is_dear(subject) else CLOSE) * v.arch.span + PLACE_ROUNDING * vehicle_length(v, placing)


@apart
def follow_pattern(subject: Subject, v: Variant, crossing: Crossing, loading: Loading, worst: Worst) -> Worst:
    """A pattern that was found last has its own worst place nearby. PATTERN has it, and gets that of the new place."""
    step = v.arch.span / STEPS_A_SPAN
    copy_pattern(loading.lane, PATTERN, WORST_OF_ALL)
    while step > _narrowest(subject, v, loading.placing) and not is_over(v, worst):
        before = worst
        for place in (before.place - step, before.place + step):
            worst = try_place(subject, v, crossing, worst, with_vehicle_at(loading, place), math.inf, SETTLED)[1]
            copy_pattern(loading.lane, WORST_OF_ALL, PATTERN)
        if not worst.value < (1.0 - OTHER_PATTERN) * before.value:
            step *= 0.5
    return worst


@apart
def spread_worst_pattern(
    subject: Subject, v: Variant, crossing: Crossing, loading: Loading, route: Table, places: int, worst: Worst
) -> Worst:
    """From the worst place to its neighbours, for as long as it is worse than their own."""
    lowest = index_of(route, places, worst.place)
    for step in (-1, 1):
        k = lowest
        while k < places and 0 <= k + step < places and not is_over(v, worst):
            last, k = k, tried_beside(route, k, step, places)
            if are_same(route, last, k):
                break
            take_borders(loading.lane, route, last)
            value, worst = try_place(
                subject, v, crossing, worst, with_vehicle_at(loading, route[PLACE, k]), math.inf, SETTLED
            )
            if not value < (1.0 - OTHER_PATTERN) * route[VALUE, k] < math.inf:
                break
            keep(route, k, loading.lane, value, math.inf, worst)
    return worst


class Turns(NamedTuple):
    """Of the lane in a dip."""

    first: int
    later: int  # wherever the vehicle has moved since


@apart
def _narrow_dip(
    subject: Subject,
    v: Variant,
    crossing: Crossing,
    loading: Loading,
    route: Table,
    plan: Route,
    k: int,
    turns: Turns,
    worst: Worst,
) -> Worst:
    level = _DEAR_LEVEL if is_dear(subject) else _SMOOTH_LEVEL if is_spread_smoothly(v) else LEVEL
    narrowest = _narrowest(subject, v, loading.placing)
    dip = bracket_of(route, tried_beside(route, k, -1, plan.places), k, tried_beside(route, k, 1, plan.places))
    probes = 0
    polished_at = math.nan
    while dip.value < plan.margin * worst.value and may_dip_below(dip, (1.0 - level) * worst.value):
        if v.run.halted or dip.high - dip.low < narrowest:
            break
        if not probes and is_lane_searched(crossing, loading):
            take_borders(loading.lane, route, k)
        place = next_probe(dip, probes)
        turn = AS_IT_IS if abs(place - polished_at) < _HARDLY_MOVED * plan.step else turns.later
        turn = turn if probes else turns.first
        polished_at = polished_at if turn == AS_IT_IS else place
        value, worst = try_place(subject, v, crossing, worst, with_vehicle_at(loading, place), math.inf, turn)
        dip = narrowed(dip, place, value)
        probes += 1
    return worst


@inline
def narrow_dips(
    subject: Subject,
    v: Variant,
    crossing: Crossing,
    loading: Loading,
    route: Table,
    plan: Route,
    turns: Turns,
    worst: Worst,
) -> Worst:
    """The deepest first. It needs no fresh starts if it stays the worst of all, which gets them at the very end."""
    deepest = index_of(route, plan.places, worst.place)
    is_put_off = turns.first == EVERY_START and is_lane_searched(crossing, loading) and arrangements_of(v) == 1
    if deepest < plan.places:
        its_turns = Turns(SETTLED, turns.later) if is_put_off else turns
        worst = _narrow_dip(subject, v, crossing, loading, route, plan, deepest, its_turns, worst)
    bottom = worst.place
    for k in range(plan.places):
        if k != deepest and route[VALUE, k] < plan.margin * worst.value:
            worst = _narrow_dip(subject, v, crossing, loading, route, plan, k, turns, worst)
    if is_put_off and deepest < plan.places and worst.place != bottom:
        worst = _narrow_dip(subject, v, crossing, loading, route, plan, deepest, turns, worst)
    return worst
