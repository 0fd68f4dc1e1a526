"""Patterns of the lane: those from which a search starts, and ways to remember one."""

import math

from ..core.jit import Table, inline
from ..core.packmath import broadcast_wide
from ..core.simd import WIDE, fetch, maximum, ramp, store, total, where, wide
from ..core.variant import Variant
from ..structure.blocks.spans import count_of_spans
from ..structure.lane import (
    ALONG,
    ENDS,
    PATTERN,
    SIGNATURE,
    bare_stretch,
    next_run,
    omit_axles,
    omitted_axles,
    segment_at,
)
from ..structure.loading import Lane, Loading, axle_position, axles_of, is_moving, vehicle_length
from .route import BORDERS, MOST_BORDERS, OMITTED_AXLES

# Parts of a span that are loaded at first; where the start is beyond the stop, all but the part between.
_STARTS = (0.0, 0.5, 0.0, 0.7, 0.35, 0.65, 0.0)
_STOPS = (0.5, 1.0, 0.3, 1.0, 0.65, 0.35, 1.0)
USUAL = len(_STARTS)
_SPANS_BESIDE = 3  # those of a moving vehicle, on which the last starts lie
_UNLIKE = 0.15  # of a span's segments: patterns that differ in more belong to different mechanisms


@inline
def load_part(lane: Lane, start: float, stop: float, inside: float) -> None:
    """Load the segments whose ALONG is between these, and no others; with `inside` 0, the rest of that span."""
    span = math.floor(start)
    for j in range(0, lane.segments, WIDE):
        along = fetch(lane.table, ALONG, wide(j))
        between = where(along > start, where(along < stop, inside, 1.0 - inside), 1.0 - inside)
        store(lane.table, PATTERN, j, where(along > span, where(along < span + 1.0, between, 0.0), 0.0))


@inline
def clear_pattern(lane: Lane) -> None:
    for j in range(0, lane.segments, WIDE):
        store(lane.table, PATTERN, j, broadcast_wide(0.0))
    omit_axles(lane, 0)


@inline
def clear_bare_stretch(v: Variant, loading: Loading) -> None:
    """So that two patterns which give the same load are the same."""
    table = loading.lane.table
    start, stop = bare_stretch(v, loading.placing)
    for j in range(0, loading.lane.segments, WIDE):
        acts = maximum(start - fetch(table, ENDS, wide(j)), fetch(table, ENDS, wide(j + 1)) - stop) > 0.0
        store(table, PATTERN, j, where(acts, fetch(table, PATTERN, wide(j)), 0.0))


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
def omit_axles_off_pattern(v: Variant, loading: Loading) -> None:
    """Those that stand on an empty segment, unless all do."""
    lane = loading.lane
    omitted = (1 << lane.axles) - 1
    if lane.axles:
        for index in axles_of(v):
            if lane.table[PATTERN, segment_at(lane, axle_position(v, loading.placing, index))]:
                omitted &= ~(1 << int(v.loads.local[index].axle))
    omit_axles(lane, 0 if omitted == (1 << lane.axles) - 1 else omitted)


@inline
def stands_over_lane(v: Variant, loading: Loading, axle: int) -> bool:
    """Whether it is on the bridge itself."""
    ends = loading.lane.table[ENDS]
    found = False
    for index in axles_of(v):
        is_over = ends[0] <= axle_position(v, loading.placing, index) <= ends[loading.lane.segments]
        found |= is_over and v.loads.local[index].axle == axle
    return found


@inline
def along_at(lane: Lane, x: float) -> float:
    """Of the segment that is nearest; or of one of the span before, if that is over a pier."""
    j = segment_at(lane, x)
    while j > 0 and lane.table[ALONG, j] < 0.0:
        j -= 1
    return max(lane.table[ALONG, j], 0.0)


@inline
def spans_to_start_on(v: Variant, loading: Loading) -> range:
    """A moving vehicle has tried the lane on those that are far from it, and with its own weight too."""
    if not is_moving(v):
        return range(count_of_spans(v))
    first = int(along_at(loading.lane, loading.placing.at))
    last = int(along_at(loading.lane, loading.placing.at + vehicle_length(v, loading.placing)))
    return range(max(first - _SPANS_BESIDE, 0), min(last + 1 + _SPANS_BESIDE, count_of_spans(v)))


@inline
def signature(lane: Lane) -> float:
    """One number, which is all but sure to differ between two patterns."""
    sums = broadcast_wide(0.0)
    for j in range(0, lane.segments, WIDE):
        sums += where(fetch(lane.table, PATTERN, wide(j)) > 0.0, fetch(lane.table, SIGNATURE, wide(j)), 0.0)
    return total(sums) + math.pi * omitted_axles(lane)


@inline
def keep_borders(lane: Lane, route: Table, k: int) -> None:
    """Those of its first runs, which are all that one mechanism loads."""
    stop = 0
    for row in range(BORDERS, BORDERS + MOST_BORDERS, 2):
        first, stop = next_run(lane, stop)
        route[row, k], route[row + 1, k] = first, stop
    route[OMITTED_AXLES, k] = omitted_axles(lane)


@inline
def copy_borders(route: Table, source: int, target: int) -> None:
    for row in range(OMITTED_AXLES, BORDERS + MOST_BORDERS):
        route[row, target] = route[row, source]


@inline
def take_borders(lane: Lane, route: Table, k: int) -> None:
    clear_pattern(lane)
    for row in range(BORDERS, BORDERS + MOST_BORDERS, 2):
        first, stop = route[row, k], route[row + 1, k]
        for j in range(int(first) // WIDE * WIDE, int(stop) * (first < stop), WIDE):
            middles = ramp(broadcast_wide(j + 0.5))
            is_inside = (middles - first) * (stop - middles) > 0.0
            store(lane.table, PATTERN, j, maximum(where(is_inside, 1.0, 0.0), fetch(lane.table, PATTERN, wide(j))))
    omit_axles(lane, int(route[OMITTED_AXLES, k]))


@inline
def are_same(route: Table, k: int, other: int) -> bool:
    """The patterns of two places."""
    found = route[OMITTED_AXLES, k] == route[OMITTED_AXLES, other]
    for row in range(BORDERS, BORDERS + MOST_BORDERS):
        found &= route[row, k] == route[row, other]
    return found


@inline
def are_unlike(v: Variant, lane: Lane, route: Table, k: int, other: int) -> bool:
    """Whether the patterns of two places differ by more than the vehicle's moving would explain."""
    if are_same(route, k, other):  # as most are, and that is quicker to see
        return False
    if route[OMITTED_AXLES, k] != route[OMITTED_AXLES, other]:
        return True
    differing = 0.0
    for row in range(BORDERS, BORDERS + MOST_BORDERS, 2):
        differing += route[row + 1, k] - route[row, k] + route[row + 1, other] - route[row, other]
        for its in range(BORDERS, BORDERS + MOST_BORDERS, 2):
            differing -= 2.0 * max(
                min(route[row + 1, k], route[its + 1, other]) - max(route[row, k], route[its, other]), 0.0
            )
    return differing * max(v.viaduct.spans, 1.0) > _UNLIKE * lane.segments
