"""Newton's method on four hinges whose domain is a lens."""

from ...arch.table import CRUSHING_LIMIT, LEVER, TENSION_LIMIT
from ...core.jit import Table, apart
from ...core.packmath import combine, transpose
from ...core.simd import gather, greatest, lane
from ...sections.domain import bending_facet
from ...sections.lens import BEND, tangent_of
from ..basis import WEIGHTS, Goal, packs_at, put, row_of
from .hinges import forces_vanish, hinges_in, on_lines, solved

_ROUNDS = 8


@apart
def move_to_tangents(t: Table, goal: Goal, basis: Table) -> bool:
    """Each hinge takes the tangent at its own N. Exchanges would close in on it one by one."""
    js, sense, plastic, distinct = hinges_in(basis)
    if not distinct:
        return False
    lever, tip, crushing, bend = (
        gather(t, LEVER, js),
        gather(t, TENSION_LIMIT, js),
        gather(t, CRUSHING_LIMIT, js),
        gather(t, BEND, js),
    )
    (moment, axial), (_, slope, _, limit) = forces_vanish(t, js, goal), transpose(packs_at(basis, WEIGHTS))
    unknowns = solved(on_lines(moment, axial, sense, slope, limit), plastic)[0]
    before = lane(unknowns, 3)
    for _ in range(_ROUNDS):
        new_slope, limit = tangent_of(lever, tip, crushing, bend, combine(axial[0], unknowns) - axial[1])
        settled = greatest(abs(plastic * new_slope - slope) - 1e-4 * lever) < 0.0  # the next change is its square
        slope, limit = plastic * new_slope, plastic * limit
        unknowns, is_mechanism = solved(on_lines(moment, axial, sense, slope, limit), plastic)
        if not is_mechanism:
            return False
        if settled:
            break
    if not lane(unknowns, 3) < before:
        return False
    slope, limit = tangent_of(lever, tip, crushing, bend, combine(axial[0], unknowns) - axial[1])
    for k in range(4):
        if lane(plastic, k):
            put(
                basis,
                k,
                row_of(t, int(lane(js, k)), bending_facet(lane(sense, k), lane(slope, k), lane(limit, k)), goal),
            )
    return True
