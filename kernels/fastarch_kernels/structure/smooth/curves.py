"""The sections and the sums of an axis that has a formula, at equal steps h of u.

Where the steps are short, a segment's share comes from the rates at the eight nearest sections, for which the formula
is followed past the springings. Elsewhere it comes from three Gauss points a panel. Both keep about ten digits.
"""

import math
from typing import Any, NamedTuple

from ...core.jit import Table, apart, generic, implements, inline
from ...core.packmath import broadcast_wide, gauss_rule, sincos, sine_and_versine
from ...core.simd import WIDE, Pack, broadcast, element, fetch, last, ramp, running_sum, store, where, wide
from ...core.variant import CATENARY, CIRCLE, ELLIPSE, PARABOLA, POINTED, POINTS, SINE, Variant
from ...geometry.axis import (
    Axis,
    Point,
    arc_angle,
    arc_point,
    catenary_point,
    ellipse_point,
    parabola_point,
    pointed_angle,
    pointed_point,
    sine_point,
)
from ...geometry.division import MAX_PANELS
from ...geometry.gross import properties
from ...geometry.table import RATES, WEIGHT, U
from ..mesh import SAME_PLACE
from .rates import (
    Node,
    Speed,
    carry_on,
    even_speed,
    is_uniform,
    matter_of,
    no_sums,
    node_of,
    plus,
    rates_at,
    speed_at,
    store_section,
    store_sums,
)

STENCIL = tuple(weight / 120960.0 for weight in (68323.0, -9531.0, 1879.0, -191.0))  # from the segment outward
STENCIL_STEPS, _GAUSS_STEPS = 16.0, 8.0  # within the reach of the axis
_FLAT_SWEEP = 0.2  # below this, the closed form of a ring loses digits
PARABOLA_SHARPNESS = 8.0  # over rise/span


# A class for each shape, so that its loops are compiled with its own formula in them, and only if it is used.
class Parabola(NamedTuple):
    tag: int


class Circle(NamedTuple):
    tag: int


class Catenary(NamedTuple):
    tag: int


class Sine(NamedTuple):
    tag: int


class Ellipse(NamedTuple):
    tag: int


class Pointed(NamedTuple):
    side: float  # 1 for the left half, and −1 for the right


class Walk(NamedTuple):
    """Eight places along a curve, with the sine and the cosine of their angles if its formula has one."""

    u: Pack
    sine: Pack
    cosine: Pack


@generic
def _angle(curve: Any, axis: Axis, u: Pack) -> Pack:
    """It is linear in u. The compiler drops one that the formula does not use."""
    return math.pi * u


implements(_angle, Circle)(lambda curve, axis, u: arc_angle(axis, u))
implements(_angle, Pointed)(lambda curve, axis, u: pointed_angle(axis, u, curve.side))


@generic
def _point(curve: Any, axis: Axis, at: Walk) -> Point:
    return parabola_point(axis, at.u)


implements(_point, Circle)(lambda curve, axis, at: arc_point(axis, at.sine, at.cosine))
implements(_point, Catenary)(lambda curve, axis, at: catenary_point(axis, at.u))
implements(_point, Sine)(lambda curve, axis, at: sine_point(axis, at.u, at.sine, at.cosine))
implements(_point, Ellipse)(lambda curve, axis, at: ellipse_point(axis, at.sine, at.cosine))
implements(_point, Pointed)(lambda curve, axis, at: pointed_point(axis, curve.side, at.sine, at.cosine))


@generic
def _speed(curve: Any, axis: Axis, p: Node) -> Speed:
    return speed_at(p)


implements(_speed, Circle)(lambda curve, axis, p: even_speed(axis.radius * axis.sweep))


@inline
def _walk_from(curve: Any, axis: Axis, u: Pack) -> Walk:
    return Walk(u, *sincos(_angle(curve, axis, u)))


@inline
def _turn_over(curve: Any, axis: Axis, stride: float) -> tuple[float, float]:
    """The sine and the versine of the angle between two places that far apart in u."""
    sine, versine = sine_and_versine(broadcast(stride * (_angle(curve, axis, 1.0) - _angle(curve, axis, 0.0))))
    return element(sine, 0), element(versine, 0)


@inline
def _walked_to(at: Walk, u: Pack, turn: tuple[float, float]) -> Walk:
    """To turn a sine and a cosine is much quicker than to find them."""
    sine, versine = turn
    return Walk(u, at.sine + (sine * at.cosine - versine * at.sine), at.cosine - (sine * at.sine + versine * at.cosine))


@inline
def sharpness_of(axis: Axis) -> float:
    """1/reach, where the *reach* is a step of u over which the rates stay close to a polynomial."""
    steepness = axis.rise / axis.span
    if axis.shape == PARABOLA:
        return max(PARABOLA_SHARPNESS * steepness, 1.0)
    if axis.shape == SINE:
        return math.pi * (0.5 + math.pi * steepness)
    if axis.shape == ELLIPSE:
        return max(math.pi, 8.0 * steepness, 0.8 * (1.0 + (axis.offset / axis.span) ** 2) / steepness)
    if axis.shape == POINTS:
        return 8.0 * max(steepness, 1.0)
    return max(axis.sweep * (2.0 if axis.shape == POINTED else 1.0), 1.0)


@inline
def panels_of(axis: Axis) -> float:
    return min(_GAUSS_STEPS * max(sharpness_of(axis), 3.0), MAX_PANELS)


class Stretch(NamedTuple):
    """A run of segments over which the axis has one formula."""

    first: int  # section
    segments: int
    column: int  # of its first section


@inline
def _pair(t: Table, row: int, j: int, k: int) -> Pack:
    """What the two sections that are k beyond its ends give a segment."""
    return STENCIL[k] * (fetch(t, row, wide(j + WIDE - 1 - k)) + fetch(t, row, wide(j + WIDE + k)))


@inline
def _sum_by_stencil(t: Table, part: int, stretch: Stretch, step: float, before: float) -> None:
    """The rate at its section j is in column j + WIDE."""
    row = RATES + part
    sums = broadcast_wide(before)
    scale = where(ramp(broadcast_wide(0.0)) > 0.0, step, 0.0)
    for j in range(0, stretch.segments + 1, WIDE):
        share = _pair(t, row, j, 3) + _pair(t, row, j, 2) + _pair(t, row, j, 1) + _pair(t, row, j, 0)
        sums = last(sums) + running_sum(scale * share)
        scale = broadcast_wide(step)
        store(t, WEIGHT + part, stretch.column + j, sums)


@apart
def _sum_by_gauss(curve: Any, v: Variant, axis: Axis, t: Table, stretch: Stretch) -> None:
    m = matter_of(v)
    step = 1.0 / v.arch.segments
    column = stretch.column
    panels = math.ceil(panels_of(axis) * step) if v.section.unit_weight or m.sways else 0
    sums = (
        broadcast_wide(t[WEIGHT, column]),
        broadcast_wide(t[WEIGHT + 1, column]),
        broadcast_wide(t[WEIGHT + 2, column]),
    )
    width = step / panels
    for j in range(0, stretch.segments, WIDE):
        shares = no_sums()
        start = ramp(broadcast_wide(float(stretch.first + j))) * step
        for panel in range(panels):
            for node in range(3):
                place, weight = gauss_rule(node)
                p = node_of(_point(curve, axis, _walk_from(curve, axis, start + (panel + place) * width)))
                shares = plus(shares, weight * width, rates_at(m, p, _speed(curve, axis, p)))
        sums = carry_on(t, WEIGHT, column + j + 1, sums, shares, m.sways)


@apart
def _place(curve: Any, v: Variant, axis: Axis, t: Table, stretch: Stretch) -> None:
    m = matter_of(v)
    step = 1.0 / v.arch.segments
    column = stretch.column
    # The centroid of a T divides by the area, which may vanish past the springings.
    close = v.arch.segments >= STENCIL_STEPS * sharpness_of(axis) and not m.outline.tee
    start = -WIDE if close else 0
    counts = ramp(broadcast_wide(float(stretch.first + start)))
    at, turn = _walk_from(curve, axis, counts * step), _turn_over(curve, axis, WIDE * step)
    for j in range(start, stretch.segments + 4, WIDE):
        p = node_of(_point(curve, axis, at))
        speed = _speed(curve, axis, p)
        store_section(t, column + max(j, 0), at.u, p, speed, m.per_span)
        if close:
            store_sums(t, RATES, j + WIDE, rates_at(m, p, speed))
        counts += WIDE
        at = _walked_to(at, counts * step, turn)
    for part in range(3):
        t[WEIGHT + part, column] = before = t[WEIGHT + part, column - 1] if column else 0.0
        if close and (part < 2 or m.sways):
            _sum_by_stencil(t, part, stretch, step, before)
    if not close:
        _sum_by_gauss(curve, v, axis, t, stretch)


@apart
def _place_uniform_ring(v: Variant, axis: Axis, t: Table) -> None:
    """On a circle, the sums of a uniform section have a closed form."""
    m, curve = matter_of(v), Circle(0)
    step, speed = 1.0 / v.arch.segments, axis.radius * axis.sweep
    area, inertia, _, _ = properties(m.outline, broadcast(m.outline.depth.constant), broadcast(m.outline.slab.constant))
    weight = element(area, 0) * speed
    per_height = -element(inertia, 0) / axis.radius - weight / axis.sweep
    counts = ramp(broadcast_wide(0.0))
    at, turn = _walk_from(curve, axis, counts * step), _turn_over(curve, axis, WIDE * step)
    for j in range(0, int(v.arch.segments) + 1, WIDE):
        p = node_of(_point(curve, axis, at))
        store_section(t, j, at.u, p, even_speed(speed), m.per_span)
        times_x = per_height * p.y - weight * axis.radius * axis.start_sin * at.u
        store_sums(t, WEIGHT, j, (weight * at.u, times_x, broadcast_wide(0.0)))
        counts += WIDE
        at = _walked_to(at, counts * step, turn)


@inline
def place_curve(v: Variant, axis: Axis, t: Table) -> int:
    """Returns the count of columns. The apex of a pointed arch has two, one with each tangent."""
    whole = Stretch(0, int(v.arch.segments), 0)
    half = int(v.arch.segments) // 2
    if axis.shape == POINTED:
        _place(Pointed(1.0), v, axis, t, Stretch(0, half, 0))
        _place(Pointed(-1.0), v, axis, t, Stretch(half, half, half + 1))
        t[U, half] -= 2.0 * SAME_PLACE
        return whole.segments + 2
    if axis.shape == PARABOLA:
        _place(Parabola(0), v, axis, t, whole)
    elif axis.shape == CIRCLE and axis.sweep > _FLAT_SWEEP and is_uniform(matter_of(v)):
        _place_uniform_ring(v, axis, t)
    elif axis.shape == CIRCLE:
        _place(Circle(0), v, axis, t, whole)
    elif axis.shape == CATENARY:
        _place(Catenary(0), v, axis, t, whole)
    elif axis.shape == SINE:
        _place(Sine(0), v, axis, t, whole)
    else:
        _place(Ellipse(0), v, axis, t, whole)
    return whole.segments + 1
