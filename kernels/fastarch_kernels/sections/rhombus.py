"""The rhombus |M| + max(e·N − tension limit, −e·N − crushing limit) ≤ 0: the domain of two flanges at ±e."""

import math
from typing import NamedTuple

from ..core.jit import Table, implements, inline
from ..core.simd import Pack, element, fetch, minimum
from ..core.variant import Variant
from ..geometry.table import CRUSHING_LIMIT, LEVER, TENSION_LIMIT
from ..statics import State, axial_at, moment_at
from .domain import (
    Axials,
    Domain,
    Facet,
    code_of,
    cut,
    excess,
    has_excess,
    hinge,
    inner_facets,
    is_curved,
    list_facet,
    wide_scan,
    worst,
)


class Rhombus(NamedTuple):
    tag: int = 0


@inline
def rhombus_facet(t: Table, j: int, turn: float, pull: float) -> Facet:
    limit = t[TENSION_LIMIT if pull > 0.0 else CRUSHING_LIMIT, j]
    return Facet(turn, pull * t[LEVER, j], shear=0.0, swing=0.0, limit=limit, code=code_of(turn, pull))


@inline
def _flange_room(t: Table, j: int, state: State) -> tuple[Pack, Pack]:
    """The moment that is left before a flange yields, and before one crushes."""
    couple = fetch(t, LEVER, j) * axial_at(t, j, state)
    return fetch(t, TENSION_LIMIT, j) - couple, fetch(t, CRUSHING_LIMIT, j) + couple


@implements(excess, Rhombus)
def _excess(domain: Domain, t: Table, j: int, state: State) -> Pack:
    yielding, crushing = _flange_room(t, j, state)
    return abs(moment_at(t, j, state)) - minimum(yielding, crushing)


@implements(has_excess, Rhombus)
def _has_excess(domain: Domain) -> bool:
    return True


@implements(worst, Rhombus)
def _worst(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    return wide_scan(domain, t, columns, state)


@implements(cut, Rhombus)
def _cut(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    yielding, crushing = _flange_room(t, j, state)
    turn = math.copysign(1.0, element(moment_at(t, j, state), 0))
    return rhombus_facet(t, j, turn, math.copysign(1.0, element(crushing - yielding, 0)))


@implements(hinge, Rhombus)
def _hinge(domain: Domain, t: Table, j: int, turn: float, side: float) -> Facet:
    return rhombus_facet(t, j, turn, turn * side)


@implements(inner_facets, Rhombus)
def _inner_facets(domain: Domain, v: Variant, t: Table, j: int, axial: Axials, listed: Table) -> int:
    for k in range(4):
        facet = rhombus_facet(t, j, 1.0 if k & 1 else -1.0, 1.0 if k & 2 else -1.0)
        list_facet(listed, k, facet.moment, facet.axial, 0.0, facet.limit)
    return 4


@implements(is_curved, Rhombus)
def _is_curved(domain: Domain) -> bool:
    return False
