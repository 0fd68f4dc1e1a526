"""The polygon inside a reinforced section's domain, for first yield and shakedown: chords between ultimate states."""

import math

from ...core.jit import Table, apart
from ...core.simd import NARROW, broadcast, fetch, greatest, maximum, store
from ...core.variant import Variant
from ...geometry.table import FRACTION, LEVER
from ..effects import CHORDS, chord_end, put_effect
from .materials import materials_of
from .stresses import face_limits, sagging_shape, turned
from .ultimate import resistance_at, tips_of


@apart
def set_reinforced_effects(v: Variant, points: Table, s: Table, columns: int, g: Table) -> float:
    """Returns the size of their limits."""
    m = materials_of(v)
    one = broadcast(1.0)
    zero = broadcast(0.0)
    strongest = broadcast(0.0)
    for j in range(0, columns, NARROW):
        sagging = sagging_shape(v, points, fetch(s, FRACTION, j))
        limits = face_limits(v, m, sagging)
        lever = 0.5 * sagging.depth
        store(s, LEVER, j, lever)
        strongest = maximum(strongest, limits[1])
        put_effect(g, 0, j, one, sagging.centroid, zero, -limits[1], limits[0])
        put_effect(g, 1, j, one, sagging.centroid - sagging.depth, zero, -limits[2], limits[3])
        for sense in range(2):
            shape = turned(sagging, -one if sense else one)
            tips = tips_of(v, m, shape)
            tau = broadcast(0.5)
            axial, moment = tips.low, tips.low_moment
            for k in range(CHORDS):
                tau, end = resistance_at(v, m, shape, tips, tips.low + chord_end(k + 1) * (tips.high - tips.low), tau)
                slope = (end.moment - moment) / (end.axial - axial)
                limit = maximum(moment - slope * axial, 0.0)
                put_effect(g, 3 + sense * CHORDS + k, j, shape.side, slope, zero, broadcast(-math.inf), limit)
                axial, moment = end.axial, end.moment
        put_effect(g, 2, j, zero, lever, zero, -lever * tips.high, -lever * tips.low)
    return greatest(strongest)
