"""The rhombus |M| + max(e·N − tension limit, −e·N − crushing limit) ≤ 0.

A box has two flanges at ±e = depth/2. A plastic section has e = moment/squash load, or 0 without one.
"""

import math
from typing import NamedTuple

from ..arch.laws import fraction_at, law_at, law_of
from ..arch.table import CRUSHING_LIMIT, LEVER, TENSION_LIMIT, Frame, State, axial_at, moment_at
from ..jit import Table, implements, inline
from ..simd import LANES, Pack, greatest, lane, least, load, maximum, minimum, spread, store
from ..variant import BOX, Variant
from .domain import Domain, Facet, code_of, cut, excess, hinge, prepare, scan, worst


class Rhombus(NamedTuple):
    tag: int = 0


@inline
def fill_rhombus(v: Variant, points: Table, t: Table, frame: Frame) -> tuple[float, float]:
    weakest, strongest = spread(math.inf), spread(0.0)
    if v.kind == BOX:
        depth_law, slab_law, steel_law = law_of(v.depth), law_of(v.slab), law_of(v.steel_area)
        steel_strength, slab_strength, counted = v.steel_strength, v.concrete_strength * v.width, v.compressed_steel
        for j in range(0, frame.columns, LANES):
            s = fraction_at(t, j, frame.span)
            depth = law_at(depth_law, points, s)
            tension = steel_strength * maximum(law_at(steel_law, points, s), 0.0) * depth
            crushing = slab_strength * law_at(slab_law, points, s) * depth + counted * tension
            store(t, LEVER, j, 0.5 * depth)
            store(t, TENSION_LIMIT, j, tension)
            store(t, CRUSHING_LIMIT, j, crushing)
            weakest, strongest = minimum(weakest, minimum(tension, crushing)), maximum(strongest, crushing)
    else:
        moment_law, softness = law_of(v.moment), 1.0 / v.squash_load if v.squash_load > 0.0 else 0.0
        for j in range(0, frame.columns, LANES):
            moment = law_at(moment_law, points, fraction_at(t, j, frame.span))
            store(t, LEVER, j, softness * moment)
            store(t, TENSION_LIMIT, j, moment)
            store(t, CRUSHING_LIMIT, j, moment)
            weakest, strongest = minimum(weakest, moment), maximum(strongest, moment)
    return least(weakest), greatest(strongest)


@inline
def rhombus_facet(t: Table, j: int, turn: float, pull: float) -> Facet:
    limit = t[TENSION_LIMIT if pull > 0.0 else CRUSHING_LIMIT, j]
    return Facet(turn, pull * t[LEVER, j], 0.0, 0.0, limit, code_of(turn, pull))


@implements(prepare, Rhombus)
def _prepare(domain: Domain, v: Variant, points: Table, t: Table, frame: Frame) -> tuple[float, float]:
    return fill_rhombus(v, points, t, frame)


@inline
def _flange_excess(t: Table, j: int, state: State) -> tuple[Pack, Pack]:
    couple = load(t, LEVER, j) * axial_at(t, j, state)
    return couple - load(t, TENSION_LIMIT, j), -couple - load(t, CRUSHING_LIMIT, j)


@implements(excess, Rhombus)
def _excess(domain: Domain, t: Table, j: int, state: State) -> Pack:
    yielding, crushing = _flange_excess(t, j, state)
    return abs(moment_at(t, j, state)) + maximum(yielding, crushing)


@implements(worst, Rhombus)
def _worst(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    return scan(domain, t, columns, state)


@implements(cut, Rhombus)
def _cut(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    yielding, crushing = _flange_excess(t, j, state)
    turn = math.copysign(1.0, lane(moment_at(t, j, state), 0))
    return rhombus_facet(t, j, turn, math.copysign(1.0, lane(yielding - crushing, 0)))


@implements(hinge, Rhombus)
def _hinge(domain: Domain, t: Table, j: int, turn: float, side: float) -> Facet:
    return rhombus_facet(t, j, turn, turn * side)
