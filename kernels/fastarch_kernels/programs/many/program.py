"""The program of a bridge of blocks.

In the work equation, each push counts in full where its block moves into the fill, and not at all where it moves away.
"""

import math

from ...core.jit import apart, implements, inline, kernel
from ...core.simd import NARROW, broadcast, fetch, maximum, ramp, total, where
from ...core.variant import NO_MECHANISM, OK, Variant
from ...sections.domain import PIN, Facet, worst
from ...statics import WHOLE, State, blend
from ...structure.blocks.forces import find_forces
from ...structure.blocks.tables import (
    FINAL,
    HIGH,
    INTERIOR,
    LOW,
    RATE,
    VALUE,
    Blocks,
    multiplier_of,
    redundant,
)
from ...structure.blocks.window import redundants_in_window
from ...structure.hinges import add_to_hinges
from ...structure.loading import has_traffic
from ...structure.members import Statics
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
    extreme_thrust,
    interior_point,
    list_hinges,
    maximise,
    no_optimum,
    state_between,
)
from .guess import thrust_line
from .kept import WORST, recall_mechanism
from .prune import STILL, prune, renew_rotations
from .rebase import reweigh, start_from_rows
from .rows import sum_rows
from .search import ROUNDING, UNBOUNDED, Aim, factors_of, refresh, search, start

_PAST_ROUNDING = 10.0 * ROUNDING  # of that size
_SAME_BOUND = 1e-12  # an upper bound that is further above the multiplier is worth pruning for
_MOST_NOISE, _ZERO = 1e-9, 1e-12  # of the cap. A wild leverage excuses no more rounding than the first
_TIGHT = 1e-9
FEW_CHAINS = 4  # of more, a high cap would stir every span


@implements(effort_for, Blocks)
def _effort_for(b: Blocks) -> Effort:
    """Two tangents of one joint can make a basis all but singular. A lower cap then leads another way."""
    return Effort(4, _TIGHT, 10.0 * _TIGHT)


@inline
def copy_values(b: Blocks, source: int, target: int) -> None:
    for k in range(multiplier_of(b) + 1):
        b.unknowns[target, k] = b.unknowns[source, k]


@inline
def _state_in(b: Blocks, v: Variant, dead: float, live: float) -> State:
    """The present values of the first ring's redundants."""
    u = b.unknowns
    k = redundant(b, 1)
    return State(u[VALUE, k], u[VALUE, k + 1] / v.arch.span, u[VALUE, k + 2] / v.arch.span, dead, live)


@inline
def _guess(b: Blocks, span: float, dead: float, live: float) -> None:
    """No pushes, and in each ring the thrust line through its springings and its crown."""
    u = b.unknowns
    for k in range(multiplier_of(b) + 1):
        u[VALUE, k] = 0.0
    for number in range(1, b.extent.chains):
        moment, reaction, thrust, _, _ = thrust_line(b, number, dead, live)
        k = redundant(b, number)
        u[VALUE, k] = moment
        u[VALUE, k + 1] = reaction * span
        u[VALUE, k + 2] = thrust * span


@kernel
def _excess_within_bounds(b: Blocks, v: Variant, dead: float, live: float) -> float:
    """Of the present state, once rounding has left no push beyond its bounds."""
    u = b.unknowns
    joints = b.extent.joints
    for k in range(joints):
        u[VALUE, k] = min(max(u[VALUE, k], u[LOW, k]), u[HIGH, k])
    find_forces(b, v.arch.span, dead, live)
    return worst(b.domain, v, b.sections, joints, WHOLE)[1]


@apart
def find_slack(b: Blocks, v: Variant, dead: float, live: float, attempt: int) -> float:
    """That of an interior point under these loads, whose values INTERIOR gets."""
    _guess(b, v.arch.span, dead, live)
    size = dead * b.extent.dead_size + live * b.extent.live_size
    slack = b.extent.unloaded_slack
    if size:
        aim = Aim(
            slack_goal(dead, live),
            multiplier_of(b),
            FIRST_SLACK * LOWER_CAP ** float(attempt) * size,
            0.0,
            math.inf,
            math.inf,
        )
        start(b, v, aim)
        found = search(b, v, aim)
        most = b.unknowns[VALUE, aim.objective]
        slack = -_excess_within_bounds(b, v, dead, live)
        if found.status != OK:
            slack = math.nan
        elif slack <= 0.0 and most < -_PAST_ROUNDING * found.size:
            slack = most if work_equation(b)[0] < 0.0 else math.nan
        elif slack <= 0.0:
            slack = 0.0 if slack > -AT_THE_LIMIT * found.size else math.nan
    copy_values(b, VALUE, INTERIOR)
    return slack


@implements(interior_point, Blocks)
def _interior_point(
    b: Blocks, v: Variant, statics: Statics, dead: float, live: float, attempt: int, is_second: bool
) -> InteriorPoint:
    if not is_second:
        b.progress.steps = 0
    slack = find_slack(b, v, dead, live, attempt)
    return InteriorPoint(_state_in(b, v, dead, live), slack)


@inline
def load_aim(b: Blocks, v: Variant, attempt: int) -> Aim:
    """The unknown is the multiplier times the size of the loads that it scales. With none, its rates are infinite."""
    goal = goal_of(v)
    per_size = 1.0 / (goal.dead_rate * b.extent.dead_size + b.extent.live_size)
    share = 2.0 if b.extent.chains <= FEW_CHAINS else 0.25
    cap = share * LOWER_CAP ** float(attempt) * (b.extent.dead_size + b.extent.strength_size) or 1.0 / per_size
    scaled = Goal(goal.dead, 0.0, goal.dead_rate * per_size, per_size, 0.0, 0.0)
    return Aim(scaled, multiplier_of(b), cap, UNBOUNDED * cap, math.inf, math.inf)


@implements(list_hinges, Blocks)
def _list_hinges(b: Blocks) -> int:
    largest = 0.0
    for i in range(b.progress.held):
        largest = max(largest, abs(b.rows[i].rotation))
    count = 0
    for i in range(b.progress.held):
        row = b.rows[i]
        if row.rotation > STILL * largest or row.code >= PIN:
            facet = Facet(row.moment, row.axial, row.shear, 0.0, row.limit, row.code)
            count = add_to_hinges(b.hinges, count, row.joint, facet, row.rotation, row.fixed, row.on_multiplier)
    return count


@apart
def work_equation(b: Blocks) -> tuple[float, float]:
    """The upper bound on the unknown, with what rounding leaves of the redundants' work; and its leverage."""
    rows = b.rows
    u = b.unknowns
    held = b.progress.held
    work = 0.0
    leverage = 0.0
    if not b.progress.has_rates:
        sum_rows(b, held, False)
    for i in range(held):
        work += rows[i].rotation * (rows[i].limit - rows[i].fixed)
        leverage += abs(rows[i].rotation)
    pushes = broadcast(0.0)
    for k in range(b.window.first_joint, b.window.stop_joint, NARROW):
        rate = -fetch(u, RATE, k)
        pushes += where(ramp(k) < b.window.stop_joint, maximum(rate * fetch(u, LOW, k), rate * fetch(u, HIGH, k)), 0.0)
    work += total(pushes)
    for k in redundants_in_window(b):
        work += abs(u[RATE, k] * u[VALUE, k])
    return work / u[RATE, multiplier_of(b)], leverage


@inline
def _resumes_worst_probe(b: Blocks, v: Variant, goal: Goal) -> bool:
    return has_traffic(v) and recall_mechanism(b, WORST) and reweigh(b, goal)


@apart
def _find_optimum(b: Blocks, v: Variant, attempt: int) -> Optimum:
    """FINAL gets its values."""
    aim = load_aim(b, v, attempt)
    goal = aim.goal
    if goal.live_rate == math.inf:
        return no_optimum(NO_MECHANISM, 0, 0)
    if not attempt and (_resumes_worst_probe(b, v, goal) or start_from_rows(b, v, goal)):
        refresh(b, goal, v.arch.span)
    else:
        start(b, v, aim)
    found = search(b, v, aim)
    if found.status != OK:
        return no_optimum(found.status, b.progress.steps, 0)
    bound, leverage = work_equation(b)
    dead, live = factors_of(b, goal)
    excess = _excess_within_bounds(b, v, dead, live)
    state = _state_in(b, v, dead, live)
    copy_values(b, VALUE, FINAL)
    if (bound * goal.live_rate > (1.0 + _SAME_BOUND) * live or not v.run.brief) and prune(b, aim.objective):
        renew_rotations(b, aim.objective)
        bound = min(bound, work_equation(b)[0])
    upper = max(bound * goal.live_rate, live)
    noise = min(ROUNDING * found.size * leverage, _MOST_NOISE * aim.cap) * goal.live_rate
    is_zero = max(abs(live), upper) <= noise + _ZERO * aim.cap * goal.live_rate
    is_admissible = excess <= _PAST_ROUNDING * found.size
    return Optimum(OK, b.progress.steps, list_hinges(b), state, live, upper, excess, noise, is_zero, is_admissible)


@implements(maximise, Blocks)
def _maximise(b: Blocks, v: Variant, statics: Statics, warm_start: WarmStart, attempt: int) -> Optimum:
    return _find_optimum(b, v, attempt)


@implements(state_between, Blocks)
def _state_between(b: Blocks, v: Variant, interior: InteriorPoint, found: Optimum, share: float) -> State:
    u = b.unknowns
    for k in range(multiplier_of(b)):
        u[VALUE, k] = u[INTERIOR, k] + share * (u[FINAL, k] - u[INTERIOR, k])
    state = blend(interior.state, found.state, share)
    find_forces(b, v.arch.span, state.dead, state.live)
    return state


@implements(extreme_thrust, Blocks)
def _extreme_thrust(b: Blocks, v: Variant, statics: Statics, sense: float) -> tuple[int, State]:
    """That at the left springing."""
    u = b.unknowns
    k = redundant(b, 1) + 2
    cap = sense * (2.0 * (b.extent.dead_size + b.extent.strength_size + abs(u[INTERIOR, k])) or 1.0)
    aim = Aim(Goal(1.0, 0.0, 0.0, 0.0, 0.0, 0.0), k, cap, UNBOUNDED * abs(cap), math.inf, math.inf)
    copy_values(b, INTERIOR, VALUE)
    start(b, v, aim)
    status = search(b, v, aim).status
    u[LOW, k], u[HIGH, k] = -math.inf, math.inf
    return status, _state_in(b, v, 1.0, 0.0)
