"""The polygon inside a reinforced section's domain, for first yield and shakedown: chords between ultimate states."""

import math

from ...arch.table import FRACTION, LEVER
from ...core.jit import Table, apart
from ...core.simd import LANES, greatest, load, maximum, spread, store
from ...core.variant import Variant
from ..gauges import CHORDS, chord_end, put_gauge
from .materials import materials_of
from .stresses import face_limits, sagging_shape, turned
from .ultimate import resistance_at, tips_of


@apart
def set_reinforced_gauges(v: Variant, points: Table, s: Table, columns: int, g: Table) -> float:
    """Returns the size of their limits."""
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
