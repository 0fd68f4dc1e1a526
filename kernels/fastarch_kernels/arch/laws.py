"""Quantities that vary along the span."""

from typing import NamedTuple

from ..jit import Table, inline, kernel
from ..packmath import clip, locate
from ..simd import Pack, gather
from ..variant import AT, VALUE, LawField


class Law(NamedTuple):
    """constant + linear·s + square·s² in s = x/span; or, if it has points, their polyline times `scale`."""

    constant: float
    linear: float
    square: float
    scale: float
    first: int
    points: int


NO_LAW = Law(constant=0.0, linear=0.0, square=0.0, scale=0.0, first=0, points=0)


@inline
def law_of(field: LawField) -> Law:
    left, crown, right, scale = field.left, field.crown, field.right, field.scale
    linear, square = 4.0 * (crown - left) - (right - left), 2.0 * (left - crown) + 2.0 * (right - crown)
    return Law(scale * left, scale * linear, scale * square, scale, int(field.first), int(field.count))


@inline
def is_zero(law: Law) -> bool:
    return law.points == 0 and law.constant == 0.0 and law.linear == 0.0 and law.square == 0.0


@inline
def scaled(law: Law, factor: float) -> Law:
    return Law(
        factor * law.constant, factor * law.linear, factor * law.square, factor * law.scale, law.first, law.points
    )


@inline
def as_parabola(law: Law) -> Law:
    """The same law, known while compiling to have no points."""
    return Law(law.constant, law.linear, law.square, scale=1.0, first=0, points=0)


@kernel
def _interpolate(points: Table, first: int, count: int, s: Pack) -> Pack:
    start = locate(points, AT, first, count, s)
    s0, s1 = gather(points, AT, start), gather(points, AT, start + 1.0)
    v0, v1 = gather(points, VALUE, start), gather(points, VALUE, start + 1.0)
    return v0 + (v1 - v0) * clip((s - s0) / (s1 - s0), 0.0, 1.0)


@inline
def parabola_at(law: Law, s: Pack) -> Pack:
    return law.constant + s * (law.linear + s * law.square)


@inline
def law_at(law: Law, points: Table, s: Pack) -> Pack:
    if law.points:
        return law.scale * _interpolate(points, law.first, law.points, s)
    return parabola_at(law, s)


@inline
def fraction(x: Pack, span: float) -> Pack:
    """x/span. Where a horseshoe overhangs its springings, laws keep their end values."""
    return clip(x * (1.0 / span), 0.0, 1.0)
