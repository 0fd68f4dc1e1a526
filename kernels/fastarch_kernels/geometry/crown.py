"""The crown of a pointed masonry arch, whose two halves meet in a mitre.

A face is F(u) = P(u) ± n(u)·depth/2, with P the axis and n its normal; if P is a face, the other is a depth away. Each
half's faces run on, or stop short, until they meet the line through the axis's apex that halves its corner; in a
symmetric arch that is the vertical. Against halves cut square, this adds a wedge of stone outside the axis, and takes
away one inside it that was counted twice.

In packs of four, the elements are the extrados and the intrados of the left half, then those of the right half.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline, kernel
from ..core.simd import NARROW, Pack, broadcast, element, maximum, minimum, pack, sqrt, store, where
from ..core.variant import POINTED, Variant
from .axis import Axis, axis_of, pointed_half
from .laws import fraction, law_at, law_of
from .measure import measured_side
from .table import APEX, COS, JOINT_LENGTH, LIVE_MOMENT, ROLE, SIN, X, Y

_CHORDS = 8  # of a face's stretch between the square cut and the mitre
_STEP = 1e-7  # of u, for a slope by differences
_AT_THE_END = 1e-9  # of u: a joint this near the end of the mitre does not cut it


class Mitre(NamedTuple):
    x: float  # the apex of the axis
    y: float
    cos: float  # of the direction across the joint, which is level in a symmetric arch
    sin: float
    ends: Pack  # the u at which each face meets the joint
    heights: Pack  # how far along the joint that is, from the apex of the axis


class Wedge(NamedTuple):
    """What a half gains over one cut square: the area, and its first moments ∫x dA and ∫y dA."""

    area: Pack
    times_x: Pack
    times_y: Pack


@inline
def is_mitred(v: Variant) -> bool:
    return v.arch.shape == POINTED and v.section.has_joints != 0.0


@kernel
def faces_at(v: Variant, axis: Axis, points: Table, u: Pack) -> tuple[Pack, Pack]:
    """Past the crown a half keeps the depth that it has there."""
    side = pack(1.0, 1.0, -1.0, -1.0)
    p = pointed_half(axis, u, side)
    s = fraction(p.x, axis.span)
    depth = law_at(law_of(v.section.depth), points, where(side > 0.0, minimum(s, 0.5), maximum(s, 0.5)))
    reach = (pack(0.5, -0.5, 0.5, -0.5) + 0.5 * measured_side(v)) * depth / sqrt(p.dx * p.dx + p.dy * p.dy)
    return p.x - reach * p.dy, p.y + reach * p.dx


@kernel
def mitre_of(v: Variant, axis: Axis, points: Table) -> Mitre:
    p = pointed_half(axis, broadcast(0.5), pack(1.0, 1.0, -1.0, -1.0))
    speed = sqrt(p.dx * p.dx + p.dy * p.dy)
    dx = element(p.dx / speed, 0) + element(p.dx / speed, 2)
    dy = element(p.dy / speed, 0) + element(p.dy / speed, 2)
    cos = dx / math.hypot(dx, dy)
    sin = dy / math.hypot(dx, dy)
    apex_x = element(p.x, 0)
    apex_y = element(p.y, 0)
    u = broadcast(0.5)
    for _ in range(8):  # Newton's method on the distance from the joint, with a difference for the slope
        (x, y), (next_x, next_y) = faces_at(v, axis, points, u), faces_at(v, axis, points, u + _STEP)
        u -= _STEP * ((x - apex_x) * cos + (y - apex_y) * sin) / ((next_x - x) * cos + (next_y - y) * sin)
    return Mitre(apex_x, apex_y, cos, sin, u, (y - apex_y) * cos - (x - apex_x) * sin)


@inline
def cuts_the_mitre(mitre: Mitre, u: float) -> bool:
    """Whether a joint normal to the axis here would run into the other half."""
    return element(mitre.ends, 1) + _AT_THE_END < u < element(mitre.ends, 3) - _AT_THE_END


@kernel
def wedge_of(v: Variant, axis: Axis, points: Table, mitre: Mitre) -> Wedge:
    """A fan of triangles from the apex of the axis to each face, with the parabolic segment on each chord."""
    sense = pack(-0.5, 0.5, 0.5, -0.5)
    zero = broadcast(0.0)
    area = zero
    times_x = zero
    times_y = zero
    step = (mitre.ends - 0.5) * (1.0 / _CHORDS)
    x0, y0 = faces_at(v, axis, points, broadcast(0.5))
    for k in range(_CHORDS):
        xm, ym = faces_at(v, axis, points, 0.5 + (k + 0.5) * step)
        x1, y1 = faces_at(v, axis, points, 0.5 + (k + 1.0) * step)
        triangle = sense * ((x0 - mitre.x) * (y1 - mitre.y) - (x1 - mitre.x) * (y0 - mitre.y))
        segment = sense * (4.0 / 3.0) * ((xm - x0) * (y1 - y0) - (x1 - x0) * (ym - y0))
        area += triangle + segment
        times_x += triangle * (mitre.x + x0 + x1) * (1.0 / 3.0) + segment * (0.3 * (x0 + x1) + 0.4 * xm)
        times_y += triangle * (mitre.y + y0 + y1) * (1.0 / 3.0) + segment * (0.3 * (y0 + y1) + 0.4 * ym)
        x0, y0 = x1, y1
    return Wedge(area, times_x, times_y)


@kernel
def _turn_forces(t: Table, j: int, row: int, cos: float, sin: float, shift_x: float, shift_y: float) -> None:
    """Take the forces in three rows of column j about a point that is shifted, and along a new direction."""
    axial, shear = t[row + 1, j], t[row + 2, j]
    horizontal = -axial * t[COS, j] - shear * t[SIN, j]
    vertical = axial * t[SIN, j] - shear * t[COS, j]
    t[row, j] -= vertical * shift_x + horizontal * shift_y
    t[row + 1, j] = vertical * sin - horizontal * cos
    t[row + 2, j] = -vertical * cos - horizontal * sin


@apart
def refer_to_crown_joint(v: Variant, points: Table, t: Table, columns: int, hinged: bool, first_row: int) -> None:
    """In a table of sections, make the two columns at the apex those of the joint from face to face.

    They move to the middle of that joint, unless a structural hinge holds them on the axis. The forces from
    `first_row` on are those along the axis, and are turned with them.
    """
    mitre = mitre_of(v, axis_of(v), points)
    depth = element(law_at(law_of(v.section.depth), points, broadcast(0.5)), 0)
    top = min(element(mitre.heights, 0), element(mitre.heights, 2))
    bottom = max(element(mitre.heights, 1), element(mitre.heights, 3))
    shift = 0.0 if hinged and not v.arch.measured else 0.5 * (top + bottom)
    x, y = mitre.x - shift * mitre.sin, mitre.y + shift * mitre.cos
    for j in range(0, columns + NARROW, NARROW):
        store(t, JOINT_LENGTH, j, 1.0)
    for j in range(columns):
        if int(t[ROLE, j]) & APEX:
            for row in range(first_row, LIVE_MOMENT + 1, 3):
                _turn_forces(t, j, row, mitre.cos, mitre.sin, x - t[X, j], y - t[Y, j])
            t[X, j], t[Y, j] = x, y
            t[COS, j] = mitre.cos
            t[SIN, j] = mitre.sin
            t[JOINT_LENGTH, j] = (top - bottom) / depth
