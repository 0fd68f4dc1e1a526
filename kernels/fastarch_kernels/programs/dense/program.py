"""What the certificate asks, of a structure that has an `assembly` and a `basis`."""

import math

from ...core.jit import apart, implements, inline
from ...core.variant import NO_MECHANISM, OK, Variant
from ...geometry.table import DEAD_MOMENT
from ...statics import State, blend, free_state
from ...structure.assembly.basis import FINAL, GUESS, INTERIOR, LIMIT, MISFIT, RELEASE, ROTATIONS, VALUES, Basis, Held
from ...structure.assembly.forces import find_whole_forces, restraint_facet
from ...structure.assembly.tables import Assembly, column_within, sizes_of
from ...structure.barrel import members as _of_barrel  # noqa: F401  # and this a barrel
from ...structure.barrel.tables import Barrel
from ...structure.frame import members as _members  # noqa: F401  # it gives a frame its bodies
from ...structure.frame.tables import Framework
from ...structure.hinges import Hinge, add_to_hinges
from ...structure.members import Statics, Structure, left_thrust
from ..four.warm_start import WarmStart
from ..goal import Goal, goal_of, slack_goal
from ..program import (
    AT_THE_LIMIT,
    FIRST_SLACK,
    LOWER_CAP,
    Effort,
    InteriorPoint,
    Optimum,
    effort_for,
    interior_point,
    list_hinges,
    maximise,
    no_optimum,
    state_between,
)
from .exchange import facet_held
from .search import SETTLED_WITHIN, Target, copy_vector, load_factors, objective_of, search_assembly, work_of_mechanism

_PAST_ROUNDING = 10.0 * SETTLED_WITHIN  # of that size
_MOST_NOISE, _ZERO = 1e-9, 1e-12  # of the cap
_TIGHT, _TIGHT_FOR_MANY, _MANY_UNKNOWNS = 1e-9, 3e-8, 100
_STILL = 1e-9  # of the largest rotation: a hinge that turns less is no part of the mechanism
_ANY_MULTIPLE = 1e11  # times the first cap


@inline
def effort_of_assembly(s: Structure) -> Effort:
    """With many limits there is little slack, and a second interior point costs more than the optimum did."""
    tight = _TIGHT if s.assembly.extent.unknowns < _MANY_UNKNOWNS else _TIGHT_FOR_MANY
    return Effort(4, tight, max(10.0 * _TIGHT, 2.0 * tight))


@apart
def slack_under(a: Assembly, b: Basis, v: Variant, dead: float, live: float, attempt: int) -> float:
    """That of an interior point under these loads, whose values INTERIOR gets."""
    dead_size, live_size, strength = sizes_of(a)
    size = dead * dead_size + live * live_size
    slack = strength.slack
    copy_vector(a, b, GUESS, VALUES, dead)
    if size:
        cap = FIRST_SLACK * LOWER_CAP ** float(attempt) * size
        goal = slack_goal(dead, live)
        found = search_assembly(a, b, v, Target(goal, cap, 0.0, SETTLED_WITHIN))
        slack = -found.excess
        if found.status != OK:
            slack = math.nan
        elif slack <= 0.0 and objective_of(a, b) < -_PAST_ROUNDING * found.size:
            bound = work_of_mechanism(a, b, goal)[0]  # after a small pivot, the values can be far off
            slack = objective_of(a, b) if bound < 0.0 < b.vectors[MISFIT, a.extent.unknowns] else math.nan
        elif slack <= 0.0:
            slack = 0.0 if slack > -AT_THE_LIMIT * found.size else math.nan
    copy_vector(a, b, VALUES, INTERIOR, 1.0)
    return slack


@inline
def interior_of_assembly(
    s: Structure, v: Variant, statics: Statics, dead: float, live: float, attempt: int, is_second: bool
) -> InteriorPoint:
    if not is_second:
        s.basis.course.steps = 0
    return InteriorPoint(free_state(dead, live), slack_under(s.assembly, s.basis, v, dead, live, attempt))


@inline
def load_target(a: Assembly, v: Variant, attempt: int) -> Target:
    """The objective is the multiplier times the size of the loads that it scales. With none, its rates are infinite."""
    goal = goal_of(v)
    dead_size, live_size, strength = sizes_of(a)
    per_size = 1.0 / (goal.dead_rate * dead_size + live_size)
    cap = 2.0 * LOWER_CAP ** float(attempt) * (dead_size + strength.size) or 1.0 / per_size
    scaled = Goal(goal.dead, 0.0, goal.dead_rate * per_size, per_size, 0.0, 0.0)
    return Target(scaled, cap, _ANY_MULTIPLE * cap, SETTLED_WITHIN)


@inline
def _add_release(a: Assembly, hinges: list[Hinge], count: int, held: Held, weight: float) -> int:
    restraint = a.restraints[held.member]
    for term in range(2):
        if restraint.members[term] >= 0:
            j = column_within(a.members[restraint.members[term]], restraint.columns[term])
            own = 1.0 - term  # the work of the loads counts once
            facet = restraint_facet(a, restraint, term)
            count = add_to_hinges(hinges, count, j, facet, weight, own * held.fixed, own * held.on_multiplier)
    return count


@apart
def hinges_of_assembly(a: Assembly, b: Basis, hinges: list[Hinge]) -> int:
    rotations = b.vectors[ROTATIONS]
    largest = 0.0
    count = 0
    for i in range(a.extent.unknowns + 1):
        largest = max(largest, abs(rotations[i]) * (b.held[i].kind >= LIMIT))
    for i in range(a.extent.unknowns + 1):
        held = b.held[i]
        if held.kind == RELEASE:
            count = _add_release(a, hinges, count, held, rotations[i])
        elif held.kind == LIMIT and rotations[i] > _STILL * largest:
            j = a.members[held.member].first + held.column
            count = add_to_hinges(hinges, count, j, facet_held(held), rotations[i], held.fixed, held.on_multiplier)
    return count


@inline
def list_hinges_of_assembly(s: Structure) -> int:
    return hinges_of_assembly(s.assembly, s.basis, s.hinges)


@apart
def _find_optimum(a: Assembly, b: Basis, hinges: list[Hinge], v: Variant, attempt: int) -> Optimum:
    """FINAL gets its values."""
    target = load_target(a, v, attempt)
    goal = target.goal
    if goal.live_rate == math.inf:
        return no_optimum(NO_MECHANISM, 0, 0)
    found = search_assembly(a, b, v, target)
    if found.status != OK:
        return no_optimum(found.status, b.course.steps, 0)
    copy_vector(a, b, VALUES, FINAL, 1.0)
    bound, leverage = work_of_mechanism(a, b, goal)
    dead, live = load_factors(a, b, goal)
    upper = max(bound * goal.live_rate, live)
    noise = min(SETTLED_WITHIN * found.size * leverage, _MOST_NOISE * target.cap) * goal.live_rate
    is_zero = max(abs(live), upper) <= noise + _ZERO * target.cap * goal.live_rate
    is_admissible = found.excess <= _PAST_ROUNDING * found.size
    count = hinges_of_assembly(a, b, hinges)
    return Optimum(
        OK, b.course.steps, count, free_state(dead, live), live, upper, found.excess, noise, is_zero, is_admissible
    )


@inline
def maximise_assembly(s: Structure, v: Variant, statics: Statics, warm_start: WarmStart, attempt: int) -> Optimum:
    return _find_optimum(s.assembly, s.basis, s.hinges, v, attempt)


@inline
def state_between_of_assembly(s: Structure, v: Variant, interior: InteriorPoint, found: Optimum, share: float) -> State:
    a = s.assembly
    vectors = s.basis.vectors
    for k in range(a.extent.unknowns):
        vectors[VALUES, k] = vectors[INTERIOR, k] + share * (vectors[FINAL, k] - vectors[INTERIOR, k])
    state = blend(interior.state, found.state, share)
    find_whole_forces(a, vectors[VALUES], state.dead, state.live, DEAD_MOMENT)
    return State(0.0, 0.0, left_thrust(s, v), state.dead, state.live)


for _kind in (Framework, Barrel):
    implements(effort_for, _kind)(effort_of_assembly)
    implements(interior_point, _kind)(interior_of_assembly)
    implements(list_hinges, _kind)(list_hinges_of_assembly)
    implements(maximise, _kind)(maximise_assembly)
    implements(state_between, _kind)(state_between_of_assembly)
