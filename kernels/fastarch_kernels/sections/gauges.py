"""A gauge reads one combination a·M + b·N + c·Q in every section. It is a block of rows in a table of gauges.

The first gauges have limits, and together make the section's domain: exactly, if it is a polygon; or else an
inscribed polygon, which is on the safe side.
"""

import math

from ..arch.table import CRUSHING_LIMIT, LEVER, TENSION_LIMIT
from ..core.jit import Table, apart, inline
from ..core.simd import LANES, Pack, load, maximum, minimum, spread, store
from ..core.variant import Variant

# Rows of a gauge: its weights; its limits; its range under the live loads; and that under one moving load so far.
MOMENT, AXIAL, SHEAR, LOWER, UPPER, LEAST, GREATEST, MOVING_LEAST, MOVING_GREATEST, GAUGE_ROWS = range(10)
CHORDS = 24
MOST_LIMITED = 2 * CHORDS + 3


@inline
def put_gauge(g: Table, gauge: int, j: int, moment: Pack, axial: Pack, shear: Pack, lower: Pack, upper: Pack) -> None:
    row = gauge * GAUGE_ROWS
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
    return load(g, row + MOMENT, j) * moment + load(g, row + AXIAL, j) * axial + load(g, row + SHEAR, j) * shear


@inline
def widen(g: Table, row: int, j: int, low: Pack, high: Pack) -> None:
    """Add a load that may be absent, and whose effect lies between these."""
    store(g, row + LEAST, j, load(g, row + LEAST, j) + minimum(low, 0.0))
    store(g, row + GREATEST, j, load(g, row + GREATEST, j) + maximum(high, 0.0))


@inline
def chord_end(k: int) -> float:
    """From 0 to 1, closer together at the ends, where a domain's tips are."""
    return 0.5 - 0.5 * math.cos(math.pi * k / CHORDS)


@apart
def set_polygon_gauges(v: Variant, s: Table, columns: int, g: Table, chords: int) -> int:
    """From the strength rows of a rhombus, or of a lens with this many chords a side. Returns their number."""
    one, zero, count = spread(1.0), spread(0.0), 2 + chords + 2 * (v.section.friction > 0.0)
    for j in range(0, columns, LANES):
        lever, tip, crushing = load(s, LEVER, j), load(s, TENSION_LIMIT, j), load(s, CRUSHING_LIMIT, j)
        put_gauge(g, 0, j, one, lever, zero, -crushing, tip)
        put_gauge(g, 1, j, one, -lever, zero, -tip, crushing)
        for k in range(chords):
            a, b, length = chord_end(k), chord_end(k + 1), tip + crushing
            slope = 1.0 - a - b
            lower, upper = slope * tip - (1.0 - a) * (1.0 - b) * length, slope * tip + a * b * length
            put_gauge(g, 2 + k, j, one, slope * lever, zero, lower, upper)
        for k in range(2 + chords, count):
            put_gauge(g, k, j, zero, v.section.friction * lever, lever if k % 2 else -lever, spread(-math.inf), zero)
    return count
