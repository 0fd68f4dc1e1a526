"""Where the columns of a table lie: the regular sections, and every place where a load or a law breaks."""

import math

from ..core.jit import Table, apart, inline, kernel
from ..core.simd import LANES, minimum, ramp, store
from ..core.variant import (
    AT,
    AXLE_LOAD,
    CIRCLE,
    CROWN_JOINT,
    FIXED_HINGED,
    FUNICULAR,
    ONE_HINGED,
    PATCH_LOAD,
    POINTED,
    POINTS,
    ROLLER,
    THREE_HINGED,
    TWO_HINGED,
    Variant,
)
from .axis import Axis, parameter_at
from .crown import cuts_the_mitre, is_mitred, mitre_of
from .division import divide, has_equal_steps, segments_of
from .marks import sort_marks
from .measure import has_road
from .road.bed import bed_parameter, is_concentrated
from .table import APEX, CROWN_HINGE, DIVISION_U, JUMP, MARK_ROLE, MARK_U, ROLE, SECTION, U, pad
from .vehicle import axle_offset, section_under

SAME_PLACE = 1e-11


@inline
def hinges_of(v: Variant) -> tuple[bool, bool, bool]:
    """Whether there is a structural hinge at the left springing, the crown and the right springing."""
    left = v.arch.supports == TWO_HINGED or v.arch.supports == THREE_HINGED or v.arch.supports == ROLLER
    return (
        left,
        v.arch.supports == ONE_HINGED or v.arch.supports == THREE_HINGED,
        left or v.arch.supports == FIXED_HINGED,
    )


@inline
def _on_span(v: Variant, x: float) -> float:
    return x if -SAME_PLACE * v.arch.span <= x <= (1.0 + SAME_PLACE) * v.arch.span else math.nan


@inline
def load_position(v: Variant, index: int) -> float:
    """The x of a point load or an axle. NaN if it is a patch, or is off the span."""
    local = v.loads.local[index]
    x = v.vehicle.at + axle_offset(v, index) if local.type == AXLE_LOAD else local.start
    return math.nan if local.type == PATCH_LOAD else _on_span(v, x)


@inline
def _mark(t: Table, marks: int, u: float, role: int) -> int:
    t[MARK_U, marks], t[MARK_ROLE, marks] = u, role
    return marks + 1


@apart
def _mark_road_loads(v: Variant, axis: Axis, points: Table, t: Table, origin: float) -> int:
    """Where they land on the bed of the span that starts at `origin`: under the middle of each, and under its edges."""
    checked, marks = 0 if v.section.has_joints else SECTION, 0
    for j in range(int(v.law_points)):
        u = bed_parameter(v, axis, points, points[AT, j] * axis.span)
        marks = marks if math.isnan(u) else _mark(t, marks, u, 0)
    for index in range(int(v.loads.local_count)):
        local, is_axle = v.loads.local[index], v.loads.local[index].type == AXLE_LOAD
        length, x = (
            v.vehicle.contact if is_axle else local.length,
            section_under(v, index) if is_axle else local.start,
        )
        role, edges = checked | JUMP * is_concentrated(v, length), int(length > 0.0)
        for side in range(-edges, edges + 1 if role and local.type != PATCH_LOAD else -edges):
            u = bed_parameter(v, axis, points, x - origin + (0.5 * side * length if side else 0.0))
            marks = marks if math.isnan(u) else _mark(t, marks, u, role)
    return marks


@kernel
def _mark_special_places(v: Variant, axis: Axis, points: Table, t: Table, origin: float) -> int:
    checked, on_road = 0 if v.section.has_joints else SECTION, has_road(v)
    marks = _mark_road_loads(v, axis, points, t, origin) if on_road else 0
    for j in range(axis.first, axis.first + (axis.knots if axis.shape == POINTS else 0)):
        marks = _mark(t, marks, points[AT, j], 0)
    for j in range(int(v.law_points)):
        marks = _mark(t, marks, parameter_at(axis, points, points[AT, j] * axis.span), checked)
    if not on_road:
        for index in range(int(v.loads.local_count)):
            local = v.loads.local[index]
            x = _on_span(v, section_under(v, index) if local.type == AXLE_LOAD else local.start)
            if local.type == PATCH_LOAD:
                marks = _mark(t, marks, parameter_at(axis, points, local.start), 0)
                marks = _mark(t, marks, parameter_at(axis, points, local.stop), 0)
            elif not math.isnan(x):
                marks = _mark(t, marks, parameter_at(axis, points, x), checked | JUMP)
    if hinges_of(v)[1]:
        crown = 0.5 if axis.shape == POINTED else parameter_at(axis, points, 0.5 * axis.span)
        marks = _mark(t, marks, crown, SECTION | CROWN_HINGE)
    if axis.shape == POINTED:
        marks = _mark(t, marks, 0.5, JUMP | (APEX if is_mitred(v) else SECTION))
    if axis.shape == CIRCLE:
        for side in (-1.0, 1.0):
            widest = (0.5 * math.pi * side - axis.start) / axis.sweep
            if 1e-7 < widest < 1.0 - 1e-7:  # a horseshoe: loads begin here, and laws above the springing
                marks = _mark(t, marks, widest, 0)
                marks = _mark(t, marks, parameter_at(axis, points, 0.5 * (1.0 + side) * axis.span), 0)
    sort_marks(t, MARK_U, MARK_ROLE, 0, marks)
    return marks


@inline
def _append(t: Table, columns: int, u: float, role: int, panels: float, split: int) -> int:
    if columns:
        previous = t[U, columns - 1]
        steps = split * max(1, math.ceil((u - previous) * panels / split - 1e-6))
        for step in range(1, steps):
            t[U, columns], t[ROLE, columns] = previous + (u - previous) * step / steps, 0
            columns += 1
    if role & JUMP:  # a hair to the left, so that a kink shows both its tangents
        t[U, columns], t[ROLE, columns] = max(u - 1e-16, 0.0), role & (SECTION | APEX)
        columns += 1
    t[U, columns], t[ROLE, columns] = u, role
    return columns + 1


@apart
def _choose_crown_joints(v: Variant, axis: Axis, points: Table, t: Table, columns: int) -> None:
    """The top stone of each half reaches down to the first joint that runs from face to face."""
    mitre = mitre_of(v, axis, points)
    for j in range(1, columns - 1):
        role = int(t[ROLE, j])
        if role & APEX and v.arch.crown == CROWN_JOINT:
            t[ROLE, j] = role | SECTION
        elif role & APEX or cuts_the_mitre(mitre, t[U, j]):
            t[ROLE, j] = role & ~SECTION


@kernel
def place_columns(
    v: Variant, axis: Axis, points: Table, t: Table, panels: float, split: int, origin: float
) -> tuple[int, bool]:
    """Fill U and ROLE with at least `panels` steps, a multiple of `split` between any two special places.

    `origin` is the x at which this span starts. Returns the number of columns, and whether they are just the regular
    sections.
    """
    segments = segments_of(v)
    marks = _mark_special_places(v, axis, points, t, origin)
    if marks == 0 and split == 1 and segments >= panels and has_equal_steps(v):
        for j in range(0, segments + 1 + LANES, LANES):
            store(t, U, j, minimum(ramp(j) / segments, 1.0))
            store(t, ROLE, j, SECTION)
        return segments + 1, True
    divide(v, axis, points, t)
    columns = mark = index = 0
    regular = 0.0
    while index <= segments:
        u, role = regular, 0
        if mark < marks and t[MARK_U, mark] < regular - SAME_PLACE:
            u = t[MARK_U, mark]
        else:
            role, index = SECTION, index + 1
            regular = t[DIVISION_U, min(index, segments)]
        while mark < marks and t[MARK_U, mark] <= u + SAME_PLACE:
            role |= int(t[MARK_ROLE, mark])
            if axis.shape == FUNICULAR and int(t[MARK_ROLE, mark]) & JUMP:
                u = t[MARK_U, mark]  # to the last bit, as its kink must lie between the two columns
            mark += 1
        if axis.shape == POINTED and abs(u - 0.5) <= SAME_PLACE:
            u = 0.5  # and so must a pointed crown
        columns = _append(t, columns, u, role, panels, split)
    if is_mitred(v):
        _choose_crown_joints(v, axis, points, t, columns)
    pad(t, U, columns)
    store(t, ROLE, columns, 0.0)
    return columns, False


@inline
def jump_column(t: Table, columns: int, u: float) -> int:
    """The second of the two columns at u."""
    low, high = 0, columns - 1
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if t[U, middle] <= u + SAME_PLACE else (low, middle - 1)
    return low


def columns_bound(segments: int, points: int, loads: int, split: int) -> int:
    """No table has more columns than this and its panels, its padding included."""
    return (split + 1) * (segments + 2 * points + 3 * loads + 8) + 4 * LANES
