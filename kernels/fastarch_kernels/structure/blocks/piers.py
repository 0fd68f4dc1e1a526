"""A pier or a buttress: a skewback on equal courses. Its joints are level, and are read from the top down.

A skewback is the quadrilateral between the top of the pier and the extrados springings on its two sides.
"""

import math
from typing import NamedTuple

from ...core.jit import apart, inline
from ...core.simd import NARROW, broadcast
from ...core.variant import Variant
from ...geometry.table import BED_X, BED_Y, COS, FRACTION, ROLE, SECTION, SIN, U, X, Y
from ...sections.lens import store_lens
from .tables import BLOCK_WEIGHT, LAST_PANEL, Blocks

Point = tuple[float, float]
_OFF_THE_AXIS = -1e3  # the u of a joint in a pier, which is that of no span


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
    right = pier.left + pier.thickness
    ax, ay = pier.right_shoulder
    bx, by = pier.left_shoulder
    lower = 0.5 * pier.thickness * ay
    upper = 0.5 * ((ax - pier.left) * by - (bx - pier.left) * ay)
    times_x = lower * (pier.left + right + ax) + upper * (pier.left + ax + bx)
    return lower + upper, times_x / 3.0, (lower * ay + upper * (ay + by)) / 3.0


@apart
def add_pier(v: Variant, b: Blocks, first: int, pier: Pier, bed_x: float, last_panel: int) -> int:
    """Its joints, from the column `first`. Returns the one past them."""
    t = b.sections
    courses = int(v.viaduct.courses)
    per_area = v.section.unit_weight * v.section.width
    middle = pier.left + 0.5 * pier.thickness
    step = pier.height / courses
    strength = v.section.compressive_strength
    for course in range(courses + 1 + NARROW):
        j = first + course
        y = -step * min(course, courses)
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
        area = pier.thickness * step
        block = (area, area * middle, area * (y + 0.5 * step)) if course else _skewback(pier)
        for part in range(3):
            b.loads[BLOCK_WEIGHT + part, j] = per_area * block[part]
    crushing = 0.5 * pier.thickness**2 * v.section.width * strength if strength > 0.0 else math.inf
    for j in range(first, first + courses + 1 + NARROW, NARROW):
        friction = v.section.friction if v.section.friction > 0.0 else 0.0
        store_lens(t, j, broadcast(0.5 * pier.thickness), broadcast(0.0), broadcast(crushing), friction)
    return first + courses + 1
