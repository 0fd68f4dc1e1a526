"""The gross section, which gives weight and stiffness. The axis runs through its centroid.

It is a rectangle b × h less a void of width b − web and depth d: h − 2·slab in a box, h − slab in a T. So
A = b·h − (b − web)·d, and I = (b·h³ − (b − web)·d³)/12 about mid-depth; a T's is then moved to its centroid.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, inline
from ..core.simd import Pack, alike
from ..core.variant import RECTANGLE, TEE, Variant
from .laws import NO_LAW, Law, law_at, law_of

RIGID = 1e9  # area·span²/inertia of a section that does not stretch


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
    section = v.section
    if section.is_stated:
        return Outline(
            stated=True, tee=False, width=0.0, web=0.0, depth=law_of(section.area), slab=law_of(section.inertia)
        )
    solid = section.profile == RECTANGLE
    web = section.width if solid else section.web
    slab = NO_LAW if solid else law_of(section.slab)
    return Outline(False, section.profile == TEE, section.width, web, law_of(section.depth), slab)


@inline
def properties(outline: Outline, depth: Pack, slab: Pack) -> tuple[Pack, Pack, Pack, Pack]:
    """Area, inertia, depth, and how far the centroid lies above mid-depth; from the values of its two laws."""
    if outline.stated:
        return depth, slab, alike(depth, math.nan), alike(depth, 0.0)
    void = depth - (1.0 if outline.tee else 2.0) * slab
    missing = (outline.width - outline.web) * void
    area = outline.width * depth - missing
    inertia = (outline.width * depth * (depth * depth) - missing * (void * void)) * (1.0 / 12.0)
    if not outline.tee:
        return area, inertia, depth, alike(depth, 0.0)
    shift = 0.5 * slab * missing / area
    return area, inertia - 0.25 * missing * slab * slab - area * shift * shift, depth, shift


@inline
def area_and_inertia(outline: Outline, points: Table, s: Pack) -> tuple[Pack, Pack]:
    area, inertia, _, _ = properties(outline, law_at(outline.depth, points, s), law_at(outline.slab, points, s))
    return area, inertia


@inline
def edge_distances(outline: Outline, points: Table, s: Pack) -> tuple[Pack, Pack]:
    """From the centroid to the extrados and to the intrados; NaN for a section with no depth."""
    _, _, depth, shift = properties(outline, law_at(outline.depth, points, s), law_at(outline.slab, points, s))
    return 0.5 * depth - shift, 0.5 * depth + shift
