"""A pier or a buttress: a skewback on equal courses. Its joints are level, and are read from the top down.

A skewback is the quadrilateral between the top of the pier and the extrados springings on its two sides.
"""

import math
from typing import NamedTuple

from ..arch.table import BED_X, BED_Y, COS, FRACTION, ROLE, SECTION, SIN, U, X, Y
from ..core.jit import apart, inline
from ..core.simd import LANES, spread
from ..core.variant import Variant
from ..sections.lens import store_lens
from .tables import BLOCK_WEIGHT, LAST_PANEL, Blocks

Point = tuple[float, float]


class Pier(NamedTuple):
    """Its x counts from the origin of its chain."""

    left: float
    thickness: float
    height: float
    left_shoulder: Point
    right_shoulder: Point


@inline
def _skewback(pier: Pier) -> tuple[float, float, float]:
    """Its area, ∫x dA and ∫y dA: two triangles from its lower left corner."""
    right, (ax, ay), (bx, by) = pier.left + pier.thickness, pier.right_shoulder, pier.left_shoulder
    lower, upper = 0.5 * pier.thickness * ay, 0.5 * ((ax - pier.left) * by - (bx - pier.left) * ay)
    times_x = lower * (pier.left + right + ax) + upper * (pier.left + ax + bx)
    return lower + upper, times_x / 3.0, (lower * ay + upper * (ay + by)) / 3.0


@apart
def add_pier(v: Variant, b: Blocks, first: int, pier: Pier, bed_x: float, last_panel: int) -> int:
    """Its joints, from the column `first`. Returns the one past them."""
    t, courses, per_area = b.joints, int(v.viaduct.courses), v.section.unit_weight * v.section.width
    middle, step, strength = pier.left + 0.5 * pier.thickness, pier.height / courses, v.section.compressive_strength
    for course in range(courses + 1 + LANES):
        j, y = first + course, -step * min(course, courses)
        t[U, j], t[ROLE, j], t[X, j], t[Y, j], t[FRACTION, j] = -1e3, SECTION, middle, y, 0.0
        t[COS, j], t[SIN, j], b.loads[LAST_PANEL, j] = 0.0, -1.0, last_panel
        t[BED_X, j], t[BED_Y, j] = bed_x, pier.right_shoulder[1]
        area = pier.thickness * step
        block = (area, area * middle, area * (y + 0.5 * step)) if course else _skewback(pier)
        for part in range(3):
            b.loads[BLOCK_WEIGHT + part, j] = per_area * block[part]
    crushing = 0.5 * pier.thickness**2 * v.section.width * strength if strength > 0.0 else math.inf
    for j in range(first, first + courses + 1 + LANES, LANES):
        friction = v.section.friction if v.section.friction > 0.0 else 0.0
        store_lens(t, j, spread(0.5 * pier.thickness), spread(0.0), spread(crushing), friction)
    return first + courses + 1
