"""The range of each gauge when every live load may be present or absent, whatever the others do."""

from typing import NamedTuple

from ..arch.axis import axis_of, parameter_at
from ..arch.cases import FIRST_LOCAL_CASE, VEHICLE_CASE, is_live_case
from ..arch.crown import is_mitred, refer_to_crown_joint
from ..arch.forces import accumulate
from ..arch.measure import has_road
from ..arch.mesh import hinges_of
from ..arch.panels import load_panels
from ..arch.road.loads import stand_vehicle
from ..arch.table import (
    COS,
    DEAD_MOMENT,
    LIVE_MOMENT,
    ROLE,
    SECTION,
    SIN,
    Frame,
    State,
    U,
    X,
    Y,
    axial_at,
    moment_at,
    pad,
    shear_at,
)
from ..arch.vehicle import arrange, arrangements_of, axle_offset, axles_of, has_lane, is_moving, own_lane
from ..core.jit import Table, apart, inline, kernel
from ..core.simd import LANES, Pack, lane, load, maximum, minimum, spread, store, where
from ..core.variant import Variant
from ..sections.gauges import AXIAL, GAUGE_ROWS, MOMENT, MOVING_GREATEST, MOVING_LEAST, SHEAR, reading, widen
from .flexibility import AREA, INERTIA, Flexibility, imposed_state, loaded_state, zero_if_absent
from .influence import MEAN, START_U, START_X, influence_at, place_on_road, places_on_road

_SIDE_STEP = 1e-9  # of the span: an axle this far from a section is on one side of it


class Work(NamedTuple):
    """Scratch tables: all the columns; the sections alone; the gauges; the influence lines."""

    fine: Table
    sections: Table
    gauges: Table
    lines: Table


@kernel
def _copy_to_sections(t: Table, frame: Frame, s: Table, first: int, rows: int) -> Frame:
    kept = crown = 0
    for j in range(frame.columns):
        if int(t[ROLE, j]) & SECTION:
            crown = kept if j <= frame.crown else crown
            for row in range(first, first + rows):
                s[row, kept] = t[row, j]
            kept += 1
    for row in range(first, first + rows):
        pad(s, row, kept)
    return Frame(kept, crown, frame.span, frame.height, frame.dead_size, frame.live_size)


@apart
def copy_geometry(v: Variant, points: Table, work: Work, fine: Frame) -> Frame:
    _copy_to_sections(work.fine, fine, work.sections, AREA, INERTIA - AREA + 1)
    frame = _copy_to_sections(work.fine, fine, work.sections, U, LIVE_MOMENT + 3)
    if is_mitred(v):
        refer_to_crown_joint(v, points, work.sections, frame.columns, hinges_of(v)[1], DEAD_MOMENT)
    return frame


@apart
def copy_live_forces(v: Variant, points: Table, work: Work, fine: Frame) -> None:
    columns = _copy_to_sections(work.fine, fine, work.sections, LIVE_MOMENT, 3).columns
    if is_mitred(v):
        _copy_to_sections(work.fine, fine, work.sections, X, SIN - X + 1)
        refer_to_crown_joint(v, points, work.sections, columns, hinges_of(v)[1], LIVE_MOMENT)


@kernel
def store_elastic_dead_forces(s: Table, columns: int, state: State) -> None:
    """From here on, the redundants of a state of this table are residual forces."""
    for j in range(0, columns, LANES):
        moment, axial, shear = moment_at(s, j, state), axial_at(s, j, state), shear_at(s, j, state)
        store(s, DEAD_MOMENT, j, moment)
        store(s, DEAD_MOMENT + 1, j, axial)
        store(s, DEAD_MOMENT + 2, j, shear)


@kernel
def _add_state(s: Table, columns: int, g: Table, gauges: int, state: State, low: float, high: float) -> None:
    """A state that acts times any factor from `low` to `high`."""
    for j in range(0, columns, LANES):
        moment, axial, shear = moment_at(s, j, state), axial_at(s, j, state), shear_at(s, j, state)
        for row in range(0, gauges * GAUGE_ROWS, GAUGE_ROWS):
            value = reading(g, row, j, moment, axial, shear)
            widen(g, row, j, minimum(low * value, high * value), maximum(low * value, high * value))


@apart
def _add_lane(v: Variant, s: Table, columns: int, g: Table, gauges: int, lines: Table, intervals: int) -> None:
    """Each interval is loaded or not. The work is quadratic in the segments, and the memory linear."""
    for row in range(0, gauges * GAUGE_ROWS, GAUGE_ROWS):
        for j in range(0, columns, LANES):
            if v.run.halted:
                return
            m, n, q = load(g, row + MOMENT, j), load(g, row + AXIAL, j), load(g, row + SHEAR, j)
            per_lift = m * load(s, X, j) - n * load(s, SIN, j) + q * load(s, COS, j)
            per_thrust = -m * load(s, Y, j) - n * load(s, COS, j) - q * load(s, SIN, j)
            u, net, gross = load(s, U, j) - 1e-13, spread(0.0), spread(0.0)
            for k in range(intervals):
                start, stop = lines[START_X, k], lines[START_X, k + 1]
                own = where(u > lines[START_U, k], m * (0.5 * (start + stop)) - per_lift, 0.0)
                value = own + m * lines[MEAN, k] + per_lift * lines[MEAN + 1, k] + per_thrust * lines[MEAN + 2, k]
                run = max(stop - start, 0.0)
                net, gross = net + run * value, gross + run * abs(value)
            net, gross = 0.5 * (v.loads.lane + own_lane(v)) * net, 0.5 * (abs(v.loads.lane) + own_lane(v)) * gross
            widen(g, row, j, net - gross, net + gross)


@inline
def _place_vehicle(v: Variant, points: Table, work: Work, columns: int, intervals: int, first_axle: float) -> State:
    """Fill the live rows of the sections with the free forces of the axles, and return their elastic state."""
    s, axis, found = work.sections, axis_of(v), spread(0.0)
    for row in range(LIVE_MOMENT, LIVE_MOMENT + 3):
        for j in range(0, columns, LANES):
            store(s, row, j, 0.0)
    for index in axles_of(v):
        x, weight = first_axle + axle_offset(v, index), v.vehicle.scale * v.loads.local[index].vertical
        if 0.0 < x < v.arch.span:
            u = parameter_at(axis, points, x)
            found += weight * influence_at(work.lines, intervals, u, x)
            for j in range(0, columns, LANES):
                left = where(load(s, U, j) > u, weight, 0.0)
                store(s, LIVE_MOMENT, j, load(s, LIVE_MOMENT, j) + left * (x - load(s, X, j)))
                store(s, LIVE_MOMENT + 1, j, load(s, LIVE_MOMENT + 1, j) + left * load(s, SIN, j))
                store(s, LIVE_MOMENT + 2, j, load(s, LIVE_MOMENT + 2, j) - left * load(s, COS, j))
    return State(lane(found, 0), lane(found, 1), lane(found, 2), 0.0, 1.0)


@inline
def _track(s: Table, columns: int, g: Table, gauges: int, state: State) -> None:
    for j in range(0, columns, LANES):
        moment, axial, shear = moment_at(s, j, state), axial_at(s, j, state), shear_at(s, j, state)
        for row in range(0, gauges * GAUGE_ROWS, GAUGE_ROWS):
            value: Pack = reading(g, row, j, moment, axial, shear)
            store(g, row + MOVING_LEAST, j, minimum(load(g, row + MOVING_LEAST, j), value))
            store(g, row + MOVING_GREATEST, j, maximum(load(g, row + MOVING_GREATEST, j), value))


@apart
def _place_on_road(v: Variant, points: Table, work: Work, fine: Frame, flexibility: Flexibility, place: float) -> State:
    stand_vehicle(v, work.fine, fine.columns, place)
    copy_live_forces(v, points, work, fine)
    return loaded_state(v, work.fine, fine, flexibility, 0.0, 1.0, 1.0)


@apart
def _add_vehicle(
    v: Variant,
    points: Table,
    work: Work,
    fine: Frame,
    columns: int,
    flexibility: Flexibility,
    gauges: int,
    intervals: int,
) -> None:
    """Each axle in turn stands just left and just right of each interval's end, where influence lines have cusps."""
    g, on_road = work.gauges, has_road(v)
    for arrangement in range(arrangements_of(v) - 1, -1, -1):
        arrange(v, arrangement)
        for index in axles_of(v):
            for place in range(places_on_road(intervals) if on_road else 2 * intervals + 2):
                if v.run.halted:
                    return
                if on_road:
                    x = place_on_road(v, work.fine, work.lines, intervals, place)
                    state = _place_on_road(v, points, work, fine, flexibility, x - axle_offset(v, index))
                else:
                    x = work.lines[START_X, place // 2] + (_SIDE_STEP if place % 2 else -_SIDE_STEP) * v.arch.span
                    state = _place_vehicle(v, points, work, columns, intervals, x - axle_offset(v, index))
                _track(work.sections, columns, g, gauges, state)
    for row in range(0, gauges * GAUGE_ROWS, GAUGE_ROWS):
        for j in range(0, columns, LANES):
            widen(g, row, j, load(g, row + MOVING_LEAST, j), load(g, row + MOVING_GREATEST, j))


@apart
def find_envelopes(
    v: Variant,
    points: Table,
    work: Work,
    fine: Frame,
    columns: int,
    flexibility: Flexibility,
    gauges: int,
    intervals: int,
) -> None:
    """Overwrites the load rows of the fine table, and the live rows of the sections."""
    t, s, g = work.fine, work.sections, work.gauges
    cases = 0
    for case in range(FIRST_LOCAL_CASE + int(v.loads.local_count)):
        cases += is_live_case(v, case)
    for case in range(FIRST_LOCAL_CASE + int(v.loads.local_count)):
        if is_live_case(v, case) and not (case == VEHICLE_CASE and is_moving(v)):
            if cases > 1:  # a lone case is in the tables already
                load_panels(v, axis_of(v), points, t, fine.columns, False, case)
                accumulate(t, LIVE_MOMENT, fine.columns, v.arch.span)
                copy_live_forces(v, points, work, fine)
            _add_state(s, columns, g, gauges, loaded_state(v, t, fine, flexibility, 0.0, 1.0, 1.0), 0.0, 1.0)
    low, high = zero_if_absent(v.loads.temperature.low), zero_if_absent(v.loads.temperature.high)
    if low or high:
        _add_state(s, columns, g, gauges, imposed_state(v, flexibility, v.section.thermal_expansion, 0.0), low, high)
    if has_lane(v):
        _add_lane(v, s, columns, g, gauges, work.lines, intervals)
    if is_moving(v):
        _add_vehicle(v, points, work, fine, columns, flexibility, gauges, intervals)
