"""The lowest places again, with the true axles: they are solved, their dips polished, and those narrowed."""

import math

from ...core.jit import apart, inline, replaced
from ...core.variant import Variant
from ...structure.blocks.tables import Blocks
from ...structure.lane import BEST_HERE, PATTERN, copy_pattern
from ...structure.loading import Loading, with_vehicle_at
from ..descent import Heights, no_descent
from ..narrowing import OTHER_PATTERN, Turns, narrow_dips
from ..patterns import clear_bare_stretch, copy_borders, keep_borders, take_borders
from ..place_trial import AS_IT_IS, Worst, is_over, lowered, tried_beside
from ..polishing import polish
from ..probe import Crossing
from ..route import PLACE, VALUE, Route
from ..worst_lane import descend
from .choice import NEAR_DIP, NO_PLACE
from .tables import EXACT, ON_LINES, POLISHED, STAGE, Way

_LOWEST = 1.0025  # of the least multiplier: beside such a place, the step is halved
_ERRORS = 3.0  # times the greatest that the lines were seen to make: a place so near the least gets its true axles


@apart
def _solve_exactly(
    b: Blocks, v: Variant, crossing: Crossing, loading: Loading, way: Way, k: int, worst: Worst
) -> Worst:
    """From its own pattern, if it has one, and from those of the places to either side."""
    route = way.route
    here = with_vehicle_at(loading, route[PLACE, k])
    best = no_descent(math.inf, worst.hint)
    for other in (k, max(k - 1, 0), min(k + 1, way.places - 1)):
        if not math.isnan(route[VALUE, other]):
            take_borders(here.lane, route, other)
            clear_bare_stretch(v, here)
            best = descend(b, v, crossing, best, here, False, Heights(best.least, math.inf, worst.value))
    copy_pattern(here.lane, BEST_HERE, PATTERN)
    route[VALUE, k] = best.least
    way.lines.places[STAGE, k] = EXACT
    keep_borders(here.lane, route, k)
    return lowered(worst, here, True, best.least, best.hint)


@inline
def _lowest_on_lines(way: Way, ceiling: float) -> int:
    lowest = NO_PLACE
    for k in range(way.places):
        if way.route[VALUE, k] < ceiling and way.lines.places[STAGE, k] == ON_LINES:
            lowest, ceiling = k, way.route[VALUE, k]
    return lowest


@inline
def _solve_lowest(b: Blocks, v: Variant, crossing: Crossing, loading: Loading, way: Way, worst: Worst) -> Worst:
    margin = NEAR_DIP
    k = _lowest_on_lines(way, margin * worst.value)
    while k != NO_PLACE and not is_over(v, worst):
        on_lines = way.route[VALUE, k]
        worst = _solve_exactly(b, v, crossing, loading, way, k, worst)
        margin = max(margin, 1.0 + _ERRORS * abs(on_lines / way.route[VALUE, k] - 1.0))
        k = _lowest_on_lines(way, margin * worst.value)
    return worst


@inline
def _halve_steps(way: Way) -> Way:
    """Put a place that is not solved between each two."""
    route, stages = way.route, way.lines.places[STAGE]
    for k in range(way.places - 1, 0, -1):
        if not math.isnan(route[VALUE, k]):
            copy_borders(route, k, 2 * k)
        place, before = route[PLACE, k], route[PLACE, k - 1]
        route[PLACE, 2 * k], route[VALUE, 2 * k], stages[2 * k] = place, route[VALUE, k], stages[k]
        route[PLACE, 2 * k - 1], route[VALUE, 2 * k - 1], stages[2 * k - 1] = 0.5 * (before + place), math.nan, ON_LINES
    return replaced(way, "places", 2 * way.places - 1)


@inline
def _next_place(way: Way, least: float) -> int:
    """One that needs its true axles, as it is beside a dip or one of the lowest; or else a dip to be polished."""
    route, stages = way.route, way.lines.places[STAGE]
    dip = NO_PLACE
    for k in range(way.places):
        value = route[VALUE, k]
        if value < NEAR_DIP * least:
            sides = tried_beside(route, k, -1, way.places), tried_beside(route, k, 1, way.places)
            is_dip = value <= min(route[VALUE, sides[0]], route[VALUE, sides[1]])
            for beside in (max(k - 1, 0), min(k + 1, way.places - 1)):
                if stages[beside] == ON_LINES and (is_dip or value < _LOWEST * least):
                    return beside
            dip = k if is_dip and stages[k] == EXACT else dip
    return dip


@apart
def _polish_dip(b: Blocks, v: Variant, crossing: Crossing, loading: Loading, way: Way, k: int, worst: Worst) -> Worst:
    """A pattern that is worse goes on to the places to either side, for as long as it is worse than their own."""
    route = way.route
    here = with_vehicle_at(loading, route[PLACE, k])
    take_borders(here.lane, route, k)
    before = route[VALUE, k]
    route[VALUE, k], hint = polish(b, v, crossing, worst.hint, here, before)
    way.lines.places[STAGE, k] = POLISHED
    keep_borders(here.lane, route, k)
    worst = lowered(worst, here, True, route[VALUE, k], hint)
    for step in (-1, 1):
        last, was = k, before
        while route[VALUE, last] < (1.0 - OTHER_PATTERN) * was and 0 <= last + step < way.places:
            last, was = last + step, route[VALUE, last + step]
            worst = _solve_exactly(b, v, crossing, loading, way, last, worst)
    return worst


@apart
def finish(b: Blocks, v: Variant, crossing: Crossing, loading: Loading, way: Way, plan: Route, worst: Worst) -> Worst:
    worst = _solve_lowest(b, v, crossing, loading, way, worst)
    way = _halve_steps(way)
    for _ in range(2 * way.places):
        k = _next_place(way, worst.value)
        if k == NO_PLACE or is_over(v, worst):
            break
        if way.lines.places[STAGE, k] == ON_LINES:
            worst = _solve_exactly(b, v, crossing, loading, way, k, worst)
        else:
            worst = _polish_dip(b, v, crossing, loading, way, k, worst)
    if is_over(v, worst):
        return worst
    plan = Route(way.places, False, plan.margin, plan.step)
    return narrow_dips(b, v, crossing, loading, way.route, plan, Turns(AS_IT_IS, AS_IT_IS), worst)
