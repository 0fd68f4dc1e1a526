"""The search over a bridge of blocks: exchanges, until no joint is outside its domain and no push beyond its bounds.

The objective starts at a cap, which rises for as long as the bridge carries it.
"""

import math
from typing import NamedTuple

from ..arch.mesh import hinges_of
from ..arch.table import COS, SIN, free_state
from ..core.jit import apart, inline, kernel
from ..core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, NOT_CONVERGED, OK, ROLLER, Variant
from ..programs.basis import Goal
from ..sections.domain import MOMENT_ALONE, ROLL, cut, cuts_any_section, sliding_facet, worst
from .exchange import exchange
from .prune import prune
from .rebase import move_to_tangents
from .rows import close_residuals, factorise, find_forces, measure_residuals, put_row
from .tables import (
    CHAINS,
    CODE,
    CROWN,
    DEAD_SIZE,
    GAIN,
    HELD,
    HIGH,
    IS_BASIC,
    JOINT,
    JOINTS,
    LIVE_SIZE,
    LOW,
    STEPS,
    VALUE,
    Blocks,
    multiplier_of,
)

ROUNDING = 1e-14  # of a state's size: an excess below this is no violation
_SPARE_ROWS = 16.0  # more than these beside the mechanism are pruned
_SHORT_CUTS = 10  # after these the rows change only by exchanges, which never raise the multiplier
UNBOUNDED = 1e11  # times the first cap


class Aim(NamedTuple):
    goal: Goal
    objective: int  # the unknown
    cap: float  # its first value; negative if the least is wanted
    highest: float  # in size: a cap that holds up to this is taken for any


class Found(NamedTuple):
    status: int
    excess: float  # of the worst joint
    size: float


@inline
def factors_of(b: Blocks, goal: Goal) -> tuple[float, float]:
    """On the dead and on the live load."""
    multiplier = b.unknowns[VALUE, multiplier_of(b)]
    return goal.dead + goal.dead_rate * multiplier, goal.live + goal.live_rate * multiplier


@inline
def _slack_of(b: Blocks, goal: Goal) -> float:
    return goal.slack_rate * b.unknowns[VALUE, multiplier_of(b)]


@kernel
def _update(b: Blocks, goal: Goal, span: float) -> None:
    close_residuals(b)
    find_forces(b, span, *factors_of(b, goal))


@kernel
def refresh(b: Blocks, goal: Goal, span: float) -> None:
    """After the loads or the cap have changed, with the rows factorised."""
    find_forces(b, span, *factors_of(b, goal))
    if b.facts[HELD]:
        measure_residuals(b, int(b.facts[HELD]), _slack_of(b, goal))
        _update(b, goal, span)


@kernel
def _step(b: Blocks, goal: Goal, span: float, beyond: int) -> int:
    measure_residuals(b, int(b.facts[HELD]) + (beyond < 0), _slack_of(b, goal))
    b.facts[STEPS] += 1.0
    if not exchange(b, beyond):
        return FAILS_UNDER_DEAD_LOAD
    if not factorise(b):
        return NOT_CONVERGED
    _update(b, goal, span)
    return OK


@inline
def _put_cap(b: Blocks, k: int, cap: float) -> None:
    u = b.unknowns
    u[VALUE, k], u[LOW, k], u[HIGH, k] = cap, -math.inf if cap > 0.0 else cap, cap if cap > 0.0 else math.inf


@apart
def start(b: Blocks, v: Variant, aim: Aim) -> None:
    """From the present values, with only the structural hinges held."""
    u, t, end, multiplier = b.unknowns, b.joints, int(b.facts[JOINTS]) - 1, multiplier_of(b)
    for k in range(multiplier + 1):
        u[IS_BASIC, k] = u[GAIN, k] = 0.0
    b.facts[HELD] = u[VALUE, multiplier] = u[LOW, multiplier] = u[HIGH, multiplier] = 0.0
    _put_cap(b, aim.objective, aim.cap)
    u[GAIN, aim.objective] = math.copysign(1.0, aim.cap)
    refresh(b, aim.goal, v.arch.span)
    pinned, places = hinges_of(v), (0, int(b.chains[CROWN, 1]), end)
    for place in range(4):
        if pinned[place] if place < 3 else v.arch.supports == ROLLER:
            rolling = sliding_facet(v.arch.span * t[COS, end], v.arch.span * t[SIN, end], ROLL)
            put_row(
                b,
                int(b.facts[HELD]),
                places[min(place, 2)],
                MOMENT_ALONE if place < 3 else rolling,
                aim.goal,
                v.arch.span,
            )
            _step(b, aim.goal, v.arch.span, -1)


@inline
def _worst_push(b: Blocks) -> tuple[int, float, float]:
    """Its place in the basis, and how far it is beyond its bounds; and the largest basic unknown."""
    u, place, beyond, largest = b.unknowns, -1, 0.0, 0.0
    for c in range(int(b.facts[HELD])):
        k = b.basic[c]
        over, largest = max(u[VALUE, k] - u[HIGH, k], u[LOW, k] - u[VALUE, k]), max(largest, abs(u[VALUE, k]))
        place, beyond = (c, over) if over > beyond else (place, beyond)
    return place, beyond, largest


@inline
def _is_held_already(b: Blocks) -> bool:
    """Whether the row that is to enter is another tangent of a hinge."""
    rows, held, found = b.rows, int(b.facts[HELD]), False
    for i in range(held):
        found |= rows[i, JOINT] == rows[held, JOINT] and rows[i, CODE] == rows[held, CODE]
    return found


@apart
def search(b: Blocks, v: Variant, aim: Aim) -> Found:
    """A search for slack ends early, once it has a state with a fair part of the best slack, or a proof of none."""
    (goal, objective, cap, highest), span, joints, whole = aim, v.arch.span, int(b.facts[JOINTS]), free_state(1.0, 0.0)
    patience, tolerance, refined = int(100.0 * b.facts[CHAINS]) + 2 * joints, ROUNDING, False
    short_cuts = _SHORT_CUTS if goal.live_rate and cuts_any_section(b.strength) else 0
    crowded = min(b.facts[HELD], _SPARE_ROWS) + _SPARE_ROWS
    for steps in range(10 * patience):
        (dead, live), slack, value = factors_of(b, goal), _slack_of(b, goal), b.unknowns[VALUE, objective]
        (j, excess), (place, beyond, largest) = worst(b.strength, v, b.joints, joints, whole), _worst_push(b)
        size = abs(dead) * b.facts[DEAD_SIZE] + abs(live) * b.facts[LIVE_SIZE] + 2.0 * largest
        if not math.isfinite(size + excess) or b.facts[HELD] + 2 > len(b.rows) or v.run.halted:
            break
        if goal.slack_rate and (
            (excess < -0.25 * abs(slack) and beyond <= tolerance * size) or slack < -1e3 * ROUNDING * size
        ):
            return Found(OK, excess, size)
        if goal.live_rate and value < 1e-13 * cap:
            return Found(OK, excess, size)
        if max(excess + slack, beyond) <= tolerance * size:
            is_capped = not b.unknowns[IS_BASIC, objective]
            if is_capped and (goal.slack_rate or abs(value) >= highest):
                return Found(OK if goal.slack_rate else NO_MECHANISM, excess, size)
            if is_capped:
                _put_cap(
                    b, objective, math.copysign(min(abs(value) * max(2.0, math.sqrt(0.25 * value / cap)), highest), cap)
                )
            elif refined:
                return Found(OK, excess, size)
            refined = not is_capped
            refresh(b, goal, span)
            continue
        if b.facts[HELD] > crowded:
            if not prune(b, objective):
                break
            crowded = b.facts[HELD] + _SPARE_ROWS + steps // 16  # it grows, so that the search ends
            refresh(b, goal, span)
            continue
        if beyond < excess + slack:
            put_row(b, int(b.facts[HELD]), j, cut(b.strength, v, b.joints, j, whole), goal, span)
            if short_cuts > 0 and b.unknowns[IS_BASIC, objective] and _is_held_already(b):
                moved = move_to_tangents(b, v, goal, objective)
                short_cuts -= 1 if moved else _SHORT_CUTS // 2
                if moved:
                    refresh(b, goal, span)
                    continue
        status = _step(b, goal, span, -1 if beyond < excess + slack else place)
        if status != OK:
            return Found(status, excess, size)
        tolerance = min(1.1 * tolerance, 1e-10) if steps > patience else tolerance
    return Found(NOT_CONVERGED, math.nan, math.nan)
