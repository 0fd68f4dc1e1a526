"""The usual arch, faster: on a parabola the running sums of laws and patches are polynomials in s = x/span."""

from ..jit import Table, apart, inline, kernel
from ..packmath import clip
from ..simd import LANES, WIDE, Pack, last, load, minimum, ramp, running_sum, spread, sqrt, store, where, wide
from ..variant import EQUAL_LENGTH, EXACT, PARABOLA, PATCH_LOAD, Variant
from .axis import parabola_point
from .division import PANELS
from .forces import Resultant, add_forces, resultant_at
from .gross import area_and_inertia, outline_of, without_points
from .laws import Law, law_of
from .mesh import hinges_of
from .panels import gauss_rule
from .table import (
    COS,
    DEAD_AXIAL,
    DEAD_MOMENT,
    DEAD_SHEAR,
    DEAD_SUMS,
    FRACTION,
    KEPT,
    LIVE_AXIAL,
    LIVE_MOMENT,
    LIVE_SHEAR,
    LIVE_SUMS,
    SIN,
    Frame,
    X,
    Y,
)

Cubic = tuple[float, float, float]


@inline
def is_plain_parabola(v: Variant, points: Table) -> bool:
    """It has only its regular sections, and they are close enough to integrate its own weight."""
    plain = v.arch.shape == PARABOLA and v.analysis.scheme == EXACT and v.loads.pressure == 0.0 and points.shape[1] == 0
    plain &= v.arch.division != EQUAL_LENGTH
    for index in range(int(v.loads.local_count)):
        plain &= v.loads.local[index].type == PATCH_LOAD
    fine = v.section.unit_weight == 0.0 or v.arch.segments >= PANELS * max(1.0, v.arch.rise / v.arch.span)
    return plain and fine and (int(v.arch.segments) % 2 == 0 or not hinges_of(v)[1])


@inline
def _put(t: Table, row: int, j: int, sums: Resultant) -> None:
    store(t, row, j, sums.first_moment)
    store(t, row + 1, j, sums.vertical)
    store(t, row + 2, j, sums.horizontal)


@inline
def _plus(a: Resultant, b: Resultant) -> Resultant:
    return Resultant(a.first_moment + b.first_moment, a.vertical + b.vertical, a.horizontal + b.horizontal)


@kernel
def _start_sums_with_own_weight(v: Variant, points: Table, t: Table, columns: int) -> None:
    outline, span, rise, offset, step = (
        without_points(outline_of(v)),
        v.arch.span,
        v.arch.rise,
        v.arch.offset,
        1.0 / v.arch.segments,
    )
    density, seismic = v.section.unit_weight * step, v.loads.seismic
    skew_factor = 0.0 if v.section.is_stated else 8.0 * rise * span
    weight, times_x, times_y = spread(0.0), spread(0.0), spread(0.0)
    for j in range(0, columns, LANES):
        share, share_x, share_y = spread(0.0), spread(0.0), spread(0.0)
        for node in range(3 if density else 0):
            place, part = gauss_rule(node)
            s = load(t, FRACTION, j) - place * step
            p = parabola_point(span, rise, offset, s)
            area, inertia = area_and_inertia(outline, points, s)
            speed_squared = span * span + p.dy * p.dy
            speed = part * sqrt(speed_squared)
            mass, skew = area * speed, skew_factor * inertia * speed / (speed_squared * speed_squared)
            share, share_x, share_y = (
                share + mass,
                share_x + mass * p.x - skew * p.dy,
                share_y + mass * p.y + skew * span,
            )
        inside = where(ramp(j) > 0.0, where(ramp(j) < columns, density, 0.0), 0.0)
        weight = last(weight) + running_sum(inside * share)
        times_x = last(times_x) + running_sum(inside * share_x)
        times_y = last(times_y) + running_sum(inside * share_y)
        _put(t, DEAD_SUMS, j, Resultant(times_x, weight, spread(0.0)))
        _put(t, LIVE_SUMS, j, Resultant(seismic * times_y, spread(0.0), seismic * weight))


@kernel
def _add_patch(v: Variant, index: int, row: int, vertical: float, horizontal: float, t: Table, columns: int) -> None:
    span, slope, bend = v.arch.span, v.arch.offset + 4.0 * v.arch.rise, -4.0 * v.arch.rise
    start, stop = v.loads.local[index].start / span, v.loads.local[index].stop / span
    for j in range(0, columns, LANES):
        s = clip(load(t, FRACTION, j), start, stop)
        run, middle = span * (s - start), 0.5 * (s + start)
        height = slope * middle + bend * (s * s + s * start + start * start) * (1.0 / 3.0)
        patch = Resultant(run * (vertical * span * middle + horizontal * height), run * vertical, run * horizontal)
        _put(t, row, j, _plus(resultant_at(t, row, j), patch))


@kernel
def _add_weight_and_patches(v: Variant, points: Table, t: Table, columns: int) -> tuple[float, float]:
    """Returns the sizes of their dead and their live forces."""
    _start_sums_with_own_weight(v, points, t, columns)
    for index in range(int(v.loads.local_count)):
        vertical, horizontal, dead = (
            v.loads.local[index].vertical,
            v.loads.local[index].horizontal,
            v.loads.local[index].dead,
        )
        _add_patch(v, index, DEAD_SUMS if dead else LIVE_SUMS, vertical, horizontal, t, columns)
        if dead and v.loads.seismic:
            _add_patch(v, index, LIVE_SUMS, 0.0, v.loads.seismic * vertical, t, columns)
    return add_forces(t, DEAD_SUMS, DEAD_MOMENT, columns, v.arch.span), add_forces(
        t, LIVE_SUMS, LIVE_MOMENT, columns, v.arch.span
    )


@inline
def _resultant_terms(law: Law, span: float) -> Cubic:
    """The load to the left of s, by powers of s from the first."""
    return span * law.constant, span * law.linear * 0.5, span * law.square * (1.0 / 3.0)


@inline
def _cubic(q: Cubic, s: Pack) -> Pack:
    return s * (q[0] + s * (q[1] + s * q[2]))


@inline
def _size(q: Cubic) -> float:
    return abs(q[0]) + abs(q[1]) + abs(q[2])


@inline
def _store_shear(t: Table, columns: int, g: Cubic, p: Cubic, w: Cubic) -> None:
    for j in range(0, columns, LANES):
        s, cosine = load(t, FRACTION, j), load(t, COS, j)
        store(t, DEAD_SHEAR, j, -_cubic(g, s) * cosine)
        store(t, LIVE_SHEAR, j, -_cubic(p, s) * cosine - _cubic(w, s) * load(t, SIN, j))


@inline
def _lay_out_span(t: Table, segments: float, span: float, g: Cubic, lasting: bool) -> None:
    """The rows that the rise does not change, which the last variant may have left in the table."""
    if (
        t[KEPT, 0] == segments
        and t[KEPT, 1] == span
        and t[KEPT, 2] == g[0]
        and t[KEPT, 3] == g[1]
        and t[KEPT, 4] == g[2]
    ):
        t[KEPT, 0] *= lasting
        return
    t[KEPT, 0], t[KEPT, 1], t[KEPT, 2], t[KEPT, 3], t[KEPT, 4] = segments * lasting, span, g[0], g[1], g[2]
    moment, step = (-0.5 * span * g[0], (-1.0 / 3.0) * span * g[1], -0.25 * span * g[2]), 1.0 / segments
    for j in range(0, int(segments) + 1 + LANES, LANES):
        s = minimum(ramp(j), segments) * step
        store(t, FRACTION, j, s)
        store(t, X, j, span * s)
        store(t, DEAD_MOMENT, j, s * _cubic(moment, s))


@apart
def lay_out_parabola(v: Variant, points: Table, t: Table, with_shear: bool) -> Frame:
    span, rise, offset, segments = v.arch.span, v.arch.rise, v.arch.offset, v.arch.segments
    g, p = _resultant_terms(law_of(v.loads.dead), span), _resultant_terms(law_of(v.loads.vertical), span)
    w = _resultant_terms(law_of(v.loads.horizontal), span)
    w = (w[0] + v.loads.seismic * g[0], w[1] + v.loads.seismic * g[1], w[2] + v.loads.seismic * g[2])
    # The live moment −∫V dx − ∫T dy, by powers of s from the second.
    slope, bend = offset + 4.0 * rise, -8.0 * rise
    l2, l3 = -0.5 * (span * p[0] + slope * w[0]), (-1.0 / 3.0) * (span * p[1] + slope * w[1] + bend * w[0])
    l4, l5 = -0.25 * (span * p[2] + slope * w[2] + bend * w[1]), -0.2 * bend * w[2]
    # The live axial force V·dy − T·dx times ds/du, by powers of s from the first.
    n = (slope * p[0] - span * w[0], slope * p[1] + bend * p[0] - span * w[1], slope * p[2] + bend * p[1] - span * w[2])
    n4, columns, more = bend * p[2], int(segments) + 1, v.section.unit_weight or v.loads.local_count
    _lay_out_span(t, segments, span, g, not more)
    for j in range(0, columns, WIDE):
        s = load(t, FRACTION, wide(j))
        dy = slope + bend * s
        slowness = 1.0 / sqrt(span * span + dy * dy)
        sine = dy * slowness
        store(t, Y, j, s * (slope + 0.5 * bend * s))
        store(t, COS, j, span * slowness)
        store(t, SIN, j, sine)
        store(t, DEAD_AXIAL, j, _cubic(g, s) * sine)
        store(t, LIVE_AXIAL, j, s * (n[0] + s * (n[1] + s * (n[2] + s * n4))) * slowness)
        store(t, LIVE_MOMENT, j, s * s * (l2 + s * (l3 + s * (l4 + s * l5))))
    height = rise + abs(offset)
    dead_size, live_size = span * _size(g), span * _size(p) + (span + height) * _size(w)
    if with_shear or more:
        _store_shear(t, columns, g, p, w)
    if more:
        more_dead, more_live = _add_weight_and_patches(v, points, t, columns)
        dead_size, live_size = dead_size + more_dead, live_size + more_live
    return Frame(columns, columns // 2, span, height, dead_size, live_size)
