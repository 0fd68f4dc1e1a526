"""A table in which a vehicle moves, with the rest laid out once.

The sections under the axles come after the regular ones, and then the last section again, as the right support.
"""

import math
from typing import NamedTuple

from ..arch.axis import Axis, axis_of, parameter_at
from ..arch.layout import lay_out
from ..arch.measure import has_road
from ..arch.mesh import SAME_PLACE, load_position
from ..arch.smooth.between import column_at, copy_place, is_doubled, place_between
from ..arch.smooth.layout import is_smooth
from ..arch.smooth.loads import fill_forces
from ..arch.table import (
    AXLES,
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
    Frame,
    U,
    X,
    pad,
)
from ..arch.vehicle import axles_of
from ..core.jit import Table, apart, inline
from ..core.packmath import widely
from ..core.simd import LANES, WIDE, load, store, where, wide
from ..core.variant import EXACT, Variant
from ..sections.domain import Strength
from ..sections.kinds import fill_strength


class Passage(NamedTuple):
    """The arch without its vehicle."""

    frame: Frame
    strength: Strength
    axis: Axis
    kept: bool  # if not, each place needs a table of its own


@inline
def _keep_standing(t: Table, start: int, stop: int) -> None:
    for j in range(start, stop, WIDE):
        for part in range(3):
            store(t, STANDING + part, j, load(t, LIVE_MOMENT + part, wide(j)))


@apart
def open_passage(v: Variant, points: Table, t: Table) -> Passage:
    place, v.vehicle.at = v.vehicle.at, math.inf
    frame, axis = lay_out(v, points, t), axis_of(v)
    v.vehicle.at = place
    _keep_standing(t, 0, frame.columns)
    kept = not has_road(v) and (is_smooth(v, axis) or (v.section.has_joints != 0.0 and v.analysis.scheme == EXACT))
    return Passage(frame, fill_strength(v, points, t, 0, frame.columns), axis, kept)


@inline
def _copy_column(t: Table, source: int, target: int, with_forces: bool) -> None:
    copy_place(t, source, target)
    if with_forces:
        for row in (JOINT_LENGTH, DEAD_MOMENT, DEAD_AXIAL, DEAD_SHEAR, STANDING, STANDING + 1, STANDING + 2):
            t[row, target] = t[row, source]


@inline
def _add_sections(v: Variant, points: Table, t: Table, passage: Passage, columns: int, u: float) -> int:
    """Those that an axle at u needs. Returns the new count of columns."""
    regular, has_joints = passage.frame.columns, v.section.has_joints != 0.0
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
def stand_axles(t: Table, axles: int, start: int, stop: int) -> None:
    """The live forces of some columns, from the standing ones and the list of the axles on the span."""
    for j in range(start, stop, WIDE):
        moment, vertical = load(t, STANDING, wide(j)), widely(0.0)
        for k in range(axles):
            acting = where(load(t, U, wide(j)) > t[AXLES, k] - SAME_PLACE, t[AXLES + 2, k], 0.0)
            moment, vertical = moment + acting * (t[AXLES + 1, k] - load(t, X, wide(j))), vertical + acting
        store(t, LIVE_MOMENT, j, moment)
        store(t, LIVE_AXIAL, j, load(t, STANDING + 1, wide(j)) + vertical * load(t, SIN, wide(j)))
        store(t, LIVE_SHEAR, j, load(t, STANDING + 2, wide(j)) - vertical * load(t, COS, wide(j)))


@apart
def place_axles(v: Variant, points: Table, t: Table, passage: Passage, place: float) -> tuple[int, Frame, Strength]:
    """List those on the span, and add their sections to a kept table. Returns their number too."""
    v.vehicle.at, frame = place, passage.frame
    axles, columns, size = 0, frame.columns, frame.live_size
    for index in axles_of(v):
        x, vertical = load_position(v, index), v.vehicle.scale * v.loads.local[index].vertical
        if not math.isnan(x):
            u = parameter_at(passage.axis, points, x)
            t[AXLES, axles], t[AXLES + 1, axles], t[AXLES + 2, axles] = u, x, vertical
            columns = _add_sections(v, points, t, passage, columns, u)
            axles, size = axles + 1, size + abs(vertical) * frame.span
    padded = (columns + LANES) // LANES * LANES
    for j in range(columns, padded):
        _copy_column(t, frame.columns - 1, j, v.section.has_joints != 0.0)
    if not v.section.has_joints:
        v.vehicle.at = math.inf
        fill_forces(v, passage.axis, points, t, frame.columns, padded)
        _keep_standing(t, frame.columns, padded)
        v.vehicle.at = place
    pad(t, FRACTION, padded)  # packs that start at the added sections overhang it
    slack = min(fill_strength(v, points, t, frame.columns, padded).slack, passage.strength.slack)
    frame = Frame(columns + 1, frame.crown, frame.span, frame.height, frame.dead_size, size)
    return axles, frame, Strength(slack, passage.strength.size)


@apart
def put_vehicle(v: Variant, points: Table, t: Table, passage: Passage, place: float) -> tuple[Frame, Strength]:
    v.vehicle.at, axles, frame, strength = place, 0, passage.frame, passage.strength
    if v.vehicle.axle_count and not passage.kept:
        frame = lay_out(v, points, t)
        return frame, fill_strength(v, points, t, 0, frame.columns)
    if v.vehicle.axle_count:
        axles, frame, strength = place_axles(v, points, t, passage, place)
    stand_axles(t, axles, 0, frame.columns)
    return frame, strength
