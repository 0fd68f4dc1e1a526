"""Deflections by virtual work, downward, at the ends of the intervals.

A unit load at xᵢ has the redundants Xᵢ of the influence lines, so a state with the gaps δ deflects there by

    wᵢ = Xᵢ·δ + ∫((xᵢ − x)·M/EI + sin α·N/EA) ds      over all that lies to the right of it

By Maxwell's theorem, the curve under a unit load at xᵢ is also the influence line of wᵢ, which takes the moving loads.
"""

from ..core.jit import Table, apart, inline, kernel
from ..core.packmath import clip, locate
from ..core.simd import (
    NARROW,
    Pack,
    broadcast,
    element,
    fetch,
    gather,
    greatest,
    least,
    maximum,
    minimum,
    pack,
    store,
    total,
    where,
)
from ..core.variant import Variant
from ..geometry.axis import axis_of
from ..geometry.bed import bed_of
from ..geometry.table import JUMP, LIVE_AXIAL, LIVE_MOMENT, ROLE, SIN, SPEED, Frame, U, X, Y
from ..sections.kinds import modulus_of
from ..statics import State, added, axial_at, moment_at
from ..structure.cases import FIRST_LOCAL_CASE, VEHICLE_CASE, is_live_case
from ..structure.forces import accumulate
from ..structure.imposed import temperatures_of
from ..structure.loading import (
    ABSENT,
    Placing,
    arrangement,
    arrangements_of,
    axle_load,
    axle_offset,
    axles_of,
    given_placing,
    has_lane,
    has_placings,
    is_moving,
    own_lane,
)
from ..structure.mesh import jump_column
from ..structure.panels import load_panels
from ..traffic.placings import placing_number, placings_of
from .axles import follows_influence_lines, stand_axles_alone
from .flexibility import (
    AREA,
    BENDING_WEIGHT,
    INERTIA,
    Flexibility,
    chord_of,
    gaps,
    imposed_gaps,
    imposed_state,
    lasting_state,
    loaded_state,
)
from .influence import INFLUENCE_ROWS, POINT, START_U, START_X

# Further rows of the table of intervals: one curve; that of the dead load; the range that the live loads add; and that
# of a vehicle on a road.
CURVE, DEAD_CURVE, MOST_UP, MOST_DOWN, _LIFTED, _PRESSED, DEFLECTION_ROWS = range(INFLUENCE_ROWS, INFLUENCE_ROWS + 7)
_MOST_PROBES = 160  # places at which the range under moving loads is found


@apart
def fill_curve(
    v: Variant, t: Table, frame: Frame, state: State, strain: float, spread_apart: float, lines: Table, intervals: int
) -> None:
    """CURVE, of an elastic state with its imposed strain and spread."""
    gap = gaps(v, t, frame.columns, state, BENDING_WEIGHT, 1.0) + imposed_gaps(
        v, chord_of(t, frame), strain, spread_apart
    )
    j = frame.columns - 1
    turn = 0.0
    rest = 0.0
    lines[CURVE, intervals] = 0.0
    for k in range(intervals - 1, -1, -1):
        j -= (int(t[ROLE, j]) & JUMP) // JUMP + 2
        lengths = pack(1.0, 4.0, 1.0, 0.0) * fetch(t, SPEED, j) * ((t[U, j + 2] - t[U, j]) / (6.0 * modulus_of(v)))
        bend = lengths * moment_at(t, j, state) / fetch(t, INERTIA, j)
        stretch = lengths * axial_at(t, j, state) / fetch(t, AREA, j)
        turn += _sum_of_three(bend)
        rest += _sum_of_three(stretch * fetch(t, SIN, j) - bend * fetch(t, X, j))
        thrust = lines[POINT + 2, k]
        own = pack(lines[POINT, k], lines[POINT + 1, k] - thrust * v.arch.offset / v.arch.span, thrust, 0.0)
        lines[CURVE, k] = (
            total(own * gap) + lines[START_X, k] * turn + rest + strain * (t[Y, frame.columns - 1] - t[Y, j])
        )


@inline
def _sum_of_three(values: Pack) -> float:
    """The fourth element may lie past the table."""
    return float(element(values, 0) + element(values, 1) + element(values, 2))


@kernel
def fill_unit_curve(v: Variant, t: Table, frame: Frame, lines: Table, intervals: int, k: int) -> None:
    """Under a unit load at the start of interval k. The live rows of the table are overwritten."""
    for j in range(0, frame.columns + 1, NARROW):
        acting = where(fetch(t, U, j) > lines[START_U, k], 1.0, 0.0)
        store(t, LIVE_MOMENT, j, acting * (lines[START_X, k] - fetch(t, X, j)))
        store(t, LIVE_AXIAL, j, acting * fetch(t, SIN, j))
    j = jump_column(t, frame.columns, lines[START_U, k])
    share = 1.0 if int(t[ROLE, j]) & JUMP else 0.5  # one column is on both sides of the load
    t[LIVE_MOMENT, j] = share * (lines[START_X, k] - t[X, j])
    t[LIVE_AXIAL, j] = share * t[SIN, j]
    fill_curve(
        v,
        t,
        frame,
        State(lines[POINT, k], lines[POINT + 1, k], lines[POINT + 2, k], 0.0, 1.0),
        0.0,
        0.0,
        lines,
        intervals,
    )


@inline
def widen_curve(lines: Table, intervals: int, low: float, high: float) -> None:
    """By CURVE times any factor from `low` to `high`, or 0."""
    for k in range(intervals + 1):
        lines[MOST_UP, k] += min(low * lines[CURVE, k], high * lines[CURVE, k], 0.0)
        lines[MOST_DOWN, k] += max(low * lines[CURVE, k], high * lines[CURVE, k], 0.0)


@inline
def keep_dead_curve(lines: Table, intervals: int) -> None:
    for k in range(intervals + 1):
        lines[DEAD_CURVE, k] = lines[CURVE, k]
        lines[MOST_UP, k] = lines[MOST_DOWN, k] = 0.0


@inline
def start_moving_curve(lines: Table, intervals: int) -> None:
    for k in range(intervals + 1):
        lines[_LIFTED, k] = lines[_PRESSED, k] = 0.0


@inline
def track_curve(lines: Table, intervals: int) -> None:
    for k in range(intervals + 1):
        lines[_LIFTED, k] = min(lines[_LIFTED, k], lines[CURVE, k])
        lines[_PRESSED, k] = max(lines[_PRESSED, k], lines[CURVE, k])


@inline
def keep_moving_curve(lines: Table, intervals: int) -> None:
    for k in range(intervals + 1):
        lines[MOST_UP, k] += lines[_LIFTED, k]
        lines[MOST_DOWN, k] += lines[_PRESSED, k]


@inline
def _curve_at(v: Variant, lines: Table, intervals: int, x: Pack) -> Pack:
    k = locate(lines, START_X, 0, intervals + 1, x)
    start, stop = gather(lines, START_X, k), gather(lines, START_X, k + 1.0)
    share = clip((x - start) / (stop - start), 0.0, 1.0)
    value = gather(lines, CURVE, k) * (1.0 - share) + gather(lines, CURVE, k + 1.0) * share
    return where(x > 0.0, where(x < v.arch.span, value, 0.0), 0.0)


@inline
def _under_axles(v: Variant, placing: Placing, lines: Table, intervals: int, leading: int, x: Pack) -> Pack:
    """The sum of each times CURVE, with one of them at x."""
    places = x - axle_offset(v, placing, leading)
    value = broadcast(0.0)
    for index in axles_of(v):
        offset = axle_offset(v, placing, index)
        if abs(offset - axle_offset(v, placing, leading)) < v.arch.span:
            value += axle_load(v, placing, index) * _curve_at(v, lines, intervals, places + offset)
    return value


@kernel
def _under_moving_loads(v: Variant, lines: Table, intervals: int) -> tuple[float, float]:
    """The least and the greatest deflection of the place whose influence line is CURVE."""
    net = gross = 0.0
    if has_lane(v):
        for k in range(intervals):
            area = 0.5 * (lines[CURVE, k] + lines[CURVE, k + 1]) * max(lines[START_X, k + 1] - lines[START_X, k], 0.0)
            net += area
            gross += abs(area)
    net = 0.5 * (v.loads.lane + own_lane(v)) * net
    gross = 0.5 * (abs(v.loads.lane) + own_lane(v)) * gross
    low, high = broadcast(0.0), broadcast(0.0)
    if follows_influence_lines(v):
        for number in range(arrangements_of(v)):
            placing = arrangement(v, number)
            if placing.presence == ABSENT:
                continue
            for leading in axles_of(v):
                for k in range(0, intervals + 1, NARROW):
                    value = _under_axles(v, placing, lines, intervals, leading, fetch(lines, START_X, k))
                    low, high = minimum(value, low), maximum(value, high)
    return net - gross + least(low), net + gross + greatest(high)


@apart
def _solve_placings(
    v: Variant, points: Table, t: Table, frame: Frame, flexibility: Flexibility, lines: Table, intervals: int
) -> None:
    start_moving_curve(lines, intervals)
    for number in range(placings_of(v, intervals)):
        if v.run.halted:
            return
        placing = placing_number(v, frame.road, lines[START_X], intervals, number)
        if placing.presence == ABSENT:
            continue
        stand_axles_alone(v, placing, points, t, frame)
        fill_curve(v, t, frame, loaded_state(v, t, frame, flexibility, 0.0, 1.0, 1.0), 0.0, 0.0, lines, intervals)
        track_curve(lines, intervals)
    keep_moving_curve(lines, intervals)


@apart
def find_deflections(
    v: Variant, points: Table, t: Table, frame: Frame, flexibility: Flexibility, lines: Table, intervals: int
) -> int:
    """From a fresh fine table, whose loads are overwritten. The ranges hold at every so many places, as is returned."""
    dead = added(loaded_state(v, t, frame, flexibility, 1.0, 0.0, 1.0), lasting_state(v, flexibility))
    fill_curve(v, t, frame, dead, v.loads.shrinkage, v.loads.spread, lines, intervals)
    keep_dead_curve(lines, intervals)
    for case in range(FIRST_LOCAL_CASE + int(v.loads.local_count)):
        if is_live_case(v, case) and not (case == VEHICLE_CASE and has_placings(v)):
            load_panels(v, given_placing(v), axis_of(v), points, t, bed_of(frame), False, case)
            accumulate(t, LIVE_MOMENT, frame.columns, v.arch.span)
            fill_curve(v, t, frame, loaded_state(v, t, frame, flexibility, 0.0, 1.0, 1.0), 0.0, 0.0, lines, intervals)
            widen_curve(lines, intervals, 0.0, 1.0)
    low, high = temperatures_of(v)
    strain = v.section.thermal_expansion
    if low or high:
        fill_curve(v, t, frame, imposed_state(v, flexibility, strain, 0.0), strain, 0.0, lines, intervals)
        widen_curve(lines, intervals, low, high)
    if has_placings(v) and not follows_influence_lines(v):
        _solve_placings(v, points, t, frame, flexibility, lines, intervals)
    if not (has_lane(v) or is_moving(v)):
        return 1
    stride = (intervals - 1) // _MOST_PROBES + 1
    if not v.run.halted:
        for k in range(stride, intervals, stride):
            fill_unit_curve(v, t, frame, lines, intervals, k)
            up, down = _under_moving_loads(v, lines, intervals)
            lines[MOST_UP, k] += up
            lines[MOST_DOWN, k] += down
    return stride
