"""The forces in a run of columns, from their places and sums.

A vertical load with the resultant V to the left of a section gives M₀ = −∫V dx, N₀ = V·sin α and Q₀ = −V·cos α.
"""

import math

from ...core.jit import Table, apart, inline
from ...core.packmath import clip
from ...core.simd import WIDE, Pack, broadcast, element, fetch, store, where, wide
from ...core.variant import PATCH_LOAD, Variant
from ...geometry.axis import Axis, point_at
from ...geometry.laws import cubic_at, law_of, moment_terms, resultant_terms, size_of_terms, sway_of
from ...geometry.table import (
    BREAKPOINT_U,
    COS,
    DEAD_MOMENT,
    FRACTION,
    LIVE_MOMENT,
    SIN,
    SWAY_Y,
    WEIGHT,
    WEIGHT_X,
    U,
    X,
    Y,
)
from ..loading import Placing, local_force
from ..mesh import SAME_PLACE, load_position


@inline
def _put_vertical(t: Table, row: int, j: int, moment: Pack, vertical: Pack) -> None:
    store(t, row, j, moment)
    store(t, row + 1, j, vertical * fetch(t, SIN, wide(j)))
    store(t, row + 2, j, -vertical * fetch(t, COS, wide(j)))


@inline
def _add_vertical(t: Table, row: int, j: int, moment: Pack, vertical: Pack) -> None:
    store(t, row, j, fetch(t, row, wide(j)) + moment)
    store(t, row + 1, j, fetch(t, row + 1, wide(j)) + vertical * fetch(t, SIN, wide(j)))
    store(t, row + 2, j, fetch(t, row + 2, wide(j)) - vertical * fetch(t, COS, wide(j)))


@inline
def _add_horizontal(t: Table, row: int, j: int, moment: Pack, horizontal: Pack) -> None:
    store(t, row, j, fetch(t, row, wide(j)) + moment)
    store(t, row + 1, j, fetch(t, row + 1, wide(j)) - horizontal * fetch(t, COS, wide(j)))
    store(t, row + 2, j, fetch(t, row + 2, wide(j)) - horizontal * fetch(t, SIN, wide(j)))


@inline
def patch_forces(x: Pack, start_x: float, stop_x: float, vertical: float) -> tuple[Pack, Pack]:
    """The moment at x of its part to the left, and the weight of that."""
    beyond = x - start_x
    run = clip(beyond, 0.0, stop_x - start_x)
    return vertical * run * (0.5 * run - beyond), vertical * run


@inline
def add_patch(t: Table, row: int, first: int, stop: int, start_x: float, stop_x: float, vertical: float) -> None:
    for j in range(first, stop, WIDE):
        moment, weight = patch_forces(fetch(t, X, wide(j)), start_x, stop_x, vertical)
        _add_vertical(t, row, j, moment, weight)


@inline
def weight_forces(u: Pack, x: Pack, at_u: float, at_x: float, vertical: float) -> tuple[Pack, Pack]:
    """Its moment in some sections, and its weight if it is to their left."""
    acting = where(u > at_u - SAME_PLACE, vertical, 0.0)
    return acting * (at_x - x), acting


@inline
def _add_weight_at(t: Table, row: int, first: int, stop: int, u: float, x: float, vertical: float) -> None:
    for j in range(first, stop, WIDE):
        moment, acting = weight_forces(fetch(t, U, wide(j)), fetch(t, X, wide(j)), u, x, vertical)
        _add_vertical(t, row, j, moment, acting)


@apart
def _add_push_at(
    axis: Axis, points: Table, t: Table, row: int, first: int, stop: int, u: float, horizontal: float
) -> None:
    y = element(point_at(axis, points, broadcast(u)).y, 0)
    for j in range(first, stop, WIDE):
        acting = where(fetch(t, U, wide(j)) > u - SAME_PLACE, horizontal, 0.0)
        _add_horizontal(t, row, j, acting * (y - fetch(t, Y, wide(j))), acting)


@inline
def fill_forces(
    v: Variant, placing: Placing, axis: Axis, points: Table, t: Table, first: int, stop: int
) -> tuple[float, float]:
    """BREAKPOINT_U has the u of each point load on the span. Returns the sizes of the dead and the live moments."""
    span = axis.span
    seismic = v.loads.seismic
    reach = axis.span + axis.rise + abs(axis.offset)
    weight = t[WEIGHT, stop - 1]
    g = resultant_terms(law_of(v.loads.dead), span)
    p = resultant_terms(law_of(v.loads.vertical), span)
    w = resultant_terms(sway_of(v), span)
    g_moment = moment_terms(g, span)
    p_moment = moment_terms(p, span)
    for j in range(first, stop, WIDE):
        s, own = fetch(t, FRACTION, wide(j)), fetch(t, WEIGHT, wide(j))
        moment = s * cubic_at(g_moment, s) + (fetch(t, WEIGHT_X, wide(j)) - own * fetch(t, X, wide(j)))
        _put_vertical(t, DEAD_MOMENT, j, moment, cubic_at(g, s) + own)
        _put_vertical(t, LIVE_MOMENT, j, s * cubic_at(p_moment, s), cubic_at(p, s))
    if seismic or size_of_terms(w):
        for j in range(first, stop, WIDE):
            sway = cubic_at(w, fetch(t, FRACTION, wide(j))) + seismic * fetch(t, WEIGHT, wide(j))
            _add_horizontal(t, LIVE_MOMENT, j, fetch(t, SWAY_Y, wide(j)) - sway * fetch(t, Y, wide(j)), sway)
    dead_size = span * (size_of_terms(g) + weight)
    live_size = span * size_of_terms(p) + reach * (size_of_terms(w) + abs(seismic) * weight)
    for index in range(int(v.loads.local_count)):
        local = v.loads.local[index]
        x = load_position(v, placing, index)
        size = 0.0
        row = DEAD_MOMENT if local.dead else LIVE_MOMENT
        vertical, horizontal = local_force(v, placing, index)
        if local.type == PATCH_LOAD:
            add_patch(t, row, first, stop, local.start, local.stop, vertical)
            size = abs(vertical) * (local.stop - local.start) * span
        elif not math.isnan(x):
            _add_weight_at(t, row, first, stop, t[BREAKPOINT_U, index], x, vertical)
            size = abs(vertical) * span + abs(horizontal) * reach
            if horizontal:
                _add_push_at(axis, points, t, row, first, stop, t[BREAKPOINT_U, index], horizontal)
            if local.dead and seismic:
                _add_push_at(axis, points, t, LIVE_MOMENT, first, stop, t[BREAKPOINT_U, index], seismic * vertical)
                live_size += abs(seismic * vertical) * reach
        dead_size, live_size = (dead_size + size, live_size) if local.dead else (dead_size, live_size + size)
    return dead_size, live_size
