"""Where the columns of a table lie: the regular sections, and every place where a load or a law breaks."""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline, kernel
from ..core.simd import NARROW, minimum, ramp, store
from ..core.variant import (
    AT,
    AXLE_LOAD,
    CIRCLE,
    CROWN_JOINT,
    FUNICULAR,
    PATCH_LOAD,
    POINTED,
    POINTS,
    Variant,
)
from ..geometry.axis import Axis, parameter_at
from ..geometry.bed import bed_parameter, is_concentrated
from ..geometry.breakpoints import sort_breakpoints
from ..geometry.crown import cuts_the_mitre, is_mitred, mitre_of
from ..geometry.division import divide, has_equal_steps, segments_of
from ..geometry.measure import has_road
from ..geometry.supports import releases_of
from ..geometry.table import (
    APEX,
    BREAKPOINT_ROLE,
    BREAKPOINT_U,
    CROWN_HINGE,
    DIVISION_U,
    HAIR,
    JUMP,
    ROLE,
    SECTION,
    U,
    pad,
)
from .loading import Placing, axle_position, section_under

SAME_PLACE = 1e-11  # of u: two places that are nearer are one
_BULGING = 1e-7  # of u: a circle's widest place must lie this far from a springing to make a horseshoe
NO_FURTHER_PANEL = 1e-6  # of a panel: what rounding adds to a whole number of them


class Meshing(NamedTuple):
    """How the columns of a table are placed."""

    split: int  # the count of panels between two breakpoints is a multiple of this
    lumped: bool  # AR1's scheme, which needs no panels of its own
    with_crown: bool  # a section lies at the crown, even if no hinge does
    least_panels: int


PLAIN_MESH = Meshing(split=1, lumped=False, with_crown=False, least_panels=0)


@inline
def _on_span(v: Variant, x: float) -> float:
    return x if -SAME_PLACE * v.arch.span <= x <= (1.0 + SAME_PLACE) * v.arch.span else math.nan


@inline
def load_position(v: Variant, placing: Placing, index: int) -> float:
    """The x of a point load or an axle. NaN if it is a patch, or is off the span."""
    local = v.loads.local[index]
    x = axle_position(v, placing, index) if local.type == AXLE_LOAD else local.start
    return math.nan if local.type == PATCH_LOAD else _on_span(v, x)


@inline
def _add_breakpoint(t: Table, breakpoints: int, u: float, role: int) -> int:
    t[BREAKPOINT_U, breakpoints], t[BREAKPOINT_ROLE, breakpoints] = u, role
    return breakpoints + 1


@inline
def _add_on_bed(v: Variant, axis: Axis, points: Table, t: Table, breakpoints: int, x: float, role: int) -> int:
    u = bed_parameter(v, axis, points, x)
    return breakpoints if math.isnan(u) else _add_breakpoint(t, breakpoints, u, role)


@apart
def _breakpoints_on_bed(v: Variant, placing: Placing, axis: Axis, points: Table, t: Table, origin: float) -> int:
    """Where they land on the bed of the span that starts at `origin`: under the middle of each, and under its edges."""
    checked = 0 if v.section.has_joints else SECTION
    breakpoints = int(v.arch.joints)
    for j in range(int(v.law_points)):
        breakpoints = _add_on_bed(v, axis, points, t, breakpoints, points[AT, j] * axis.span, 0)
    for index in range(int(v.loads.local_count)):
        local = v.loads.local[index]
        is_axle = local.type == AXLE_LOAD
        length = v.vehicle.contact if is_axle else local.length
        x = (section_under(v, placing, index) if is_axle else local.start) - origin
        role = checked | JUMP * is_concentrated(v, length)
        if role and local.type != PATCH_LOAD and not math.isnan(x):
            breakpoints = _add_on_bed(v, axis, points, t, breakpoints, x, role)
            if length > 0.0:
                breakpoints = _add_on_bed(v, axis, points, t, breakpoints, x - 0.5 * length, role)
                breakpoints = _add_on_bed(v, axis, points, t, breakpoints, x + 0.5 * length, role)
    return breakpoints


@kernel
def _find_breakpoints(
    v: Variant, placing: Placing, axis: Axis, points: Table, t: Table, with_crown: bool, origin: float
) -> int:
    checked = 0 if v.section.has_joints else SECTION
    on_road = has_road(v)
    breakpoints = _breakpoints_on_bed(v, placing, axis, points, t, origin) if on_road else int(v.arch.joints)
    if axis.shape == POINTS:
        for j in range(axis.first, axis.first + axis.knots):
            breakpoints = _add_breakpoint(t, breakpoints, points[AT, j], 0)
    for j in range(int(v.law_points)):
        breakpoints = _add_breakpoint(t, breakpoints, parameter_at(axis, points, points[AT, j] * axis.span), checked)
    if not on_road:
        for index in range(int(v.loads.local_count)):
            local = v.loads.local[index]
            x = _on_span(v, section_under(v, placing, index) if local.type == AXLE_LOAD else local.start)
            if local.type == PATCH_LOAD:
                breakpoints = _add_breakpoint(t, breakpoints, parameter_at(axis, points, local.start), 0)
                breakpoints = _add_breakpoint(t, breakpoints, parameter_at(axis, points, local.stop), 0)
            elif not math.isnan(x):
                breakpoints = _add_breakpoint(t, breakpoints, parameter_at(axis, points, x), checked | JUMP)
    if with_crown or releases_of(v).crown:
        crown = 0.5 if axis.shape == POINTED else parameter_at(axis, points, 0.5 * axis.span)
        breakpoints = _add_breakpoint(t, breakpoints, crown, SECTION | CROWN_HINGE)
    if axis.shape == POINTED:
        breakpoints = _add_breakpoint(t, breakpoints, 0.5, JUMP | (APEX if is_mitred(v) else SECTION))
    if axis.shape == CIRCLE:
        for side in (-1.0, 1.0):
            widest = (0.5 * math.pi * side - axis.start) / axis.sweep
            if _BULGING < widest < 1.0 - _BULGING:  # a horseshoe: loads begin here, and laws above the springing
                breakpoints = _add_breakpoint(t, breakpoints, widest, 0)
                breakpoints = _add_breakpoint(
                    t, breakpoints, parameter_at(axis, points, 0.5 * (1.0 + side) * axis.span), 0
                )
    sort_breakpoints(t, BREAKPOINT_U, BREAKPOINT_ROLE, 0, breakpoints)
    return breakpoints


@inline
def _append(t: Table, columns: int, u: float, role: int, panels: float, split: int) -> int:
    if columns:
        previous = t[U, columns - 1]
        steps = split * max(1, math.ceil((u - previous) * panels / split - NO_FURTHER_PANEL))
        for step in range(1, steps):
            t[U, columns] = previous + (u - previous) * step / steps
            t[ROLE, columns] = 0
            columns += 1
    if role & JUMP:  # a hair to the left, so that a kink shows both its tangents
        t[U, columns] = max(u - HAIR, 0.0)
        t[ROLE, columns] = role & (SECTION | APEX)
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
    v: Variant, placing: Placing, axis: Axis, points: Table, t: Table, panels: float, meshing: Meshing, origin: float
) -> tuple[int, bool]:
    """Fill U and ROLE with at least `panels` steps.

    `origin` is the x at which this span starts. Returns the number of columns, and whether they are just the regular
    sections.
    """
    segments = segments_of(v)
    split = meshing.split
    breakpoints = _find_breakpoints(v, placing, axis, points, t, meshing.with_crown, origin)
    if breakpoints == 0 and split == 1 and segments >= panels and has_equal_steps(v):
        for j in range(0, segments + 1 + NARROW, NARROW):
            store(t, U, j, minimum(ramp(j) / segments, 1.0))
            store(t, ROLE, j, SECTION)
        return segments + 1, True
    divide(v, axis, points, t)
    columns = passed = index = 0
    regular = 0.0
    while index <= segments:
        u = regular
        role = 0
        if passed < breakpoints and t[BREAKPOINT_U, passed] < regular - SAME_PLACE:
            u = t[BREAKPOINT_U, passed]
        else:
            role = SECTION
            index += 1
            regular = t[DIVISION_U, min(index, segments)]
        while passed < breakpoints and t[BREAKPOINT_U, passed] <= u + SAME_PLACE:
            role |= int(t[BREAKPOINT_ROLE, passed])
            if axis.shape == FUNICULAR and int(t[BREAKPOINT_ROLE, passed]) & JUMP:
                u = t[BREAKPOINT_U, passed]  # to the last bit, as its kink must lie between the two columns
            passed += 1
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
    return (split + 1) * (segments + 2 * points + 3 * loads + 8) + 4 * NARROW
