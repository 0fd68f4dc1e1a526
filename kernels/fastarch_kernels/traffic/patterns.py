"""Patterns of the lane: those from which a search starts, and ways to remember one."""

import math

from ..core.jit import Table, inline
from ..core.packmath import locate
from ..core.simd import NARROW, broadcast, element, fetch, ramp, sqrt, store, total, where
from ..core.variant import Variant
from ..structure.lane import ALONG, ENDS, PATTERN, next_run
from ..structure.loading import Lane
from .route import BORDERS, MOST_BORDERS

# Parts of a span that are loaded at first; where the start is beyond the stop, all but the part between.
_STARTS = (0.0, 0.5, 0.0, 0.7, 0.35, 0.65, 0.0)
_STOPS = (0.5, 1.0, 0.3, 1.0, 0.65, 0.35, 1.0)
USUAL = len(_STARTS)
_UNLIKE = 0.15  # of a span's segments: patterns that differ in more belong to different mechanisms
_SCATTER = math.sqrt(2.0)


@inline
def load_part(lane: Lane, start: float, stop: float, inside: float) -> None:
    """Load the segments whose ALONG is between these, and no others; with `inside` 0, the rest of that span."""
    span = math.floor(start)
    for j in range(0, lane.segments, NARROW):
        along = fetch(lane.table, ALONG, j)
        between = where(along > start, where(along < stop, inside, 1.0 - inside), 1.0 - inside)
        store(lane.table, PATTERN, j, where(along > span, where(along < span + 1.0, between, 0.0), 0.0))


@inline
def clear_pattern(lane: Lane) -> None:
    for j in range(0, lane.segments, NARROW):
        store(lane.table, PATTERN, j, 0.0)


@inline
def load_as_usual(lane: Lane, span: int, usual: int) -> None:
    start, stop = _STARTS[usual], _STOPS[usual]
    load_part(lane, span + min(start, stop), span + max(start, stop), 1.0 if start < stop else 0.0)


@inline
def covers(usual: int, along: float) -> bool:
    """Whether a usual pattern loads this place in its span."""
    start, stop = _STARTS[usual], _STOPS[usual]
    return ((start - 0.05 < along) == (along < stop + 0.05)) == (start < stop)


@inline
def along_at(lane: Lane, x: float) -> float:
    """Of the segment that is nearest; or of one of the span before, if that is over a pier."""
    j = int(element(locate(lane.table, ENDS, 0, lane.segments + 1, broadcast(x)), 0))
    while j > 0 and lane.table[ALONG, j] < 0.0:
        j -= 1
    return max(lane.table[ALONG, j], 0.0)


@inline
def signature(lane: Lane) -> float:
    """One number, which is all but sure to differ between two patterns."""
    sums = broadcast(0.0)
    for j in range(0, lane.segments, NARROW):
        sums += where(ramp(j) < lane.segments, fetch(lane.table, PATTERN, j) * sqrt(ramp(j) + _SCATTER), 0.0)
    return total(sums)


@inline
def keep_borders(lane: Lane, route: Table, k: int) -> None:
    """Those of its first runs, which are all that one mechanism loads."""
    stop = 0
    for row in range(BORDERS, BORDERS + MOST_BORDERS, 2):
        first, stop = next_run(lane, stop)
        route[row, k], route[row + 1, k] = first, stop


@inline
def take_borders(lane: Lane, route: Table, k: int) -> None:
    clear_pattern(lane)
    for row in range(BORDERS, BORDERS + MOST_BORDERS, 2):
        for j in range(int(route[row, k]), int(route[row + 1, k])):
            lane.table[PATTERN, j] = 1.0


@inline
def are_unlike(v: Variant, lane: Lane, route: Table, k: int, other: int) -> bool:
    """Whether the patterns of two places differ by more than the vehicle's moving would explain."""
    differing = 0.0
    for row in range(BORDERS, BORDERS + MOST_BORDERS, 2):
        differing += route[row + 1, k] - route[row, k] + route[row + 1, other] - route[row, other]
        for its in range(BORDERS, BORDERS + MOST_BORDERS, 2):
            differing -= 2.0 * max(
                min(route[row + 1, k], route[its + 1, other]) - max(route[row, k], route[its, other]), 0.0
            )
    return differing * max(v.viaduct.spans, 1.0) > _UNLIKE * lane.segments
