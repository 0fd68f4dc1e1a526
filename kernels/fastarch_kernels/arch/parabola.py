"""The usual arch, faster: on a parabola the running sums of laws and patches are polynomials in s = x/span."""

from ..jit import Table, inline, kernel
from ..packmath import clip, last
from ..simd import LANES, Pack, greatest, load, maximum, minimum, ramp, running_sum, spread, sqrt, store, where
from ..variant import (
    EXACT,
    HORIZONTAL,
    IS_DEAD,
    PARABOLA,
    PATCH_LOAD,
    PLASTIC,
    START,
    STOP,
    TYPE,
    VERTICAL,
    Variant,
)
from .axis import parabola_point
from .forces import Resultant, resultant_at, store_forces
from .gross import area_and_inertia, outline_of, without_points
from .laws import Law, law_of
from .mesh import PANELS, hinges_of
from .panels import gauss_rule
from .table import COS, DEAD_MOMENT, LIVE_MOMENT, SIN, Frame, U, X, Y

Cubic = tuple[float, float, float]


@inline
def is_plain_parabola(v: Variant, points: Table) -> bool:
    """It has only its regular sections, and they are close enough to integrate its own weight."""
    plain = v.shape == PARABOLA and v.scheme == EXACT and v.pressure == 0.0 and points.shape[1] == 0
    for index in range(int(v.local_count)):
        plain &= v.local[index, TYPE] == PATCH_LOAD
    fine = v.unit_weight == 0.0 or v.segments >= PANELS * max(1.0, v.rise / v.span)
    return plain and fine and (int(v.segments) % 2 == 0 or not hinges_of(v)[1])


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
    outline, span, rise, offset, step = without_points(outline_of(v)), v.span, v.rise, v.offset, 1.0 / v.segments
    density, seismic = v.unit_weight * step, v.seismic
    skew_factor = 0.0 if v.kind == PLASTIC else 8.0 * rise * span
    weight, times_x, times_y = spread(0.0), spread(0.0), spread(0.0)
    for j in range(0, columns, LANES):
        share, share_x, share_y = spread(0.0), spread(0.0), spread(0.0)
        for node in range(3 if density else 0):
            place, part = gauss_rule(node)
            s = load(t, U, j) - place * step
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
        _put(t, DEAD_MOMENT, j, Resultant(times_x, weight, spread(0.0)))
        _put(t, LIVE_MOMENT, j, Resultant(seismic * times_y, spread(0.0), seismic * weight))


@kernel
def _add_patch(v: Variant, index: int, row: int, vertical: float, horizontal: float, t: Table, columns: int) -> None:
    span, slope, bend = v.span, v.offset + 4.0 * v.rise, -4.0 * v.rise
    start, stop = v.local[index, START] / span, v.local[index, STOP] / span
    for j in range(0, columns, LANES):
        s = clip(load(t, U, j), start, stop)
        run, middle = span * (s - start), 0.5 * (s + start)
        height = slope * middle + bend * (s * s + s * start + start * start) * (1.0 / 3.0)
        patch = Resultant(run * (vertical * span * middle + horizontal * height), run * vertical, run * horizontal)
        _put(t, row, j, _plus(resultant_at(t, row, j), patch))


@inline
def _start_sums(v: Variant, points: Table, t: Table, columns: int) -> None:
    _start_sums_with_own_weight(v, points, t, columns)
    for index in range(int(v.local_count)):
        vertical, horizontal, dead = v.local[index, VERTICAL], v.local[index, HORIZONTAL], v.local[index, IS_DEAD]
        _add_patch(v, index, DEAD_MOMENT if dead else LIVE_MOMENT, vertical, horizontal, t, columns)
        if dead and v.seismic:
            _add_patch(v, index, LIVE_MOMENT, 0.0, v.seismic * vertical, t, columns)


@inline
def _terms(law: Law, factor: float) -> Cubic:
    return factor * law.constant, factor * law.linear, factor * law.square


@inline
def _integral(q: Cubic, s: Pack) -> Pack:
    return s * (q[0] + s * (0.5 * q[1] + s * (q[2] * (1.0 / 3.0))))


@inline
def _place_axis(v: Variant, t: Table, columns: int) -> None:
    span, rise, offset, segments = v.span, v.rise, v.offset, v.segments
    step, index = 1.0 / segments, ramp(0.0)
    for j in range(0, columns, LANES):
        s = minimum(index, segments) * step
        point = parabola_point(span, rise, offset, s)
        slowness = 1.0 / sqrt(span * span + point.dy * point.dy)
        store(t, U, j, s)
        store(t, X, j, point.x)
        store(t, Y, j, point.y)
        store(t, COS, j, span * slowness)
        store(t, SIN, j, point.dy * slowness)
        index += LANES


@kernel
def lay_out_parabola(v: Variant, points: Table, t: Table) -> Frame:
    span, columns, started = v.span, int(v.segments) + 1, v.unit_weight or v.local_count
    _place_axis(v, t, columns)
    if started:
        _start_sums(v, points, t, columns)
    g, p = _terms(law_of(v.dead), span), _terms(law_of(v.vertical), span)
    w = _terms(law_of(v.horizontal), span)
    w = (w[0] + v.seismic * g[0], w[1] + v.seismic * g[1], w[2] + v.seismic * g[2])
    slope, bend = v.offset + 4.0 * v.rise, -4.0 * v.rise
    # First moments ∫g·x ds and ∫(p·x + w·y) ds, by powers of s from the second.
    g2, g3, g4 = span * g[0] * 0.5, span * g[1] * (1.0 / 3.0), span * g[2] * 0.25
    l2 = (span * p[0] + slope * w[0]) * 0.5
    l3 = (span * p[1] + slope * w[1] + bend * w[0]) * (1.0 / 3.0)
    l4 = (span * p[2] + slope * w[2] + bend * w[1]) * 0.25
    l5 = bend * w[2] * 0.2
    dead_size, live_size = spread(0.0), spread(0.0)
    for j in range(0, columns, LANES):
        s = load(t, U, j)
        dead = Resultant(s * s * (g2 + s * (g3 + s * g4)), _integral(g, s), spread(0.0))
        dead = _plus(dead, resultant_at(t, DEAD_MOMENT, j)) if started else dead
        dead_size = maximum(dead_size, store_forces(t, DEAD_MOMENT, j, dead, span))
    for j in range(0, columns, LANES):
        s = load(t, U, j)
        live = Resultant(s * s * (l2 + s * (l3 + s * (l4 + s * l5))), _integral(p, s), _integral(w, s))
        live = _plus(live, resultant_at(t, LIVE_MOMENT, j)) if started else live
        live_size = maximum(live_size, store_forces(t, LIVE_MOMENT, j, live, span))
    return Frame(columns, columns // 2, span, v.rise + abs(v.offset), greatest(dead_size), greatest(live_size))
