"""The worst pattern of the lane, with the vehicle in one place.

A mechanism has one worst pattern, and a pattern has one worst mechanism. Taking each in turn lowers λ until neither
changes. That is done from several patterns, and the ends of the loaded runs are then moved a segment at a time. It is
a search; only with at most MOST_PROVED segments is every pattern tried.
"""

import math
from typing import Any, NamedTuple

from ..core.jit import apart, inline
from ..core.variant import Variant
from ..structure.blocks.spans import count_of_spans
from ..structure.lane import BEFORE, BEST_HERE, PATTERN, VISITED, copy_pattern
from ..structure.loading import Lane, Loading, vehicle_length
from .ordinates import load_where_adverse
from .patterns import USUAL, along_at, clear_pattern, covers, load_as_usual, signature
from .probe import Hint, Subject, is_dear, probe, weigh_lane

MOST_PROVED = 12
NEAR = 1.05  # of the least multiplier: a pattern above this is not worth polishing
_LOWER = 1.0 - 1e-12  # of a multiplier: one that is nearer is the same
_MOST_TURNS = 40
EVERY_START = 1 << 40  # a turn that tries all the usual patterns
_TRIED_A_PLACE = 2  # of the usual patterns, in turn, while the vehicle moves


class Descent(NamedTuple):
    """The best of several starts so far. Its pattern is BEST_HERE."""

    least: float
    hint: Hint
    visited: int  # the length of that list


@inline
def _is_open(value: float) -> bool:
    """Whether there is a mechanism, and a lower multiplier can be."""
    return 0.0 < value < math.inf


@inline
def _is_visited(lane: Lane, visited: int) -> bool:
    """If not, the pattern is put at the end of that list, where there is room."""
    own = signature(lane)
    for k in range(visited):
        if lane.table[VISITED, k] == own:
            return True
    lane.table[VISITED, visited] = own
    return False


@apart
def _settle_anew(
    subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, enough: float, visited: int
) -> Descent:
    """It ends early, at a pattern that an earlier start has gone on from."""
    lane = loading.lane
    room = lane.table.shape[1] - 1
    if _is_visited(lane, visited):
        return Descent(math.inf, hint, visited)
    visited = min(visited + 1, room)
    value, hint = probe(subject, v, crossing, hint, loading, enough)
    for _ in range(_MOST_TURNS):
        copy_pattern(lane, PATTERN, BEFORE)
        if not (_is_open(value) and load_where_adverse(lane, weigh_lane(subject, v, hint, loading))):
            break
        if _is_visited(lane, visited):
            copy_pattern(lane, BEFORE, PATTERN)
            break
        visited = min(visited + 1, room)
        before = value
        value, hint = probe(subject, v, crossing, hint, loading, math.inf)
        if value > before / _LOWER:
            copy_pattern(lane, BEFORE, PATTERN)
            return Descent(before, hint, visited)
        if not value < _LOWER * before:
            break
    return Descent(value, hint, visited)


@inline
def settle(
    subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, enough: float
) -> tuple[float, Hint]:
    """From the present pattern, unless that carries `enough`.

    A mechanism's worst pattern never raises its collapse load, but a mode's may.
    """
    found = _settle_anew(subject, v, crossing, hint, loading, enough, 0)
    return found.least, found.hint


@apart
def _polished(subject: Subject, v: Variant, crossing: Any, found: Descent, loading: Loading) -> Descent:
    """Move each end of a run by one segment, for as long as that lowers λ."""
    lane = loading.lane
    pattern = lane.table[PATTERN]
    least, hint, visited = found
    border = 1
    turns = 0
    while border < lane.segments and _is_open(least) and turns < _MOST_TURNS:
        if pattern[border] != pattern[border - 1]:
            for j in range(border - 1, border + 1):
                pattern[j] = 1.0 - pattern[j]
                if not _is_visited(lane, visited):
                    if probe(subject, v, crossing, hint, loading, math.inf)[0] < _LOWER * least:
                        least, hint, visited = _settle_anew(subject, v, crossing, hint, loading, math.inf, visited)
                        border = 0
                        turns += 1
                        break
                    visited = min(visited + 1, lane.table.shape[1] - 1)
                pattern[j] = 1.0 - pattern[j]
        border += 1
    return Descent(least, hint, visited)


@inline
def polish(
    subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, value: float
) -> tuple[float, Hint]:
    found = _polished(subject, v, crossing, Descent(value, hint, 0), loading)
    return found.least, found.hint


@apart
def descend(subject: Subject, v: Variant, crossing: Any, best: Descent, loading: Loading, polishes: bool) -> Descent:
    """From the present pattern. What it finds is kept if it is the lowest so far, or the first."""
    if best.least <= 0.0 or v.run.halted:
        return best
    value, hint, visited = _settle_anew(subject, v, crossing, best.hint, loading, math.inf, best.visited)
    if polishes and value < NEAR * best.least and not _LOWER * best.least <= value <= best.least / _LOWER:
        value, hint, visited = _polished(subject, v, crossing, Descent(value, hint, visited), loading)
    if value < _LOWER * best.least or (value == best.least == math.inf and not best.visited):
        copy_pattern(loading.lane, PATTERN, BEST_HERE)
        return Descent(value, hint, visited)
    return Descent(best.least, best.hint, visited)


@inline
def first_descent(subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, polishes: bool) -> Descent:
    return descend(subject, v, crossing, Descent(math.inf, hint, 0), loading, polishes)


@inline
def _middle_of(v: Variant, loading: Loading) -> float:
    """ALONG under the middle of the vehicle."""
    return along_at(loading.lane, loading.placing.at + 0.5 * vehicle_length(v, loading.placing))


@apart
def search_beside_vehicle(
    subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, turn: int
) -> tuple[float, Hint]:
    """From the present pattern, from none, and from some usual ones that lie under the vehicle; which, `turn` says.

    PATTERN gets the worst.
    """
    lane = loading.lane
    best = first_descent(subject, v, crossing, hint, loading, False)
    clear_pattern(lane)
    best = descend(subject, v, crossing, best, loading, False)
    span, along = divmod(_middle_of(v, loading), 1.0)
    wanted = 0 if is_dear(subject) else USUAL if turn == EVERY_START else _TRIED_A_PLACE
    if best.least == math.inf:
        wanted = USUAL
    for step in range(USUAL):
        usual = (3 * turn + step) % USUAL
        if wanted == USUAL or (wanted and covers(usual, along) == (v.loads.lane >= 0.0)):
            wanted -= wanted < USUAL
            load_as_usual(lane, int(span), usual)
            best = descend(subject, v, crossing, best, loading, False)
    copy_pattern(lane, BEST_HERE, PATTERN)
    return best.least, best.hint


@apart
def search_patterns(subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading) -> tuple[float, Hint]:
    """From the present pattern, and from each of the usual ones on each span. PATTERN gets the worst."""
    best = first_descent(subject, v, crossing, hint, loading, True)
    for span in range(count_of_spans(v)):
        for usual in range(USUAL):
            load_as_usual(loading.lane, span, usual)
            best = descend(subject, v, crossing, best, loading, True)
    copy_pattern(loading.lane, BEST_HERE, PATTERN)
    return best.least, best.hint


@apart
def try_every_pattern(subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, least: float) -> float:
    """In Gray's order, so that each differs from the last in one segment. PATTERN has the worst so far, and gets it."""
    copy_pattern(loading.lane, PATTERN, BEST_HERE)
    if least > 0.0:
        for count in range(1 << loading.lane.segments):
            for j in range(loading.lane.segments):
                loading.lane.table[PATTERN, j] = (count ^ count >> 1) >> j & 1
            value, hint = probe(subject, v, crossing, hint, loading, least)
            if value < _LOWER * least:
                least = value
                copy_pattern(loading.lane, PATTERN, BEST_HERE)
    copy_pattern(loading.lane, BEST_HERE, PATTERN)
    return least
