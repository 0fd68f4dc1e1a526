"""The gross section, which gives weight and stiffness. The axis runs through its centroid."""

import math
from typing import NamedTuple

from ..jit import Table, inline
from ..simd import Pack, spread
from ..variant import BOX, PLASTIC, RC, RECTANGLE, TEE, Variant
from .laws import Law, as_parabola, law_at, law_of


class Outline(NamedTuple):
    """A web with two flanges, or with the top one alone; or, if `stated`, two laws that are area and inertia."""

    stated: bool
    tee: bool
    width: float
    web: float
    depth: Law
    slab: Law


@inline
def outline_of(v: Variant) -> Outline:
    if v.kind == PLASTIC:
        return Outline(True, False, 0.0, 0.0, law_of(v.area), law_of(v.inertia))
    if v.kind == BOX or (v.kind == RC and v.profile != RECTANGLE):
        return Outline(False, v.profile == TEE, v.width, v.web, law_of(v.depth), law_of(v.slab))
    return Outline(False, False, v.width, v.width, law_of(v.depth), Law(0.0, 0.0, 0.0, 0.0, 0, 0))


@inline
def without_points(outline: Outline) -> Outline:
    depth, slab = as_parabola(outline.depth), as_parabola(outline.slab)
    return Outline(outline.stated, outline.tee, outline.width, outline.web, depth, slab)


@inline
def _properties(outline: Outline, points: Table, s: Pack) -> tuple[Pack, Pack, Pack, Pack]:
    """Area, inertia, depth, and how far the centroid lies above mid-depth."""
    depth, slab = law_at(outline.depth, points, s), law_at(outline.slab, points, s)
    if outline.stated:
        return depth, slab, spread(math.nan), spread(0.0)
    void = depth - (1.0 if outline.tee else 2.0) * slab
    missing = (outline.width - outline.web) * void
    area = outline.width * depth - missing
    inertia = (outline.width * depth * depth * depth - missing * void * void) * (1.0 / 12.0)
    if not outline.tee:
        return area, inertia, depth, spread(0.0)
    shift = 0.5 * slab * missing / area
    return area, inertia - 0.25 * missing * slab * slab - area * shift * shift, depth, shift


@inline
def area_and_inertia(outline: Outline, points: Table, s: Pack) -> tuple[Pack, Pack]:
    area, inertia, _, _ = _properties(outline, points, s)
    return area, inertia


@inline
def edge_distances(outline: Outline, points: Table, s: Pack) -> tuple[Pack, Pack]:
    """From the centroid to the extrados and to the intrados; NaN for a section with no depth."""
    _, _, depth, shift = _properties(outline, points, s)
    return 0.5 * depth - shift, 0.5 * depth + shift
