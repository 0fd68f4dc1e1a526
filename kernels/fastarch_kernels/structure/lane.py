"""The lane load, which lies on some whole segments: its *pattern*.

A vehicle's own lane may leave a gap around the axles, and the gap moves with them.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline
from ..core.packmath import broadcast_wide, clip
from ..core.simd import (
    NARROW,
    WIDE,
    Pack,
    fetch,
    first_positive,
    greatest,
    maximum,
    minimum,
    ramp,
    sqrt,
    store,
    where,
    wide,
)
from ..core.variant import Variant
from ..geometry.axis import axis_of, point_at
from ..geometry.division import divide, segments_of
from ..geometry.measure import has_road
from ..geometry.table import BED_X, COS, DIVISION_U, LIVE_MOMENT, SIN, Frame, U, X, pad, with_live_size
from .forces import add_before
from .layout import keep_sections, lay_out_columns
from .loading import NO_VEHICLE, ON_BRIDGE, Lane, Loading, Placing, has_lane, own_lane, vehicle_length
from .mesh import PLAIN_MESH
from .smooth.loads import add_patch

# Rows of the lane's table. A pattern has 1 for each loaded segment.
(
    ENDS,  # a column for each end of a segment
    ALONG,  # the number of a segment's span, from 0, plus its place in that span
    ORDINATE,  # of an influence line, times the lane's load on the segment
    PATTERN,  # the one that acts
    BEFORE,  # the others are patterns that searches set aside
    BEST_HERE,
    WORST_OF_ALL,
    GOVERNING,
    SET_ASIDE,  # while it is proved
    VISITED,  # a short list of the patterns that a search has met, each as one number
    VISITS,  # one number: the length of that list, when the last trial of a place ended
    MAY_SLIDE,  # at the joint where a segment starts
    OMITTED,  # a column for each row that holds a pattern: a bit for each axle that it leaves out
    RIVAL_AXLES,  # a short list of such sets, with their multipliers
    RIVAL_VALUE,
    SIGNATURE,  # a weight for each segment, such that no two sums of them are alike
    PATCH_START,  # a short list of the even loads that the pattern makes
    PATCH_STOP,
    PATCH_LOAD,
    LANE_ROWS,
) = range(20)
_SHORTEST_SEGMENT = 1e-9  # of the span: the two sides of a joint have none between them
_SCATTER = math.sqrt(2.0)


class Run:
    """A stretch of the road that the lane loads."""

    start: float
    stop: float


class Part(NamedTuple):
    """Some columns of a table."""

    first: int
    stop: int
    origin: float  # the x from which their X counts


@inline
def _weigh_signatures(lane_table: Table, segments: int) -> None:
    for j in range(0, segments, WIDE):
        numbers = ramp(broadcast_wide(j))
        store(lane_table, SIGNATURE, j, where(numbers < segments, sqrt(numbers + _SCATTER), 0.0))


@apart
def _divide_axis(v: Variant, points: Table, t: Table, lane_table: Table) -> int:
    axis = axis_of(v)
    segments = segments_of(v)
    divide(v, axis, points, t)
    for j in range(0, segments + 1, NARROW):
        store(lane_table, ENDS, j, clip(point_at(axis, points, fetch(t, DIVISION_U, j)).x, 0.0, axis.span))
        store(lane_table, ALONG, j, (ramp(j) + 0.5) / segments)
        store(lane_table, PATTERN, j, 0.0)
        store(lane_table, WORST_OF_ALL, j, 0.0)
    _weigh_signatures(lane_table, segments)
    return segments


@apart
def divide_bed(t: Table, columns: int, span: float, lane_table: Table) -> int:
    """Between the sections of a table. Returns the count of segments, which are left empty."""
    lane_table[ENDS, 0] = t[BED_X, 0]
    segments = 0
    for j in range(1, columns):
        if t[BED_X, j] > lane_table[ENDS, segments] + _SHORTEST_SEGMENT * span:
            lane_table[ENDS, segments + 1] = t[BED_X, j]
            lane_table[ALONG, segments] = 0.5 * (t[U, j - 1] + t[U, j])
            lane_table[PATTERN, segments] = lane_table[WORST_OF_ALL, segments] = 0.0
            segments += 1
    _weigh_signatures(lane_table, segments)
    return segments


@inline
def lane_of_ring(v: Variant, points: Table, t: Table, lane_table: Table) -> Lane:
    """Of one span, with every segment empty. The table is overwritten."""
    if not has_lane(v):
        return Lane(lane_table, 0, 0)
    if not has_road(v):
        return Lane(lane_table, _divide_axis(v, points, t, lane_table), 0)
    frame = keep_sections(t, lay_out_columns(v, NO_VEHICLE, points, t, PLAIN_MESH)[0])
    return Lane(lane_table, divide_bed(t, frame.columns, v.arch.span, lane_table), 0)


@inline
def copy_pattern(lane: Lane, source: int, target: int) -> None:
    for j in range(0, lane.segments, WIDE):
        store(lane.table, target, j, fetch(lane.table, source, wide(j)))
    if lane.axles:
        lane.table[OMITTED, target] = lane.table[OMITTED, source]


@inline
def omitted_axles(lane: Lane) -> int:
    """By the pattern that acts."""
    return int(lane.table[OMITTED, PATTERN]) if lane.axles else 0


@inline
def omit_axles(lane: Lane, omitted: int) -> None:
    if lane.axles:
        lane.table[OMITTED, PATTERN] = omitted


@inline
def gap_of(v: Variant, placing: Placing) -> tuple[float, float]:
    """Where the vehicle's own lane is left off."""
    if placing.presence != ON_BRIDGE or not v.vehicle.lane_gap >= 0.0:
        return 0.0, 0.0
    return placing.at - v.vehicle.lane_gap, placing.at + vehicle_length(v, placing) + v.vehicle.lane_gap


@inline
def bare_stretch(v: Variant, placing: Placing) -> tuple[float, float]:
    """Where no lane lies, whatever the pattern."""
    start, stop = gap_of(v, placing)
    return (start, stop) if start < stop and not v.loads.lane else (math.inf, math.inf)


@inline
def segment_at(lane: Lane, x: float) -> int:
    """Or the nearest."""
    low, high = 0, lane.segments - 1
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (low, middle - 1) if x < lane.table[ENDS, middle] else (middle, high)
    return low


@inline
def next_with(lane: Lane, start: int, loaded: float) -> int:
    """The first segment from `start` on whose pattern has this value, or the count of all."""
    for j in range(start, lane.segments, WIDE):
        pattern = fetch(lane.table, PATTERN, wide(j))
        found = first_positive(pattern if loaded else 1.0 - pattern)
        if found < WIDE:
            return min(j + found, lane.segments)
    return lane.segments


@inline
def next_run(lane: Lane, start: int) -> tuple[int, int]:
    """The first loaded segment from `start` on, and the first empty one after it; equal if there is none."""
    start = next_with(lane, start, 1.0)
    return start, next_with(lane, start, 0.0)


@inline
def covered(left: Pack, right: Pack, start: float, stop: Pack) -> tuple[Pack, Pack]:
    """The length of a patch that lies between `start` and `stop`, and the middle of that."""
    left = maximum(left, start)
    run = maximum(minimum(right, stop) - left, 0.0)
    return run, left + 0.5 * run


@inline
def add_patch_on_bed(t: Table, forces: Table, row: int, part: Part, left: float, right: float, weight: float) -> None:
    first, stop, origin = part
    if left < min(right, t[BED_X, stop - 1]) and right > t[BED_X, first]:
        loaded = first
        while loaded + WIDE < stop and greatest(fetch(t, BED_X, wide(loaded))) <= left:
            loaded += WIDE
        for j in range(loaded, stop, WIDE):
            reach = fetch(t, BED_X, wide(j))
            run, middle = covered(broadcast_wide(left), broadcast_wide(right), t[BED_X, first], reach)
            vertical = weight * run
            added = vertical * (middle - origin - fetch(t, X, wide(j)))
            add_before(forces, row, j, stop, added)
            add_before(forces, row + 1, j, stop, vertical * fetch(t, SIN, wide(j)))
            add_before(forces, row + 2, j, stop, -vertical * fetch(t, COS, wide(j)))


@inline
def add_run_on_bed(
    v: Variant, loading: Loading, run: tuple[int, int], t: Table, forces: Table, row: int, part: Part
) -> None:
    """To three rows of forces."""
    gap_start, gap_stop = gap_of(v, loading.placing)
    left, right = loading.lane.table[ENDS, run[0]], loading.lane.table[ENDS, run[1]]
    if gap_start < gap_stop and not v.loads.lane:
        add_patch_on_bed(t, forces, row, part, left, min(right, gap_start), own_lane(v))
        add_patch_on_bed(t, forces, row, part, max(left, gap_stop), right, own_lane(v))
    else:
        add_patch_on_bed(t, forces, row, part, left, right, v.loads.lane + own_lane(v))
        add_patch_on_bed(t, forces, row, part, max(left, gap_start), min(right, gap_stop), -own_lane(v))


@apart
def add_lane_on_bed(v: Variant, loading: Loading, t: Table, forces: Table, row: int, part: Part) -> None:
    run = next_run(loading.lane, 0)
    while run[0] < run[1]:
        add_run_on_bed(v, loading, run, t, forces, row, part)
        run = next_run(loading.lane, run[1])


@inline
def _list_patch(table: Table, count: int, start: float, stop: float, load: float) -> int:
    table[PATCH_START, count], table[PATCH_STOP, count], table[PATCH_LOAD, count] = start, stop, load
    return count + 1


@inline
def list_patches(v: Variant, loading: Loading) -> int:
    """Returns their count."""
    table = loading.lane.table
    gap_start, gap_stop = gap_of(v, loading.placing)
    count = 0
    first, stop = next_run(loading.lane, 0)
    while first < stop:
        left, right = table[ENDS, first], table[ENDS, stop]
        count = _list_patch(table, count, left, right, v.loads.lane + own_lane(v))
        if max(left, gap_start) < min(right, gap_stop):
            count = _list_patch(table, count, max(left, gap_start), min(right, gap_stop), -own_lane(v))
        first, stop = next_run(loading.lane, stop)
    return count


@inline
def _add_lane_on_axis(v: Variant, loading: Loading, t: Table, columns: int) -> None:
    table = loading.lane.table
    for k in range(list_patches(v, loading)):
        add_patch(t, LIVE_MOMENT, 0, columns, table[PATCH_START, k], table[PATCH_STOP, k], table[PATCH_LOAD, k])


@inline
def lane_size(v: Variant) -> float:
    return (abs(v.loads.lane) + own_lane(v)) * v.arch.span * v.arch.span


@apart
def add_lane(v: Variant, loading: Loading, t: Table, frame: Frame) -> Frame:
    if has_road(v):
        add_lane_on_bed(v, loading, t, t, LIVE_MOMENT, Part(0, frame.columns, 0.0))
        for row in range(LIVE_MOMENT, LIVE_MOMENT + 3):
            pad(t, row, frame.columns)
    else:
        _add_lane_on_axis(v, loading, t, frame.columns)
    return with_live_size(frame, frame.live_size + lane_size(v))


@apart
def loaded_extent(v: Variant, loading: Loading, runs: list[Run]) -> tuple[float, float, float]:
    """Where the longest loaded run starts and stops, and the length of all. `runs` gets as many as it has room for."""
    gap_start, gap_stop = gap_of(v, loading.placing)
    if v.loads.lane or not gap_start < gap_stop:
        gap_start = gap_stop = math.inf
    longest_start = longest_stop = math.nan
    length = 0.0
    count = 0
    first, stop = next_run(loading.lane, 0)
    while first < stop:
        left, right = loading.lane.table[ENDS, first], loading.lane.table[ENDS, stop]
        for low, high in ((left, min(right, gap_start)), (max(left, gap_stop), right)):
            if low < high:  # a horseshoe's haunch has no width
                length += high - low
                if not longest_stop - longest_start >= high - low:
                    longest_start, longest_stop = low, high
                if count < len(runs):
                    runs[count].start, runs[count].stop = low, high
                    count += 1
        first, stop = next_run(loading.lane, stop)
    return longest_start, longest_stop, length
