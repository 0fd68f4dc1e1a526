"""The axis of each shape, as a curve in a parameter u from 0 to 1. With the span l, the rise f and the offset c:

    parabola   x = l·u                   y = 4f·u·(1 − u) + c·u
    sine       x = l·u                   y = f·sin πu + c·u
    ellipse    x = l·(1 − cos πu)/2      y = f·sin πu + c·x/l
    circle     x = r·(sin φ − sin φ₀)    y = r·(cos φ − cos φ₀)      φ = φ₀ + u·Δφ, from the vertical
    catenary   x = l·u                   y = a·(cosh k₀ − cosh k)    k = k₀ + u·l/a

A pointed arch is an arc and its mirror image, and a survey is a cubic between each two knots; both are sheared by c.
"""

import math
from typing import NamedTuple

from ..jit import Table, apart, inline, kernel
from ..packmath import locate, sincos
from ..simd import Pack, exp, gather, lane, spread, where
from ..variant import (
    ABSCISSA,
    ABSCISSA_SLOPE,
    AT,
    CATENARY,
    CIRCLE,
    ELLIPSE,
    PARABOLA,
    POINTED,
    POINTS,
    SINE,
    STRAIGHT,
    VALUE,
    VALUE_SLOPE,
    Variant,
)


class Axis(NamedTuple):
    shape: int
    span: float
    rise: float
    offset: float
    radius: float  # of a circular arc, or of a catenary at its apex
    start: float  # the arc's angle from the vertical at u = 0, or the catenary's argument there
    sweep: float  # how much that grows along the arc
    start_sin: float  # hyperbolic for a catenary
    start_cos: float
    first: int  # the column of a survey's first knot in the table of points
    knots: int


class Point(NamedTuple):
    """A place on the axis with its first two derivatives in u."""

    x: Pack
    y: Pack
    dx: Pack
    dy: Pack
    ddx: Pack
    ddy: Pack


@kernel
def _catenary_half_argument(span: float, rise: float, offset: float) -> float:
    """k = span/2a, from rise = a·cosh(m)·(cosh k − 1) and offset = 2a·sinh(m)·sinh(k)."""
    low, high = 0.0, min(4.0 * rise / span, 2.0 * math.log(4.0 + 40.0 * rise / span))
    for _ in range(60):
        k = 0.5 * (low + high)
        reached = 0.5 * math.hypot(span * math.sinh(k) / k, offset) * math.tanh(0.5 * k)
        low, high = (k, high) if reached < rise else (low, k)
    return 0.5 * (low + high)


@kernel
def axis_of(v: Variant) -> Axis:
    shape, span, rise, offset = int(v.arch.shape), v.arch.span, v.arch.rise, v.arch.offset
    radius = start = sweep = 0.0
    if shape == STRAIGHT:
        shape, rise = PARABOLA, 0.0
    elif shape == CIRCLE:
        # The chords to the midspan point and to the far end each lie midway between their end tangents.
        to_crown, to_end = math.atan2(2.0 * rise + offset, span), math.atan2(offset, span)
        sweep = 2.0 * (to_crown - math.atan2(offset - 2.0 * rise, span))
        radius = 0.5 * math.hypot(span, offset) / math.sin(0.5 * sweep)
        start = -to_end - 0.5 * sweep
    elif shape == POINTED:
        radius = v.arch.radius if v.arch.radius > 0.0 else (rise * rise + 0.25 * span * span) / span
        sweep = 2.0 * math.asin(0.5 * math.hypot(0.5 * span, rise) / radius)
        start = -math.atan2(rise, 0.5 * span) - 0.5 * sweep
    elif shape == CATENARY:
        half = _catenary_half_argument(span, rise, offset)
        radius, sweep = 0.5 * span / half, 2.0 * half
        start = -math.asinh(0.5 * offset / (radius * math.sinh(half))) - half
        return Axis(shape, span, rise, offset, radius, start, sweep, math.sinh(start), math.cosh(start), 0, 0)
    first, knots = int(v.survey.first_knot), int(v.survey.knots)
    return Axis(shape, span, rise, offset, radius, start, sweep, math.sin(start), math.cos(start), first, knots)


@inline
def _arc(axis: Axis, along: Pack) -> Point:
    sine, cosine = sincos(axis.start + axis.sweep * along)
    r, speed = axis.radius, axis.radius * axis.sweep
    x, y = r * (sine - axis.start_sin), r * (cosine - axis.start_cos)
    return Point(x, y, speed * cosine, -speed * sine, -speed * axis.sweep * sine, -speed * axis.sweep * cosine)


@inline
def _pointed(axis: Axis, u: Pack, side: Pack) -> Point:
    p = _arc(axis, where(side > 0.0, 2.0 * u, 2.0 - 2.0 * u))
    x = 0.5 * axis.span + side * (p.x - 0.5 * axis.span)
    return Point(x, p.y, 2.0 * p.dx, 2.0 * side * p.dy, 4.0 * side * p.ddx, 4.0 * p.ddy)


@inline
def _catenary(axis: Axis, u: Pack) -> Point:
    growth = exp(axis.start + axis.sweep * u)
    decay = 1.0 / growth
    cosh, sinh = 0.5 * (growth + decay), 0.5 * (growth - decay)
    y = axis.radius * (axis.start_cos - cosh)
    return Point(axis.span * u, y, spread(axis.span), -axis.span * sinh, spread(0.0), -axis.span * axis.sweep * cosh)


@inline
def _hermite(points: Table, row: int, slope_row: int, start: Pack, width: Pack, w: Pack) -> tuple[Pack, Pack, Pack]:
    v0, m0, m1 = gather(points, row, start), gather(points, slope_row, start), gather(points, slope_row, start + 1.0)
    chord = (gather(points, row, start + 1.0) - v0) / width
    square, cube = 3.0 * chord - 2.0 * m0 - m1, m0 + m1 - 2.0 * chord
    value = v0 + width * w * (m0 + w * (square + w * cube))
    return value, m0 + w * (2.0 * square + 3.0 * w * cube), (2.0 * square + 6.0 * w * cube) / width


@inline
def _surveyed(axis: Axis, points: Table, u: Pack) -> Point:
    start = locate(points, AT, axis.first, axis.knots, u)
    u0 = gather(points, AT, start)
    width = gather(points, AT, start + 1.0) - u0
    x, dx, ddx = _hermite(points, ABSCISSA, ABSCISSA_SLOPE, start, width, (u - u0) / width)
    y, dy, ddy = _hermite(points, VALUE, VALUE_SLOPE, start, width, (u - u0) / width)
    return Point(axis.span * x, axis.rise * y, axis.span * dx, axis.rise * dy, axis.span * ddx, axis.rise * ddy)


@inline
def _sheared(axis: Axis, p: Point) -> Point:
    tilt = axis.offset / axis.span
    return Point(p.x, p.y + tilt * p.x, p.dx, p.dy + tilt * p.dx, p.ddx, p.ddy + tilt * p.ddx)


@apart
def _other_point(axis: Axis, points: Table, u: Pack) -> Point:
    if axis.shape == CATENARY:
        return _catenary(axis, u)
    if axis.shape == POINTED:
        p = _pointed(axis, u, where(u < 0.5, 1.0, -1.0))
    elif axis.shape == POINTS:
        p = _surveyed(axis, points, u)
    else:
        sine, cosine = sincos(math.pi * u)
        y, dy, ddy = axis.rise * sine, math.pi * axis.rise * cosine, -(math.pi**2) * axis.rise * sine
        a = 0.5 * axis.span
        if axis.shape == SINE:
            p = Point(axis.span * u, y, spread(axis.span), dy, spread(0.0), ddy)
        else:
            p = Point(a - a * cosine, y, math.pi * a * sine, dy, math.pi**2 * a * cosine, ddy)
    return _sheared(axis, p)


@kernel
def pointed_arc(axis: Axis, u: Pack, side: Pack) -> Point:
    """The left (side 1) or the right (−1) arc of a pointed arch, which may be followed past the crown."""
    return _sheared(axis, _pointed(axis, u, side))


@inline
def parabola_point(span: float, rise: float, offset: float, u: Pack) -> Point:
    slope, bend = offset + 4.0 * rise, -4.0 * rise
    return Point(
        span * u, u * (slope + bend * u), spread(span), slope + 2.0 * bend * u, spread(0.0), spread(2.0 * bend)
    )


@inline
def point_at(axis: Axis, points: Table, u: Pack) -> Point:
    if axis.shape == PARABOLA:
        return parabola_point(axis.span, axis.rise, axis.offset, u)
    if axis.shape == CIRCLE:
        return _arc(axis, u)
    return _other_point(axis, points, u)


@inline
def _along_arc(axis: Axis, x: float) -> float:
    return (math.asin(min(max(x / axis.radius + axis.start_sin, -1.0), 1.0)) - axis.start) / axis.sweep


@apart
def _surveyed_parameter(axis: Axis, points: Table, x: float) -> float:
    start = int(lane(locate(points, ABSCISSA, axis.first, axis.knots, spread(x / axis.span)), 0))
    low, high = points[AT, start], points[AT, start + 1]
    u = 0.5 * (low + high)
    for _ in range(60):
        p = _other_point(axis, points, spread(u))
        miss = lane(p.x, 0) - x
        if abs(miss) <= 1e-15 * axis.span:
            break
        low, high = (u, high) if miss < 0.0 else (low, u)
        newton = u - miss / lane(p.dx, 0)
        u = newton if low <= newton <= high else 0.5 * (low + high)
    return u


@apart
def parameter_at(axis: Axis, points: Table, x: float) -> float:
    """The u of the place where a vertical line from above meets the axis."""
    u = x / axis.span
    if axis.shape == CIRCLE:
        overhangs = axis.start < -0.5 * math.pi - 1e-7 if u < 0.5 else axis.start + axis.sweep > 0.5 * math.pi + 1e-7
        if overhangs or 0.0 < u < 1.0:
            u = _along_arc(axis, x)
    elif 0.0 < u < 1.0:
        if axis.shape == ELLIPSE:
            u = math.acos(1.0 - 2.0 * u) / math.pi
        elif axis.shape == POINTED:
            u = 0.5 * _along_arc(axis, x) if u < 0.5 else 1.0 - 0.5 * _along_arc(axis, axis.span - x)
        elif axis.shape == POINTS:
            u = _surveyed_parameter(axis, points, x)
    return min(max(u, 0.0), 1.0)
