"""The search over an assembly: exchanges, until no section is outside its domain.

The objective starts at a cap, which rises for as long as the structure carries it.
"""

import math
from typing import NamedTuple

from ...core.jit import apart, inline, kernel
from ...core.simd import NARROW, WIDE, broadcast, fetch, greatest, maximum, store, wide
from ...core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ...geometry.table import DEAD_MOMENT
from ...sections.domain import MOMENT_ALONE
from ...structure.assembly.basis import CAP, FREE, LIMIT, MISFIT, RELEASE, ROTATIONS, ROW, SHARES, VALUES, Basis
from ...structure.assembly.forces import find_whole_forces
from ...structure.assembly.strength import cut_section, worst_section
from ...structure.assembly.tables import Assembly, sizes_of
from ..goal import Goal
from .exchange import add_times, clear, dot, exchange_limit, fill_row, hold

SETTLED_WITHIN = 1e-13  # of a state's size: an excess below this is no violation
_LOOSEST = 1e-10  # to which that grows in a search that rounding keeps going
_NO_SLACK = 1e-11  # of that size: a best slack this far below zero proves that there is none
_FAIR_SLACK = 0.25  # of the best
_LEAST_DRIVE = 0.1  # of the work that the last loads did
_ZERO = 1e-13  # of the first cap
_LEFT_OF_CAP = 1e-6  # by rounding, in a state that has shrunk from it to nothing


class Target(NamedTuple):
    goal: Goal
    cap: float
    highest: float  # a cap that holds up to this is taken for any
    tolerance: float


class Reached(NamedTuple):
    status: int
    excess: float  # of the worst section
    size: float


@inline
def objective_of(a: Assembly, b: Basis) -> float:
    return b.vectors[VALUES, a.extent.unknowns]


@inline
def load_factors(a: Assembly, b: Basis, goal: Goal) -> tuple[float, float]:
    return goal.dead + goal.dead_rate * objective_of(a, b), goal.live + goal.live_rate * objective_of(a, b)


@inline
def copy_vector(a: Assembly, b: Basis, source: int, target: int, factor: float) -> None:
    for k in range(0, a.extent.unknowns + 2, WIDE):
        store(b.vectors, target, k, factor * fetch(b.vectors, source, wide(k)))


@apart
def _start(a: Assembly, b: Basis, target: Target) -> None:
    """From the present values, with only the releases held."""
    objective = a.extent.unknowns
    clear(b.vectors, ROTATIONS, objective + 1)
    for k in range(objective + 1):
        clear(b.inverse, k, objective + 1)
        b.inverse[k, k] = 1.0
        b.held[k].kind = FREE
    b.held[objective].kind = CAP
    b.vectors[ROTATIONS, objective] = 1.0
    b.vectors[VALUES, objective] = target.cap
    for number in range(a.extent.restraints):
        if a.restraints[number].stiffness == 0.0:
            hold(b.held[objective + 1], RELEASE, number, 0, MOMENT_ALONE)
            exchange_limit(a, b, target.goal)


@inline
def _move_along(a: Assembly, b: Basis, i: int, change: float) -> None:
    """As the right side of limit i changes."""
    for k in range(a.extent.unknowns + 1):
        b.vectors[VALUES, k] += change * b.inverse[k, i]


@kernel
def _shed_rounding(a: Assembly, b: Basis, goal: Goal) -> None:
    """Bring the values back onto the limits that are held."""
    count = a.extent.unknowns + 1
    clear(b.vectors, SHARES, count)
    for i in range(count):
        if b.held[i].kind >= LIMIT:
            b.vectors[SHARES, i] = fill_row(a, b, i, goal)
    for k in range(count):
        b.vectors[VALUES, k] += dot(b.inverse, k, b.vectors, SHARES, count)


@inline
def _largest_value(a: Assembly, b: Basis) -> float:
    largest = broadcast(0.0)
    for k in range(0, a.extent.unknowns + 1, NARROW):
        largest = maximum(largest, abs(fetch(b.vectors, VALUES, k)))
    return greatest(largest)


@apart
def take_new_loads(a: Assembly, b: Basis, goal: Goal) -> bool:
    """Into the basis of an optimum, whose mechanism is still one. False if they hardly drive it."""
    objective = a.extent.unknowns
    count, vectors = objective + 1, b.vectors
    clear(vectors, SHARES, count)
    for i in range(count):
        if b.held[i].kind >= LIMIT:
            fill_row(a, b, i, goal)
            vectors[SHARES, i] = b.held[i].on_multiplier
    drive = dot(b.inverse, objective, vectors, SHARES, count)
    if not drive > _LEAST_DRIVE:
        return False
    clear(vectors, ROTATIONS, count)
    add_times(vectors, ROTATIONS, 1.0 / drive, b.inverse, objective, count)
    for k in range(count):
        change = dot(b.inverse, k, vectors, SHARES, count) - (k == objective)
        add_times(b.inverse, k, -change, vectors, ROTATIONS, count)
    _shed_rounding(a, b, goal)
    return True


@inline
def _carries_nothing(a: Assembly, b: Basis, target: Target) -> bool:
    """With all loads scaled. The mechanism can prove it, while the values are mere rounding."""
    goal = target.goal
    has_shrunk = goal.dead_rate > 0.0 and objective_of(a, b) < _LEFT_OF_CAP * target.cap
    return has_shrunk and work_of_mechanism(a, b, goal)[0] < _ZERO * target.cap


@inline
def search_assembly(a: Assembly, b: Basis, v: Variant, target: Target) -> Reached:
    """From the present values. The sections are left with the forces of the last."""
    _start(a, b, target)
    return resume_search(a, b, v, target)


@apart
def resume_search(a: Assembly, b: Basis, v: Variant, target: Target) -> Reached:
    """From the limits that are held."""
    goal = target.goal
    objective = a.extent.unknowns
    dead_size, live_size, _ = sizes_of(a)
    patience = 200 + 40 * objective
    tolerance = target.tolerance
    is_refined = False
    for steps in range(10 * patience):
        value = objective_of(a, b)
        dead, live = load_factors(a, b, goal)
        find_whole_forces(a, b.vectors[VALUES], dead, live, DEAD_MOMENT)
        m, j, excess = worst_section(a, live)
        size = abs(dead) * dead_size + abs(live) * live_size + 2.0 * _largest_value(a, b)
        slack = goal.slack_rate * value
        if not math.isfinite(size + excess) or v.run.halted:
            break

        # A search may be answered before its optimum: by a fair part of the best slack, by none, or by a zero.
        if goal.slack_rate and (excess < -_FAIR_SLACK * abs(slack) or slack < -_NO_SLACK * size):
            return Reached(OK, excess, size)
        if _carries_nothing(a, b, target):
            clear(b.vectors, VALUES, objective + 1)
            return Reached(OK, 0.0, size)
        if goal.live_rate and value < _ZERO * target.cap:
            return Reached(OK, excess, size)

        # Nothing is broken: raise the cap, or shed the rounding and look once more.
        if excess + slack <= tolerance * size:
            is_capped = b.held[objective].kind == CAP
            if is_capped and (goal.slack_rate or value >= target.highest):
                return Reached(OK if goal.slack_rate else NO_MECHANISM, excess, size)
            if is_capped:
                raised = min(value * max(2.0, math.sqrt(0.25 * value / target.cap)), target.highest)
                _move_along(a, b, objective, raised - value)
                b.vectors[VALUES, objective] = raised
            elif is_refined:
                return Reached(OK, excess, size)
            is_refined = not is_capped
            _shed_rounding(a, b, goal)
            continue

        hold(b.held[objective + 1], LIMIT, m, j, cut_section(a, m, j, live))
        if not exchange_limit(a, b, goal):
            return Reached(FAILS_UNDER_DEAD_LOAD, excess, size)
        if steps > patience:
            tolerance = min(1.1 * tolerance, max(_LOOSEST, target.tolerance))
    return Reached(NOT_CONVERGED, math.nan, math.nan)


@inline
def _sum_limits(a: Assembly, b: Basis, goal: Goal) -> None:
    """MISFIT: the limits, each times its rotation."""
    count = a.extent.unknowns + 1
    clear(b.vectors, MISFIT, count)
    for i in range(count):
        if b.held[i].kind >= LIMIT and b.vectors[ROTATIONS, i]:
            fill_row(a, b, i, goal)
            add_times(b.vectors, MISFIT, b.vectors[ROTATIONS, i], b.vectors, ROW, count)


@apart
def work_of_mechanism(a: Assembly, b: Basis, goal: Goal) -> tuple[float, float]:
    """The upper bound on the objective, with what rounding leaves of the unknowns' work; and its leverage.

    The rotations are taken afresh, free of the nudges, and are refined once.
    """
    objective = a.extent.unknowns
    vectors = b.vectors
    clear(vectors, ROTATIONS, objective + 1)
    add_times(vectors, ROTATIONS, 1.0, b.inverse, objective, objective + 1)
    _sum_limits(a, b, goal)
    vectors[MISFIT, objective] -= b.held[objective].kind != CAP
    for k in range(objective + 1):
        add_times(vectors, ROTATIONS, -vectors[MISFIT, k], b.inverse, k, objective + 1)
    for i in range(objective + 1):
        if b.held[i].kind < LIMIT or (b.held[i].kind == LIMIT and vectors[ROTATIONS, i] < 0.0):
            vectors[ROTATIONS, i] = 0.0
    _sum_limits(a, b, goal)
    work = leverage = 0.0
    for i in range(objective + 1):
        if vectors[ROTATIONS, i]:
            work += vectors[ROTATIONS, i] * (b.held[i].limit - b.held[i].fixed)
            leverage += abs(vectors[ROTATIONS, i])
    for k in range(objective):
        work += abs(vectors[MISFIT, k] * vectors[VALUES, k])
    return work / vectors[MISFIT, objective], leverage
