"""Which place is solved next, and from which loading.

Between two solved places, a usage lies above its chord by no more than one mechanism's own can bulge, as `gaps.py` has
it. Here that bulge is taken from the mechanisms so far. It proves nothing.
"""

import math
from typing import NamedTuple

from ...core.jit import apart, inline
from ..descent import NEAR
from ..route import FOOTING, OMITTED_AXLES, PLACE, VALUE
from .tables import ANSWERED, FALL, LEADER, LEADER_OMITS, MOST_STEPS, USAGE, Way

NO_PLACE = -1
NEAR_DIP = 1.006  # of the least multiplier: a place below this has its neighbours solved, and its dip narrowed
_CLEAR = 0.998  # of the greatest usage: what a place must stay below, as the lines are straight between their nodes
_NEWS = 1.004  # times the usage that a place was solved with: a bound above this is no error of the lines
_RIVAL = 1.1  # of the least multiplier: a mechanism below this is followed, though another leads at its worst place


class Start(NamedTuple):
    place: int
    mechanism: int  # whose pattern the lane takes
    omitted: int


@inline
def _bulge_over(way: Way, gap: float) -> float:
    falls = way.lines.places[FALL]
    steps = 0.5 * gap / way.step
    whole = min(int(steps), MOST_STEPS - 2)
    return falls[whole] + (steps - whole) * (falls[whole + 1] - falls[whole])


@inline
def _likeliest_between(way: Way, before: int, after: int, least: float) -> int:
    """Of those that may be worse than the least."""
    route = way.route
    gap = route[PLACE, after] - route[PLACE, before]
    per_gap, bulge = 1.0 / gap, 4.0 * _bulge_over(way, gap)
    first = 1.0 / route[VALUE, before]
    rise = 1.0 / route[VALUE, after] - first
    likeliest, highest = NO_PLACE, _CLEAR / least
    for k in range(before + 1, after):
        share = (route[PLACE, k] - route[PLACE, before]) * per_gap
        usage = max(first + share * rise, way.lines.places[USAGE, k]) + bulge * share * (1.0 - share)
        likeliest = k if usage > highest else likeliest
        highest = max(usage, highest)
    return likeliest


@inline
def _place_from_cursor(way: Way, least: float) -> int:
    """In the first gap that may hide a worse than the least; or a solved one whose bound has since risen."""
    table, tally = way.lines.places, way.lines.tally
    for after in range(tally.cursor, way.places):
        if table[ANSWERED, after]:
            if table[USAGE, after] > max(_NEWS * table[ANSWERED, after], 1.0 / (NEAR * least)):
                return after
            k = _likeliest_between(way, tally.cursor, after, least) if after > tally.cursor + 1 else NO_PLACE
            if k != NO_PLACE:
                return k
            tally.cursor = after
    return NO_PLACE


@inline
def _likeliest_place(way: Way, least: float) -> int:
    """The ends come first. Neighbours follow each other, as each gives the next a warm start."""
    for end in (way.places - 1, 0):
        if not way.lines.places[ANSWERED, end]:
            return end
    for _ in range(1 + (way.lines.tally.cursor > 0)):
        k = _place_from_cursor(way, least)
        if k != NO_PLACE:
            return k
        way.lines.tally.cursor = 0
    return NO_PLACE


@inline
def _place_beside_dip(way: Way, least: float) -> int:
    values = way.route[VALUE]
    for k in range(way.places):
        if values[k] < NEAR_DIP * least:
            for beside in (max(k - 1, 0), min(k + 1, way.places - 1)):
                if math.isnan(values[beside]):
                    return beside
    return NO_PLACE


@inline
def _was_tried(way: Way, place: int, omitted: int) -> bool:
    """Whether these axles lead there, or were the worst of a trial nearby."""
    route = way.route
    found = way.lines.places[LEADER_OMITS, place] == omitted
    for k in range(way.places * (not found)):
        is_near = abs(route[PLACE, k] - route[PLACE, place]) < 0.5 * route[FOOTING, place]
        found |= is_near and route[VALUE, k] >= 0.0 and route[OMITTED_AXLES, k] == omitted
    return found


@inline
def _next_rival(way: Way, least: float) -> Start:
    for number in range(way.lines.tally.mechanisms):
        mechanism = way.lines.mechanisms[number]
        is_low = mechanism.usage * _RIVAL * least > 1.0
        mechanism.usage = 0.0
        if is_low and not _was_tried(way, mechanism.place, mechanism.omitted):
            return Start(mechanism.place, number, mechanism.omitted)
    return Start(NO_PLACE, 0, 0)


@apart
def next_start(way: Way, least: float) -> Start:
    """At NO_PLACE, if none is left."""
    k = _likeliest_place(way, least)
    if k == NO_PLACE:
        rival = _next_rival(way, least)
        k = _place_beside_dip(way, least)
        if rival.place != NO_PLACE or k == NO_PLACE:
            return rival
    return Start(k, int(way.lines.places[LEADER, k]), int(way.lines.places[LEADER_OMITS, k]))
