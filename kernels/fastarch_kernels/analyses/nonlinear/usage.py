"""How near a state of the chain is to each way of ending a path."""

import math
from typing import Any, NamedTuple

from ...core.jit import apart, generic, inline, kernel
from ...core.native import NATIVE, broadcast_native, native
from ...core.simd import fetch, greatest, maximum, total
from ...geometry.chain import LENGTH
from ...sections.fibres import BARS, PEAK_STRAIN, YIELD_STRAIN, elastic_response, response, strain_usage
from .newton import AXIAL, MOMENT, curvature_at
from .steps import HEADING_STRAIN, HEADING_TURN, Problem


class Usage(NamedTuple):
    concrete: float  # the greatest strain, over its limit
    steel: float
    turn: float  # the greatest rotation
    work: float  # of the sections' forces on their strains, over that of elastic sections


@apart
def usage_of_chain(p: Problem, rows: int, ahead: float) -> tuple[Usage, float]:
    """With the work of its sections as it is, and then that of elastic ones."""
    c = p.c
    concrete = broadcast_native(0.0)
    steel = broadcast_native(0.0)
    turn = broadcast_native(0.0)
    work = broadcast_native(0.0)
    elastic = broadcast_native(0.0)
    for j in range(0, p.chain.nodes, NATIVE):
        strain = fetch(c, rows + 1, native(j)) + ahead * fetch(c, HEADING_STRAIN, native(j))
        curvature = curvature_at(c, rows, j) + ahead * curvature_at(c, HEADING_TURN, j)
        used = strain_usage(p.laws, c, j, strain, curvature)
        length = fetch(c, LENGTH, native(j))
        concrete, steel = maximum(concrete, used[0]), maximum(steel, used[1])
        turn = maximum(turn, abs(fetch(c, rows, native(j))))
        whole = elastic_response(c, j, strain, curvature, 1.0)
        work += length * (fetch(c, AXIAL, native(j)) * strain + fetch(c, MOMENT, native(j)) * curvature)
        elastic += length * (whole.axial * strain + whole.moment * curvature)
    return Usage(greatest(concrete), greatest(steel), greatest(turn), total(work)), total(elastic)


@generic
def usage_of_parts(parts: Any, p: Problem, rows: int, ahead: float) -> tuple[Usage, float]:
    return usage_of_chain(p, rows, ahead)


@inline
def usage_of(p: Problem, rows: int, ahead: float) -> Usage:
    """Of a pair of rows, with `ahead` times the heading added."""
    (concrete, steel, turn, work), elastic = usage_of_parts(p.parts, p, rows, ahead)
    return Usage(concrete, steel, turn, work / elastic)


@inline
def worse(usage: Usage) -> float:
    return max(usage.concrete, usage.steel)


@kernel
def hangs(p: Problem) -> bool:
    """Whether every section is in tension."""
    stretched = True
    for j in range(p.chain.nodes):
        stretched &= p.c[AXIAL, j] > 0.0
    return stretched


@kernel
def _comes_apart(p: Problem) -> bool:
    """Whether a section that takes no tension has all but lost its compression."""
    c = p.c
    pressed = 0.0
    loosest = -math.inf
    if not p.laws.takes_tension:
        for j in range(p.chain.nodes):
            steel = 0.0
            for layer in range(p.laws.bars):
                steel += c[BARS + 2 * layer + 1, j]
            pressed = max(pressed, -c[AXIAL, j])
            loosest = loosest if steel else max(loosest, c[AXIAL, j])
    return loosest > -0.03 * pressed


@apart
def _is_squashed(p: Problem) -> bool:
    """Whether a section carries all but its greatest axial force."""
    c = p.c
    nearest = broadcast_native(0.0)
    if p.laws.axial_yields:
        for j in range(0, p.chain.nodes, NATIVE):
            crushed = -maximum(fetch(c, PEAK_STRAIN, native(j)), fetch(c, YIELD_STRAIN, native(j)))
            nearest = maximum(
                nearest, fetch(c, AXIAL, native(j)) / response(p.laws, c, j, crushed, broadcast_native(0.0)).axial
            )
    return greatest(nearest) > 0.99


@generic
def is_spent(parts: Any, p: Problem) -> bool:
    """Whether a section can take no more, whatever its strains."""
    return _comes_apart(p) or _is_squashed(p)
