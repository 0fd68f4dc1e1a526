"""Try the vehicle in one place, and keep what that shows."""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline
from ..core.variant import Variant
from ..structure.lane import PATTERN, VISITS, WORST_OF_ALL, copy_pattern, omit_axles, omitted_axles
from ..structure.loading import Lane, Loading
from .descent import NEAR, Descent, Heights, no_descent, settle
from .patterns import clear_pattern, keep_borders
from .polishing import AXLES, RUNS, polished
from .probe import CEILING, Crossing, Hint, Subject, is_dear, parked_at, probe
from .rivals import is_rival, keep_rivals, note_rival, rival_at
from .route import FLOOR, MOST_RIVALS, PLACE, VALUE, record
from .worst_lane import search_beside_vehicle

_POLISHED = 1.003  # of the least multiplier: a pattern above this is left as it settled
# Turns with no fresh start. The second leaves the ends of the runs alone too. The third is at the place of the last
# trial, and ends where it meets a pattern that was tried there.
SETTLED, AS_IT_IS, ONCE_MORE = -1, -2, -3
_WITHOUT_LANE = 2.0  # times the least multiplier: a rival starts with no lane, and is dropped if it then carries this
_FAR_ABOVE = 1.5  # times the least multiplier: what a place carries at least if a probe finds it no limit


class Worst(NamedTuple):
    """So far, with the hint of the last probe."""

    place: float
    value: float
    hint: Hint


@inline
def is_lane_searched(crossing: Crossing, loading: Loading) -> bool:
    return loading.lane.segments > 0 and not crossing.shear_at >= 0.0


@inline
def is_over(v: Variant, worst: Worst) -> bool:
    return worst.value < 0.0 or v.run.halted != 0.0


@inline
def ceiling_of(subject: Subject, crossing: Crossing, worst: Worst) -> float:
    return math.inf if is_dear(subject) or crossing.shear_at >= 0.0 or not worst.value > 0.0 else CEILING * worst.value


@inline
def lowered(worst: Worst, loading: Loading, searches_lane: bool, value: float, hint: Hint) -> Worst:
    if not value < worst.value:
        return Worst(worst.place, worst.value, hint)
    if searches_lane:
        copy_pattern(loading.lane, PATTERN, WORST_OF_ALL)
    return Worst(loading.placing.at, value, hint)


@inline
def _search_lane(
    subject: Subject, v: Variant, crossing: Crossing, worst: Worst, loading: Loading, enough: float, turn: int
) -> Descent:
    lane = loading.lane
    if turn >= 0 or worst.value == math.inf:  # with no mechanism yet, nothing leads the pattern
        ceiling = ceiling_of(subject, crossing, worst)
        heights = Heights(ceiling, ceiling, worst.value)
        found = no_descent(*search_beside_vehicle(subject, v, crossing, worst.hint, loading, max(turn, 0), heights))
    else:
        visited = int(lane.table[VISITS, 0]) if turn == ONCE_MORE else 0
        found = settle(subject, v, crossing, worst.hint, loading, Heights(enough, math.inf, worst.value), visited)
        if found.has_joined and turn == ONCE_MORE:
            lane.table[VISITS, 0] = found.visited
            return Descent(math.nan, found.hint, found.visited, True)
    if turn != AS_IT_IS and found.least < _POLISHED * worst.value and not is_dear(subject):
        found = polished(subject, v, crossing, found, loading, RUNS | AXLES)
    elif turn != AS_IT_IS and found.least < NEAR * worst.value and lane.axles:
        found = polished(subject, v, crossing, found, loading, AXLES)
    lane.table[VISITS, 0] = found.visited
    return found


@apart
def try_place(
    subject: Subject, v: Variant, crossing: Crossing, worst: Worst, loading: Loading, enough: float, turn: int
) -> tuple[float, Worst]:
    """From the lane's present pattern, if it has one; unless `turn` is negative, from others too.

    The value is NaN if a trial ONCE_MORE finds nothing new.
    """
    searches_lane = is_lane_searched(crossing, loading)
    if searches_lane:
        parked = parked_at(subject, v, crossing, loading.placing)
        value, hint, _, _ = _search_lane(subject, v, parked, worst, loading, enough, turn)
    else:
        value, hint = probe(subject, v, crossing, worst.hint, loading, enough)
    note_rival(loading.lane, omitted_axles(loading.lane), value)
    return value, lowered(worst, loading, searches_lane, value, hint)


@inline
def keep(route: Table, k: int, lane: Lane, value: float, enough: float, worst: Worst) -> None:
    record(route, k, value, worst.hint.rate)
    route[FLOOR, k] = value if value < math.inf else enough if enough < math.inf else _FAR_ABOVE * worst.value
    if lane.segments:
        keep_borders(lane, route, k)
        keep_rivals(lane, route, k)


@apart
def try_rivals(
    subject: Subject,
    v: Variant,
    crossing: Crossing,
    loading: Loading,
    route: Table,
    ks: tuple[int, int],
    heights: Heights,
    worst: Worst,
) -> Worst:
    """At the first of two places, those of the second that are below the ceiling there."""
    k, other = ks
    lane = loading.lane
    for number in range(MOST_RIVALS):
        omitted, before = rival_at(route, other, number)
        if before < heights.ceiling and not (is_rival(lane, omitted) or is_over(v, worst)):
            clear_pattern(lane)
            omit_axles(lane, int(omitted))
            enough = max(heights.enough, _WITHOUT_LANE * worst.value)
            value, worst = try_place(subject, v, crossing, worst, loading, enough, ONCE_MORE)
            if value < route[VALUE, k]:
                keep(route, k, lane, value, heights.enough, worst)
            note_rival(lane, int(omitted), max(before, heights.enough) if value == math.inf else math.inf)
    keep_rivals(lane, route, k)
    return worst


@inline
def tried_beside(route: Table, k: int, step: int, places: int) -> int:
    """The nearest place that has been tried, to the left (step −1) or to the right (1); or else the end."""
    k = min(max(k + step, 0), places - 1)
    while 0 < k < places - 1 and math.isnan(route[VALUE, k]):
        k += step
    return k


@inline
def index_of(route: Table, places: int, place: float) -> int:
    """`places` if it is none of them."""
    k = 0
    while k < places and route[PLACE, k] != place:
        k += 1
    return k
