"""Quantities that vary along the span."""

import math
from typing import NamedTuple

from ..core.jit import Table, inline, kernel
from ..core.packmath import clip, locate
from ..core.simd import WIDE, Pack, broadcast, fetch, gather, greatest, least, store, where, wide
from ..core.variant import AT, VALUE, LawField, Variant
from .table import FRACTION

_FEW_POINTS = 24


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
def law_through(left: Pack, crown: Pack, right: Pack, scale: Pack, first: int, points: int) -> Law:
    linear = 4.0 * (crown - left) - (right - left)
    square = 2.0 * (left - crown) + 2.0 * (right - crown)
    return Law(scale * left, scale * linear, scale * square, scale, first, points)


@inline
def law_of(field: LawField) -> Law:
    return law_through(field.left, field.crown, field.right, field.scale, int(field.first), int(field.count))


@inline
def is_zero(law: Law) -> bool:
    return law.points == 0 and law.constant == 0.0 and law.linear == 0.0 and law.square == 0.0


@inline
def scaled(law: Law, factor: float) -> Law:
    return Law(
        factor * law.constant, factor * law.linear, factor * law.square, factor * law.scale, law.first, law.points
    )


@inline
def sum_of(a: Law, b: Law) -> Law:
    """Of two laws that have no points."""
    return Law(a.constant + b.constant, a.linear + b.linear, a.square + b.square, scale=1.0, first=0, points=0)


@inline
def sway_of(v: Variant) -> Law:
    """The horizontal law with the seismic share of the dead one."""
    return sum_of(law_of(v.loads.horizontal), scaled(law_of(v.loads.dead), v.loads.seismic))


@inline
def _piece_of_few(points: Table, first: int, count: int, s: Pack) -> tuple[Pack, Pack, Pack, Pack]:
    """The places of its two ends, and their values. To look at each point is quicker than a bisection."""
    s0, s1 = broadcast(points[AT, first]), broadcast(points[AT, first + 1])
    v0, v1 = broadcast(points[VALUE, first]), broadcast(points[VALUE, first + 1])
    for k in range(first + 1, first + count - 1):
        is_before = s < points[AT, k]
        s0, s1 = where(is_before, s0, points[AT, k]), where(is_before, s1, points[AT, k + 1])
        v0, v1 = where(is_before, v0, points[VALUE, k]), where(is_before, v1, points[VALUE, k + 1])
    return s0, s1, v0, v1


@inline
def _on_piece(points: Table, k: int, s: Pack) -> Pack:
    share = (s - points[AT, k]) * (1.0 / (points[AT, k + 1] - points[AT, k]))
    return points[VALUE, k] + (points[VALUE, k + 1] - points[VALUE, k]) * clip(share, 0.0, 1.0)


@kernel
def _interpolate(points: Table, first: int, count: int, s: Pack) -> Pack:
    if count <= _FEW_POINTS:
        s0, s1, v0, v1 = _piece_of_few(points, first, count, s)
    else:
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


@kernel
def fill_polyline(law: Law, points: Table, t: Table, row: int, start: int, stop: int) -> None:
    """A row gets a law of points at FRACTION, in wide packs. Each begins at the piece where the last one ended."""
    if not law.points:
        return
    k, end = law.first, law.first + law.points - 1
    for j in range(start, stop, WIDE):
        s = fetch(t, FRACTION, wide(j))
        lowest, highest = least(s), greatest(s)
        while k > law.first and lowest < points[AT, k]:
            k -= 1
        values = _on_piece(points, k, s)
        while k + 1 < end and highest >= points[AT, k + 1]:
            k += 1
            values = where(s < points[AT, k], values, _on_piece(points, k, s))
        store(t, row, j, law.scale * values)


@inline
def filled_law(law: Law, t: Table, row: int, j: int, s: Pack) -> Pack:
    """In a wide pack, from the row that `fill_polyline` has filled if it has points."""
    return fetch(t, row, wide(j)) if law.points else parabola_at(law, s)


@inline
def fraction(x: Pack, span: float) -> Pack:
    """x/span. Where a horseshoe overhangs its springings, laws keep their end values."""
    return clip(x * (1.0 / span), 0.0, 1.0)


Cubic = tuple[float, float, float]  # by powers of s from the first


@inline
def resultant_terms(law: Law, span: float) -> Cubic:
    """The load to the left of s."""
    return span * law.constant, span * law.linear * 0.5, span * law.square * (1.0 / 3.0)


@inline
def moment_terms(resultant: Cubic, span: float) -> Cubic:
    """The moment −∫V dx of a vertical load, over s."""
    return -0.5 * span * resultant[0], (-1.0 / 3.0) * span * resultant[1], -0.25 * span * resultant[2]


@inline
def cubic_at(q: Cubic, s: Pack) -> Pack:
    return s * (q[0] + s * (q[1] + s * q[2]))


@inline
def size_of_terms(q: Cubic) -> float:
    return abs(q[0]) + abs(q[1]) + abs(q[2])


@inline
def is_given(field: LawField) -> bool:
    """Of a law that a model may lack."""
    return field.count > 0.0 or (field.scale != 0.0 and not math.isnan(field.crown))


@inline
def range_of(field: LawField, points: Table) -> tuple[float, float]:
    """The least and the greatest of its values, as they are given."""
    low, high = min(field.left, field.crown, field.right), max(field.left, field.crown, field.right)
    if field.count:
        low = high = points[VALUE, int(field.first)]
    for k in range(int(field.first), int(field.first + field.count)):
        low, high = min(low, points[VALUE, k]), max(high, points[VALUE, k])
    return field.scale * low, field.scale * high
