"""A load effect is one combination a·M + b·N + c·Q in every section. It has a block of rows in a table.

The first load effects have limits, and together make the section's domain: exactly, if it is a polygon; or else an
inscribed polygon, which is on the safe side.
"""

import math

from ..core.jit import Table, apart, inline
from ..core.simd import NARROW, Pack, broadcast, fetch, maximum, minimum, store
from ..core.variant import Variant
from ..geometry.laws import is_given
from ..geometry.table import CRUSHING_LIMIT, LEVER, TENSION_LIMIT
from .lens import ECCENTRIC, FRICTION

# Rows of a load effect: its weights; its limits; its range under the live loads; and that under one moving load so far.
MOMENT, AXIAL, SHEAR, LOWER, UPPER, LEAST, GREATEST, MOVING_LEAST, MOVING_GREATEST, EFFECT_ROWS = range(10)
CHORDS = 24
MOST_LIMITED = 2 * CHORDS + 3


@inline
def put_effect(g: Table, effect: int, j: int, moment: Pack, axial: Pack, shear: Pack, lower: Pack, upper: Pack) -> None:
    row = effect * EFFECT_ROWS
    store(g, row + MOMENT, j, moment)
    store(g, row + AXIAL, j, axial)
    store(g, row + SHEAR, j, shear)
    store(g, row + LOWER, j, lower)
    store(g, row + UPPER, j, upper)
    store(g, row + LEAST, j, 0.0)
    store(g, row + GREATEST, j, 0.0)
    store(g, row + MOVING_LEAST, j, 0.0)
    store(g, row + MOVING_GREATEST, j, 0.0)


@inline
def reading(g: Table, row: int, j: int, moment: Pack, axial: Pack, shear: Pack) -> Pack:
    return fetch(g, row + MOMENT, j) * moment + fetch(g, row + AXIAL, j) * axial + fetch(g, row + SHEAR, j) * shear


@inline
def widen(g: Table, row: int, j: int, low: Pack, high: Pack) -> None:
    """Add a load that may be absent, and whose effect lies between these."""
    store(g, row + LEAST, j, fetch(g, row + LEAST, j) + minimum(low, 0.0))
    store(g, row + GREATEST, j, fetch(g, row + GREATEST, j) + maximum(high, 0.0))


@inline
def chord_end(k: int) -> float:
    """From 0 to 1, closer together at the ends, where a domain's tips are."""
    return 0.5 - 0.5 * math.cos(math.pi * k / CHORDS)


@apart
def set_polygon_effects(v: Variant, s: Table, columns: int, g: Table, chords: int) -> int:
    """From the strength rows of a rhombus, or of a lens with this many chords a side. Returns their number."""
    one = broadcast(1.0)
    zero = broadcast(0.0)
    count = 2 + chords + 2 * is_given(v.section.friction)
    for j in range(0, columns, NARROW):
        lever = fetch(s, LEVER, j)
        tip = fetch(s, TENSION_LIMIT, j)
        crushing = fetch(s, CRUSHING_LIMIT, j)
        middle = fetch(s, ECCENTRIC, j) if v.section.has_joints else zero
        put_effect(g, 0, j, one, middle + lever, zero, -crushing, tip)
        put_effect(g, 1, j, one, middle - lever, zero, -tip, crushing)
        for k in range(chords):
            a = chord_end(k)
            b = chord_end(k + 1)
            length = tip + crushing
            slope = 1.0 - a - b
            lower, upper = slope * tip - (1.0 - a) * (1.0 - b) * length, slope * tip + a * b * length
            put_effect(g, 2 + k, j, one, middle + slope * lever, zero, lower, upper)
        for k in range(2 + chords, count):
            put_effect(
                g, k, j, zero, fetch(s, FRICTION, j) * lever, lever if k % 2 else -lever, broadcast(-math.inf), zero
            )
    return count
