"""Try the vehicle in one place, and keep what that shows."""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline
from ..core.variant import Variant
from ..structure.lane import PATTERN, WORST_OF_ALL, copy_pattern, omit_axles, omitted_axles
from ..structure.loading import Lane, Loading
from .descent import Heights, settle
from .patterns import clear_pattern, keep_borders
from .polishing import polish, polish_axles
from .probe import Crossing, Hint, Subject, is_dear, parked_at, probe
from .rivals import is_rival, keep_rivals, note_rival, rival_at
from .route import FLOOR, MOST_RIVALS, PLACE, VALUE, record
from .worst_lane import NEAR, search_beside_vehicle

_POLISHED = 1.003  # of the least multiplier: a pattern above this is left as it settled
SETTLED, AS_IT_IS = -1, -2  # turns with no fresh start; the second leaves the ends of the runs alone too
_WITHOUT_LANE = 2.0  # times the least multiplier: a rival starts with no lane, and is dropped if it then carries this
_CEILING = 4.0  # times the least multiplier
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
    """Of a loading that carries this, nothing more need be known."""
    return math.inf if is_dear(subject) or crossing.shear_at >= 0.0 or not worst.value > 0.0 else _CEILING * worst.value


@inline
def lowered(worst: Worst, loading: Loading, searches_lane: bool, value: float, hint: Hint) -> Worst:
    if not value < worst.value:
        return Worst(worst.place, worst.value, hint)
    if searches_lane:
        copy_pattern(loading.lane, PATTERN, WORST_OF_ALL)
    return Worst(loading.placing.at, value, hint)


@apart
def try_place(
    subject: Subject, v: Variant, crossing: Crossing, worst: Worst, loading: Loading, enough: float, turn: int
) -> tuple[float, Worst]:
    """From the lane's present pattern, if it has one; unless `turn` is negative, from others too."""
    searches_lane = is_lane_searched(crossing, loading)
    if searches_lane:
        crossing = parked_at(subject, v, crossing, loading.placing)
    if not searches_lane:
        value, hint = probe(subject, v, crossing, worst.hint, loading, enough)
    elif turn >= 0 or worst.value == math.inf:  # with no mechanism yet, nothing leads the pattern
        value, hint = search_beside_vehicle(
            subject, v, crossing, worst.hint, loading, max(turn, 0), ceiling_of(subject, crossing, worst)
        )
    else:
        value, hint = settle(subject, v, crossing, worst.hint, loading, enough)
    if searches_lane and turn != AS_IT_IS and value < _POLISHED * worst.value and not is_dear(subject):
        value, hint = polish(subject, v, crossing, hint, loading, value)
    elif searches_lane and turn != AS_IT_IS and value < NEAR * worst.value and loading.lane.axles:
        value, hint = polish_axles(subject, v, crossing, hint, loading, value)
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
            value, worst = try_place(subject, v, crossing, worst, loading, enough, SETTLED)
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
