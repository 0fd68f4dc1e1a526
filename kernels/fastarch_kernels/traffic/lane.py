"""The lane load, which lies on some whole segments: its *pattern*.

A vehicle's own lane may leave a gap around the axles, and the gap moves with them.
"""

import math
from typing import NamedTuple

from ..arch.axis import axis_of, point_at
from ..arch.division import divide, segments_of
from ..arch.layout import keep_sections, lay_out_columns
from ..arch.measure import has_road
from ..arch.smooth.loads import add_patch
from ..arch.table import BED_X, COS, DIVISION_U, LIVE_MOMENT, SIN, Frame, U, X, pad
from ..arch.vehicle import own_lane, vehicle_length
from ..core.jit import Array, Table, apart, inline, kernel
from ..core.packmath import clip, widely
from ..core.simd import LANES, WIDE, Pack, load, maximum, minimum, ramp, spread, store, where, wide
from ..core.variant import Variant
from ..programs.basis import KEY, ROTATION, WEIGHTS
from ..sections.domain import CODES

# Rows of the lane's table. ENDS has a column for each end of a segment; a pattern has 1 for each loaded segment.
# ALONG is the number of a segment's span, from 0, plus its place in that span. COUNT holds the count of segments.
# GAP holds where a gap that leaves no load starts and stops. The rows between are patterns that searches set aside.
ENDS, HARM, PATTERN, BEFORE, BEST_HERE, WORST_OF_ALL, GOVERNING, ALONG, COUNT, GAP, LANE_ROWS = range(11)


class Lever(NamedTuple):
    """A hinge at x, which feels the loads from `start` to `stop`, with its work for a unit moment and a unit force."""

    x: float
    start: float
    stop: float
    per_moment: float
    per_vertical: float


@inline
def segments_in(lane_table: Table) -> int:
    return int(lane_table[COUNT, 0])


@apart
def divide_lane(v: Variant, points: Table, t: Table, lane_table: Table) -> None:
    """Fill ENDS, and leave every segment empty."""
    axis, segments = axis_of(v), segments_of(v)
    divide(v, axis, points, t)
    lane_table[COUNT, 0] = segments
    for j in range(0, segments + 1, LANES):
        store(lane_table, ENDS, j, clip(point_at(axis, points, load(t, DIVISION_U, j)).x, 0.0, axis.span))
        store(lane_table, ALONG, j, (ramp(j) + 0.5) / segments)
        store(lane_table, PATTERN, j, 0.0)
        store(lane_table, WORST_OF_ALL, j, 0.0)


@apart
def divide_lane_on_bed(t: Table, columns: int, span: float, lane_table: Table) -> None:
    """The same, from a table of sections."""
    lane_table[ENDS, 0], segments = t[BED_X, 0], 0
    for j in range(1, columns):
        if t[BED_X, j] > lane_table[ENDS, segments] + 1e-9 * span:
            lane_table[ENDS, segments + 1], lane_table[ALONG, segments] = t[BED_X, j], 0.5 * (t[U, j - 1] + t[U, j])
            lane_table[PATTERN, segments] = lane_table[WORST_OF_ALL, segments] = 0.0
            segments += 1
    lane_table[COUNT, 0] = segments


@apart
def divide_lane_of_ring(v: Variant, points: Table, t: Table, lane_table: Table) -> None:
    """Either way, for one span. The table is overwritten."""
    if has_road(v):
        place, v.vehicle.at = v.vehicle.at, math.inf
        frame = keep_sections(t, lay_out_columns(v, points, t, False, 1)[0])
        v.vehicle.at = place
        divide_lane_on_bed(t, frame.columns, v.arch.span, lane_table)
    else:
        divide_lane(v, points, t, lane_table)


@inline
def copy_pattern(lane_table: Table, source: int, target: int) -> None:
    for j in range(0, segments_in(lane_table), LANES):
        store(lane_table, target, j, load(lane_table, source, j))


@inline
def _gap(v: Variant) -> tuple[float, float]:
    if not (v.vehicle.axle_count and v.vehicle.lane_gap >= 0.0):
        return 0.0, 0.0
    return v.vehicle.at - v.vehicle.lane_gap, v.vehicle.at + vehicle_length(v) + v.vehicle.lane_gap


@inline
def next_run(lane_table: Table, start: int) -> tuple[int, int]:
    """The first loaded segment from `start` on, and the first empty one after it; equal if there is none."""
    segments = segments_in(lane_table)
    while start < segments and not lane_table[PATTERN, start]:
        start += 1
    stop = start
    while stop < segments and lane_table[PATTERN, stop]:
        stop += 1
    return start, stop


@inline
def _covered(left: Pack, right: Pack, start: float, stop: Pack) -> tuple[Pack, Pack]:
    """The length of a patch that lies between `start` and `stop`, and the middle of that."""
    left = maximum(left, start)
    run = maximum(minimum(right, stop) - left, 0.0)
    return run, left + 0.5 * run


@inline
def _add_on_bed(
    t: Table, forces: Table, row: int, part: tuple[int, int, float], left: float, right: float, weight: float
) -> None:
    first, stop, origin = part
    if left < min(right, t[BED_X, stop - 1]) and right > t[BED_X, first]:
        for j in range(first, stop, LANES):
            run, middle = _covered(spread(left), spread(right), t[BED_X, first], load(t, BED_X, j))
            vertical = where(ramp(j) < stop, weight * run, 0.0)
            store(forces, row, j, load(forces, row, j) + vertical * (middle - origin - load(t, X, j)))
            store(forces, row + 1, j, load(forces, row + 1, j) + vertical * load(t, SIN, j))
            store(forces, row + 2, j, load(forces, row + 2, j) - vertical * load(t, COS, j))


@apart
def add_lane_on_bed(
    v: Variant, t: Table, forces: Table, row: int, part: tuple[int, int, float], lane_table: Table
) -> None:
    """To three rows of forces. `part` has the first column, the one past the last, and the x from which X counts."""
    (first, stop), (gap_start, gap_stop) = next_run(lane_table, 0), _gap(v)
    while first < stop:
        left, right = lane_table[ENDS, first], lane_table[ENDS, stop]
        _add_on_bed(t, forces, row, part, left, right, v.loads.lane + own_lane(v))
        _add_on_bed(t, forces, row, part, max(left, gap_start), min(right, gap_stop), -own_lane(v))
        first, stop = next_run(lane_table, stop)


@inline
def lane_size(v: Variant) -> float:
    return (abs(v.loads.lane) + own_lane(v)) * v.arch.span * v.arch.span


@apart
def add_lane(v: Variant, t: Table, frame: Frame, lane_table: Table) -> Frame:
    (first, stop), (gap_start, gap_stop) = next_run(lane_table, 0), _gap(v)
    if has_road(v):
        add_lane_on_bed(v, t, t, LIVE_MOMENT, (0, frame.columns, 0.0), lane_table)
        for row in range(LIVE_MOMENT, LIVE_MOMENT + 3):
            pad(t, row, frame.columns)
        first = stop
    while first < stop:
        left, right = lane_table[ENDS, first], lane_table[ENDS, stop]
        add_patch(t, LIVE_MOMENT, 0, frame.columns, left, right, v.loads.lane + own_lane(v))
        if max(left, gap_start) < min(right, gap_stop):
            add_patch(t, LIVE_MOMENT, 0, frame.columns, max(left, gap_start), min(right, gap_stop), -own_lane(v))
        first, stop = next_run(lane_table, stop)
    return Frame(frame.columns, frame.crown, frame.span, frame.height, frame.dead_size, frame.live_size + lane_size(v))


@inline
def _work(left: Pack, right: Pack, hinge: Lever) -> Pack:
    """Of a unit load from `left` to `right`."""
    run, middle = _covered(left, right, hinge.start, hinge.stop)
    return run * (hinge.per_moment * (middle - hinge.x) + hinge.per_vertical)


@inline
def clear_harm(lane_table: Table) -> None:
    for j in range(0, segments_in(lane_table), WIDE):
        store(lane_table, HARM, j, widely(0.0))


@kernel
def add_harm(v: Variant, lane_table: Table, hinge: Lever) -> float:
    """The work of the lane on each segment, in one hinge. Returns its rounding, for a unit length."""
    gap_start, gap_stop = _gap(v)
    for j in range(0, segments_in(lane_table), WIDE):
        left, right = load(lane_table, ENDS, wide(j)), load(lane_table, ENDS, wide(j + 1))
        harm = (v.loads.lane + own_lane(v)) * _work(left, right, hinge)
        harm -= own_lane(v) * _work(maximum(left, gap_start), minimum(right, gap_stop), hinge)
        store(lane_table, HARM, j, load(lane_table, HARM, wide(j)) + harm)
    return 1e-10 * (abs(hinge.per_moment) * v.arch.span + abs(hinge.per_vertical)) * (abs(v.loads.lane) + own_lane(v))


@kernel
def weigh_influence(v: Variant, lane_table: Table, places: Array, ordinates: Array, count: int) -> None:
    """Fill HARM from an influence line, which is straight between its ordinates."""
    (gap_start, gap_stop), k = _gap(v), 1
    for j in range(segments_in(lane_table)):
        left, right = lane_table[ENDS, j], lane_table[ENDS, j + 1]
        middle = 0.5 * (left + right)
        while k < count - 1 and places[k] < middle:
            k += 1
        share = min(max((middle - places[k - 1]) / max(places[k] - places[k - 1], 1e-300), 0.0), 1.0)
        in_gap = max(min(right, gap_stop) - max(left, gap_start), 0.0)
        weight = (v.loads.lane + own_lane(v)) * (right - left) - own_lane(v) * in_gap
        lane_table[HARM, j] = weight * (ordinates[k - 1] + share * (ordinates[k] - ordinates[k - 1]))


@inline
def load_where_harmful(lane_table: Table, noise: float) -> bool:
    """True if that changes the pattern."""
    changed = False
    for j in range(segments_in(lane_table)):
        loaded = 1.0 * (lane_table[HARM, j] > noise * (lane_table[ENDS, j + 1] - lane_table[ENDS, j]))
        changed, lane_table[PATTERN, j] = changed or loaded != lane_table[PATTERN, j], loaded
    return changed


@apart
def follow_basis(v: Variant, t: Table, basis: Table, lane_table: Table) -> bool:
    clear_harm(lane_table)
    noise, bed = 0.0, BED_X if has_road(v) else X
    for k in range(4):
        j, turn = max(int(basis[k, KEY]), 0) // CODES, basis[k, ROTATION]
        per_vertical = turn * (basis[k, WEIGHTS + 1] * t[SIN, j] - basis[k, WEIGHTS + 2] * t[COS, j])
        noise += add_harm(v, lane_table, Lever(t[X, j], -math.inf, t[bed, j], turn * basis[k, WEIGHTS], per_vertical))
    return load_where_harmful(lane_table, noise)


@apart
def loaded_extent(v: Variant, lane_table: Table) -> tuple[float, float, float]:
    """Where the longest loaded run starts and stops, and the length of all runs. Fills GAP, which is cut from them."""
    gap_start, gap_stop = _gap(v)
    if v.loads.lane or not gap_start < gap_stop:
        gap_start = gap_stop = math.inf
    lane_table[GAP, 0], lane_table[GAP, 1] = gap_start, gap_stop
    (first, stop), start_x, stop_x, length = next_run(lane_table, 0), math.nan, math.nan, 0.0
    while first < stop:
        left, right = lane_table[ENDS, first], lane_table[ENDS, stop]
        for low, high in ((left, min(right, gap_start)), (max(left, gap_stop), right)):
            if low < high and not stop_x - start_x >= high - low:
                start_x, stop_x = low, high
            length += max(high - low, 0.0)
        first, stop = next_run(lane_table, stop)
    return start_x, stop_x, length
