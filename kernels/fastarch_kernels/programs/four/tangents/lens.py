"""Newton's method on four hinges whose domain is a lens."""

from ....core.jit import Table, apart
from ....core.packmath import combine, inverse_columns, transpose
from ....core.simd import broadcast, element, gather, greatest, where
from ....geometry.table import CRUSHING_LIMIT, LEVER, TENSION_LIMIT
from ....sections.domain import COMPRESSED, HOGGING
from ....sections.lens import BEND, ECCENTRIC, tangent_of
from ...goal import Goal
from ..basis import BOUND, COEFFICIENTS, WEIGHTS, packs_at
from .hinges import CLEARLY, forces_vanish, hinges_in, least_turn, on_lines, put_hinges

_ROUNDS = 8
_SETTLED = 1e-4  # of the lever: a slope's next change is the square of this
_FIRM = 1e-2  # of the largest rotation: settled slopes cannot reverse it, so the last inverse still serves


@apart
def move_to_tangents(t: Table, goal: Goal, basis: Table) -> bool:
    """Each hinge takes the tangent at its own N. Exchanges would close in on it one by one."""
    js, sense, plastic, distinct = hinges_in(basis)
    if not distinct:
        return False
    inverse = inverse_columns(packs_at(basis, COEFFICIENTS))
    unknowns = combine(inverse, transpose(packs_at(basis, BOUND))[0])
    before = element(unknowns, 3)
    turn = least_turn(transpose(inverse), plastic)
    lever = gather(t, LEVER, js)
    tip = gather(t, TENSION_LIMIT, js)
    crushing = gather(t, CRUSHING_LIMIT, js)
    bend = gather(t, BEND, js)
    shift = sense * plastic * gather(t, ECCENTRIC, js)
    moment, axial = forces_vanish(t, js, goal)
    slope = transpose(packs_at(basis, WEIGHTS))[1]
    for _ in range(_ROUNDS):
        new_slope, limit = tangent_of(lever, tip, crushing, bend, combine(axial[0], unknowns) - axial[1])
        settled = greatest(abs(plastic * new_slope + shift - slope) - _SETTLED * lever) < 0.0
        slope = plastic * new_slope + shift
        columns, bounds = on_lines(moment, axial, sense, slope, plastic * limit)
        if settled and turn > _FIRM:
            unknowns += combine(inverse, bounds - combine(columns, unknowns))
            break
        by_rows = inverse_columns(columns)
        inverse, turn = transpose(by_rows), least_turn(by_rows, plastic)
        unknowns = combine(inverse, bounds)
        if not turn > CLEARLY:
            return False
        if settled:
            break
    if not element(unknowns, 3) < before:
        return False
    own_slope, limit = tangent_of(lever, tip, crushing, bend, combine(axial[0], unknowns) - axial[1])
    slope, limit = plastic * own_slope + shift, plastic * limit
    codes = where(sense < 0.0, HOGGING, 0.0) + where(own_slope < 0.0, COMPRESSED, 0.0)
    put_hinges(basis, on_lines(moment, axial, sense, slope, limit), codes, (sense, slope, broadcast(0.0), limit))
    return True
