"""The lowest places again, with the true axles: they are solved, their dips polished, and those narrowed."""

import math

from ...core.jit import Table, apart, inline, replaced
from ...core.simd import WIDE, fetch, store, wide
from ...core.variant import Variant
from ...structure.blocks.tables import Blocks
from ...structure.lane import BEST_HERE, PATTERN, copy_pattern
from ...structure.loading import Loading, with_vehicle_at
from ..descent import Heights, no_descent
from ..narrowing import OTHER_PATTERN, Turns, narrow_dips
from ..patterns import are_same, clear_bare_stretch, keep_borders, take_borders
from ..place_trial import AS_IT_IS, Worst, is_over, lowered, tried_beside
from ..polishing import AXLES, RUNS, polished
from ..probe import Crossing
from ..route import BORDERS, MOST_BORDERS, OMITTED_AXLES, PLACE, VALUE, Route
from ..worst_lane import descend
from .choice import NEAR_DIP, NO_PLACE
from .tables import EXACT, ON_LINES, POLISHED, STAGE, Way

_LOWEST = 1.0025  # of the least multiplier: beside such a place, the step is halved
_TIE = 1.001  # the same: such a place is polished, though it is no dip
_WIDEST, _WIDEST_TIE = 0.6, 0.3  # of a step
_DONE, _SOLVE, _HALVE, _POLISH = range(4)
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
def _shift(table: Table, row: int, k: int, places: int) -> None:
    for j in range(k + (places - 1 - k) // WIDE * WIDE, k - 1, -WIDE):
        store(table, row, j + 1, fetch(table, row, wide(j)))


@inline
def _with_place_before(way: Way, k: int) -> Way:
    """Halfway to the last, and not solved."""
    route = way.route
    for row in range(OMITTED_AXLES, BORDERS + MOST_BORDERS):
        _shift(route, row, k, way.places)
    _shift(route, PLACE, k, way.places)
    _shift(route, VALUE, k, way.places)
    _shift(way.lines.places, STAGE, k, way.places)
    route[PLACE, k], route[VALUE, k] = 0.5 * (route[PLACE, k - 1] + route[PLACE, k]), math.nan
    way.lines.places[STAGE, k] = ON_LINES
    return replaced(way, "places", way.places + 1)


@inline
def _is_dip(way: Way, k: int) -> bool:
    sides = tried_beside(way.route, k, -1, way.places), tried_beside(way.route, k, 1, way.places)
    return way.route[VALUE, k] <= min(way.route[VALUE, sides[0]], way.route[VALUE, sides[1]])


@inline
def _is_too_wide(way: Way, k: int, beside: int, least: float) -> bool:
    """Two patterns that tie each have a dip of their own."""
    route = way.route
    is_tie = max(route[VALUE, k], route[VALUE, beside]) < _TIE * least and not are_same(route, k, beside)
    return abs(route[PLACE, beside] - route[PLACE, k]) > (_WIDEST_TIE if is_tie else _WIDEST) * way.step


@inline
def _next_task(way: Way, least: float) -> tuple[int, int]:
    """With its place. Those beside a dip, or beside one of the lowest, come first."""
    stages = way.lines.places[STAGE]
    task, place = _DONE, NO_PLACE
    for k in range(way.places):
        value = way.route[VALUE, k]
        if value < NEAR_DIP * least:
            is_dip = _is_dip(way, k)
            if is_dip or value < _LOWEST * least:
                for beside in (max(k - 1, 0), min(k + 1, way.places - 1)):
                    if _is_too_wide(way, k, beside, least):
                        return _HALVE, max(k, beside)
                    if stages[beside] == ON_LINES:
                        return _SOLVE, beside
            if stages[k] == EXACT and (is_dip or value < _TIE * least):
                task, place = _POLISH, k
    return task, place


@apart
def _polish_place(b: Blocks, v: Variant, crossing: Crossing, loading: Loading, way: Way, k: int, worst: Worst) -> Worst:
    """A pattern that is worse goes on to the places to either side, for as long as it is worse than their own."""
    route = way.route
    here = with_vehicle_at(loading, route[PLACE, k])
    take_borders(here.lane, route, k)
    before = route[VALUE, k]
    parts = RUNS | AXLES if _is_dip(way, k) else RUNS
    route[VALUE, k], hint, _, _ = polished(b, v, crossing, no_descent(before, worst.hint), here, parts)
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
    for _ in range(way.places):  # the route has room for as many again
        task, k = _next_task(way, worst.value)
        if task == _DONE or is_over(v, worst):
            break
        if task == _HALVE:
            way = _with_place_before(way, k)
        if task == _POLISH:
            worst = _polish_place(b, v, crossing, loading, way, k, worst)
        else:
            worst = _solve_exactly(b, v, crossing, loading, way, k, worst)
    if is_over(v, worst):
        return worst
    plan = Route(way.places, False, plan.margin, plan.step)
    return narrow_dips(b, v, crossing, loading, way.route, plan, Turns(AS_IT_IS, AS_IT_IS), worst)
