"""A pier or a buttress: a skewback on courses of equal height. Its joints are level, and are read from the top down.

A skewback is the quadrilateral between the top of the pier and the extrados springings on its two sides.
"""

import math
from typing import NamedTuple

from ...core.jit import apart, inline
from ...core.simd import NARROW, broadcast
from ...core.variant import Variant
from ...geometry.piers import PierSize
from ...geometry.table import BED_X, BED_Y, COS, FRACTION, ROLE, SECTION, SIN, U, X, Y
from ...sections.lens import store_lens
from ...sections.masonry import least_of
from .tables import BLOCK_WEIGHT, LAST_PANEL, Blocks

Point = tuple[float, float]
_OFF_THE_AXIS = -1e3  # the u of a joint in a pier, which is that of no span


class Pier(NamedTuple):
    """Its x counts from the origin of its chain."""

    left: float
    size: PierSize
    left_shoulder: Point
    right_shoulder: Point


@inline
def _skewback(pier: Pier) -> tuple[float, float, float]:
    """Its area, ∫x dA and ∫y dA: two triangles from its lower left corner."""
    right, level = pier.left + pier.size.thickness, pier.size.level
    ax, ay = pier.right_shoulder[0], pier.right_shoulder[1] - level
    bx, by = pier.left_shoulder[0], pier.left_shoulder[1] - level
    lower = 0.5 * pier.size.thickness * ay
    upper = 0.5 * ((ax - pier.left) * by - (bx - pier.left) * ay)
    times_x = lower * (pier.left + right + ax) + upper * (pier.left + ax + bx)
    return lower + upper, times_x / 3.0, (lower * ay + upper * (ay + by)) / 3.0 + (lower + upper) * level


@apart
def add_pier(v: Variant, b: Blocks, first: int, pier: Pier, bed_x: float, last_panel: int) -> int:
    """Its joints, from the column `first`. Returns the one past them."""
    t = b.sections
    courses = int(v.viaduct.courses)
    per_area = v.section.unit_weight * v.section.width
    size = pier.size
    middle = pier.left + 0.5 * size.thickness
    step, taper = size.height / courses, (size.base_thickness - size.thickness) / courses
    strength, friction = (
        least_of(v.section.compressive_strength, b.points, math.inf),
        least_of(v.section.friction, b.points, 0.0),
    )
    for course in range(courses + 1 + NARROW):
        j = first + course
        y, thickness = size.level - step * min(course, courses), size.thickness + taper * min(course, courses)
        t[U, j] = _OFF_THE_AXIS
        t[ROLE, j] = SECTION
        t[X, j] = middle
        t[Y, j] = y
        t[FRACTION, j] = 0.0
        t[COS, j] = 0.0
        t[SIN, j] = -1.0
        b.loads[LAST_PANEL, j] = last_panel
        t[BED_X, j] = bed_x
        t[BED_Y, j] = pier.right_shoulder[1]
        area = (thickness - 0.5 * taper) * step
        block = (
            (area, area * middle, area * (y + 0.5 * step) - taper * step * step / 12.0) if course else _skewback(pier)
        )
        for part in range(3):
            b.loads[BLOCK_WEIGHT + part, j] = per_area * block[part]
        crushing = broadcast(0.5 * thickness**2 * v.section.width * strength)
        store_lens(t, j, broadcast(0.5 * thickness), broadcast(0.0), crushing, broadcast(friction), broadcast(0.0))
    return first + courses + 1
