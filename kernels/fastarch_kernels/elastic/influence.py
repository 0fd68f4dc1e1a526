"""Influence lines of the redundants, in one pass from right to left.

A load stands on the bed. It strains only what lies to its right, so its gaps are running sums from the right end.
"""

from ..core.jit import Table, apart, inline
from ..core.packmath import locate
from ..core.simd import Pack, broadcast, element, pack
from ..core.variant import Variant
from ..geometry.table import BED_X, JUMP, ROLE, SIN, SPEED, Frame, U, X
from ..sections.kinds import modulus_of
from .flexibility import AREA, INERTIA, Flexibility, redundants, state_of, unit_axials, unit_moments

# Rows of the table of intervals, which has a column for each and one for the right end. POINT and MEAN begin three
# rows each: the moment, reaction and thrust under a unit load at the interval's start, and their mean along it.
START_U, START_X, POINT, MEAN, INFLUENCE_ROWS = 0, 1, 2, 5, 8


@inline
def _put(v: Variant, lines: Table, row: int, k: int, found: Pack) -> None:
    state = state_of(v, found, 0.0, 0.0)
    lines[row, k] = state.moment
    lines[row + 1, k] = state.reaction
    lines[row + 2, k] = state.thrust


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
    intervals = (frame.columns - 1 - jumps) // 2
    j = frame.columns - 1
    lines[START_U, intervals] = 1.0
    lines[START_X, intervals] = t[BED_X, j]
    _put(v, lines, POINT, intervals, broadcast(0.0))
    per_x, constant = broadcast(0.0), broadcast(0.0)  # a unit load at x opens the gaps constant + x·per_x
    for k in range(intervals - 1, -1, -1):
        j -= (int(t[ROLE, j]) & JUMP) // JUMP
        start = t[BED_X, j - 2]
        run = lines[START_X, k + 1] - start  # with the bed across the apex of a pointed arch
        sixth = (t[U, j] - t[U, j - 2]) / (6.0 * modulus_of(v))
        middle = start + 0.5 * run
        mean_gap = constant + middle * per_x
        for step in range(3):
            column = j - step
            length = sixth * (4.0 if step == 1 else 1.0) * t[SPEED, column]
            bend = unit_moments(v, t, column) * (length / t[INERTIA, column])
            strain = unit_axials(v, t, column) * (length * t[SIN, column] / t[AREA, column])
            per_x += bend
            constant = constant + strain - bend * t[X, column]
            covered = t[BED_X, column] - start
            mean_gap += (strain - bend * (t[X, column] - start - 0.5 * covered)) * (covered / run if run else 0.0)
        lines[START_U, k] = t[U, j - 2]
        lines[START_X, k] = start
        _put(v, lines, MEAN, k, _unit_load(t, frame, flexibility, j, middle, mean_gap))
        _put(v, lines, POINT, k, _unit_load(t, frame, flexibility, j, start, constant + start * per_x))
        j -= 2
    return intervals


@inline
def _column(lines: Table, row: int, k: int) -> Pack:
    return pack(lines[row, k], lines[row + 1, k], lines[row + 2, k], 0.0)


@inline
def influence_at(lines: Table, intervals: int, u: float, x: float) -> Pack:
    """Moment, reaction and thrust under a unit load anywhere: the parabola with its interval's ends and mean."""
    k = int(element(locate(lines, START_U, 0, intervals + 1, broadcast(u)), 0))
    run = lines[START_X, k + 1] - lines[START_X, k]
    w = min(max((x - lines[START_X, k]) / run, 0.0), 1.0) if run > 0.0 else 0.0
    start, stop = _column(lines, POINT, k), _column(lines, POINT, k + 1)
    return start + w * (stop - start) + 6.0 * w * (1.0 - w) * (_column(lines, MEAN, k) - 0.5 * (start + stop))
