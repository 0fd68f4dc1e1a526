"""Four rows held at their limits. They fix a state, and their dual values are the rotations of a mechanism.

The unknowns are the three redundants and one multiplier, which the search maximises. A row reads
coefficients·unknowns ≤ bound. Rows are kept in the order of their keys, so that a result depends on the final
mechanism and not on the way to it.
"""

from typing import NamedTuple

from ...core.jit import Table, inline
from ...core.packmath import Matrix, unit
from ...core.simd import Pack, broadcast, element, fetch, pack, store
from ...geometry.table import (
    COS,
    DEAD_AXIAL,
    DEAD_MOMENT,
    DEAD_SHEAR,
    LIVE_AXIAL,
    LIVE_MOMENT,
    LIVE_SHEAR,
    SIN,
    Frame,
    X,
    Y,
)
from ...sections.domain import CODES, PIN, Facet
from ...statics import State, per_redundant
from ..goal import Goal

X_MOMENT, X_REACTION, X_THRUST, X_MULTIPLIER = range(4)  # the unknowns, an element each

# Columns of a basis: a pack of coefficients, a pack of facts, and a pack of the facet's weights.
COEFFICIENTS, BOUND, KEY, ROLE, ROTATION, WEIGHTS = 0, 4, 5, 6, 7, 8
BASIS_SHAPE = (4, 12)

# A LIMIT may leave when its rotation reaches zero. A structural hinge never leaves. A GUESS holds a redundant until
# some limit depends on it; that of a straight beam's thrust stays for good.
LIMIT, EQUALITY, GUESS = 0.0, 1.0, 2.0
CAP_KEY = -1.0  # the row that bounds the multiplier until a mechanism does


class Row(NamedTuple):
    coefficients: Pack
    facts: Pack
    weights: Pack


@inline
def state_of(goal: Goal, unknowns: Pack) -> State:
    multiplier = element(unknowns, 3)
    thrust = element(unknowns, 2) + goal.thrust_rate * multiplier
    dead = goal.dead + goal.dead_rate * multiplier
    live = goal.live + goal.live_rate * multiplier
    return State(element(unknowns, 0), element(unknowns, 1), thrust, dead, live)


@inline
def size_of(frame: Frame, state: State) -> float:
    """Bounds the terms of a state's moments, and so sets the scale of their rounding."""
    redundant = (
        abs(state.moment) + abs(state.reaction) * frame.span + abs(state.thrust) * (frame.height + 0.1 * frame.span)
    )
    return redundant + abs(state.dead) * frame.dead_size + abs(state.live) * frame.live_size


@inline
def row_of(t: Table, j: int, facet: Facet, goal: Goal) -> Row:
    m, n, q = facet.moment, facet.axial, facet.shear
    reaction, thrust = per_redundant(m, n, q, t[X, j], t[Y, j], t[COS, j], t[SIN, j])
    dead = m * t[DEAD_MOMENT, j] + n * t[DEAD_AXIAL, j] + q * t[DEAD_SHEAR, j]
    live = m * t[LIVE_MOMENT, j] + n * t[LIVE_AXIAL, j] + q * t[LIVE_SHEAR, j] + facet.swing
    pinned = facet.code >= PIN
    rate = goal.dead_rate * dead + goal.live_rate * live + goal.thrust_rate * thrust
    coefficients = pack(m, reaction, 0.0 if goal.thrust_rate else thrust, rate if pinned else rate + goal.slack_rate)
    bound = facet.limit - goal.dead * dead - goal.live * live
    facts = pack(bound, j * CODES + facet.code, EQUALITY if pinned else LIMIT, 0.0)
    return Row(coefficients, facts, pack(m, n, q, facet.limit))


@inline
def facet_in(basis: Table, k: int) -> tuple[int, Facet]:
    """The section of row k, and its limit."""
    j, code = divmod(int(basis[k, KEY]), CODES)
    return j, Facet(basis[k, WEIGHTS], basis[k, WEIGHTS + 1], basis[k, WEIGHTS + 2], 0.0, basis[k, WEIGHTS + 3], code)


@inline
def artificial_row(unknown: int, weight: float, bound: float, key: float, role: float) -> Row:
    """weight·unknown ≤ bound, which is no limit of a section."""
    return Row(weight * unit(unknown), pack(bound, key, role, 0.0), broadcast(0.0))


@inline
def put(basis: Table, k: int, row: Row) -> None:
    store(basis, k, COEFFICIENTS, row.coefficients)
    store(basis, k, BOUND, row.facts)
    store(basis, k, WEIGHTS, row.weights)


@inline
def get(basis: Table, k: int) -> Row:
    return Row(fetch(basis, k, COEFFICIENTS), fetch(basis, k, BOUND), fetch(basis, k, WEIGHTS))


@inline
def replace(basis: Table, k: int, row: Row, filled: int) -> None:
    """Put a row in place of row k, and restore the order of the first `filled` rows."""
    key = element(row.facts, KEY - BOUND)
    while k > 0 and basis[k - 1, KEY] > key:
        put(basis, k, get(basis, k - 1))
        k -= 1
    while k < filled - 1 and basis[k + 1, KEY] < key:
        put(basis, k, get(basis, k + 1))
        k += 1
    put(basis, k, row)


@inline
def packs_at(basis: Table, column: int) -> Matrix:
    return fetch(basis, 0, column), fetch(basis, 1, column), fetch(basis, 2, column), fetch(basis, 3, column)


@inline
def store_packs(basis: Table, column: int, packs: Matrix) -> None:
    store(basis, 0, column, packs[0])
    store(basis, 1, column, packs[1])
    store(basis, 2, column, packs[2])
    store(basis, 3, column, packs[3])
