"""A parabola with no weight of its own, under laws alone: all its forces are polynomials in s = x/span."""

from ..jit import Table, apart, inline
from ..simd import LANES, WIDE, load, minimum, ramp, sqrt, store, wide
from ..variant import EQUAL_LENGTH, EXACT, PARABOLA, Variant
from .laws import Cubic, cubic_at, law_of, moment_terms, resultant_terms, size_of_terms, sway_of
from .mesh import hinges_of
from .table import (
    COS,
    DEAD_AXIAL,
    DEAD_MOMENT,
    DEAD_SHEAR,
    FRACTION,
    KEPT,
    LIVE_AXIAL,
    LIVE_MOMENT,
    LIVE_SHEAR,
    SIN,
    Frame,
    X,
    Y,
)


@inline
def is_bare_parabola(v: Variant) -> bool:
    bare = (
        v.section.unit_weight == 0.0 and v.loads.local_count == 0.0 and v.loads.pressure == 0.0 and v.law_points == 0.0
    )
    regular = v.arch.division != EQUAL_LENGTH and (int(v.arch.segments) % 2 == 0 or not hinges_of(v)[1])
    return bare and regular and v.arch.shape == PARABOLA and v.analysis.scheme == EXACT


@inline
def sway_moment_terms(w: Cubic, rise: float, offset: float) -> tuple[float, Cubic]:
    """The moment −∫T dy of a horizontal law, over s²: its constant, and the rest."""
    slope, bend = offset + 4.0 * rise, -8.0 * rise
    rest = (-1.0 / 3.0) * (slope * w[1] + bend * w[0]), -0.25 * (slope * w[2] + bend * w[1]), -0.2 * bend * w[2]
    return -0.5 * slope * w[0], rest


@inline
def _store_shear(t: Table, columns: int, g: Cubic, p: Cubic, w: Cubic) -> None:
    for j in range(0, columns, LANES):
        s, cosine = load(t, FRACTION, j), load(t, COS, j)
        store(t, DEAD_SHEAR, j, -cubic_at(g, s) * cosine)
        store(t, LIVE_SHEAR, j, -cubic_at(p, s) * cosine - cubic_at(w, s) * load(t, SIN, j))


@inline
def _lay_out_span(t: Table, segments: float, span: float, g: Cubic) -> None:
    """The rows that the rise does not change, which the last variant may have left in the table."""
    if (
        t[KEPT, 0] == segments
        and t[KEPT, 1] == span
        and t[KEPT, 2] == g[0]
        and t[KEPT, 3] == g[1]
        and t[KEPT, 4] == g[2]
    ):
        return
    t[KEPT, 0], t[KEPT, 1], t[KEPT, 2], t[KEPT, 3], t[KEPT, 4] = segments, span, g[0], g[1], g[2]
    moment, step = moment_terms(g, span), 1.0 / segments
    for j in range(0, int(segments) + 1 + LANES, LANES):
        s = minimum(ramp(j), segments) * step
        store(t, FRACTION, j, s)
        store(t, X, j, span * s)
        store(t, DEAD_MOMENT, j, s * cubic_at(moment, s))


@apart
def lay_out_parabola(v: Variant, t: Table, with_shear: bool) -> Frame:
    span, rise, offset, segments = v.arch.span, v.arch.rise, v.arch.offset, v.arch.segments
    g, p = resultant_terms(law_of(v.loads.dead), span), resultant_terms(law_of(v.loads.vertical), span)
    w = resultant_terms(sway_of(v), span)
    # The live moment −∫V dx − ∫T dy, by powers of s from the second.
    slope, bend = offset + 4.0 * rise, -8.0 * rise
    down, (first, rest) = moment_terms(p, span), sway_moment_terms(w, rise, offset)
    l2, l3, l4, l5 = down[0] + first, down[1] + rest[0], down[2] + rest[1], rest[2]
    # The live axial force V·dy − T·dx times ds/du, by powers of s from the first.
    n = (slope * p[0] - span * w[0], slope * p[1] + bend * p[0] - span * w[1], slope * p[2] + bend * p[1] - span * w[2])
    n4, columns = bend * p[2], int(segments) + 1
    _lay_out_span(t, segments, span, g)
    for j in range(0, columns, WIDE):
        s = load(t, FRACTION, wide(j))
        dy = slope + bend * s
        slowness = 1.0 / sqrt(span * span + dy * dy)
        sine = dy * slowness
        store(t, Y, j, s * (slope + 0.5 * bend * s))
        store(t, COS, j, span * slowness)
        store(t, SIN, j, sine)
        store(t, DEAD_AXIAL, j, cubic_at(g, s) * sine)
        store(t, LIVE_AXIAL, j, s * (n[0] + s * (n[1] + s * (n[2] + s * n4))) * slowness)
        store(t, LIVE_MOMENT, j, s * s * (l2 + s * (l3 + s * (l4 + s * l5))))
    height = rise + abs(offset)
    dead_size, live_size = span * size_of_terms(g), span * size_of_terms(p) + (span + height) * size_of_terms(w)
    if with_shear:
        _store_shear(t, columns, g, p, w)
    return Frame(columns, columns // 2, span, height, dead_size, live_size)
