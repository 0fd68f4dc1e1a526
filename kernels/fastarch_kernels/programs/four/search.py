"""The four-hinge iteration, as the dual simplex method.

Each step solves the basis afresh, scans for the worst section, and exchanges it for the hinge that stops turning
first. The multiplier never rises, and ties are broken by a second objective, so no basis comes twice.
"""

import math
from typing import NamedTuple

from ...core.jit import Table, inline, kernel
from ...core.packmath import HUGE, TINY, Matrix, combine, inverse_columns, tagged, transpose, unit
from ...core.simd import NARROW, Pack, broadcast, element, fetch, greatest, least, maximum, ramp, tag_of, total, where
from ...core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ...geometry.table import Frame
from ...sections.domain import CODES, Domain, cut, tagged_peak, worst
from ...statics import State
from ..goal import Goal
from .basis import (
    BOUND,
    CAP_KEY,
    COEFFICIENTS,
    EQUALITY,
    GUESS,
    KEY,
    LIMIT,
    ROLE,
    ROTATION,
    X_MULTIPLIER,
    packs_at,
    replace,
    row_of,
    size_of,
    state_of,
)
from .tangents import tighten

ROUNDING = 4e-15  # of a state's size: an excess below this is no violation
NEGLIGIBLE = 1e-30  # a multiplier that is 0; the tangents of a curved domain would approach it for ever
_LEAST_PIVOT = 1e-11
_PATIENCE = 60  # steps after which rounding is taken to be what keeps the search going
MAX_STEPS = 400
_EARLY_STEPS = 12  # after these the basis changes only by exchanges, which cannot cycle
_LONG_TABLE = 200
_CLEAR = 2e-9  # of a state's size: an excess above this is a violation at any tolerance
_TIE = 1e-14  # of the largest rotation: hinges that stop within this of each other stop together
_LOOSEST = 1e-9  # the tolerance of a search that rounding keeps going
_FUNICULAR = 1e-12  # of a state's size: the rounding in a load that the axis follows


class Outcome(NamedTuple):
    """`status` is NO_MECHANISM if nothing bounds the multiplier, FAILS_UNDER_DEAD_LOAD if no state is admissible."""

    status: int
    state: State
    reached: float  # the multiplier of `state`
    excess: float  # of the worst section in `state`
    multiplier: float  # from the work equation of the mechanism
    doubt: float  # how far rounding in the mechanism may have lowered that
    leverage: float  # how much the multiplier gains when every limit gains one
    steps: int


@inline
def _refined(matrix: Matrix, inverse: Matrix, target: Pack) -> Pack:
    """Solve with one step of refinement, which wins back what the cofactors lose on close hinges."""
    solution = combine(inverse, target)
    return solution + combine(inverse, target - combine(matrix, solution))


@inline
def _element_of_least(values: Pack) -> int:
    return tag_of(least(tagged(values, 0)))


@inline
def _leaving_row(pivots: Pack, rotations: Pack, roles: Pack, tie_breaks: Pack) -> int:
    """The ratio test. Returns −1 if no row can leave, which proves that no state is admissible."""
    floor = _LEAST_PIVOT * max(greatest(abs(pivots)), 1.0)
    loose = where(roles > EQUALITY, abs(pivots), 0.0)
    if greatest(loose) > floor:
        return _element_of_least(-loose)
    usable = where(roles < EQUALITY, pivots, 0.0) > floor
    reciprocal = 1.0 / pivots
    ratios = where(usable, maximum(rotations, 0.0) * reciprocal, HUGE)
    reach = least(where(usable, ratios + _TIE * greatest(abs(rotations)) * reciprocal, HUGE))
    if reach == HUGE:
        return -1
    return _element_of_least(where(ratios > reach, HUGE, tie_breaks * reciprocal))


@inline
def _is_capped(basis: Table) -> bool:
    return basis[0, KEY] < 0.0 and CAP_KEY in (basis[0, KEY], basis[1, KEY], basis[2, KEY], basis[3, KEY])


@inline
def _worst_near_hinges(domain: Domain, t: Table, columns: int, basis: Table, state: State) -> tuple[int, float]:
    """In a long table, a hinge mostly moves a short way; only the last scan has to see every section."""
    peak = broadcast(-HUGE)
    reach = columns // 128 * NARROW
    if columns <= _LONG_TABLE:
        return 0, -HUGE
    for k in range(4):
        j = int(basis[k, KEY]) // CODES // NARROW * NARROW
        width = reach if 0 < j < columns - NARROW else 0
        peak = maximum(peak, tagged_peak(domain, t, max(j - width, 0), min(j + width + 1, columns), state))
    return min(tag_of(greatest(peak)), columns - 1), greatest(peak)


@kernel
def _cost_of_turning_back(basis: Table, size: float, unknowns: Pack) -> float:
    """How much the rows that rounding left with a rotation of the wrong sign may hide from the work equation.

    Such a row can pass its rotation to another, at the price of their difference: next to nothing for two tangents
    that have closed in on one point of a curved domain.
    """
    cost = 0.0
    for k in range(4):
        back = abs(basis[k, ROTATION]) if basis[k, ROLE] == GUESS else -basis[k, ROTATION]
        if back > 0.0 and basis[k, ROLE] != EQUALITY:
            price = size
            for other in range(4):
                if basis[other, ROLE] == LIMIT and basis[other, ROTATION] > 4.0 * back:
                    apart = total(abs((fetch(basis, k, COEFFICIENTS) - fetch(basis, other, COEFFICIENTS)) * unknowns))
                    price = min(price, apart + abs(basis[k, BOUND] - basis[other, BOUND]))
            cost += back * price
    return cost


@inline
def _work_equation(basis: Table, inverse: Matrix, size: float, unknowns: Pack) -> tuple[float, float, float]:
    """The upper bound of the basis's mechanism, its doubt and its leverage. Writes the rotations."""
    rows = packs_at(basis, COEFFICIENTS)
    bounds, _, roles, _ = transpose(packs_at(basis, BOUND))
    unit_work = unit(X_MULTIPLIER)
    rotations = _refined(rows, transpose(inverse), unit_work)
    for k in range(4):
        basis[k, ROTATION] = element(rotations, k)
    work = combine(rows, rotations)
    doubt = total(abs((work - unit_work) * unknowns))
    if least(where(roles < EQUALITY, rotations, where(roles > EQUALITY, -abs(rotations), 0.0))) < 0.0:
        doubt += _cost_of_turning_back(basis, size, unknowns)
    return total(rotations * bounds) / element(work, 3), doubt, total(abs(rotations))


@inline
def search(domain: Domain, v: Variant, t: Table, frame: Frame, goal: Goal, basis: Table, allowed: int) -> Outcome:
    """Maximise the goal's multiplier from a basis that is a mechanism, in at most `allowed` exchanges.

    A search for slack ends early, once it has a state with a fair part of the best slack or a proof of none.
    """
    status = NOT_CONVERGED
    steps = 0
    tolerance = ROUNDING
    second_objective = broadcast(0.0)
    restart_ties = True
    while True:
        if steps < min(allowed, _EARLY_STEPS) and not goal.slack_rate and not goal.thrust_rate:
            restart_ties |= tighten(domain, v, t, goal, basis)
        rows = packs_at(basis, COEFFICIENTS)
        inverse = inverse_columns(rows)
        bounds, _, roles, _ = transpose(packs_at(basis, BOUND))
        unknowns = _refined(transpose(rows), inverse, bounds)
        state = state_of(goal, unknowns)
        reached = element(unknowns, 3)
        size = size_of(frame, state)
        slack = goal.slack_rate * reached
        capped = _is_capped(basis)
        j, excess = _worst_near_hinges(domain, t, frame.columns, basis, state)
        if excess < _CLEAR * size + TINY or goal.slack_rate:
            j, excess = worst(domain, v, t, frame.columns, state)
        if not math.isfinite(size + excess):
            break
        # Under the cap the state is all load, and an excess may be mere rounding in a funicular load.
        if excess + slack <= (max(tolerance, _FUNICULAR) if capped else tolerance) * size:
            status = NO_MECHANISM if capped and not goal.slack_rate else OK
            break
        if goal.slack_rate and (excess < -0.25 * abs(slack) or slack < -100.0 * tolerance * size):
            status = OK
            break
        if abs(reached) < NEGLIGIBLE and not goal.slack_rate and not goal.thrust_rate:
            status = OK
            break
        if steps >= allowed:
            break
        row = row_of(t, j, cut(domain, v, t, j, state), goal)
        if restart_ties:
            second_objective = combine(rows, 1.0 / (ramp(0.0) + math.pi))
        by_rows = transpose(inverse)
        k = _leaving_row(combine(by_rows, row.coefficients), by_rows[3], roles, combine(by_rows, second_objective))
        if k < 0:
            status = FAILS_UNDER_DEAD_LOAD
            break
        restart_ties = element(roles, k) == GUESS
        replace(basis, k, row, 4)
        steps += 1
        if steps > _PATIENCE:
            tolerance = min(1.2 * tolerance, _LOOSEST)
    multiplier, doubt, leverage = _work_equation(basis, inverse, size, unknowns)
    return Outcome(status, state, reached, excess, multiplier, doubt, leverage, steps)
