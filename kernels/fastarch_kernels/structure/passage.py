"""A table in which a vehicle moves, with the rest laid out once.

The sections under the axles come after the regular ones, and then the last section again, as the right support.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline
from ..core.native import NATIVE, native
from ..core.simd import NARROW, WIDE, Pack, broadcast, fetch, store, wide
from ..core.variant import EXACT, Variant
from ..geometry.axis import Axis, axis_of, parameter_at
from ..geometry.measure import has_road
from ..geometry.table import (
    AXLE_U,
    AXLE_WEIGHT,
    AXLE_X,
    COS,
    DEAD_AXIAL,
    DEAD_MOMENT,
    DEAD_SHEAR,
    FRACTION,
    JOINT_LENGTH,
    LIVE_AXIAL,
    LIVE_MOMENT,
    LIVE_SHEAR,
    SIN,
    STANDING,
    U,
    X,
    pad,
    with_columns,
    with_live_size,
)
from ..sections.domain import Strength
from ..sections.kinds import fill_strength
from .forms import brakes
from .lane import PATCH_START
from .layout import lay_out
from .loading import NO_VEHICLE, Placing, axle_load, axles_of
from .members import Statics
from .mesh import SAME_PLACE, load_position
from .smooth.between import PLACED_ROWS, column_at, copy_place, is_doubled, place_between
from .smooth.layout import is_smooth
from .smooth.loads import fill_forces, patch_forces, weight_forces

_JOINT_ROWS = (JOINT_LENGTH, DEAD_MOMENT, DEAD_AXIAL, DEAD_SHEAR, STANDING, STANDING + 1, STANDING + 2)


class Passage(NamedTuple):
    """The structure without its vehicle."""

    statics: Statics
    axis: Axis
    thinning: float
    kept: bool  # if not, each place needs a table of its own


@inline
def _keep_standing(t: Table, start: int, stop: int) -> None:
    for j in range(start, stop, WIDE):
        for part in range(3):
            store(t, STANDING + part, j, fetch(t, LIVE_MOMENT + part, wide(j)))


@inline
def keeps_table(v: Variant, axis: Axis) -> bool:
    takes_sections = is_smooth(v, axis) or (v.section.has_joints != 0.0 and v.analysis.scheme == EXACT)
    return takes_sections and not (has_road(v) or brakes(v))


@apart
def open_passage(v: Variant, points: Table, t: Table, thinning: float) -> Passage:
    frame = lay_out(v, NO_VEHICLE, points, t)
    axis = axis_of(v)
    _keep_standing(t, 0, frame.columns)
    statics = Statics(frame, fill_strength(v, points, t, 0, frame.columns, thinning))
    return Passage(statics, axis, thinning, keeps_table(v, axis))


@inline
def _copy_column(t: Table, source: int, target: int, with_forces: bool) -> None:
    copy_place(t, source, target)
    if with_forces:
        for row in _JOINT_ROWS:
            t[row, target] = t[row, source]


@inline
def _pad_with_column(t: Table, source: int, target: int, with_forces: bool) -> None:
    for row in PLACED_ROWS:
        store(t, row, target, broadcast(t[row, source]))
    if with_forces:
        for row in _JOINT_ROWS:
            store(t, row, target, broadcast(t[row, source]))


@inline
def _add_sections(v: Variant, points: Table, t: Table, passage: Passage, columns: int, u: float) -> int:
    """Those that an axle at u needs. Returns the new count of columns."""
    regular = passage.statics.frame.columns
    has_joints = v.section.has_joints != 0.0
    j = column_at(t, regular, u, int(u * (regular - 1)))
    if t[U, j] >= u - SAME_PLACE:
        _copy_column(t, j - 1 if is_doubled(t, j) else j, columns, has_joints)
        t[U, columns] = t[U, j] - 2.0 * SAME_PLACE
        return columns + 1
    if has_joints:
        return columns
    place_between(v, passage.axis, points, t, j, u, columns)
    copy_place(t, columns, columns + 1)
    t[U, columns] -= 2.0 * SAME_PLACE
    return columns + 2


@inline
def reweigh_axles(v: Variant, placing: Placing, t: Table) -> None:
    """Those that are listed, for another form in the same place."""
    axles = 0
    for index in axles_of(v):
        if not math.isnan(load_position(v, placing, index)):
            t[AXLE_WEIGHT, axles] = axle_load(v, placing, index)
            axles += 1


@inline
def _listed(table: Table, row: int, k: int, count: int) -> tuple[float, float, float]:
    """Three rows of a list of loads. Past its end, they make no load."""
    return (table[row, k], table[row + 1, k], table[row + 2, k]) if k < count else (0.0, 0.0, 0.0)


@inline
def _both(a: tuple[Pack, Pack], b: tuple[Pack, Pack]) -> tuple[Pack, Pack]:
    return a[0] + b[0], a[1] + b[1]


@inline
def stand_traffic(t: Table, axles: int, lane_table: Table, patches: int, start: int, stop: int) -> None:
    """The live forces of some columns, from the standing ones and the lists of the axles and the lane's patches.

    A pass takes two of each, which then stay in registers.
    """
    for k in range(0, max(axles, patches, 1), 2):
        source = LIVE_MOMENT if k else STANDING
        two_axles = _listed(t, AXLE_U, k, axles), _listed(t, AXLE_U, k + 1, axles)
        two_patches = _listed(lane_table, PATCH_START, k, patches), _listed(lane_table, PATCH_START, k + 1, patches)
        for j in range(start, stop, NATIVE):
            u, x = fetch(t, U, native(j)), fetch(t, X, native(j))
            moment, vertical = _both(weight_forces(u, x, *two_axles[0]), weight_forces(u, x, *two_axles[1]))
            if k < patches:
                moment, vertical = _both((moment, vertical), patch_forces(x, *two_patches[0]))
            if k + 1 < patches:
                moment, vertical = _both((moment, vertical), patch_forces(x, *two_patches[1]))
            store(t, LIVE_MOMENT, j, fetch(t, source, native(j)) + moment)
            store(t, LIVE_AXIAL, j, fetch(t, source + 1, native(j)) + vertical * fetch(t, SIN, native(j)))
            store(t, LIVE_SHEAR, j, fetch(t, source + 2, native(j)) - vertical * fetch(t, COS, native(j)))


@inline
def stand_axles(t: Table, axles: int, start: int, stop: int) -> None:
    stand_traffic(t, axles, t, 0, start, stop)


@apart
def place_axles(v: Variant, placing: Placing, points: Table, t: Table, passage: Passage) -> tuple[int, Statics]:
    """List those on the span, and add their sections to a kept table. Returns their number too."""
    frame, strength = passage.statics
    columns = frame.columns
    size = frame.live_size
    axles = 0
    for index in axles_of(v):
        x = load_position(v, placing, index)
        if not math.isnan(x):
            u = parameter_at(passage.axis, points, x)
            t[AXLE_U, axles] = u
            t[AXLE_X, axles] = x
            t[AXLE_WEIGHT, axles] = axle_load(v, placing, index)
            columns = _add_sections(v, points, t, passage, columns, u)
            size += abs(axle_load(v, placing, index)) * frame.span
            axles += 1
    padded = (columns + NARROW) // NARROW * NARROW
    _pad_with_column(t, frame.columns - 1, columns, v.section.has_joints != 0.0)
    if not v.section.has_joints:
        fill_forces(v, NO_VEHICLE, passage.axis, points, t, frame.columns, padded)
        _keep_standing(t, frame.columns, padded)
    pad(t, FRACTION, padded)  # packs that start at the added sections overhang it
    slack = min(fill_strength(v, points, t, frame.columns, padded, passage.thinning).slack, strength.slack)
    frame = with_live_size(with_columns(frame, columns + 1, frame.crown), size)
    return axles, Statics(frame, Strength(slack, strength.size))


@apart
def put_vehicle(v: Variant, placing: Placing, points: Table, t: Table, passage: Passage) -> Statics:
    if v.vehicle.axle_count and not passage.kept:
        frame = lay_out(v, placing, points, t)
        return Statics(frame, fill_strength(v, points, t, 0, frame.columns, passage.thinning))
    axles, statics = place_axles(v, placing, points, t, passage) if v.vehicle.axle_count else (0, passage.statics)
    stand_axles(t, axles, 0, statics.frame.columns)
    return statics
