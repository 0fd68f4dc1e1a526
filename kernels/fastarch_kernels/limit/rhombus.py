"""The rhombus |M| + max(e·N − tension limit, −e·N − crushing limit) ≤ 0.

A box has two flanges at ±e = depth/2. A plastic section has e = moment/squash load, or 0 without one.
"""

import math
from typing import NamedTuple

from ..arch.laws import law_at, law_of, parabola_at, scaled
from ..arch.table import CRUSHING_LIMIT, FRACTION, LEVER, TENSION_LIMIT, Frame, State, axial_at, moment_at, wide_part
from ..jit import Table, implements, inline
from ..simd import (
    LANES,
    WIDE,
    Pack,
    halves,
    joined,
    lane,
    least,
    load,
    maximum,
    minimum,
    spread,
    store,
    wide,
)
from ..variant import BOX, Variant
from .domain import Domain, Facet, code_of, cut, excess, hinge, prepare, wide_scan, worst


class Rhombus(NamedTuple):
    tag: int = 0


@inline
def _store_box(t: Table, j: int, depth: Pack, slab: Pack, steel: Pack, counted: float) -> Pack:
    """From the forces that the slab and the steel resist. Returns the lesser limit."""
    steel = maximum(steel, 0.0)
    tension, crushing = steel * depth, (slab + counted * steel) * depth
    store(t, LEVER, j, 0.5 * depth)
    store(t, TENSION_LIMIT, j, tension)
    store(t, CRUSHING_LIMIT, j, crushing)
    return minimum(tension, crushing)


@inline
def _fill_box(v: Variant, points: Table, t: Table, columns: int) -> Pack:
    depth, slab = law_of(v.depth), scaled(law_of(v.slab), v.concrete_strength * v.width)
    steel, counted = scaled(law_of(v.steel_area), v.steel_strength), v.compressed_steel
    weakest_wide, rest = joined(math.inf, math.inf), 0 if points.shape[1] else wide_part(columns)
    for j in range(0, rest, WIDE):
        w = load(t, FRACTION, wide(j))
        limit = _store_box(t, j, parabola_at(depth, w), parabola_at(slab, w), parabola_at(steel, w), counted)
        weakest_wide = minimum(weakest_wide, limit)
    weakest = minimum(*halves(weakest_wide))
    for j in range(rest, columns, LANES):
        s = load(t, FRACTION, j)
        limits = _store_box(t, j, law_at(depth, points, s), law_at(slab, points, s), law_at(steel, points, s), counted)
        weakest = minimum(weakest, limits)
    return weakest


@inline
def fill_rhombus(v: Variant, points: Table, t: Table, frame: Frame) -> tuple[float, float]:
    weakest = spread(math.inf)
    if v.kind == BOX:
        weakest = _fill_box(v, points, t, frame.columns)
    else:
        moment_law, softness = law_of(v.moment), 1.0 / v.squash_load if v.squash_load > 0.0 else 0.0
        for j in range(0, frame.columns, LANES):
            moment = law_at(moment_law, points, load(t, FRACTION, j))
            store(t, LEVER, j, softness * moment)
            store(t, TENSION_LIMIT, j, moment)
            store(t, CRUSHING_LIMIT, j, moment)
            weakest = minimum(weakest, moment)
    return least(weakest), t[CRUSHING_LIMIT, 0]


@inline
def rhombus_facet(t: Table, j: int, turn: float, pull: float) -> Facet:
    limit = t[TENSION_LIMIT if pull > 0.0 else CRUSHING_LIMIT, j]
    return Facet(turn, pull * t[LEVER, j], 0.0, 0.0, limit, code_of(turn, pull))


@implements(prepare, Rhombus)
def _prepare(domain: Domain, v: Variant, points: Table, t: Table, frame: Frame) -> tuple[float, float]:
    return fill_rhombus(v, points, t, frame)


@inline
def _flange_room(t: Table, j: int, state: State) -> tuple[Pack, Pack]:
    """The moment that is left before a flange yields, and before one crushes."""
    couple = load(t, LEVER, j) * axial_at(t, j, state)
    return load(t, TENSION_LIMIT, j) - couple, load(t, CRUSHING_LIMIT, j) + couple


@implements(excess, Rhombus)
def _excess(domain: Domain, t: Table, j: int, state: State) -> Pack:
    yielding, crushing = _flange_room(t, j, state)
    return abs(moment_at(t, j, state)) - minimum(yielding, crushing)


@implements(worst, Rhombus)
def _worst(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    return wide_scan(domain, t, columns, state)


@implements(cut, Rhombus)
def _cut(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    yielding, crushing = _flange_room(t, j, state)
    turn = math.copysign(1.0, lane(moment_at(t, j, state), 0))
    return rhombus_facet(t, j, turn, math.copysign(1.0, lane(crushing - yielding, 0)))


@implements(hinge, Rhombus)
def _hinge(domain: Domain, t: Table, j: int, turn: float, side: float) -> Facet:
    return rhombus_facet(t, j, turn, turn * side)
