"""The stresses of a linear section whose concrete takes no tension.

At the height y the compressive stress is c = k·y − e, and a bar has n times that. With A, S and I the area and moments
of the bars and of the concrete that is compressed, N = A·e − S·k and M = I·k − S·e. Solving those, and finding the
compressed part again, is Newton's method. The outline is that of `nonlinear.fibres`.
"""

import math
from typing import NamedTuple

from ...core.jit import Table, apart, inline, kernel
from ...core.packmath import TINY, clip
from ...core.simd import Pack, broadcast, element, fetch, greatest, maximum, minimum, where
from ...core.variant import Variant
from ...sections import fibres
from ...sections.fibres import Laws

_RESIDUAL = 1e-12  # of the whole section: the stiffness that keeps a plane defined when no fibre can take the force
_MOST_STEPS = 80
_SETTLED = 1e-8  # of a plane: Newton's next change is the square of this


class Moments(NamedTuple):
    area: Pack
    first: Pack
    second: Pack


class Plane(NamedTuple):
    stretch: Pack  # e
    bend: Pack  # k


class Stress(NamedTuple):
    """The greatest in some fibres, and how fast it grows with M and with N."""

    value: Pack
    per_moment: Pack
    per_axial: Pack


@inline
def _with_strip(sums: Moments, width: Pack, low: Pack, high: Pack) -> Moments:
    area = width * maximum(high - low, 0.0)
    middle = 0.5 * (low + high)
    second = area * (middle * middle + (high - low) * (high - low) * (1.0 / 12.0))
    return Moments(sums.area + area, sums.first + area * middle, sums.second + second)


@inline
def _modular_ratio(v: Variant, laws: Laws) -> float:
    return 1.0 if laws.takes_tension else v.service.modular_ratio


@kernel
def moments_of(v: Variant, laws: Laws, f: Table, j: int, plane: Plane) -> Moments:
    top = fetch(f, fibres.TOP, j)
    bottom = fetch(f, fibres.BOTTOM, j)
    width = fetch(f, fibres.WIDTH, j)
    low = bottom
    high = top
    zero = broadcast(0.0)
    if not laws.takes_tension:
        neutral = clip(plane.stretch / where(abs(plane.bend) > 0.0, plane.bend, TINY), bottom, top)
        low, high = where(plane.bend < 0.0, bottom, neutral), where(plane.bend < 0.0, neutral, top)
    sums = _with_strip(_with_strip(Moments(zero, zero, zero), _RESIDUAL * width, bottom, top), width, low, high)
    if laws.has_void:
        void = maximum(low, fetch(f, fibres.VOID_BOTTOM, j)), minimum(high, fetch(f, fibres.VOID_TOP, j))
        sums = _with_strip(sums, fetch(f, fibres.VOID_WIDTH, j), void[0], void[1])
    for bar in range(laws.bars):
        y = fetch(f, fibres.BARS + 2 * bar, j)
        area = _modular_ratio(v, laws) * fetch(f, fibres.BARS + 2 * bar + 1, j)
        sums = Moments(sums.area + area, sums.first + area * y, sums.second + area * y * y)
    return sums


@inline
def _plane_under(sums: Moments, moment: Pack, axial: Pack) -> Plane:
    centroid = sums.first / sums.area
    bend = (moment + centroid * axial) / (sums.second - centroid * sums.first)
    return Plane(axial / sums.area + centroid * bend, bend)


@inline
def _with_fibre(worst: Stress, sums: Moments, plane: Plane, y: Pack, factor: Pack) -> Stress:
    """`factor` turns the compressive stress c into the one that counts."""
    value = factor * (plane.bend * y - plane.stretch)
    rates = _plane_under(sums, factor * y, -factor)
    more = value > worst.value
    return Stress(
        maximum(value, worst.value),
        where(more, rates.bend, worst.per_moment),
        where(more, rates.stretch, worst.per_axial),
    )


@kernel
def stresses_of(v: Variant, laws: Laws, f: Table, j: int, sums: Moments, plane: Plane) -> tuple[Stress, Stress]:
    """Of the concrete, in compression; and of the steel, in either sense."""
    zero = broadcast(0.0)
    concrete = steel = Stress(zero, zero, zero)
    for row in (fibres.TOP, fibres.BOTTOM):
        y = fetch(f, row, j)
        if laws.takes_tension:
            steel = _with_fibre(steel, sums, plane, y, where(plane.bend * y < plane.stretch, -1.0, 1.0))
        else:
            concrete = _with_fibre(concrete, sums, plane, y, broadcast(1.0))
    if not laws.takes_tension:
        for bar in range(laws.bars):
            y = fetch(f, fibres.BARS + 2 * bar, j)
            ratio = where(fetch(f, fibres.BARS + 2 * bar + 1, j) > 0.0, v.service.modular_ratio, 0.0)
            steel = _with_fibre(steel, sums, plane, y, where(plane.bend * y < plane.stretch, -ratio, ratio))
    return concrete, steel


@apart
def stresses_under(v: Variant, laws: Laws, f: Table, j: int, moment: Pack, axial: Pack) -> tuple[Stress, Stress]:
    """Where the section cannot take the forces at all, they come out huge."""
    plane = Plane(broadcast(-1.0), broadcast(0.0))
    depth = fetch(f, fibres.TOP, j) - fetch(f, fibres.BOTTOM, j)
    sums = moments_of(v, laws, f, j, plane)
    for _ in range(_MOST_STEPS):
        before = plane
        plane = _plane_under(sums, moment, axial)
        change = abs(plane.stretch - before.stretch) + depth * abs(plane.bend - before.bend)
        if laws.takes_tension or greatest(change - _SETTLED * (abs(plane.stretch) + depth * abs(plane.bend))) <= 0.0:
            break
        sums = moments_of(v, laws, f, j, plane)
    return stresses_of(v, laws, f, j, sums, plane)


@inline
def usage_of(v: Variant, concrete: Stress, steel: Stress) -> Stress:
    """The greater of the two, over what is allowed. A material that the section lacks may have no limit."""
    a = 1.0 / v.service.concrete_stress if v.service.concrete_stress > 0.0 else 0.0
    b = 1.0 / v.service.steel_stress if v.service.steel_stress > 0.0 else 0.0
    more = a * concrete.value > b * steel.value
    return Stress(
        maximum(a * concrete.value, b * steel.value),
        where(more, a * concrete.per_moment, b * steel.per_moment),
        where(more, a * concrete.per_axial, b * steel.per_axial),
    )


@apart
def trace_limit(v: Variant, laws: Laws, f: Table, j: int, out: Table) -> None:
    """The elastic limit domain of section j, as a row of N and one of M: each plane, scaled to its first fibre."""
    half = 0.5 * (fetch(f, fibres.TOP, j) - fetch(f, fibres.BOTTOM, j))
    for k in range(out.shape[1]):
        angle = 2.0 * math.pi * k / out.shape[1]
        plane = Plane(broadcast(math.cos(angle)), math.sin(angle) / half)
        sums = moments_of(v, laws, f, j, plane)
        used = usage_of(v, *stresses_of(v, laws, f, j, sums, plane)).value
        scale = 1.0 / element(used, 0) if element(used, 0) > 0.0 else 0.0
        out[0, k] = scale * element(sums.area * plane.stretch - sums.first * plane.bend, 0)
        out[1, k] = scale * element(sums.second * plane.bend - sums.first * plane.stretch, 0)
