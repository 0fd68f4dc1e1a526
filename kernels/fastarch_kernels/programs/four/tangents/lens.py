"""Newton's method on four hinges whose domain is a lens."""

from ....core.jit import Table, apart
from ....core.packmath import combine, transpose
from ....core.simd import element, gather, greatest
from ....geometry.table import CRUSHING_LIMIT, LEVER, TENSION_LIMIT
from ....sections.domain import bending_facet
from ....sections.lens import BEND, ECCENTRIC, about_the_axis, tangent_of
from ...goal import Goal
from ..basis import WEIGHTS, packs_at, put, row_of
from .hinges import forces_vanish, hinges_in, on_lines, solved

_ROUNDS = 8
_SETTLED = 1e-4  # of the lever: a slope's next change is the square of this


@apart
def move_to_tangents(t: Table, goal: Goal, basis: Table) -> bool:
    """Each hinge takes the tangent at its own N. Exchanges would close in on it one by one."""
    js, sense, plastic, distinct = hinges_in(basis)
    if not distinct:
        return False
    lever = gather(t, LEVER, js)
    tip = gather(t, TENSION_LIMIT, js)
    crushing = gather(t, CRUSHING_LIMIT, js)
    bend = gather(t, BEND, js)
    shift = sense * plastic * gather(t, ECCENTRIC, js)
    moment, axial = forces_vanish(t, js, goal)
    _, slope, _, limit = transpose(packs_at(basis, WEIGHTS))
    unknowns = solved(on_lines(moment, axial, sense, slope, limit), plastic)[0]
    before = element(unknowns, 3)
    for _ in range(_ROUNDS):
        new_slope, limit = tangent_of(lever, tip, crushing, bend, combine(axial[0], unknowns) - axial[1])
        settled = greatest(abs(plastic * new_slope + shift - slope) - _SETTLED * lever) < 0.0
        slope, limit = plastic * new_slope + shift, plastic * limit
        unknowns, is_mechanism = solved(on_lines(moment, axial, sense, slope, limit), plastic)
        if not is_mechanism:
            return False
        if settled:
            break
    if not element(unknowns, 3) < before:
        return False
    slope, limit = tangent_of(lever, tip, crushing, bend, combine(axial[0], unknowns) - axial[1])
    for k in range(4):
        if element(plastic, k):
            j, facet = int(element(js, k)), bending_facet(element(sense, k), element(slope, k), element(limit, k))
            put(basis, k, row_of(t, j, about_the_axis(t, j, facet), goal))
    return True
