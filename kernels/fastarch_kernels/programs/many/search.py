"""The search over a bridge of blocks: exchanges, until no joint is outside its domain and no push beyond its bounds.

The objective starts at a cap, which rises for as long as the bridge carries it.
"""

import math
from typing import NamedTuple

from ...core.jit import apart, from_column, inline, kernel
from ...core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ...geometry.supports import RELEASES, released_column, releases_of
from ...sections.domain import SLIDING, cut, cuts_any_section, release_facet, worst
from ...statics import WHOLE
from ...structure.blocks.forces import find_forces
from ...structure.blocks.tables import (
    CHAIN,
    HIGH,
    IS_BASIC,
    LOW,
    REDUCED_COST,
    VALUE,
    Blocks,
    is_one_span,
    multiplier_of,
)
from ...structure.blocks.window import free_places, free_unknown, widen_window
from ..goal import Goal
from .exchange import exchange
from .prune import prune
from .rebase import NEAR_JOINTS, move_hinges
from .rows import close_residuals, factorise, measure_residuals, put_row

ROUNDING = 1e-14  # of a state's size: an excess below this is no violation
_LOOSEST = 1e-10  # to which that grows in a search that rounding keeps going
_NO_SLACK = 1e3 * ROUNDING  # of that size: a best slack this far below zero proves that there is none
_FAIR_SLACK = 0.25  # of the best
_ZERO = 1e-13  # of the first cap
_SPARE_ROWS = 16  # more than these beside the mechanism are pruned
_SHORT_CUTS = 8  # after these the rows change only by exchanges, which never raise the multiplier
_ROUGH, _ROUGHEST = 0.03, 0.01  # the error of a probe: of its lead over the least, and of itself
UNBOUNDED = 1e11  # times the first cap


class Aim(NamedTuple):
    goal: Goal
    objective: int  # the unknown
    cap: float  # its first value; negative if the least is wanted
    highest: float  # in size: a cap that holds up to this is taken for any
    least: float  # of a probe: the least value so far. The further above it, the fewer digits are needed
    enough: float  # of a probe: of a value that is shown to be above this, two digits will do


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
def update(b: Blocks, goal: Goal, span: float) -> None:
    """After the residuals are measured."""
    close_residuals(b)
    find_forces(b, span, *factors_of(b, goal))


@kernel
def _meet_rows(b: Blocks, goal: Goal, span: float) -> None:
    """From forces that are those of the present values."""
    if b.progress.held:
        measure_residuals(b, b.progress.held, _slack_of(b, goal))
        update(b, goal, span)


@apart
def refresh(b: Blocks, goal: Goal, span: float) -> None:
    """After the loads or the cap have changed, with the rows factorised."""
    find_forces(b, span, *factors_of(b, goal))
    _meet_rows(b, goal, span)


@apart
def _step(b: Blocks, goal: Goal, span: float, beyond: int) -> int:
    measure_residuals(b, b.progress.held + (beyond < 0), _slack_of(b, goal))
    b.progress.steps += 1
    if not exchange(b, beyond):
        return FAILS_UNDER_DEAD_LOAD
    if not factorise(b):
        return NOT_CONVERGED
    update(b, goal, span)
    return OK


@inline
def _put_cap(b: Blocks, k: int, cap: float) -> None:
    u = b.unknowns
    u[VALUE, k] = cap
    u[LOW, k] = -math.inf if cap > 0.0 else cap
    u[HIGH, k] = cap if cap > 0.0 else math.inf


@apart
def start(b: Blocks, v: Variant, aim: Aim) -> None:
    """From the present values, with only the structural hinges held."""
    u = b.unknowns
    multiplier = multiplier_of(b)
    for k in range(b.window.first_joint, b.window.stop_joint):
        u[IS_BASIC, k] = u[REDUCED_COST, k] = 0.0
    for place in free_places(b):
        u[IS_BASIC, free_unknown(b, place)] = u[REDUCED_COST, free_unknown(b, place)] = 0.0
    b.progress.held = b.progress.has_rates = 0
    u[VALUE, multiplier] = u[LOW, multiplier] = u[HIGH, multiplier] = 0.0
    _put_cap(b, aim.objective, aim.cap)
    u[REDUCED_COST, aim.objective] = math.copysign(1.0, aim.cap)
    refresh(b, aim.goal, v.arch.span)
    releases = releases_of(v)
    for release in range(RELEASES):
        if releases[release]:
            j = released_column(release, b.chains[1].crown, b.extent.joints)
            put_row(b, b.progress.held, j, release_facet(b.sections, j, release, v.arch.span), aim.goal, v.arch.span)
            _step(b, aim.goal, v.arch.span, -1)


@inline
def _worst_push(b: Blocks) -> tuple[int, float, float]:
    """Its place in the basis, and how far it is beyond its bounds; and the largest basic unknown."""
    u = b.unknowns
    place = -1
    beyond = 0.0
    largest = 0.0
    for c in range(b.progress.held):
        k = b.basic[c]
        over = max(u[VALUE, k] - u[HIGH, k], u[LOW, k] - u[VALUE, k])
        largest = max(largest, abs(u[VALUE, k]))
        place, beyond = (c, over) if over > beyond else (place, beyond)
    return place, beyond, largest


@inline
def _is_held_already(b: Blocks, within: int) -> bool:
    """Whether the row that is to enter is another tangent of a hinge, or of one so many joints away."""
    rows = b.rows
    held = b.progress.held
    found = False
    for i in range(held):
        is_near = abs(rows[i].joint - rows[held].joint) <= (within if rows[i].code < SLIDING else 0)
        found |= is_near and rows[i].code == rows[held].code
    return found


@inline
def _worst_joint(b: Blocks, v: Variant) -> tuple[int, float]:
    first, stop = b.window.first_joint, b.window.stop_joint
    j, excess = worst(b.domain, v, from_column(b.sections, first), stop - first, WHOLE)
    return first + j, excess


@inline
def _is_answered(
    aim: Aim, slack: float, excess: float, beyond: float, tolerance: float, size: float, value: float
) -> bool:
    """Before the optimum: by a state with a fair part of the best slack, a proof of none, or a multiplier of 0."""
    if aim.goal.slack_rate:
        return (excess < -_FAIR_SLACK * abs(slack) and beyond <= tolerance * size) or slack < -_NO_SLACK * size
    return aim.goal.live_rate != 0.0 and value < _ZERO * aim.cap


@inline
def _is_near_enough(b: Blocks, aim: Aim, value: float, excess: float) -> bool:
    """On the way to the interior point, a state carries value·slack/(slack + excess)."""
    error = max(_ROUGH * (value / aim.least - 1.0), value / aim.enough - 1.0)
    return value > aim.least and excess < b.progress.slack * min(error, _ROUGHEST)


@inline
def _carries_highest(b: Blocks, aim: Aim, value: float, excess: float) -> bool:
    """By such a state."""
    slack = b.progress.slack
    return value > max(aim.least, aim.highest) and value * slack >= aim.highest * (slack + excess)


@inline
def _raise_cap(b: Blocks, aim: Aim, value: float) -> None:
    """Twofold at first, and faster as it gets far."""
    raised = abs(value) * max(2.0, math.sqrt(0.25 * value / aim.cap))
    _put_cap(b, aim.objective, math.copysign(min(raised, aim.highest), aim.cap))


@apart
def search(b: Blocks, v: Variant, aim: Aim) -> Found:
    """Each round finds the worst breach, and then takes one of four steps."""
    goal = aim.goal
    objective = aim.objective
    span = v.arch.span
    patience = 100 * b.extent.chains + 2 * b.extent.joints
    tolerance = ROUNDING
    is_refined = False
    short_cuts = _SHORT_CUTS if goal.live_rate and cuts_any_section(b.domain) else 0
    shifts = is_one_span(b) or aim.least < math.inf  # in a viaduct they pay only from probe to probe
    crowded = min(b.progress.held, _SPARE_ROWS) + _SPARE_ROWS
    for steps in range(10 * patience):
        dead, live = factors_of(b, goal)
        slack = _slack_of(b, goal)
        value = b.unknowns[VALUE, objective]
        j, excess = _worst_joint(b, v)
        place, beyond, largest = _worst_push(b)
        size = abs(dead) * b.extent.dead_size + abs(live) * b.extent.live_size + 2.0 * largest
        if not math.isfinite(size + excess) or b.progress.held + 2 > len(b.rows) or v.run.halted:
            break
        if _is_answered(aim, slack, excess, beyond, tolerance, size, value):
            return Found(OK, excess, size)
        if beyond <= tolerance * size and b.unknowns[IS_BASIC, objective]:
            if _is_near_enough(b, aim, value, excess):
                return Found(OK, excess, size)
            if _carries_highest(b, aim, value, excess):
                return Found(NO_MECHANISM, excess, size)

        # Nothing is broken: raise the cap, or solve the rows once more to shed their rounding.
        if max(excess + slack, beyond) <= tolerance * size:
            is_capped = not b.unknowns[IS_BASIC, objective]
            if is_capped and (goal.slack_rate or abs(value) >= aim.highest):
                return Found(OK if goal.slack_rate else NO_MECHANISM, excess, size)
            if is_capped:
                _raise_cap(b, aim, value)
                refresh(b, goal, span)
            elif is_refined:
                return Found(OK, excess, size)
            else:
                _meet_rows(b, goal, span)
            is_refined = not is_capped
            continue

        # Too many rows are held: shed those that do not turn.
        if b.progress.held > crowded:
            if not prune(b, objective):
                break
            crowded = b.progress.held + _SPARE_ROWS + steps // 16  # it grows, so that the search ends
            refresh(b, goal, span)
            continue

        # The breach is at a hinge or beside it: move all hinges at once. They shift only while that lowers the value.
        is_joint = beyond < excess + slack
        if is_joint:
            widen_window(b, int(b.unknowns[CHAIN, j]))
            put_row(b, b.progress.held, j, cut(b.domain, v, b.sections, j, WHOLE), goal, span)
            if short_cuts > 0 and b.unknowns[IS_BASIC, objective] and _is_held_already(b, NEAR_JOINTS * shifts):
                has_moved = move_hinges(b, v, goal, objective, shifts)
                if has_moved and b.progress.has_flipped:
                    refresh(b, goal, span)
                elif has_moved:
                    _meet_rows(b, goal, span)
                short_cuts -= 1 if has_moved or shifts else _SHORT_CUTS // 2
                shifts = shifts and has_moved and b.unknowns[VALUE, objective] < value
                if has_moved:
                    continue

        # Or else make one exchange.
        status = _step(b, goal, span, -1 if is_joint else place)
        if status != OK:
            return Found(status, excess, size)
        if steps > patience:
            tolerance = min(1.1 * tolerance, _LOOSEST)
    return Found(NOT_CONVERGED, math.nan, math.nan)
