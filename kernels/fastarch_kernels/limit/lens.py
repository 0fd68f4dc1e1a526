"""The lens between two parabolas, with optional friction: a rectangle of rigid-plastic material.

With n = N − N₀ measured from the tip on the tension side, |M| ≤ −e·n·(1 + n/L), where L is the lens's length
along N. Masonry has N₀ = 0, e = depth/2 and L = its crushing force; with no crushing strength the lens opens into
Heyman's wedge. A plastic rectangle has N₀ = squash load, L = 2N₀ and e = 2·moment/N₀. Friction adds |Q| ≤ −μ·N.
"""

import math
from typing import NamedTuple

from ..arch.crown import is_mitred
from ..arch.laws import law_at, law_of
from ..arch.table import (
    CRUSHING_LIMIT,
    FRACTION,
    JOINT_LENGTH,
    LEVER,
    SPARE,
    TENSION_LIMIT,
    Frame,
    State,
    axial_at,
    moment_at,
    shear_at,
)
from ..jit import Table, implements, inline
from ..packmath import clip
from ..simd import LANES, Pack, greatest, lane, least, load, maximum, minimum, spread, store
from ..variant import MASONRY, Variant
from .domain import HOGGING, SLIDING, Domain, Facet, code_of, cut, excess, hinge, prepare, scan, worst
from .rhombus import rhombus_facet

_BEND, _FRICTION = SPARE, SPARE + 1  # 1/(e·L); and μ, or 0 for no sliding
LENS_ROWS = SPARE + 2


class Lens(NamedTuple):
    tag: int = 0


@inline
def _joint_length(v: Variant, t: Table, j: int, depth: Pack) -> Pack:
    return depth * load(t, JOINT_LENGTH, j) if is_mitred(v) else depth


@inline
def fill_lens(v: Variant, points: Table, t: Table, frame: Frame) -> tuple[float, float]:
    """TENSION_LIMIT and CRUSHING_LIMIT get the tangents at the two tips."""
    masonry = v.kind == MASONRY
    law = law_of(v.depth) if masonry else law_of(v.moment)
    crushes = not masonry or v.compressive_strength > 0.0
    weakest, strongest = spread(math.inf), spread(0.0)
    for j in range(0, frame.columns, LANES):
        value = law_at(law, points, load(t, FRACTION, j))
        if masonry:
            value = _joint_length(v, t, j, value)
            lever, tension = 0.5 * value, spread(0.0)
            crushing = lever * value * v.width * v.compressive_strength if crushes else spread(math.inf)
        else:
            lever, tension, crushing = value * (2.0 / v.squash_load), 2.0 * value, 2.0 * value
        store(t, LEVER, j, lever)
        store(t, TENSION_LIMIT, j, tension)
        store(t, CRUSHING_LIMIT, j, crushing)
        store(t, _BEND, j, 1.0 / (tension + crushing))
        store(t, _FRICTION, j, v.friction if v.friction > 0.0 else 0.0)
        weakest, strongest = minimum(weakest, 0.5 * tension), maximum(strongest, crushing)
    return least(weakest), greatest(strongest) if crushes else 0.0


@implements(prepare, Lens)
def _prepare(domain: Domain, v: Variant, points: Table, t: Table, frame: Frame) -> tuple[float, float]:
    return fill_lens(v, points, t, frame)


@inline
def narrow_to_wedge(v: Variant, points: Table, t: Table, frame: Frame, factor: float) -> None:
    """Make prepared masonry `factor` times thinner, with neither crushing nor sliding."""
    depth = law_of(v.depth)
    for j in range(0, frame.columns, LANES):
        store(t, LEVER, j, _joint_length(v, t, j, law_at(depth, points, load(t, FRACTION, j))) * (0.5 / factor))
        store(t, _BEND, j, 0.0)
        store(t, CRUSHING_LIMIT, j, math.inf)
    t[_FRICTION, 0] = 0.0


@inline
def _tangent(t: Table, j: int, axial: Pack) -> tuple[Pack, Pack]:
    """The weight of N and the limit of the tangent at this N, or at the nearer tip if N is beyond it."""
    lever, tip = load(t, LEVER, j), load(t, TENSION_LIMIT, j)
    from_tip = clip(lever * axial - tip, -(tip + load(t, CRUSHING_LIMIT, j)), 0.0)
    share = from_tip * load(t, _BEND, j)
    slope = 1.0 + 2.0 * share
    return lever * slope, slope * tip + share * from_tip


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
    return scan(domain, t, columns, state)


@implements(cut, Lens)
def _cut(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    turning, sliding = _excesses(t, j, state)
    if lane(sliding, 0) > lane(turning, 0):
        sense, lever = math.copysign(1.0, lane(shear_at(t, j, state), 0)), t[LEVER, j]
        return Facet(0.0, lever * t[_FRICTION, j], lever * sense, 0.0, 0.0, SLIDING + HOGGING * (sense < 0.0))
    weight, limit = _tangent(t, j, axial_at(t, j, state))
    turn = math.copysign(1.0, lane(moment_at(t, j, state), 0))
    return Facet(turn, lane(weight, 0), 0.0, 0.0, lane(limit, 0), code_of(turn, lane(weight, 0)))


@implements(hinge, Lens)
def _hinge(domain: Domain, t: Table, j: int, turn: float, side: float) -> Facet:
    return rhombus_facet(t, j, turn, turn * side)
