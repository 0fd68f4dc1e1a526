"""Influence lines of the redundants, in one pass from right to left.

A load stands on the bed. It strains only what lies to its right, so its gaps are running sums from the right end.
"""

from ..arch.road.bed import is_concentrated
from ..arch.table import BED_X, JUMP, ROAD, ROAD_START, ROLE, SIN, SPEED, Frame, U, X
from ..core.jit import Table, apart, inline
from ..core.packmath import locate
from ..core.simd import Pack, lane, pack, spread
from ..core.variant import Variant
from ..sections.kinds import modulus_of
from .flexibility import AREA, INERTIA, Flexibility, redundants, state_of, unit_axials, unit_moments

# Rows of the table of intervals, which has a column for each and one for the right end. POINT and MEAN begin three
# rows each: the moment, lift and thrust under a unit load at the interval's start, and their mean along it.
START_U, START_X, POINT, MEAN, INFLUENCE_ROWS = 0, 1, 2, 5, 8


@inline
def _put(v: Variant, lines: Table, row: int, k: int, found: Pack) -> None:
    state = state_of(v, found, 0.0, 0.0)
    lines[row, k], lines[row + 1, k], lines[row + 2, k] = state.moment, state.lift, state.thrust


@inline
def _unit_load(t: Table, frame: Frame, flexibility: Flexibility, j: int, x: float, gap: Pack) -> Pack:
    """The redundants under a unit load at x, which lies just left of column j."""
    at_pins = pack(0.0, x - t[X, frame.crown] if j <= frame.crown else 0.0, x - t[X, frame.columns - 1], 0.0)
    return redundants(flexibility, gap, at_pins)


@apart
def trace_influence(v: Variant, t: Table, frame: Frame, flexibility: Flexibility, lines: Table) -> int:
    """Returns the number of intervals."""
    jumps = 0
    for j in range(frame.columns):
        jumps += (int(t[ROLE, j]) & JUMP) // JUMP
    intervals, j = (frame.columns - 1 - jumps) // 2, frame.columns - 1
    lines[START_U, intervals], lines[START_X, intervals] = 1.0, t[BED_X, j]
    _put(v, lines, POINT, intervals, spread(0.0))
    per_x, constant = spread(0.0), spread(0.0)  # a unit load at x opens the gaps constant + x·per_x
    for k in range(intervals - 1, -1, -1):
        j -= (int(t[ROLE, j]) & JUMP) // JUMP
        start, run = t[BED_X, j - 2], t[BED_X, j] - t[BED_X, j - 2]
        sixth, middle = (t[U, j] - t[U, j - 2]) / (6.0 * modulus_of(v)), start + 0.5 * run
        mean_gap = constant + middle * per_x
        for step in range(3):
            column = j - step
            length = sixth * (4.0 if step == 1 else 1.0) * t[SPEED, column]
            bend = unit_moments(v, t, column) * (length / t[INERTIA, column])
            strain = unit_axials(v, t, column) * (length * t[SIN, column] / t[AREA, column])
            per_x, constant = per_x + bend, constant + strain - bend * t[X, column]
            covered = t[BED_X, column] - start
            mean_gap += (strain - bend * (t[X, column] - start - 0.5 * covered)) * (covered / run if run else 0.0)
        lines[START_U, k], lines[START_X, k] = t[U, j - 2], start
        _put(v, lines, MEAN, k, _unit_load(t, frame, flexibility, j, middle, mean_gap))
        _put(v, lines, POINT, k, _unit_load(t, frame, flexibility, j, start, constant + start * per_x))
        j -= 2
    return intervals


@inline
def _column(lines: Table, row: int, k: int) -> Pack:
    return pack(lines[row, k], lines[row + 1, k], lines[row + 2, k], 0.0)


@inline
def influence_at(lines: Table, intervals: int, u: float, x: float) -> Pack:
    """Moment, lift and thrust under a unit load anywhere: the parabola with its interval's ends and mean."""
    k = int(lane(locate(lines, START_U, 0, intervals + 1, spread(u)), 0))
    run = lines[START_X, k + 1] - lines[START_X, k]
    w = min(max((x - lines[START_X, k]) / run, 0.0), 1.0) if run > 0.0 else 0.0
    start, stop = _column(lines, POINT, k), _column(lines, POINT, k + 1)
    return start + w * (stop - start) + 6.0 * w * (1.0 - w) * (_column(lines, MEAN, k) - 0.5 * (start + stop))


APPROACH = 8  # places of an axle beyond each end of the bed


@inline
def places_on_road(intervals: int) -> int:
    return 2 * (intervals + 1 + APPROACH)


@inline
def place_on_road(v: Variant, t: Table, lines: Table, intervals: int, place: int) -> float:
    """The x of an axle: beside each interval's end, or at it and midway if its load is spread; then off the bed."""
    k, side = divmod(place, 2)
    if k > intervals:
        end = lines[START_X, side * intervals]
        return end + (t[ROAD, ROAD_START + side] - end) * (k - intervals) / (APPROACH + 1)
    if is_concentrated(v, v.vehicle.contact):
        return lines[START_X, k] + (2 * side - 1) * 1e-9 * v.arch.span
    return 0.5 * (lines[START_X, k] + lines[START_X, min(k + side, intervals)])
