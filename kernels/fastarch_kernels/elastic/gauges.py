"""A gauge reads one combination a·M + b·N + c·Q in every section. It is a block of rows in a table of gauges.

The first gauges have limits, and together make the section's domain: exactly, if it is a polygon; or else an
inscribed polygon, which is on the safe side.
"""

import math

from ..arch.table import CRUSHING_LIMIT, FRACTION, LEVER, TENSION_LIMIT, Frame
from ..concrete.materials import materials_of
from ..concrete.stresses import face_limits, sagging_shape, turned
from ..concrete.ultimate import resistance_at, tips_of
from ..jit import Table, inline, kernel
from ..limit.lens import fill_lens
from ..limit.rhombus import fill_rhombus
from ..simd import LANES, Pack, greatest, load, maximum, minimum, spread, store
from ..variant import MASONRY, PARABOLIC, PLASTIC, RC, Variant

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


@kernel
def _set_reinforced_gauges(v: Variant, points: Table, s: Table, columns: int, g: Table) -> float:
    m, one, zero, strongest = materials_of(v), spread(1.0), spread(0.0), spread(0.0)
    for j in range(0, columns, LANES):
        sagging = sagging_shape(v, points, load(s, FRACTION, j))
        limits, lever = face_limits(v, m, sagging), 0.5 * sagging.depth
        store(s, LEVER, j, lever)
        strongest = maximum(strongest, limits[1])
        put_gauge(g, 0, j, one, sagging.centroid, zero, -limits[1], limits[0])
        put_gauge(g, 1, j, one, sagging.centroid - sagging.depth, zero, -limits[2], limits[3])
        for sense in range(2):
            shape = turned(sagging, -one if sense else one)
            tips, tau = tips_of(v, m, shape), spread(0.5)
            axial, moment = tips.low, tips.low_moment
            for k in range(CHORDS):
                tau, end = resistance_at(v, m, shape, tips, tips.low + chord_end(k + 1) * (tips.high - tips.low), tau)
                slope = (end.moment - moment) / (end.axial - axial)
                limit = maximum(moment - slope * axial, 0.0)
                put_gauge(g, 3 + sense * CHORDS + k, j, shape.side, slope, zero, spread(-math.inf), limit)
                axial, moment = end.axial, end.moment
        put_gauge(g, 2, j, zero, lever, zero, -lever * tips.high, -lever * tips.low)
    return greatest(strongest)


@kernel
def set_limit_gauges(v: Variant, points: Table, s: Table, frame: Frame, g: Table) -> tuple[int, float]:
    """The first two are the moments about the extrados and the intrados. Returns their number, and their size."""
    if v.kind == RC:
        return MOST_LIMITED, _set_reinforced_gauges(v, points, s, frame.columns, g)
    lens = v.kind == MASONRY or (v.kind == PLASTIC and v.interaction == PARABOLIC)
    strength = (fill_lens(v, points, s, frame) if lens else fill_rhombus(v, points, s, frame))[1]
    chords = CHORDS if lens and strength > 0.0 else 0
    one, zero, count = spread(1.0), spread(0.0), 2 + chords + 2 * (v.friction > 0.0)
    for j in range(0, frame.columns, LANES):
        lever, tip, crushing = load(s, LEVER, j), load(s, TENSION_LIMIT, j), load(s, CRUSHING_LIMIT, j)
        put_gauge(g, 0, j, one, lever, zero, -crushing, tip)
        put_gauge(g, 1, j, one, -lever, zero, -tip, crushing)
        for k in range(chords):
            a, b, length = chord_end(k), chord_end(k + 1), tip + crushing
            slope = 1.0 - a - b
            lower, upper = slope * tip - (1.0 - a) * (1.0 - b) * length, slope * tip + a * b * length
            put_gauge(g, 2 + k, j, one, slope * lever, zero, lower, upper)
        for k in range(2 + chords, count):
            put_gauge(g, k, j, zero, v.friction * lever, lever if k % 2 else -lever, spread(-math.inf), zero)
    return count, strength
