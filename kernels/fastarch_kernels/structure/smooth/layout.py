"""Which arches are smooth, and the passes that fill their table."""

import math

from ...core.jit import Table, apart, inline
from ...core.variant import (
    AT_POINTS,
    CIRCLE,
    ELLIPSE,
    EQUAL_LENGTH,
    EQUAL_X,
    EXACT,
    FUNICULAR,
    PATCH_LOAD,
    POINTED,
    POINTS,
    Variant,
)
from ...geometry.axis import Axis, axis_of, is_horseshoe, overhangs, parameter_at
from ...geometry.crown import is_mitred
from ...geometry.supports import releases_of
from ...geometry.table import BREAKPOINT_U, NO_FRAME, NO_ROAD, Frame, U
from ..loading import Placing
from ..mesh import load_position
from .between import column_at, pad_places, split_at
from .curves import place_curve
from .loads import fill_forces
from .stretched import can_stretch, place_stretched


@inline
def _has_loads_by_points(v: Variant) -> bool:
    return v.loads.dead.count + v.loads.vertical.count + v.loads.horizontal.count > 0.0


@inline
def is_smooth(v: Variant, axis: Axis) -> bool:
    if v.run.general_layout:
        return False
    if v.analysis.scheme != EXACT or v.loads.pressure or is_mitred(v) or axis.shape == FUNICULAR:
        return False
    if v.law_points and (_has_loads_by_points(v) or not can_stretch(axis)):
        return False
    for index in range(int(v.loads.local_count)):
        local = v.loads.local[index]
        if local.type == PATCH_LOAD and (local.horizontal or (local.dead and v.loads.seismic)):
            return False
    shape = axis.shape
    division = v.arch.division
    if division == EQUAL_LENGTH or (division == EQUAL_X and shape in (CIRCLE, ELLIPSE, POINTED)):
        return False
    if releases_of(v).crown or shape == POINTED:  # the crown must be a regular section
        return int(v.arch.segments) % 2 == 0 and division != AT_POINTS and _is_level_or_stretched(axis)
    return not is_horseshoe(axis)


@inline
def _is_level_or_stretched(axis: Axis) -> bool:
    return axis.shape != CIRCLE or (axis.offset == 0.0 and not overhangs(axis, 1.0))


@apart
def lay_out_smooth(v: Variant, placing: Placing, points: Table, t: Table) -> Frame:
    """NO_FRAME, with the table untouched, if the arch is not smooth."""
    axis = axis_of(v)
    if not is_smooth(v, axis):
        return NO_FRAME
    if axis.shape == POINTS or v.law_points:
        columns, crown = place_stretched(v, axis, points, t)
    else:
        columns = place_curve(v, axis, t)
        crown = columns // 2
    crown_u = t[U, crown]
    for index in range(int(v.loads.local_count)):
        x = load_position(v, placing, index)
        if not math.isnan(x):
            t[BREAKPOINT_U, index] = parameter_at(axis, points, x)
            columns = split_at(v, axis, points, t, columns, t[BREAKPOINT_U, index])
    pad_places(t, columns)
    dead_size, live_size = fill_forces(v, placing, axis, points, t, 0, columns)
    height = (2.0 if axis.shape in (CIRCLE, POINTS) else 1.0) * axis.rise + abs(axis.offset)
    return Frame(columns, column_at(t, columns, crown_u, crown), axis.span, height, dead_size, live_size, NO_ROAD)
