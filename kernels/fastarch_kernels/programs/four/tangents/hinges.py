"""The four rows of a basis as four hinges, an element each, so that all can move along curved domains at once."""

from ....core.jit import Table, inline
from ....core.packmath import HUGE, Matrix, combine, inverse_columns, transpose
from ....core.simd import Pack, broadcast, floor, gather, greatest, least, shifted, where
from ....geometry.table import COS, DEAD_AXIAL, DEAD_MOMENT, LIVE_AXIAL, LIVE_MOMENT, SIN, X, Y
from ....sections.domain import CODES
from ...goal import Goal
from ..basis import BOUND, COEFFICIENTS, EQUALITY, WEIGHTS, Row, packs_at, store_packs

Equations = tuple[Matrix, Pack]  # the columns of four rows, and their bounds
CLEARLY = 1e-9  # of the largest rotation


@inline
def hinges_in(basis: Table) -> tuple[Pack, Pack, Pack, bool]:
    """Their sections, their senses, 1 for those that are plastic, and whether four different sections turn."""
    _, keys, roles, _ = transpose(packs_at(basis, BOUND))
    js = floor(keys * (1.0 / CODES))
    sense = transpose(packs_at(basis, WEIGHTS))[0]
    distinct = least(js - shifted(broadcast(-1.0), js)) >= 1.0 and least(abs(sense)) > 0.0
    return js, sense, where(roles < EQUALITY, 1.0, 0.0), distinct


@inline
def equations_of(a: Row, b: Row, c: Row, d: Row) -> Equations:
    columns = transpose((a.coefficients, b.coefficients, c.coefficients, d.coefficients))
    return columns, transpose((a.facts, b.facts, c.facts, d.facts))[0]


@inline
def _loaded(t: Table, js: Pack, goal: Goal, dead_row: int, live_row: int) -> tuple[Pack, Pack]:
    dead, live = gather(t, dead_row, js), gather(t, live_row, js)
    return goal.dead_rate * dead + goal.live_rate * live, -goal.dead * dead - goal.live * live


@inline
def forces_vanish(t: Table, js: Pack, goal: Goal) -> tuple[Equations, Equations]:
    """M = 0 and N = 0 in these sections, for a goal that scales loads."""
    moment = _loaded(t, js, goal, DEAD_MOMENT, LIVE_MOMENT)
    axial = _loaded(t, js, goal, DEAD_AXIAL, LIVE_AXIAL)
    return (
        ((broadcast(1.0), gather(t, X, js), -gather(t, Y, js), moment[0]), moment[1]),
        ((broadcast(0.0), -gather(t, SIN, js), -gather(t, COS, js), axial[0]), axial[1]),
    )


@inline
def on_lines(moment: Equations, axial: Equations, sense: Pack, slope: Pack, limit: Pack) -> Equations:
    """sense·M + slope·N = limit."""
    m0, m1, m2, m3 = moment[0]
    n0, n1, n2, n3 = axial[0]
    columns = sense * m0 + slope * n0, sense * m1 + slope * n1, sense * m2 + slope * n2, sense * m3 + slope * n3
    return columns, limit + sense * moment[1] + slope * axial[1]


@inline
def least_turn(by_rows: Matrix, plastic: Pack) -> float:
    """Of the plastic hinges, the way that they yield, over the largest; from the rows of the equations' inverse."""
    return least(where(plastic > 0.0, by_rows[3], HUGE)) / greatest(abs(by_rows[3]))


@inline
def solved(equations: Equations, plastic: Pack) -> tuple[Pack, bool]:
    """The unknowns, and whether every plastic hinge clearly turns the way that it yields."""
    by_rows = inverse_columns(equations[0])
    return combine(transpose(by_rows), equations[1]), least_turn(by_rows, plastic) > CLEARLY


@inline
def put_hinges(basis: Table, equations: Equations, codes: Pack, weights: Matrix) -> None:
    """In the same sections. A structural hinge keeps its code."""
    _, keys, roles, rotations = transpose(packs_at(basis, BOUND))
    keys = where(roles < EQUALITY, CODES * floor(keys * (1.0 / CODES)) + codes, keys)
    store_packs(basis, COEFFICIENTS, transpose(equations[0]))
    store_packs(basis, BOUND, transpose((equations[1], keys, roles, rotations)))
    store_packs(basis, WEIGHTS, transpose(weights))
