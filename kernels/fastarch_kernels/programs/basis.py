"""Four rows held at their limits. They fix a state, and their dual values are the rotations of a mechanism.

The unknowns are the three redundants and one multiplier, which the search maximises. A row reads
coefficients·unknowns ≤ bound. Rows are kept in the order of their keys, so that a result depends on the final
mechanism and not on the way to it.
"""

from typing import NamedTuple

from ..arch.table import (
    COS,
    DEAD_AXIAL,
    DEAD_MOMENT,
    DEAD_SHEAR,
    LIVE_AXIAL,
    LIVE_MOMENT,
    LIVE_SHEAR,
    SIN,
    Frame,
    State,
    X,
    Y,
)
from ..core.jit import Table, inline
from ..core.packmath import Matrix, unit
from ..core.simd import Pack, lane, load, pack, spread, store
from ..sections.domain import CODES, MOMENT_ALONE, PIN, ROLL, Facet, sliding_facet

X_MOMENT, X_LIFT, X_THRUST, X_MULTIPLIER = range(4)  # the unknowns, a lane each

# Columns of a basis: a pack of coefficients, a pack of facts, and a pack of the facet's weights.
COEFFICIENTS, BOUND, KEY, ROLE, ROTATION, WEIGHTS = 0, 4, 5, 6, 7, 8
BASIS_SHAPE = (4, 12)

# A LIMIT may leave when its rotation reaches zero. A structural hinge never leaves. A GUESS holds a redundant until
# some limit depends on it; that of a straight beam's thrust stays for good.
LIMIT, EQUALITY, GUESS = 0.0, 1.0, 2.0
CAP_KEY = -1.0  # the row that bounds the multiplier until a mechanism does


class Goal(NamedTuple):
    """What acts at multiplier 0, and what the multiplier scales."""

    dead: float
    live: float
    dead_rate: float
    live_rate: float
    slack_rate: float  # 1 to maximise the slack that every section keeps
    thrust_rate: float  # ±1 to maximise or minimise the thrust


@inline
def load_goal(dead: float, dead_rate: float) -> Goal:
    """Maximise the factor on the live load, and on `dead_rate` times the dead load."""
    return Goal(dead=dead, live=0.0, dead_rate=dead_rate, live_rate=1.0, slack_rate=0.0, thrust_rate=0.0)


@inline
def slack_goal(dead: float, live: float) -> Goal:
    return Goal(dead=dead, live=live, dead_rate=0.0, live_rate=0.0, slack_rate=1.0, thrust_rate=0.0)


@inline
def thrust_goal(sense: float) -> Goal:
    return Goal(dead=1.0, live=0.0, dead_rate=0.0, live_rate=0.0, slack_rate=0.0, thrust_rate=sense)


class Row(NamedTuple):
    coefficients: Pack
    facts: Pack
    weights: Pack


@inline
def state_of(goal: Goal, unknowns: Pack) -> State:
    multiplier = lane(unknowns, 3)
    thrust = lane(unknowns, 2) + goal.thrust_rate * multiplier
    dead, live = goal.dead + goal.dead_rate * multiplier, goal.live + goal.live_rate * multiplier
    return State(lane(unknowns, 0), lane(unknowns, 1), thrust, dead, live)


@inline
def size_of(frame: Frame, state: State) -> float:
    """Bounds the terms of a state's moments, and so sets the scale of their rounding."""
    redundant = abs(state.moment) + abs(state.lift) * frame.span + abs(state.thrust) * (frame.height + 0.1 * frame.span)
    return redundant + abs(state.dead) * frame.dead_size + abs(state.live) * frame.live_size


@inline
def row_of(t: Table, j: int, facet: Facet, goal: Goal) -> Row:
    m, n, q = facet.moment, facet.axial, facet.shear
    lift = m * t[X, j] - n * t[SIN, j] + q * t[COS, j]
    thrust = -m * t[Y, j] - n * t[COS, j] - q * t[SIN, j]
    dead = m * t[DEAD_MOMENT, j] + n * t[DEAD_AXIAL, j] + q * t[DEAD_SHEAR, j]
    live = m * t[LIVE_MOMENT, j] + n * t[LIVE_AXIAL, j] + q * t[LIVE_SHEAR, j] + facet.swing
    pinned = facet.code >= PIN
    rate = goal.dead_rate * dead + goal.live_rate * live + goal.thrust_rate * thrust
    coefficients = pack(m, lift, 0.0 if goal.thrust_rate else thrust, rate if pinned else rate + goal.slack_rate)
    bound = facet.limit - goal.dead * dead - goal.live * live
    facts = pack(bound, j * CODES + facet.code, EQUALITY if pinned else LIMIT, 0.0)
    return Row(coefficients, facts, pack(m, n, q, facet.limit))


@inline
def pin_row(t: Table, j: int, goal: Goal) -> Row:
    return row_of(t, j, MOMENT_ALONE, goal)


@inline
def roller_row(t: Table, j: int, goal: Goal) -> Row:
    """No horizontal force; times the span, to be a moment like the other rows."""
    return row_of(t, j, sliding_facet(t[X, j] * t[COS, j], t[X, j] * t[SIN, j], ROLL), goal)


@inline
def artificial_row(unknown: int, weight: float, bound: float, key: float, role: float) -> Row:
    """weight·unknown ≤ bound, which is no limit of a section."""
    return Row(weight * unit(unknown), pack(bound, key, role, 0.0), spread(0.0))


@inline
def put(basis: Table, k: int, row: Row) -> None:
    store(basis, k, COEFFICIENTS, row.coefficients)
    store(basis, k, BOUND, row.facts)
    store(basis, k, WEIGHTS, row.weights)


@inline
def get(basis: Table, k: int) -> Row:
    return Row(load(basis, k, COEFFICIENTS), load(basis, k, BOUND), load(basis, k, WEIGHTS))


@inline
def replace(basis: Table, k: int, row: Row, filled: int) -> None:
    """Put a row in place of row k, and restore the order of the first `filled` rows."""
    key = lane(row.facts, KEY - BOUND)
    while k > 0 and basis[k - 1, KEY] > key:
        put(basis, k, get(basis, k - 1))
        k -= 1
    while k < filled - 1 and basis[k + 1, KEY] < key:
        put(basis, k, get(basis, k + 1))
        k += 1
    put(basis, k, row)


@inline
def packs_at(basis: Table, column: int) -> Matrix:
    return load(basis, 0, column), load(basis, 1, column), load(basis, 2, column), load(basis, 3, column)
