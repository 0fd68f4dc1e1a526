"""The forces that a plane of strain gives, integrated exactly over the gross concrete and the bars.

At the depth y the strain is ε = ε₀ − κ·y. The concrete has σ = fcd·(1 − (1 − ε/εc2)ⁿ) up to εc2, fcd beyond, and no
tension. N = ∫σ dA + Σσs·As, and M is taken about the centroid of the gross section.
"""

from typing import NamedTuple

from ...core.jit import Table, apart, inline
from ...core.packmath import TINY, clip, first
from ...core.simd import Pack, broadcast, exp, least, log, maximum, where
from ...core.variant import BOX_PROFILE, RECTANGLE, Variant
from ...geometry.gross import edge_distances, outline_of
from ...geometry.laws import law_at, law_of
from .materials import Materials, steel_law

_SHALLOWEST = 1e-9  # of the depth: where a section with no bars has its pivot


class Shape(NamedTuple):
    side: Pack  # 1 if the near face is the top, −1 if it is the bottom
    depth: Pack
    centroid: Pack
    near_slab: Pack
    far_slab: Pack
    near_steel: Pack
    far_steel: Pack


class Plane(NamedTuple):
    """The strain at depth y is near − curvature·y. The rates are derivatives along a family of planes."""

    near: Pack
    curvature: Pack
    near_rate: Pack
    curvature_rate: Pack


class Forces(NamedTuple):
    """About the centroid of the gross section."""

    axial: Pack
    moment: Pack
    axial_rate: Pack
    moment_rate: Pack


@inline
def sagging_shape(v: Variant, points: Table, s: Pack) -> Shape:
    slab = broadcast(0.0) if v.section.profile == RECTANGLE else law_at(law_of(v.section.slab), points, s)
    top, bottom = edge_distances(outline_of(v), points, s)
    steel = law_at(law_of(v.section.steel_area_top), points, s), law_at(law_of(v.section.steel_area), points, s)
    far_slab = slab if v.section.profile == BOX_PROFILE else broadcast(0.0)
    return Shape(broadcast(1.0), top + bottom, top, slab, far_slab, maximum(steel[0], 0.0), maximum(steel[1], 0.0))


@inline
def turned(sagging: Shape, side: Pack) -> Shape:
    up = side > 0.0
    centroid = where(up, sagging.centroid, sagging.depth - sagging.centroid)
    slabs = where(up, sagging.near_slab, sagging.far_slab), where(up, sagging.far_slab, sagging.near_slab)
    steel = where(up, sagging.near_steel, sagging.far_steel), where(up, sagging.far_steel, sagging.near_steel)
    return Shape(side, sagging.depth, centroid, slabs[0], slabs[1], steel[0], steel[1])


@inline
def first_element(shape: Shape) -> Shape:
    """Four copies of the first section."""
    side, depth, centroid, near_slab, far_slab, near_steel, far_steel = shape
    return Shape(
        first(side),
        first(depth),
        first(centroid),
        first(near_slab),
        first(far_slab),
        first(near_steel),
        first(far_steel),
    )


@inline
def bar_count(v: Variant) -> int:
    return 2 + int(v.section.layer_count)


@inline
def bars(v: Variant, shape: Shape, index: int) -> tuple[Pack, Pack]:
    """The depth and the area of a layer."""
    if index < 2:
        return (
            (broadcast(v.section.cover), shape.near_steel)
            if index == 0
            else (shape.depth - v.section.cover, shape.far_steel)
        )
    from_top = v.section.layers[index - 2].depth
    return where(shape.side > 0.0, from_top, shape.depth - from_top), broadcast(v.section.layers[index - 2].area)


@inline
def deepest_bar(v: Variant, shape: Shape) -> Pack:
    """With no steel, a depth so small that the limit on its strain never binds."""
    deepest = _SHALLOWEST * shape.depth
    for index in range(bar_count(v)):
        depth, area = bars(v, shape, index)
        deepest = maximum(deepest, where(area > 0.0, depth, 0.0))
    return deepest


@inline
def concrete_area(v: Variant, shape: Shape) -> Pack:
    return v.section.width * shape.depth - (v.section.width - web_width(v)) * (
        shape.depth - shape.near_slab - shape.far_slab
    )


@inline
def web_width(v: Variant) -> float:
    return v.section.width if v.section.profile == RECTANGLE else v.section.web


class _Sums(NamedTuple):
    """Over the depths at which the width steps: of y and y², and of uⁿ⁻¹ times z, z² and z³."""

    y1: Pack
    y2: Pack
    z1: Pack
    z2: Pack
    z3: Pack


@inline
def _with_step(sums: _Sums, m: Materials, step: float, y: Pack, start: Pack, rate: Pack) -> _Sums:
    z = maximum(y - start, 0.0)
    u = z * rate
    weight = step * z * (u if m.power == 2.0 else exp((m.power - 1.0) * log(maximum(u, TINY))))
    return _Sums(
        sums.y1 + step * y, sums.y2 + step * y * y, sums.z1 + weight, sums.z2 + weight * z, sums.z3 + weight * z * z
    )


@inline
def concrete_forces(v: Variant, m: Materials, shape: Shape, plane: Plane) -> Forces:
    """About the near face. σ = fcd·(1 − uⁿ), with u = 1 − ε/εc2 growing linearly in z, the depth below εc2."""
    radius = 1.0 / plane.curvature
    zero = broadcast(0.0)
    compressed = clip(plane.near * radius, 0.0, shape.depth)
    start = where(plane.near > 0.0, (plane.near - m.peak_strain) * radius, 0.0)
    rate = plane.curvature * (1.0 / m.peak_strain)
    sums = _with_step(_Sums(zero, zero, zero, zero, zero), m, v.section.width, compressed, start, rate)
    sums = _with_step(sums, m, -v.section.width, zero, start, rate)
    if v.section.profile != RECTANGLE:
        sums = _with_step(
            sums, m, v.section.web - v.section.width, clip(shape.depth - shape.far_slab, 0.0, compressed), start, rate
        )
        sums = _with_step(sums, m, v.section.width - v.section.web, clip(shape.near_slab, 0.0, compressed), start, rate)
    k0 = sums.z1 * (1.0 / m.power)
    k1 = sums.z2 * (1.0 / (m.power + 1.0))
    k2 = sums.z3 * (1.0 / (m.power + 2.0))
    strain_rate = plane.near_rate - start * plane.curvature_rate
    stiffness = m.fcd * m.power / m.peak_strain
    axial_rate = stiffness * (k0 * strain_rate - k1 * plane.curvature_rate)
    moment_rate = start * axial_rate + stiffness * (k1 * strain_rate - k2 * plane.curvature_rate)
    return Forces(
        m.fcd * (sums.y1 - rate * k1), m.fcd * (0.5 * sums.y2 - rate * (k2 + start * k1)), axial_rate, moment_rate
    )


@apart
def _concrete_either_way(v: Variant, m: Materials, shape: Shape, plane: Plane) -> Forces:
    """An element whose curvature is negative is integrated from its far face."""
    back = plane.curvature < 0.0
    h = shape.depth
    reach, sense = where(back, h, 0.0), where(back, -1.0, 1.0)
    slabs = where(back, shape.far_slab, shape.near_slab), where(back, shape.near_slab, shape.far_slab)
    seen = Shape(shape.side, h, shape.centroid, slabs[0], slabs[1], shape.near_steel, shape.far_steel)
    near = plane.near - reach * plane.curvature
    near_rate = plane.near_rate - reach * plane.curvature_rate
    axial, moment, axial_rate, moment_rate = concrete_forces(
        v, m, seen, Plane(near, sense * plane.curvature, near_rate, sense * plane.curvature_rate)
    )
    return Forces(axial, reach * axial + sense * moment, axial_rate, reach * axial_rate + sense * moment_rate)


@inline
def forces_of(v: Variant, m: Materials, shape: Shape, plane: Plane) -> Forces:
    """The curvature must not be zero."""
    if least(plane.curvature) < 0.0:  # rare, and kept out of the hot loops
        axial, first_moment, axial_rate, first_moment_rate = _concrete_either_way(v, m, shape, plane)
    else:
        axial, first_moment, axial_rate, first_moment_rate = concrete_forces(v, m, shape, plane)
    for index in range(bar_count(v)):
        depth, area = bars(v, shape, index)
        stress, modulus = steel_law(m, plane.near - plane.curvature * depth)
        force = area * stress
        force_rate = area * modulus * (plane.near_rate - plane.curvature_rate * depth)
        axial += force
        first_moment += force * depth
        axial_rate += force_rate
        first_moment_rate += force_rate * depth
    return Forces(
        axial, axial * shape.centroid - first_moment, axial_rate, axial_rate * shape.centroid - first_moment_rate
    )


@inline
def uniform_forces(v: Variant, shape: Shape, concrete_stress: float, steel_stress: Pack) -> tuple[Pack, Pack]:
    axial = concrete_stress * concrete_area(v, shape)
    moment = broadcast(0.0)
    for index in range(bar_count(v)):
        depth, area = bars(v, shape, index)
        axial += area * steel_stress
        moment += area * steel_stress * (shape.centroid - depth)
    return axial, moment


@inline
def face_limits(v: Variant, m: Materials, shape: Shape) -> tuple[Pack, Pack, Pack, Pack]:
    """Of the moment about the extrados, in tension and in compression; then those about the intrados."""
    strongest = broadcast(v.section.hardening * m.fyd)
    top = shape.centroid
    bottom = shape.depth - shape.centroid
    steel, steel_moment = uniform_forces(v, shape, 0.0, strongest)
    whole, whole_moment = uniform_forces(v, shape, m.fcd, strongest)
    return (
        steel * top - steel_moment,
        whole * top - whole_moment,
        steel * bottom + steel_moment,
        whole * bottom + whole_moment,
    )
