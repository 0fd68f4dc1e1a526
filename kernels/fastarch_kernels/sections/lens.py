"""The lens between two parabolas, with optional friction: the domain of a rectangle of rigid-plastic material.

With n = N − N₀ measured from the tip on the tension side, |M| ≤ −e·n·(1 + n/L), where e is the lever and L the lens's
length along N. If L is infinite, the lens opens into a wedge. Friction adds |Q| ≤ −μ·N.
Where mortar is lost, M is taken about the middle of what is left, above the axis.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, implements, inline
from ..core.packmath import clip
from ..core.simd import Pack, element, fetch, maximum, store
from ..core.variant import Variant
from ..geometry.table import CRUSHING_LIMIT, LEVER, SPARE, TENSION_LIMIT
from ..statics import State, axial_at, moment_at, shear_at
from .domain import (
    HOGGING,
    SLIDING,
    Axials,
    Domain,
    Facet,
    bending_facet,
    cut,
    excess,
    has_excess,
    hinge,
    inner_facets,
    list_facet,
    sliding_facet,
    top_distance,
    wide_scan,
    worst,
)
from .rhombus import rhombus_facet

BEND, FRICTION, ECCENTRIC, LENS_ROWS = range(SPARE, SPARE + 4)  # 1/(e·L); μ, or 0 for no sliding; its middle


class Lens(NamedTuple):
    tag: int = 0


@inline
def store_lens(t: Table, j: int, lever: Pack, tension: Pack, crushing: Pack, friction: Pack, middle: Pack) -> None:
    """From the tangents at its two tips, which make the rhombus around it."""
    store(t, LEVER, j, lever)
    store(t, TENSION_LIMIT, j, tension)
    store(t, CRUSHING_LIMIT, j, crushing)
    store(t, BEND, j, 1.0 / (tension + crushing))
    store(t, FRICTION, j, friction)
    store(t, ECCENTRIC, j, middle)


@inline
def tangent_of(lever: Pack, tip: Pack, crushing: Pack, bend: Pack, axial: Pack) -> tuple[Pack, Pack]:
    """The weight of N and the limit of the tangent at this N, or at the nearer tip if N is beyond it."""
    from_tip = clip(lever * axial - tip, -(tip + crushing), 0.0)
    share = from_tip * bend
    slope = 1.0 + 2.0 * share
    return lever * slope, slope * tip + share * from_tip


@inline
def _tangent(t: Table, j: int, axial: Pack) -> tuple[Pack, Pack]:
    return tangent_of(
        fetch(t, LEVER, j), fetch(t, TENSION_LIMIT, j), fetch(t, CRUSHING_LIMIT, j), fetch(t, BEND, j), axial
    )


@inline
def _excesses(t: Table, j: int, state: State) -> tuple[Pack, Pack]:
    axial = axial_at(t, j, state)
    weight, limit = _tangent(t, j, axial)
    turning = abs(moment_at(t, j, state) + fetch(t, ECCENTRIC, j) * axial) + weight * axial - limit
    if t[FRICTION, 0] == 0.0:
        return turning, turning
    return turning, fetch(t, LEVER, j) * (abs(shear_at(t, j, state)) + fetch(t, FRICTION, j) * axial)


@implements(excess, Lens)
def _excess(domain: Domain, t: Table, j: int, state: State) -> Pack:
    turning, sliding = _excesses(t, j, state)
    return maximum(turning, sliding)


@implements(has_excess, Lens)
def _has_excess(domain: Domain) -> bool:
    return True


@implements(worst, Lens)
def _worst(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    return wide_scan(domain, t, columns, state)


@inline
def about_the_axis(t: Table, j: int, facet: Facet) -> Facet:
    """From one about the middle of the joint."""
    return Facet(facet.moment, facet.axial + facet.moment * t[ECCENTRIC, j], 0.0, 0.0, facet.limit, facet.code)


@implements(cut, Lens)
def _cut(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    turning, sliding = _excesses(t, j, state)
    if element(sliding, 0) > element(turning, 0):
        sense = math.copysign(1.0, element(shear_at(t, j, state), 0))
        lever = t[LEVER, j]
        return sliding_facet(lever * t[FRICTION, j], lever * sense, SLIDING + HOGGING * (sense < 0.0))
    axial = axial_at(t, j, state)
    weight, limit = _tangent(t, j, axial)
    turn = math.copysign(1.0, element(moment_at(t, j, state) + t[ECCENTRIC, j] * axial, 0))
    return about_the_axis(t, j, bending_facet(turn, element(weight, 0), element(limit, 0)))


@implements(hinge, Lens)
def _hinge(domain: Domain, t: Table, j: int, turn: float, side: float) -> Facet:
    return about_the_axis(t, j, rhombus_facet(t, j, turn, turn * side))


@implements(top_distance, Lens)
def _top_distance(domain: Domain, t: Table, j: int) -> float:
    return t[LEVER, j] + t[ECCENTRIC, j]


@implements(inner_facets, Lens)
def _inner_facets(domain: Domain, v: Variant, t: Table, j: int, axial: Axials, listed: Table) -> int:
    """With u = e·n, the lens is |M| + u + b·u² ≤ 0. From u₀ to u₁, the square lies below (u₀ + u₁)·u − u₀·u₁."""
    lever, tip, bend, friction = t[LEVER, j], t[TENSION_LIMIT, j], t[BEND, j], t[FRICTION, j]
    middle = lever * axial[1] - tip
    for k in range(4):
        turn, end = 1.0 if k & 1 else -1.0, lever * axial[k & 2] - tip
        slope = 1.0 + bend * (middle + end)
        list_facet(listed, k, turn, slope * lever + turn * t[ECCENTRIC, j], 0.0, slope * tip + bend * middle * end)
    for k in range(4, 6):
        list_facet(listed, k, 0.0, lever * friction, lever if k & 1 else -lever, 0.0)
    return 6 if friction else 4
