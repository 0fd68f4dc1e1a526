"""The multiplier of a bridge of blocks with its proof, as in `limit.certify`.

In the work equation, each push counts in full where its block moves into the fill, and not at all where it moves away.
"""

import math

from ..arch.table import State, free_state
from ..core.jit import apart, inline, kernel
from ..core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, NOT_CONVERGED, OK, SCALE_ALL, Variant
from ..programs.basis import Goal, slack_goal
from ..programs.certify import Certificate, goal_of, without_multiplier
from ..programs.start import line_through
from ..sections.domain import CODES, PIN, worst
from .prune import STILL, prune, renew_rotations
from .rebase import start_from_seed
from .rows import find_forces, sum_rows
from .search import ROUNDING, UNBOUNDED, Aim, factors_of, refresh, search, start
from .tables import (
    ANCHOR,
    ANCHOR_SLACK,
    ATTEMPT,
    CHAINS,
    CODE,
    CROWN,
    DEAD,
    DEAD_SIZE,
    FACET,
    FINAL,
    FIRST,
    FIXED,
    HELD,
    HIGH,
    HINGE_CODE,
    HINGE_JOINT,
    HINGE_WIDTH,
    HINGES,
    JOINT,
    JOINTS,
    JUMPS,
    LIMIT,
    LIVE,
    LIVE_SIZE,
    LOW,
    PIER,
    RATE,
    ROTATION,
    STEPS,
    STRENGTH_SIZE,
    UNLOADED_SLACK,
    VALUE,
    Blocks,
    multiplier_of,
    redundant,
)

_TIGHT, _WIDEST_GAP = 1e-9, 1e-7


@inline
def copy_values(b: Blocks, source: int, target: int) -> None:
    for k in range(multiplier_of(b) + 1):
        b.unknowns[target, k] = b.unknowns[source, k]


@inline
def _lowered(b: Blocks) -> float:
    return 0.3 ** b.facts[ATTEMPT]


@inline
def _guess(b: Blocks, span: float, dead: float, live: float) -> None:
    """No pushes, and in each ring the thrust line through its springings and its crown."""
    for k in range(multiplier_of(b) + 1):
        b.unknowns[VALUE, k] = 0.0
    for chain in range(1, int(b.facts[CHAINS])):
        crown, end, k = int(b.chains[CROWN, chain]), int(b.chains[PIER, chain]) - 1, redundant(b, chain)
        at_crown, at_end = (
            dead * b.loads[DEAD, crown] + live * b.loads[LIVE, crown],
            dead * b.loads[DEAD, end] + live * b.loads[LIVE, end],
        )
        moment, lift, thrust, _ = line_through(b.joints, int(b.chains[FIRST, chain]), crown, end, at_crown, at_end)
        b.unknowns[VALUE, k], b.unknowns[VALUE, k + 1], b.unknowns[VALUE, k + 2] = moment, lift * span, thrust * span


@kernel
def _excess_within_bounds(b: Blocks, v: Variant, dead: float, live: float) -> float:
    """Of the present state, once rounding has left no push beyond its bounds."""
    u, joints = b.unknowns, int(b.facts[JOINTS])
    for k in range(joints):
        u[VALUE, k] = min(max(u[VALUE, k], u[LOW, k]), u[HIGH, k])
    find_forces(b, v.arch.span, dead, live)
    return worst(b.strength, v, b.joints, joints, free_state(1.0, 0.0))[1]


@apart
def find_slack(b: Blocks, v: Variant, dead: float, live: float) -> float:
    """Of a state under these loads, which is left as the anchor.

    Negative if the rows held prove that there is none, exactly 0 if the bridge is at its limit, and NaN if the search
    fails.
    """
    _guess(b, v.arch.span, dead, live)
    size, slack = dead * b.facts[DEAD_SIZE] + live * b.facts[LIVE_SIZE], b.facts[UNLOADED_SLACK]
    if size:
        aim = Aim(slack_goal(dead, live), multiplier_of(b), 1e-3 * _lowered(b) * size, 0.0)
        start(b, v, aim)
        found = search(b, v, aim)
        most, slack = b.unknowns[VALUE, aim.objective], -_excess_within_bounds(b, v, dead, live)
        if found.status != OK or slack <= 0.0:
            proven, at_limit = most < -10.0 * ROUNDING * found.size, slack > -1e-9 * found.size
            slack = math.nan if found.status != OK else most if proven else 0.0 if at_limit else math.nan
    copy_values(b, VALUE, ANCHOR)
    return slack


@inline
def anchor(b: Blocks, v: Variant) -> None:
    """The state at multiplier 0, which proves that the dead load stands."""
    b.facts[STEPS] = 0.0
    b.facts[ANCHOR_SLACK] = find_slack(b, v, 0.0 if v.analysis.scaling == SCALE_ALL else 1.0, 0.0)


@inline
def load_aim(b: Blocks, v: Variant) -> Aim:
    """The unknown is the multiplier times the size of the loads that it scales. With none, its rates are infinite."""
    goal = goal_of(v)
    per_size = 1.0 / (goal.dead_rate * b.facts[DEAD_SIZE] + b.facts[LIVE_SIZE])
    share = 2.0 if b.facts[CHAINS] <= 4.0 else 0.25  # a high cap would stir every span of a long viaduct
    cap = share * _lowered(b) * (b.facts[DEAD_SIZE] + b.facts[STRENGTH_SIZE]) or 1.0 / per_size
    return Aim(
        Goal(goal.dead, 0.0, goal.dead_rate * per_size, per_size, 0.0, 0.0), multiplier_of(b), cap, UNBOUNDED * cap
    )


@kernel
def _keep_hinges(b: Blocks) -> None:
    """In the order of their joints. Rows with one code in one joint are tangents of one hinge."""
    rows, hinges, held, count, largest = b.rows, b.hinges, int(b.facts[HELD]), 0, 0.0
    for i in range(held):
        largest = max(largest, abs(rows[i, ROTATION]))
    for i in range(held):
        if rows[i, ROTATION] > STILL * largest or rows[i, CODE] >= PIN:
            key, k = rows[i, JOINT] * CODES + rows[i, CODE], 0
            while k < count and hinges[k, HINGE_JOINT] * CODES + hinges[k, HINGE_CODE] < key:
                k += 1
            if k == count or hinges[k, HINGE_JOINT] * CODES + hinges[k, HINGE_CODE] > key:
                for later in range(count, k - 1, -1):
                    for column in range(HINGE_WIDTH):
                        hinges[later, column] = hinges[later - 1, column] if later > k else 0.0
                hinges[k, HINGE_JOINT], hinges[k, HINGE_CODE], count = rows[i, JOINT], rows[i, CODE], count + 1
            for part in range(3):
                hinges[k, JUMPS + part] += rows[i, ROTATION] * rows[i, FACET + part]
    b.facts[HINGES] = count


@kernel
def work_equation(b: Blocks) -> tuple[float, float]:
    """The upper bound on the unknown, with what rounding leaves of the redundants' work; and its leverage."""
    rows, u, held, work, leverage = b.rows, b.unknowns, int(b.facts[HELD]), 0.0, 0.0
    sum_rows(b, held, ROTATION)
    for i in range(held):
        work, leverage = work + rows[i, ROTATION] * (rows[i, LIMIT] - rows[i, FIXED]), leverage + abs(rows[i, ROTATION])
    for k in range(multiplier_of(b)):
        is_push = k < b.facts[JOINTS]
        work += max(-u[RATE, k] * u[LOW, k], -u[RATE, k] * u[HIGH, k]) if is_push else abs(u[RATE, k] * u[VALUE, k])
    return work / u[RATE, multiplier_of(b)], leverage


@inline
def _blend(b: Blocks, v: Variant, share: float, dead: float, live: float) -> State:
    """From the anchor toward the final state. Returns the redundants of the first ring."""
    u, k, span = b.unknowns, redundant(b, 1), v.arch.span
    for each in range(multiplier_of(b)):
        u[VALUE, each] = u[ANCHOR, each] + share * (u[FINAL, each] - u[ANCHOR, each])
    find_forces(b, span, dead, live)
    return State(u[VALUE, k], u[VALUE, k + 1] / span, u[VALUE, k + 2] / span, dead, live)


@apart
def _attempt(b: Blocks, v: Variant) -> Certificate:
    anchor(b, v)
    aim, slack, b.facts[HINGES] = load_aim(b, v), b.facts[ANCHOR_SLACK], 0.0
    goal = aim.goal
    if slack < 0.0:
        _keep_hinges(b)
    if not slack >= 0.0 or goal.live_rate == math.inf:
        return without_multiplier(
            FAILS_UNDER_DEAD_LOAD if slack < 0.0 else NO_MECHANISM if slack >= 0.0 else NOT_CONVERGED, 0
        )
    if not b.facts[ATTEMPT] and start_from_seed(b, v, goal, b.seed_rows, b.seed_basic):
        refresh(b, goal, v.arch.span)
    else:
        start(b, v, aim)
    found, steps = search(b, v, aim), int(b.facts[STEPS])
    if found.status != OK:
        return without_multiplier(
            NOT_CONVERGED if found.status == FAILS_UNDER_DEAD_LOAD and slack else found.status, steps
        )
    (upper, leverage), (dead, live), first = work_equation(b), factors_of(b, goal), 0.0
    excess, noise = _excess_within_bounds(b, v, dead, live), ROUNDING * found.size * leverage * goal.live_rate
    copy_values(b, VALUE, FINAL)
    if (upper * goal.live_rate > (1.0 + 1e-12) * live or not v.run.brief) and prune(b, aim.objective):
        renew_rotations(b, aim.objective)
        upper = min(upper, work_equation(b)[0])
    _keep_hinges(b)
    noise = min(noise, 1e-9 * aim.cap * goal.live_rate)  # a wild leverage excuses nothing
    if max(abs(live), upper * goal.live_rate) <= noise + 1e-12 * aim.cap * goal.live_rate:
        return Certificate(OK, 0.0, 0.0, 0.0, _blend(b, v, 0.0, goal.dead, 0.0), steps)
    share = slack / (slack + excess) if excess > 0.0 else 1.0
    if share < 1.0 - _TIGHT:  # the anchor has little or no slack
        slack, first = find_slack(b, v, 0.5 * (goal.dead + dead), 0.5 * live), 0.5
        share = slack / (slack + excess)
        # With next to no slack even there, no state is clear of rounding, and the final one holds to within it.
        if not share > 1.0 - 10.0 * _TIGHT and excess <= 10.0 * ROUNDING * found.size:
            share = 1.0
    reached = first + share * (1.0 - first)
    state = _blend(b, v, share, goal.dead + reached * (dead - goal.dead), reached * live)
    upper = max(upper * goal.live_rate, live)
    if not (state.live >= 0.0 and upper - state.live <= _WIDEST_GAP * upper + 1e3 * noise):
        b.facts[HINGES] = 0.0
        return without_multiplier(NOT_CONVERGED, steps)
    return Certificate(OK, live, state.live, upper, state, steps)


@inline
def certify_blocks(b: Blocks, v: Variant) -> Certificate:
    """The joints are left with the forces of the lower bound, and `hinges` with the mechanism.

    Two tangents of one joint can make a basis all but singular. A lower cap then leads another way to the same optimum.
    """
    found = _attempt(b, v)
    while found.status == NOT_CONVERGED and b.facts[ATTEMPT] < 3.0:
        b.facts[ATTEMPT] += 1.0
        found = _attempt(b, v)
    return found
