"""Newton's method on the four hinges of a reinforced arch, an element each.

Exchanges move one hinge at a time along its curved domain, and each needs a scan. Here all move at once.
"""

import math

from ....core.jit import Table, apart, inline, kernel
from ....core.packmath import clip, combine
from ....core.simd import Pack, broadcast, element, gather, greatest, maximum, where
from ....core.variant import Variant
from ....sections.domain import CODES
from ....sections.reinforced.materials import Materials, materials_of
from ....sections.reinforced.pieces import HIGH_TAU, SHAPE, TIPS, USUAL_TAU, check_tangent, facet_of, keep_one_spot
from ....sections.reinforced.stresses import Forces, Shape, turned
from ....sections.reinforced.ultimate import FIRST_TAU, Target, Tips, at_axial, find_plane, mirrored_tau
from ...goal import Goal
from ..basis import KEY, LIMIT, ROLE, WEIGHTS, Row, get, put, row_of
from .hinges import equations_of, forces_vanish, hinges_in, on_lines, solved

_ROUNDS = 12


@inline
def _shapes(t: Table, js: Pack, side: Pack) -> Shape:
    depth, top = gather(t, SHAPE, js), gather(t, SHAPE + 1, js)
    slabs = gather(t, SHAPE + 2, js), gather(t, SHAPE + 3, js)
    steel = gather(t, SHAPE + 4, js), gather(t, SHAPE + 5, js)
    return turned(Shape(broadcast(1.0), depth, top, slabs[0], slabs[1], steel[0], steel[1]), side)


@inline
def _settle(
    v: Variant, m: Materials, t: Table, goal: Goal, js: Pack, side: Pack, plastic: Pack, unknowns: Pack
) -> bool:
    """Find the state that puts every hinge on its boundary, and keep those spots. False if there is none near."""
    shape = _shapes(t, js, side)
    zero = broadcast(0.0)
    tips = Tips(gather(t, TIPS, js), zero, gather(t, TIPS + 2, js), zero, mirrored_tau(gather(t, HIGH_TAU, js), side))
    moment, axial = forces_vanish(t, js, goal)
    tau = broadcast(USUAL_TAU)
    forces = Forces(tips.low, zero, broadcast(math.inf), zero)
    for done in range(_ROUNDS):
        exact = at_axial(tips, axial[1] - combine(axial[0], unknowns))
        shift = plastic * (exact.value - forces.axial)
        if done and greatest(abs(shift) - 10.0 * exact.tolerance) < 0.0:
            for k in range(4):
                if element(plastic, k):
                    keep_one_spot(t, int(element(js, k)), element(side, k), tau, forces, k)
            return True
        enough = where(plastic > 0.0, maximum(0.2 * abs(shift), exact.tolerance), math.inf)  # the target still moves
        guess = clip(tau + clip(shift / forces.axial_rate, -0.5, 0.5), 0.1, 2.99)
        target = Target(exact.axial, exact.moment, exact.value, enough)
        tau, forces = find_plane(
            v, m, shape, v.section.steel_strain_limit, target, broadcast(FIRST_TAU), guess, tips.high_tau
        )
        slope = plastic * forces.moment_rate / forces.axial_rate
        limit = plastic * forces.moment - slope * forces.axial
        unknowns, is_mechanism = solved(on_lines(moment, axial, side, slope, limit), plastic)
        if not is_mechanism:
            break
    return False


@kernel
def _row_on_hull(v: Variant, m: Materials, t: Table, goal: Goal, basis: Table, k: int) -> Row:
    if basis[k, ROLE] != LIMIT:
        return get(basis, k)
    j = int(basis[k, KEY]) // CODES
    side = basis[k, WEIGHTS]
    check_tangent(v, m, t, j, side)
    return row_of(t, j, facet_of(t, j, side), goal)


@apart
def move_to_tangents(v: Variant, t: Table, goal: Goal, basis: Table) -> bool:
    """It needs four bent or pinned sections, and leaves the basis alone unless it finds a better mechanism."""
    js, side, plastic, distinct = hinges_in(basis)
    if not distinct:
        return False
    m = materials_of(v)
    before = solved(equations_of(get(basis, 0), get(basis, 1), get(basis, 2), get(basis, 3)), plastic)[0]
    if not _settle(v, m, t, goal, js, side, plastic, before):
        return False
    a, b = _row_on_hull(v, m, t, goal, basis, 0), _row_on_hull(v, m, t, goal, basis, 1)
    c, d = _row_on_hull(v, m, t, goal, basis, 2), _row_on_hull(v, m, t, goal, basis, 3)
    after, is_mechanism = solved(equations_of(a, b, c, d), plastic)
    if not (is_mechanism and element(after, 3) < element(before, 3)):
        return False
    for k in range(4):
        put(basis, k, (a, b, c, d)[k])
    return True
