"""The range of each load effect when every live load may be present or absent, whatever the others do."""

from typing import NamedTuple

from ..core.jit import Table, apart, inline, kernel
from ..core.simd import NARROW, Pack, broadcast, element, fetch, maximum, minimum, store, where
from ..core.variant import Variant
from ..geometry.axis import axis_of, parameter_at
from ..geometry.bed import bed_of
from ..geometry.crown import is_mitred, refer_to_crown_joint
from ..geometry.supports import releases_of
from ..geometry.table import COS, DEAD_MOMENT, LIVE_MOMENT, ROLE, SECTION, SIN, Frame, U, X, Y, pad, with_columns
from ..sections.effects import AXIAL, EFFECT_ROWS, MOMENT, MOVING_GREATEST, MOVING_LEAST, SHEAR, reading, widen
from ..statics import State, axial_at, moment_at, per_redundant, shear_at
from ..structure.cases import FIRST_LOCAL_CASE, VEHICLE_CASE, is_live_case
from ..structure.forces import accumulate
from ..structure.imposed import holds_temperature, temperatures_of
from ..structure.loading import (
    ABSENT,
    Placing,
    axle_load,
    axle_position,
    axles_of,
    given_placing,
    has_lane,
    has_placings,
    own_lane,
)
from ..structure.panels import load_panels
from ..traffic.placings import placing_number, placings_of
from .axles import add_force_at, follows_influence_lines, stand_axles_alone
from .flexibility import AREA, INERTIA, WARM_MOMENT, Flexibility, imposed_state, loaded_state
from .influence import MEAN, START_U, START_X, influence_at

BEFORE_A_SECTION = 1e-13  # of u: an interval that starts no further to its left than this is not to its left


class Work(NamedTuple):
    """Scratch tables: all the columns; the sections alone; the load effects; the influence lines."""

    fine: Table
    sections: Table
    effects: Table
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
    return with_columns(frame, kept, crown)


@apart
def copy_geometry(v: Variant, points: Table, work: Work, fine: Frame) -> Frame:
    _copy_to_sections(work.fine, fine, work.sections, AREA, INERTIA - AREA + 1)
    frame = _copy_to_sections(work.fine, fine, work.sections, U, LIVE_MOMENT + 3)
    if is_mitred(v):
        refer_to_crown_joint(v, points, work.sections, frame.columns, releases_of(v).crown, DEAD_MOMENT)
    return frame


@apart
def copy_live_forces(v: Variant, points: Table, work: Work, fine: Frame) -> None:
    columns = _copy_to_sections(work.fine, fine, work.sections, LIVE_MOMENT, 3).columns
    if is_mitred(v):
        _copy_to_sections(work.fine, fine, work.sections, X, SIN - X + 1)
        refer_to_crown_joint(v, points, work.sections, columns, releases_of(v).crown, LIVE_MOMENT)


@kernel
def _store_forces(s: Table, columns: int, state: State, row: int) -> None:
    for j in range(0, columns, NARROW):
        moment = moment_at(s, j, state)
        axial = axial_at(s, j, state)
        shear = shear_at(s, j, state)
        store(s, row, j, moment)
        store(s, row + 1, j, axial)
        store(s, row + 2, j, shear)


@inline
def store_elastic_dead_forces(s: Table, columns: int, state: State) -> None:
    """From here on, the redundants of a state of this table are residual forces."""
    _store_forces(s, columns, state, DEAD_MOMENT)


@kernel
def add_state(s: Table, columns: int, g: Table, effects: int, state: State, low: float, high: float) -> None:
    """A state that acts times any factor from `low` to `high`."""
    for j in range(0, columns, NARROW):
        moment = moment_at(s, j, state)
        axial = axial_at(s, j, state)
        shear = shear_at(s, j, state)
        for row in range(0, effects * EFFECT_ROWS, EFFECT_ROWS):
            value = reading(g, row, j, moment, axial, shear)
            widen(g, row, j, minimum(low * value, high * value), maximum(low * value, high * value))


@apart
def _add_lane(v: Variant, s: Table, columns: int, g: Table, effects: int, lines: Table, intervals: int) -> None:
    """Each interval is loaded or not. The work is quadratic in the segments, and the memory linear."""
    for row in range(0, effects * EFFECT_ROWS, EFFECT_ROWS):
        for j in range(0, columns, NARROW):
            if v.run.halted:
                return
            m, n, q = fetch(g, row + MOMENT, j), fetch(g, row + AXIAL, j), fetch(g, row + SHEAR, j)
            per_reaction, per_thrust = per_redundant(
                m, n, q, fetch(s, X, j), fetch(s, Y, j), fetch(s, COS, j), fetch(s, SIN, j)
            )
            u = fetch(s, U, j) - BEFORE_A_SECTION
            net = broadcast(0.0)
            gross = broadcast(0.0)
            for k in range(intervals):
                start, stop = lines[START_X, k], lines[START_X, k + 1]
                own = where(u > lines[START_U, k], m * (0.5 * (start + stop)) - per_reaction, 0.0)
                value = own + m * lines[MEAN, k] + per_reaction * lines[MEAN + 1, k] + per_thrust * lines[MEAN + 2, k]
                run = max(stop - start, 0.0)
                net += run * value
                gross += run * abs(value)
            net = 0.5 * (v.loads.lane + own_lane(v)) * net
            gross = 0.5 * (abs(v.loads.lane) + own_lane(v)) * gross
            widen(g, row, j, net - gross, net + gross)


@inline
def _place_vehicle(v: Variant, points: Table, work: Work, columns: int, intervals: int, placing: Placing) -> State:
    """Fill the live rows of the sections with the free forces of the axles, and return their elastic state."""
    s = work.sections
    axis = axis_of(v)
    found = broadcast(0.0)
    for row in range(LIVE_MOMENT, LIVE_MOMENT + 3):
        for j in range(0, columns, NARROW):
            store(s, row, j, 0.0)
    for index in axles_of(v):
        x = axle_position(v, placing, index)
        weight = axle_load(v, placing, index)
        if 0.0 < x < v.arch.span:
            u = parameter_at(axis, points, x)
            found += weight * influence_at(work.lines, intervals, u, x)
            add_force_at(s, columns, u, (x, 0.0), (weight, 0.0))
    return State(element(found, 0), element(found, 1), element(found, 2), 0.0, 1.0)


@inline
def track_state(s: Table, columns: int, g: Table, effects: int, state: State) -> None:
    for j in range(0, columns, NARROW):
        moment = moment_at(s, j, state)
        axial = axial_at(s, j, state)
        shear = shear_at(s, j, state)
        for row in range(0, effects * EFFECT_ROWS, EFFECT_ROWS):
            value: Pack = reading(g, row, j, moment, axial, shear)
            store(g, row + MOVING_LEAST, j, minimum(fetch(g, row + MOVING_LEAST, j), value))
            store(g, row + MOVING_GREATEST, j, maximum(fetch(g, row + MOVING_GREATEST, j), value))


@inline
def keep_moving_load(g: Table, columns: int, effects: int) -> None:
    """Widen the envelopes by what was tracked."""
    for row in range(0, effects * EFFECT_ROWS, EFFECT_ROWS):
        for j in range(0, columns, NARROW):
            widen(g, row, j, fetch(g, row + MOVING_LEAST, j), fetch(g, row + MOVING_GREATEST, j))


@apart
def _solve_placing(
    v: Variant, points: Table, work: Work, fine: Frame, flexibility: Flexibility, placing: Placing
) -> State:
    stand_axles_alone(v, placing, points, work.fine, fine)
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
    effects: int,
    intervals: int,
) -> None:
    g = work.effects
    for number in range(placings_of(v, intervals)):
        if v.run.halted:
            return
        placing = placing_number(v, fine.road, work.lines[START_X], intervals, number)
        if placing.presence == ABSENT:
            continue
        if follows_influence_lines(v):
            state = _place_vehicle(v, points, work, columns, intervals, placing)
        else:
            state = _solve_placing(v, points, work, fine, flexibility, placing)
        track_state(work.sections, columns, g, effects, state)
    keep_moving_load(g, columns, effects)


@apart
def find_envelopes(
    v: Variant,
    points: Table,
    work: Work,
    fine: Frame,
    columns: int,
    flexibility: Flexibility,
    effects: int,
    intervals: int,
) -> None:
    """Overwrites the load rows of the fine table, and the live rows of the sections. A held temperature is apart."""
    t, s, g = work.fine, work.sections, work.effects
    cases = 0
    for case in range(FIRST_LOCAL_CASE + int(v.loads.local_count)):
        cases += is_live_case(v, case)
    for case in range(FIRST_LOCAL_CASE + int(v.loads.local_count)):
        if is_live_case(v, case) and not (case == VEHICLE_CASE and has_placings(v)):
            if cases > 1:  # a lone case is in the tables already
                load_panels(v, given_placing(v), axis_of(v), points, t, bed_of(fine), False, case)
                accumulate(t, LIVE_MOMENT, fine.columns, v.arch.span)
                copy_live_forces(v, points, work, fine)
            add_state(s, columns, g, effects, loaded_state(v, t, fine, flexibility, 0.0, 1.0, 1.0), 0.0, 1.0)
    low, high = temperatures_of(v)
    warmed = imposed_state(v, flexibility, v.section.thermal_expansion, 0.0)
    if holds_temperature(v):
        _store_forces(s, columns, warmed, WARM_MOMENT)
    elif low or high:
        add_state(s, columns, g, effects, warmed, low, high)
    if has_lane(v):
        _add_lane(v, s, columns, g, effects, work.lines, intervals)
    if has_placings(v):
        _add_vehicle(v, points, work, fine, columns, flexibility, effects, intervals)
