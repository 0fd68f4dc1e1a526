"""The lens between two parabolas, with optional friction: the domain of a rectangle of rigid-plastic material.

With n = N − N₀ measured from the tip on the tension side, |M| ≤ −e·n·(1 + n/L), where e is the lever and L the lens's
length along N. If L is infinite, the lens opens into a wedge. Friction adds |Q| ≤ −μ·N.
"""

import math
from typing import NamedTuple

from ..arch.table import (
    CRUSHING_LIMIT,
    LEVER,
    SPARE,
    TENSION_LIMIT,
    State,
    axial_at,
    moment_at,
    shear_at,
)
from ..jit import Table, apart, implements, inline
from ..packmath import clip, combine, transpose
from ..simd import Pack, gather, greatest, lane, load, maximum, store
from ..variant import Variant
from .basis import WEIGHTS, Goal, packs_at, put, row_of
from .domain import (
    HOGGING,
    SLIDING,
    Domain,
    Facet,
    bending_facet,
    cut,
    excess,
    hinge,
    sliding_facet,
    wide_scan,
    worst,
)
from .hinges import forces_vanish, hinges_in, on_lines, solved
from .rhombus import rhombus_facet
from .search import tighten

_BEND, _FRICTION = SPARE, SPARE + 1  # 1/(e·L); and μ, or 0 for no sliding
LENS_ROWS = SPARE + 2
_ROUNDS = 8


class Lens(NamedTuple):
    tag: int = 0


@inline
def store_lens(t: Table, j: int, lever: Pack, tension: Pack, crushing: Pack, friction: float) -> None:
    """From the tangents at its two tips, which make the rhombus around it."""
    store(t, LEVER, j, lever)
    store(t, TENSION_LIMIT, j, tension)
    store(t, CRUSHING_LIMIT, j, crushing)
    store(t, _BEND, j, 1.0 / (tension + crushing))
    store(t, _FRICTION, j, friction)


@inline
def _tangent_of(lever: Pack, tip: Pack, crushing: Pack, bend: Pack, axial: Pack) -> tuple[Pack, Pack]:
    """The weight of N and the limit of the tangent at this N, or at the nearer tip if N is beyond it."""
    from_tip = clip(lever * axial - tip, -(tip + crushing), 0.0)
    share = from_tip * bend
    slope = 1.0 + 2.0 * share
    return lever * slope, slope * tip + share * from_tip


@inline
def _tangent(t: Table, j: int, axial: Pack) -> tuple[Pack, Pack]:
    return _tangent_of(
        load(t, LEVER, j), load(t, TENSION_LIMIT, j), load(t, CRUSHING_LIMIT, j), load(t, _BEND, j), axial
    )


@inline
def _excesses(t: Table, j: int, state: State) -> tuple[Pack, Pack]:
    axial = axial_at(t, j, state)
    weight, limit = _tangent(t, j, axial)
    turning = abs(moment_at(t, j, state)) + weight * axial - limit
    if t[_FRICTION, 0] == 0.0:
        return turning, turning
    return turning, load(t, LEVER, j) * (abs(shear_at(t, j, state)) + load(t, _FRICTION, j) * axial)


@implements(excess, Lens)
def _excess(domain: Domain, t: Table, j: int, state: State) -> Pack:
    turning, sliding = _excesses(t, j, state)
    return maximum(turning, sliding)


@implements(worst, Lens)
def _worst(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    return wide_scan(domain, t, columns, state)


@implements(cut, Lens)
def _cut(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    turning, sliding = _excesses(t, j, state)
    if lane(sliding, 0) > lane(turning, 0):
        sense, lever = math.copysign(1.0, lane(shear_at(t, j, state), 0)), t[LEVER, j]
        return sliding_facet(lever * t[_FRICTION, j], lever * sense, SLIDING + HOGGING * (sense < 0.0))
    weight, limit = _tangent(t, j, axial_at(t, j, state))
    turn = math.copysign(1.0, lane(moment_at(t, j, state), 0))
    return bending_facet(turn, lane(weight, 0), lane(limit, 0))


@implements(hinge, Lens)
def _hinge(domain: Domain, t: Table, j: int, turn: float, side: float) -> Facet:
    return rhombus_facet(t, j, turn, turn * side)


@apart
def _move_to_tangents(t: Table, goal: Goal, basis: Table) -> bool:
    """Newton's method: each hinge takes the tangent at its own N. Exchanges would close in on it one by one."""
    js, sense, plastic, distinct = hinges_in(basis)
    if not distinct:
        return False
    lever, tip, crushing, bend = (
        gather(t, LEVER, js),
        gather(t, TENSION_LIMIT, js),
        gather(t, CRUSHING_LIMIT, js),
        gather(t, _BEND, js),
    )
    (moment, axial), (_, slope, _, limit) = forces_vanish(t, js, goal), transpose(packs_at(basis, WEIGHTS))
    unknowns = solved(on_lines(moment, axial, sense, slope, limit), plastic)[0]
    before = lane(unknowns, 3)
    for _ in range(_ROUNDS):
        new_slope, limit = _tangent_of(lever, tip, crushing, bend, combine(axial[0], unknowns) - axial[1])
        settled = greatest(abs(plastic * new_slope - slope) - 1e-4 * lever) < 0.0  # the next change is its square
        slope, limit = plastic * new_slope, plastic * limit
        unknowns, is_mechanism = solved(on_lines(moment, axial, sense, slope, limit), plastic)
        if not is_mechanism:
            return False
        if settled:
            break
    if not lane(unknowns, 3) < before:
        return False
    slope, limit = _tangent_of(lever, tip, crushing, bend, combine(axial[0], unknowns) - axial[1])
    for k in range(4):
        if lane(plastic, k):
            put(
                basis,
                k,
                row_of(t, int(lane(js, k)), bending_facet(lane(sense, k), lane(slope, k), lane(limit, k)), goal),
            )
    return True


@implements(tighten, Lens)
def _tighten(domain: Domain, v: Variant, t: Table, goal: Goal, basis: Table) -> bool:
    return t[_BEND, 0] > 0.0 and _move_to_tangents(t, goal, basis)
