"""Newton's method on the four hinges of a reinforced arch, a lane each.

Exchanges move one hinge at a time along its curved domain, and each needs a scan. Here all move at once.
"""

import math

from ..concrete.materials import Materials, materials_of
from ..concrete.stresses import Forces, Shape, turned
from ..concrete.ultimate import FIRST_TAU, LAST_TAU, Target, Tips, at_axial, find_plane
from ..jit import Table, inline, kernel
from ..packmath import Matrix, clip, combine, inverse_columns, transpose
from ..simd import Pack, floor, gather, greatest, lane, least, maximum, pack, spread, where
from ..variant import Variant
from .basis import BOUND, COEFFICIENTS, EQUALITY, LIMIT, WEIGHTS, Goal, Row, get, packs_at, put, row_of
from .domain import CODES, Facet
from .pieces import SHAPE, TIPS, check_tangent, facet_of, keep_one_spot

_ROUNDS = 12


@inline
def _force_rows(t: Table, sections: Pack, unit: Facet, goal: Goal) -> tuple[Matrix, Pack]:
    """One force in each of four sections, as columns·unknowns − bounds."""
    a, b = row_of(t, int(lane(sections, 0)), unit, goal), row_of(t, int(lane(sections, 1)), unit, goal)
    c, d = row_of(t, int(lane(sections, 2)), unit, goal), row_of(t, int(lane(sections, 3)), unit, goal)
    columns = transpose((a.coefficients, b.coefficients, c.coefficients, d.coefficients))
    return columns, transpose((a.facts, b.facts, c.facts, d.facts))[0]


@inline
def _solved(columns: Matrix, bounds: Pack) -> tuple[Pack, Pack]:
    """The unknowns, and the rotations."""
    by_rows = inverse_columns(columns)
    return combine(transpose(by_rows), bounds), by_rows[3]


@inline
def _is_mechanism(rotations: Pack, roles: Pack) -> bool:
    return least(where(roles < EQUALITY, where(rotations > 1e-9 * greatest(abs(rotations)), 1.0, 0.0), 1.0)) > 0.0


@inline
def _hull_row(v: Variant, m: Materials, t: Table, j: int, side: float, goal: Goal, basis: Table, k: int) -> Row:
    if basis[k, BOUND + 2] != LIMIT:
        return get(basis, k)
    check_tangent(v, m, t, j, side)
    return row_of(t, j, facet_of(t, j, side), goal)


@kernel
def move_to_tangents(v: Variant, t: Table, goal: Goal, basis: Table) -> bool:
    bounds, keys, roles, _ = transpose(packs_at(basis, BOUND))
    side, slope, _, _ = transpose(packs_at(basis, WEIGHTS))
    js = floor(keys * (1.0 / CODES))
    if least(js - pack(-1.0, lane(js, 0), lane(js, 1), lane(js, 2))) < 1.0 or least(abs(side)) == 0.0:
        return False
    m, plastic = materials_of(v), where(roles < EQUALITY, 1.0, 0.0)
    slabs, steel = (
        (gather(t, SHAPE + 2, js), gather(t, SHAPE + 3, js)),
        (gather(t, SHAPE + 4, js), gather(t, SHAPE + 5, js)),
    )
    shape = turned(
        Shape(spread(1.0), gather(t, SHAPE, js), gather(t, SHAPE + 1, js), slabs[0], slabs[1], steel[0], steel[1]), side
    )
    tips = Tips(gather(t, TIPS, js), spread(0.0), gather(t, TIPS + 2, js), spread(0.0))
    moment, moment_bound = _force_rows(t, js, Facet(1.0, 0.0, 0.0, 0.0, 0.0, 0), goal)
    axial, axial_bound = _force_rows(t, js, Facet(0.0, 1.0, 0.0, 0.0, 0.0, 0), goal)
    unknowns = _solved(transpose(packs_at(basis, COEFFICIENTS)), bounds)[0]
    before, tau, settled = lane(unknowns, 3), spread(1.4), False
    forces = Forces(tips.low, tips.low, spread(math.inf), tips.low)
    for _ in range(_ROUNDS):
        exact = at_axial(tips, axial_bound - combine(axial, unknowns))
        shift = plastic * (exact.value - forces.axial)
        settled = greatest(abs(shift) - 10.0 * exact.tolerance) < 0.0
        if settled:
            break
        enough = where(roles < EQUALITY, maximum(0.2 * abs(shift), exact.tolerance), math.inf)
        guess = clip(tau + clip(shift / forces.axial_rate, -0.5, 0.5), 0.1, 2.99)
        target = Target(exact.axial, exact.moment, exact.value, enough)
        tau, forces = find_plane(v, m, shape, v.steel_strain_limit, target, spread(FIRST_TAU), guess, spread(LAST_TAU))
        slope = plastic * forces.moment_rate / forces.axial_rate
        columns = (
            side * moment[0] + slope * axial[0],
            side * moment[1] + slope * axial[1],
            side * moment[2] + slope * axial[2],
            side * moment[3] + slope * axial[3],
        )
        unknowns, rotations = _solved(
            columns, plastic * forces.moment + slope * (axial_bound - forces.axial) + side * moment_bound
        )
        if not _is_mechanism(rotations, roles):
            return False
    if not settled:
        return False
    for k in range(4):
        if lane(plastic, k):
            keep_one_spot(t, int(lane(js, k)), lane(side, k), tau, forces, k)
    a, b = (
        _hull_row(v, m, t, int(lane(js, 0)), lane(side, 0), goal, basis, 0),
        _hull_row(v, m, t, int(lane(js, 1)), lane(side, 1), goal, basis, 1),
    )
    c, d = (
        _hull_row(v, m, t, int(lane(js, 2)), lane(side, 2), goal, basis, 2),
        _hull_row(v, m, t, int(lane(js, 3)), lane(side, 3), goal, basis, 3),
    )
    unknowns, rotations = _solved(
        transpose((a.coefficients, b.coefficients, c.coefficients, d.coefficients)),
        transpose((a.facts, b.facts, c.facts, d.facts))[0],
    )
    if not (_is_mechanism(rotations, roles) and lane(unknowns, 3) < before):
        return False
    put(basis, 0, a)
    put(basis, 1, b)
    put(basis, 2, c)
    put(basis, 3, d)
    return True
