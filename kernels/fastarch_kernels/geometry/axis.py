"""The axis of each shape, as a curve in a parameter u from 0 to 1. With the span l, the rise f and the offset c:

    parabola   x = l·u                   y = 4f·u·(1 − u) + c·u
    sine       x = l·u                   y = f·sin πu + c·u
    ellipse    x = l·(1 − cos πu)/2      y = f·sin πu + c·x/l
    circle     x = r·(sin φ − sin φ₀)    y = r·(cos φ − cos φ₀)      φ = φ₀ + u·Δφ, from the vertical
    catenary   x = l·u                   y = a·(cosh k₀ − cosh k)    k = k₀ + u·l/a

A pointed arch is an arc and its mirror image, and a survey is a cubic between each two knots; both are sheared by c. A
funicular axis is such a survey with x = l·u, whose knots `funicular` finds.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline
from ..core.packmath import locate, sincos, sinh_cosh
from ..core.simd import Pack, alike, broadcast, element, gather, where
from ..core.variant import (
    ABSCISSA,
    ABSCISSA_SLOPE,
    AT,
    CATENARY,
    CIRCLE,
    ELLIPSE,
    FUNICULAR,
    PARABOLA,
    POINTED,
    POINTS,
    SINE,
    STRAIGHT,
    VALUE,
    VALUE_SLOPE,
    Variant,
)

_SETTLED = 1e-8  # of a root: Newton's next step is the square of this
_BULGING = 1e-7  # radians past the vertical, beyond which a circle is a horseshoe
_ROUNDING = 1e-15  # of the span


class Axis(NamedTuple):
    shape: int
    span: float
    rise: float
    offset: float
    radius: float  # of a circular arc, or of a catenary at its apex
    start: float  # the arc's angle from the vertical at u = 0, or the catenary's argument there
    sweep: float  # how much that grows along the arc
    start_sin: float  # for a catenary, sinh and cosh − 1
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


@apart
def _catenary_half_argument(span: float, rise: float, offset: float) -> float:
    """k = span/2a, from rise = a·cosh(m)·(cosh k − 1) and offset = 2a·sinh(m)·sinh(k), by Newton's method."""
    slope = 4.0 * rise / span
    low = 0.0
    high = min(slope, 20.0)
    k = slope / math.sqrt(1.0 + slope * slope * (1.0 / 6.0))
    for _ in range(60):
        growth = math.expm1(k)
        excess = 0.5 * growth * growth / (1.0 + growth)  # cosh k − 1
        sinh = growth - excess
        run = (span * sinh / k) ** 2
        reached = 0.5 * math.sqrt(run + offset * offset) * excess / sinh
        step = (1.0 - rise / reached) * sinh / (1.0 + (1.0 + excess - sinh / k) * run / (run + offset * offset))
        if abs(step) < _SETTLED * k:
            return k - step
        low, high = (k, high) if reached < rise else (low, k)
        k = k - step if low < k - step < high else 0.5 * (low + high)
    return k


@inline
def axis_of(v: Variant) -> Axis:
    shape = int(v.arch.shape)
    span = v.arch.span
    rise = v.arch.rise
    offset = v.arch.offset
    if shape in (CIRCLE, POINTED, CATENARY):
        return _axis_with_radius(v)
    if shape == FUNICULAR:
        return plain_axis(shape, span, rise, offset, int(v.funicular.first_knot), int(v.funicular.knots))
    if shape == STRAIGHT:
        shape = PARABOLA
        rise = 0.0
    return plain_axis(shape, span, rise, offset, int(v.survey.first_knot), int(v.survey.knots))


@inline
def plain_axis(shape: int, span: float, rise: float, offset: float, first: int, knots: int) -> Axis:
    return Axis(
        shape,
        span,
        rise,
        offset,
        radius=0.0,
        start=0.0,
        sweep=0.0,
        start_sin=0.0,
        start_cos=0.0,
        first=first,
        knots=knots,
    )


@apart
def _axis_with_radius(v: Variant) -> Axis:
    shape = int(v.arch.shape)
    span = v.arch.span
    rise = v.arch.rise
    offset = v.arch.offset
    if shape == CIRCLE:
        # The chords to and from the midspan point differ in direction by half the sweep.
        across = 4.0 * rise * span
        along = span * span + offset * offset - 4.0 * rise * rise
        sweep = 2.0 * math.atan2(across, along)
        radius = 0.5 * math.sqrt((span * span + offset * offset) * (across * across + along * along)) / across
        start = -0.5 * sweep - (math.atan(offset / span) if offset else 0.0)
    elif shape == POINTED:
        radius = v.arch.radius if v.arch.radius > 0.0 else (rise * rise + 0.25 * span * span) / span
        sweep = 2.0 * math.asin(0.5 * math.sqrt(0.25 * span * span + rise * rise) / radius)
        start = -math.atan(2.0 * rise / span) - 0.5 * sweep
    else:
        half = _catenary_half_argument(span, rise, offset)
        radius = 0.5 * span / half
        sweep = 2.0 * half
        start = -half - (math.asinh(0.5 * offset / (radius * math.sinh(half))) if offset else 0.0)
    sine, cosine = sinh_cosh(broadcast(start)) if shape == CATENARY else sincos(broadcast(start))
    return Axis(shape, span, rise, offset, radius, start, sweep, element(sine, 0), element(cosine, 0), first=0, knots=0)


@inline
def arc_angle(axis: Axis, along: Pack) -> Pack:
    return axis.start + axis.sweep * along


@inline
def arc_point(axis: Axis, sine: Pack, cosine: Pack) -> Point:
    """From those of its angle."""
    r = axis.radius
    speed = axis.radius * axis.sweep
    x, y = r * (sine - axis.start_sin), r * (cosine - axis.start_cos)
    return Point(x, y, speed * cosine, -speed * sine, -speed * axis.sweep * sine, -speed * axis.sweep * cosine)


@inline
def catenary_point(axis: Axis, u: Pack) -> Point:
    sinh, excess = sinh_cosh(axis.start + axis.sweep * u)
    y = axis.radius * (axis.start_cos - excess)
    bend = -axis.span * axis.sweep
    return Point(axis.span * u, y, alike(u, axis.span), -axis.span * sinh, alike(u, 0.0), bend + bend * excess)


@inline
def hermite(points: Table, row: int, slope_row: int, start: Pack, width: Pack, w: Pack) -> tuple[Pack, Pack, Pack]:
    v0 = gather(points, row, start)
    m0 = gather(points, slope_row, start)
    m1 = gather(points, slope_row, start + 1.0)
    chord = (gather(points, row, start + 1.0) - v0) / width
    square, cube = 3.0 * chord - 2.0 * m0 - m1, m0 + m1 - 2.0 * chord
    value = v0 + width * w * (m0 + w * (square + w * cube))
    return value, m0 + w * (2.0 * square + 3.0 * w * cube), (2.0 * square + 6.0 * w * cube) / width


@inline
def _surveyed(axis: Axis, points: Table, u: Pack) -> Point:
    start = locate(points, AT, axis.first, axis.knots, u)
    u0 = gather(points, AT, start)
    width = gather(points, AT, start + 1.0) - u0
    x = u
    dx = broadcast(1.0)
    ddx = broadcast(0.0)
    if axis.shape == POINTS:
        x, dx, ddx = hermite(points, ABSCISSA, ABSCISSA_SLOPE, start, width, (u - u0) / width)
    y, dy, ddy = hermite(points, VALUE, VALUE_SLOPE, start, width, (u - u0) / width)
    return Point(axis.span * x, axis.rise * y, axis.span * dx, axis.rise * dy, axis.span * ddx, axis.rise * ddy)


@inline
def _sheared(axis: Axis, p: Point) -> Point:
    tilt = axis.offset / axis.span
    return Point(p.x, p.y + tilt * p.x, p.dx, p.dy + tilt * p.dx, p.ddx, p.ddy + tilt * p.ddx)


@inline
def sine_point(axis: Axis, u: Pack, sine: Pack, cosine: Pack) -> Point:
    """From those of π·u."""
    y = axis.rise * sine
    dy = math.pi * axis.rise * cosine
    ddy = -(math.pi**2) * axis.rise * sine
    return _sheared(axis, Point(axis.span * u, y, alike(u, axis.span), dy, alike(u, 0.0), ddy))


@inline
def ellipse_point(axis: Axis, sine: Pack, cosine: Pack) -> Point:
    """From those of π·u."""
    a = 0.5 * axis.span
    b = axis.rise
    dx, dy = math.pi * a * sine, math.pi * b * cosine
    return _sheared(axis, Point(a - a * cosine, b * sine, dx, dy, math.pi**2 * a * cosine, -(math.pi**2) * b * sine))


@inline
def pointed_angle(axis: Axis, u: Pack, side: Pack) -> Pack:
    """On the left (side 1) or the right (−1) arc of a pointed arch, which may be followed past the crown."""
    return arc_angle(axis, 1.0 + side * (2.0 * u - 1.0))


@inline
def pointed_point(axis: Axis, side: Pack, sine: Pack, cosine: Pack) -> Point:
    p = arc_point(axis, sine, cosine)
    x = 0.5 * axis.span + side * (p.x - 0.5 * axis.span)
    return _sheared(axis, Point(x, p.y, 2.0 * p.dx, 2.0 * side * p.dy, 4.0 * side * p.ddx, 4.0 * p.ddy))


@inline
def pointed_half(axis: Axis, u: Pack, side: Pack) -> Point:
    return pointed_point(axis, side, *sincos(pointed_angle(axis, u, side)))


@apart
def _other_point(axis: Axis, points: Table, u: Pack) -> Point:
    if axis.shape == CATENARY:
        return catenary_point(axis, u)
    if axis.shape == POINTED:
        return pointed_half(axis, u, where(u < 0.5, 1.0, -1.0))
    if axis.shape in (POINTS, FUNICULAR):
        return _sheared(axis, _surveyed(axis, points, u))
    sine, cosine = sincos(math.pi * u)
    return sine_point(axis, u, sine, cosine) if axis.shape == SINE else ellipse_point(axis, sine, cosine)


@inline
def parabola_point(axis: Axis, u: Pack) -> Point:
    span = axis.span
    slope = axis.offset + 4.0 * axis.rise
    bend = -4.0 * axis.rise
    dy = slope + 2.0 * bend * u
    return Point(span * u, u * (slope + bend * u), alike(u, span), dy, alike(u, 0.0), alike(u, 2.0 * bend))


@inline
def point_at(axis: Axis, points: Table, u: Pack) -> Point:
    if axis.shape == PARABOLA:
        return parabola_point(axis, u)
    if axis.shape == CIRCLE:
        return arc_point(axis, *sincos(arc_angle(axis, u)))
    return _other_point(axis, points, u)


@inline
def overhangs(axis: Axis, side: float) -> bool:
    """Whether it is a horseshoe that bulges beyond its left (side −1) or its right (1) springing."""
    return axis.shape == CIRCLE and side * (axis.start + max(side, 0.0) * axis.sweep) > 0.5 * math.pi + _BULGING


@inline
def is_horseshoe(axis: Axis) -> bool:
    """At either end."""
    return overhangs(axis, -1.0) or overhangs(axis, 1.0)


@inline
def _along_arc(axis: Axis, x: float) -> float:
    return (math.asin(min(max(x / axis.radius + axis.start_sin, -1.0), 1.0)) - axis.start) / axis.sweep


@apart
def _surveyed_parameter(axis: Axis, points: Table, x: float) -> float:
    start = int(element(locate(points, ABSCISSA, axis.first, axis.knots, broadcast(x / axis.span)), 0))
    low, high = points[AT, start], points[AT, start + 1]
    u = 0.5 * (low + high)
    for _ in range(60):
        p = _other_point(axis, points, broadcast(u))
        miss = element(p.x, 0) - x
        if abs(miss) <= _ROUNDING * axis.span:
            break
        low, high = (u, high) if miss < 0.0 else (low, u)
        newton = u - miss / element(p.dx, 0)
        u = newton if low <= newton <= high else 0.5 * (low + high)
    return u


@inline
def parameter_at(axis: Axis, points: Table, x: float) -> float:
    """The u of the place where a vertical line from above meets the axis."""
    return min(max(x / axis.span, 0.0), 1.0) if axis.shape == PARABOLA else _other_parameter(axis, points, x)


@apart
def _other_parameter(axis: Axis, points: Table, x: float) -> float:
    u = x / axis.span
    if axis.shape == CIRCLE:
        if overhangs(axis, -1.0 if u < 0.5 else 1.0) or 0.0 < u < 1.0:
            u = _along_arc(axis, x)
    elif 0.0 < u < 1.0:
        if axis.shape == ELLIPSE:
            u = math.acos(1.0 - 2.0 * u) / math.pi
        elif axis.shape == POINTED:
            u = 0.5 * _along_arc(axis, x) if u < 0.5 else 1.0 - 0.5 * _along_arc(axis, axis.span - x)
        elif axis.shape == POINTS:
            u = _surveyed_parameter(axis, points, x)
    return min(max(u, 0.0), 1.0)
