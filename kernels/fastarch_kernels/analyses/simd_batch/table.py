"""The table of arches abreast: a row for each section, and a native pack for each quantity.

The loads are those of `structure/smooth`, split into what stands and what the multiplier scales. With σ = ds/du, a
section's axial force enters as σ·N, and its lever as e/σ, so that the redundants' shares are polynomials in u and need
no rows.
"""

import math
from typing import NamedTuple

from ...core.jit import Table, inline, kernel
from ...core.native import NATIVE, broadcast_native, native
from ...core.packmath import clip
from ...core.simd import Pack, fetch, minimum, store
from ...core.variant import SCALE_ALL, Variant
from ...geometry.axis import parabola_point
from ...geometry.laws import (
    NO_LAW,
    Cubic,
    cubic_at,
    moment_terms,
    parabola_at,
    resultant_terms,
    scaled,
    size_of_terms,
    sum_of,
)
from ...sections.box import box_limits
from ...structure.smooth.curves import STENCIL
from ...structure.smooth.rates import Matter, node_of, rates_at, slowness_of, speed_at
from . import cells as c

STANDING_MOMENT, STANDING_AXIAL, SCALED_MOMENT, SCALED_AXIAL, LEVER, TENSION_LIMIT, CRUSHING_LIMIT, TABLE_WIDTH = range(
    0, 8 * NATIVE, NATIVE
)
RATE_ROWS = 3  # each has a pack for a section
MARGIN = 4  # sections before the first, and after the last, that have rates too


class Sizes(NamedTuple):
    """As in a `Frame`, with the least slack of an unloaded section."""

    dead: Pack
    live: Pack
    slack: Pack


class Needs(NamedTuple):
    """What any variant of the batch may have: the bits of those abreast must not depend on each other."""

    weight: bool
    sway: bool


@inline
def _rates_of(j: int) -> int:
    return (j + MARGIN) * NATIVE


@kernel
def _fill_rates(cells: Table, rates: Table, t: Table, segments: int, needs: Needs) -> None:
    """Those of the section's own weight. LEVER gets 1/σ."""
    axis = c.axis_in(cells)
    step = 1.0 / segments
    m = Matter(
        c.outline_in(cells, c.cell(cells, c.UNIT_WEIGHT)), c.cell(cells, c.SEISMIC), NO_LAW, needs.sway, 1.0 / axis.span
    )
    for j in range(-MARGIN, segments + MARGIN):
        p = node_of(parabola_point(axis, broadcast_native(j * step)))
        speed = speed_at(p)
        store(t, max(j, 0), LEVER, slowness_of(speed))
        if needs.weight:
            found = rates_at(m, p, speed)
            store(rates, 0, _rates_of(j), found[0])
            store(rates, 1, _rates_of(j), found[1])
            if needs.sway:
                store(rates, 2, _rates_of(j), found[2])


@inline
def _sway_moment_terms(w: Cubic, rise: float, offset: float) -> tuple[float, Cubic]:
    """The moment −∫T dy of a horizontal law, over s²: its constant, and the rest."""
    slope = offset + 4.0 * rise
    bend = -8.0 * rise
    rest = (-1.0 / 3.0) * (slope * w[1] + bend * w[0]), -0.25 * (slope * w[2] + bend * w[1]), -0.2 * bend * w[2]
    return -0.5 * slope * w[0], rest


@inline
def _pair(rates: Table, row: int, j: int, k: int) -> Pack:
    return STENCIL[k] * (fetch(rates, row, native(_rates_of(j - k))) + fetch(rates, row, native(_rates_of(j + 1 + k))))


@inline
def _share(rates: Table, row: int, j: int) -> Pack:
    """Of the segment that starts at section j, over its step."""
    return _pair(rates, row, j, 3) + _pair(rates, row, j, 2) + _pair(rates, row, j, 1) + _pair(rates, row, j, 0)


@kernel
def _fill_strength(cells: Table, t: Table, segments: int) -> Pack:
    depth = c.law_in(cells, c.DEPTH)
    counted = c.cell(cells, c.COMPRESSED_STEEL)
    step = 1.0 / segments
    slab = scaled(c.law_in(cells, c.SLAB), c.cell(cells, c.CONCRETE_STRENGTH) * c.cell(cells, c.WIDTH))
    steel = scaled(c.law_in(cells, c.STEEL_AREA), c.cell(cells, c.STEEL_STRENGTH))
    slack = broadcast_native(math.inf)
    for j in range(segments + 1):
        s = j * step
        lever, tension, crushing = box_limits(
            parabola_at(depth, s), parabola_at(slab, s), parabola_at(steel, s), counted
        )
        store(t, j, LEVER, lever * fetch(t, j, native(LEVER)))
        store(t, j, TENSION_LIMIT, tension)
        store(t, j, CRUSHING_LIMIT, crushing)
        slack = minimum(slack, minimum(tension, crushing))
    return slack


@inline
def _with_patch(cells: Table, index: int, x: Pack, moment: Pack, vertical: Pack) -> tuple[Pack, Pack]:
    start, length, intensity = c.patch_in(cells, index)
    run = clip(x - start, 0.0, length)
    return moment + intensity * run * (0.5 * run - (x - start)), vertical + intensity * run


@kernel
def lay_out_abreast(v: Variant, cells: Table, rates: Table, t: Table, needs: Needs) -> Sizes:
    segments = int(v.arch.segments)
    step = 1.0 / v.arch.segments
    axis = c.axis_in(cells)
    seismic = c.cell(cells, c.SEISMIC)
    _fill_rates(cells, rates, t, segments, needs)
    span = axis.span
    zero = broadcast_native(0.0)
    loads = int(v.loads.local_count)
    g = resultant_terms(c.law_in(cells, c.DEAD), span)
    p = resultant_terms(c.law_in(cells, c.VERTICAL), span)
    w = resultant_terms(sum_of(c.law_in(cells, c.HORIZONTAL), scaled(c.law_in(cells, c.DEAD), seismic)), span)
    g_moment = moment_terms(g, span)
    p_moment = moment_terms(p, span)
    w_moment = _sway_moment_terms(w, axis.rise, axis.offset)
    weight, weight_x, sway_y = zero, zero, zero
    for j in range(segments + 1):
        if j and needs.weight:
            weight += step * _share(rates, 0, j - 1)
            weight_x += step * _share(rates, 1, j - 1)
            if needs.sway:
                sway_y += step * _share(rates, 2, j - 1)
        s = j * step
        at = parabola_point(axis, broadcast_native(s))
        dead_moment = s * cubic_at(g_moment, s) + (weight_x - weight * at.x)
        dead = cubic_at(g, s) + weight
        live_moment = s * cubic_at(p_moment, s)
        live = cubic_at(p, s)
        for index in range(loads):
            if v.loads.local[index].dead:
                dead_moment, dead = _with_patch(cells, index, at.x, dead_moment, dead)
            else:
                live_moment, live = _with_patch(cells, index, at.x, live_moment, live)
        dead_axial, live_axial = dead * at.dy, live * at.dy
        if needs.sway:
            live_moment += s * s * (w_moment[0] + cubic_at(w_moment[1], s)) + (sway_y - seismic * weight * at.y)
            live_axial -= (cubic_at(w, s) + seismic * weight) * span
        if v.analysis.scaling == SCALE_ALL:
            live_moment = dead_moment + live_moment
            dead_moment = zero
            live_axial = dead_axial + live_axial
            dead_axial = zero
        store(t, j, STANDING_MOMENT, dead_moment)
        store(t, j, STANDING_AXIAL, dead_axial)
        store(t, j, SCALED_MOMENT, live_moment)
        store(t, j, SCALED_AXIAL, live_axial)
    dead_size = size_of_terms(g) + weight
    live_size = size_of_terms(p)
    for index in range(loads):
        _, length, intensity = c.patch_in(cells, index)
        dead_size += v.loads.local[index].dead * abs(intensity) * length
        live_size += (1.0 - v.loads.local[index].dead) * abs(intensity) * length
    sway_size = (span + axis.rise + abs(axis.offset)) * (size_of_terms(w) + abs(seismic) * weight)
    return Sizes(span * dead_size, span * live_size + sway_size, _fill_strength(cells, t, segments))
