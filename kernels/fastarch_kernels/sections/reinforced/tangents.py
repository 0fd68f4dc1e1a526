"""Newton's method on the four hinges of a reinforced arch, a lane each.

Exchanges move one hinge at a time along its curved domain, and each needs a scan. Here all move at once.
"""

import math

from ...jit import Table, apart, inline, kernel
from ...limit.basis import BOUND, EQUALITY, KEY, LIMIT, ROLE, WEIGHTS, Goal, Row, get, packs_at, put, row_of
from ...limit.domain import AXIAL_ALONE, CODES, MOMENT_ALONE, Facet
from ...packmath import Matrix, clip, combine, inverse_columns, transpose
from ...simd import Pack, floor, gather, greatest, lane, least, maximum, pack, spread, where
from ...variant import Variant
from .materials import Materials, materials_of
from .pieces import HIGH_TAU, SHAPE, TIPS, USUAL_TAU, check_tangent, facet_of, keep_one_spot
from .stresses import Forces, Shape, turned
from .ultimate import FIRST_TAU, Target, Tips, at_axial, find_plane, mirrored_tau

_ROUNDS = 12

Equations = tuple[Matrix, Pack]  # the columns of four rows, and their bounds


@inline
def _equations(a: Row, b: Row, c: Row, d: Row) -> Equations:
    columns = transpose((a.coefficients, b.coefficients, c.coefficients, d.coefficients))
    return columns, transpose((a.facts, b.facts, c.facts, d.facts))[0]


@inline
def _force_is_zero(t: Table, js: Pack, force: Facet, goal: Goal) -> Equations:
    a, b = row_of(t, int(lane(js, 0)), force, goal), row_of(t, int(lane(js, 1)), force, goal)
    return _equations(a, b, row_of(t, int(lane(js, 2)), force, goal), row_of(t, int(lane(js, 3)), force, goal))


@inline
def _on_lines(moment: Equations, axial: Equations, side: Pack, slope: Pack, limit: Pack) -> Equations:
    """side·M + slope·N = limit."""
    (m0, m1, m2, m3), (n0, n1, n2, n3) = moment[0], axial[0]
    columns = side * m0 + slope * n0, side * m1 + slope * n1, side * m2 + slope * n2, side * m3 + slope * n3
    return columns, limit + side * moment[1] + slope * axial[1]


@inline
def _solved(equations: Equations, plastic: Pack) -> tuple[Pack, bool]:
    """The unknowns, and whether every plastic hinge clearly turns the way that it yields."""
    by_rows = inverse_columns(equations[0])
    turning = where(by_rows[3] > 1e-9 * greatest(abs(by_rows[3])), 1.0, 0.0)
    return combine(transpose(by_rows), equations[1]), least(turning - plastic) >= 0.0


@inline
def _shapes(t: Table, js: Pack, side: Pack) -> Shape:
    depth, top = gather(t, SHAPE, js), gather(t, SHAPE + 1, js)
    slabs = gather(t, SHAPE + 2, js), gather(t, SHAPE + 3, js)
    steel = gather(t, SHAPE + 4, js), gather(t, SHAPE + 5, js)
    return turned(Shape(spread(1.0), depth, top, slabs[0], slabs[1], steel[0], steel[1]), side)


@inline
def _settle(
    v: Variant, m: Materials, t: Table, goal: Goal, js: Pack, side: Pack, plastic: Pack, unknowns: Pack
) -> bool:
    """Find the state that puts every hinge on its boundary, and keep those spots. False if there is none near."""
    shape, zero = _shapes(t, js, side), spread(0.0)
    tips = Tips(gather(t, TIPS, js), zero, gather(t, TIPS + 2, js), zero, mirrored_tau(gather(t, HIGH_TAU, js), side))
    moment = _force_is_zero(t, js, MOMENT_ALONE, goal)
    axial = _force_is_zero(t, js, AXIAL_ALONE, goal)
    tau, forces = spread(USUAL_TAU), Forces(tips.low, zero, spread(math.inf), zero)
    for done in range(_ROUNDS):
        exact = at_axial(tips, axial[1] - combine(axial[0], unknowns))
        shift = plastic * (exact.value - forces.axial)
        if done and greatest(abs(shift) - 10.0 * exact.tolerance) < 0.0:
            for k in range(4):
                if lane(plastic, k):
                    keep_one_spot(t, int(lane(js, k)), lane(side, k), tau, forces, k)
            return True
        enough = where(plastic > 0.0, maximum(0.2 * abs(shift), exact.tolerance), math.inf)  # the target still moves
        guess = clip(tau + clip(shift / forces.axial_rate, -0.5, 0.5), 0.1, 2.99)
        target = Target(exact.axial, exact.moment, exact.value, enough)
        tau, forces = find_plane(
            v, m, shape, v.section.steel_strain_limit, target, spread(FIRST_TAU), guess, tips.high_tau
        )
        slope = plastic * forces.moment_rate / forces.axial_rate
        limit = plastic * forces.moment - slope * forces.axial
        unknowns, is_mechanism = _solved(_on_lines(moment, axial, side, slope, limit), plastic)
        if not is_mechanism:
            break
    return False


@kernel
def _row_on_hull(v: Variant, m: Materials, t: Table, goal: Goal, basis: Table, k: int) -> Row:
    if basis[k, ROLE] != LIMIT:
        return get(basis, k)
    j, side = int(basis[k, KEY]) // CODES, basis[k, WEIGHTS]
    check_tangent(v, m, t, j, side)
    return row_of(t, j, facet_of(t, j, side), goal)


@apart
def move_to_tangents(v: Variant, t: Table, goal: Goal, basis: Table) -> bool:
    """It needs four bent or pinned sections, and leaves the basis alone unless it finds a better mechanism."""
    _, keys, roles, _ = transpose(packs_at(basis, BOUND))
    js, side = floor(keys * (1.0 / CODES)), transpose(packs_at(basis, WEIGHTS))[0]
    if least(js - pack(-1.0, lane(js, 0), lane(js, 1), lane(js, 2))) < 1.0 or least(abs(side)) == 0.0:
        return False
    m, plastic = materials_of(v), where(roles < EQUALITY, 1.0, 0.0)
    before = _solved(_equations(get(basis, 0), get(basis, 1), get(basis, 2), get(basis, 3)), plastic)[0]
    if not _settle(v, m, t, goal, js, side, plastic, before):
        return False
    a, b = _row_on_hull(v, m, t, goal, basis, 0), _row_on_hull(v, m, t, goal, basis, 1)
    c, d = _row_on_hull(v, m, t, goal, basis, 2), _row_on_hull(v, m, t, goal, basis, 3)
    after, is_mechanism = _solved(_equations(a, b, c, d), plastic)
    if not (is_mechanism and lane(after, 3) < lane(before, 3)):
        return False
    for k in range(4):
        put(basis, k, (a, b, c, d)[k])
    return True
