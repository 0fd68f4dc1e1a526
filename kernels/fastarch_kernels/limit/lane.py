"""The lane load, which lies on some whole segments: its *pattern*.

A vehicle's own lane may leave a gap around the axles, and the gap moves with them.
"""

import math

from ..arch.axis import axis_of, point_at
from ..arch.division import divide, segments_of
from ..arch.smooth.loads import add_patch
from ..arch.table import COS, DIVISION_U, LIVE_MOMENT, SIN, Frame, X
from ..arch.vehicle import own_lane, vehicle_length
from ..jit import Table, apart, inline
from ..packmath import clip, widely
from ..simd import LANES, WIDE, Pack, load, maximum, minimum, store, wide
from ..variant import Variant
from .basis import KEY, ROTATION, WEIGHTS
from .domain import CODES

# Rows of the lane's table. ENDS has a column for each end of a segment; a pattern has 1 for each loaded segment.
ENDS, HARM, PATTERN, BEST_HERE, WORST_OF_ALL, LANE_ROWS = range(6)


@apart
def divide_lane(v: Variant, points: Table, t: Table, lane_table: Table) -> None:
    """Fill ENDS, and leave every segment empty."""
    axis = axis_of(v)
    divide(v, axis, points, t)
    for j in range(0, segments_of(v) + 1, LANES):
        store(lane_table, ENDS, j, clip(point_at(axis, points, load(t, DIVISION_U, j)).x, 0.0, axis.span))
        store(lane_table, PATTERN, j, 0.0)
        store(lane_table, WORST_OF_ALL, j, 0.0)


@inline
def copy_pattern(v: Variant, lane_table: Table, source: int, target: int) -> None:
    for j in range(0, segments_of(v), LANES):
        store(lane_table, target, j, load(lane_table, source, j))


@inline
def _gap(v: Variant) -> tuple[float, float]:
    if not (v.vehicle.axle_count and v.vehicle.lane_gap >= 0.0):
        return 0.0, 0.0
    return v.vehicle.at - v.vehicle.lane_gap, v.vehicle.at + vehicle_length(v) + v.vehicle.lane_gap


@inline
def next_run(v: Variant, lane_table: Table, start: int) -> tuple[int, int]:
    """The first loaded segment from `start` on, and the first empty one after it; equal if there is none."""
    segments = segments_of(v)
    while start < segments and not lane_table[PATTERN, start]:
        start += 1
    stop = start
    while stop < segments and lane_table[PATTERN, stop]:
        stop += 1
    return start, stop


@apart
def add_lane(v: Variant, t: Table, frame: Frame, lane_table: Table) -> Frame:
    (first, stop), (gap_start, gap_stop) = next_run(v, lane_table, 0), _gap(v)
    while first < stop:
        left, right = lane_table[ENDS, first], lane_table[ENDS, stop]
        add_patch(t, LIVE_MOMENT, 0, frame.columns, left, right, v.loads.lane + own_lane(v))
        if max(left, gap_start) < min(right, gap_stop):
            add_patch(t, LIVE_MOMENT, 0, frame.columns, max(left, gap_start), min(right, gap_stop), -own_lane(v))
        first, stop = next_run(v, lane_table, stop)
    size = frame.live_size + (abs(v.loads.lane) + own_lane(v)) * frame.span * frame.span
    return Frame(frame.columns, frame.crown, frame.span, frame.height, frame.dead_size, size)


@inline
def _work(left: Pack, right: Pack, x: float, per_moment: float, per_vertical: float) -> Pack:
    """Of a unit load from `left` to `right`, in the hinge at x."""
    run = clip(x - left, 0.0, maximum(right - left, 0.0))
    return run * (per_moment * (0.5 * run - (x - left)) + per_vertical)


@apart
def follow_mechanism(v: Variant, t: Table, basis: Table, lane_table: Table) -> bool:
    """Load just the segments on which the lane does work in this mechanism. True if that changes the pattern."""
    segments, (gap_start, gap_stop), noise = segments_of(v), _gap(v), 0.0
    for j in range(0, segments, WIDE):
        store(lane_table, HARM, j, widely(0.0))
    for k in range(4):
        section, turn = max(int(basis[k, KEY]), 0) // CODES, basis[k, ROTATION]
        per_moment = turn * basis[k, WEIGHTS]
        per_vertical = turn * (basis[k, WEIGHTS + 1] * t[SIN, section] - basis[k, WEIGHTS + 2] * t[COS, section])
        noise += 1e-10 * (abs(per_moment) * v.arch.span + abs(per_vertical)) * (abs(v.loads.lane) + own_lane(v))
        for j in range(0, segments, WIDE):
            left, right, x = load(lane_table, ENDS, wide(j)), load(lane_table, ENDS, wide(j + 1)), t[X, section]
            harm = (v.loads.lane + own_lane(v)) * _work(left, right, x, per_moment, per_vertical)
            harm -= own_lane(v) * _work(maximum(left, gap_start), minimum(right, gap_stop), x, per_moment, per_vertical)
            store(lane_table, HARM, j, load(lane_table, HARM, wide(j)) + harm)
    changed = False
    for j in range(segments):
        loaded = 1.0 * (lane_table[HARM, j] > noise * (lane_table[ENDS, j + 1] - lane_table[ENDS, j]))
        changed, lane_table[PATTERN, j] = changed or loaded != lane_table[PATTERN, j], loaded
    return changed


@apart
def loaded_extent(v: Variant, lane_table: Table) -> tuple[float, float, float]:
    """Where the longest loaded run starts and stops, and the length of all runs."""
    (first, stop), start_x, stop_x, length = next_run(v, lane_table, 0), math.nan, math.nan, 0.0
    while first < stop:
        left, right = lane_table[ENDS, first], lane_table[ENDS, stop]
        if not stop_x - start_x >= right - left:
            start_x, stop_x = left, right
        length, (first, stop) = length + right - left, next_run(v, lane_table, stop)
    return start_x, stop_x, length
