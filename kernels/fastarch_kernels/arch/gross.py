"""Area and second moment of the gross section, which give weight and stiffness."""

import math
from typing import NamedTuple

from ..jit import Table, inline
from ..simd import Pack
from ..variant import BOX, PLASTIC, Variant
from .laws import Law, as_parabola, law_at, law_of


class Outline(NamedTuple):
    """A web with two flanges; or, if `stated`, a section whose two laws are its area and inertia."""

    stated: bool
    width: float
    web: float
    depth: Law
    slab: Law


@inline
def outline_of(v: Variant) -> Outline:
    if v.kind == PLASTIC:
        return Outline(True, 0.0, 0.0, law_of(v.area), law_of(v.inertia))
    return Outline(False, v.width, v.web if v.kind == BOX else v.width, law_of(v.depth), law_of(v.slab))


@inline
def without_points(outline: Outline) -> Outline:
    return Outline(outline.stated, outline.width, outline.web, as_parabola(outline.depth), as_parabola(outline.slab))


@inline
def area_and_inertia(outline: Outline, points: Table, s: Pack) -> tuple[Pack, Pack]:
    depth, slab = law_at(outline.depth, points, s), law_at(outline.slab, points, s)
    if outline.stated:
        return depth, slab
    void, void_width = depth - 2.0 * slab, outline.width - outline.web
    area = outline.web * depth + 2.0 * void_width * slab
    return area, (outline.width * depth * depth * depth - void_width * void * void * void) * (1.0 / 12.0)


@inline
def edge_distances(outline: Outline, points: Table, s: Pack) -> tuple[Pack, Pack]:
    """From the centroid to the extrados and to the intrados; NaN for a section with no depth."""
    half = (math.nan if outline.stated else 0.5) * law_at(outline.depth, points, s)
    return half, half
