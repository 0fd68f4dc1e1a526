"""The program of one ring."""

import math

from ...core.jit import Table, apart, implements, kernel
from ...core.simd import element, pack
from ...core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, OK, Variant
from ...geometry.supports import releases_of
from ...geometry.table import Frame
from ...sections.domain import Domain, worst
from ...statics import State, free_state, moment_at, three_hinged_state
from ...structure.hinges import add_to_hinges
from ...structure.members import Statics
from ...structure.ring import Ring
from ..goal import Goal, goal_of, slack_goal, thrust_goal
from ..program import (
    Effort,
    InteriorPoint,
    Optimum,
    effort_for,
    extreme_thrust,
    interior_point,
    list_hinges,
    maximise,
    no_optimum,
)
from .basis import BOUND, EQUALITY, KEY, LIMIT, ROLE, ROTATION, X_MULTIPLIER, facet_in, size_of
from .search import MAX_STEPS, NEGLIGIBLE, ROUNDING, search
from .start import start_cold, start_from_hinges
from .warm_start import WarmStart

UNBOUNDED = 1e18  # loads this many times the arch's strength and dead load count as "any multiple"
TIGHT = 1e-11
STILL = 1e-10  # of the largest rotation: a hinge that turns less is no part of the mechanism
CLEAR_SLACK = 1e-6  # of a state's size: with this much, the state with three hinges will do as an interior point
_AT_THE_LIMIT = 1e-9  # of that size: a search for slack that ends this near has found none and proved nothing
_FIRST_SLACK = 0.01  # of that size: more than a search for slack need find
_LEAST_WORK = 1e-13  # of a load's size: less is only rounding, as of a load that stands on a support
_NO_LOAD = 1e-100  # stands for the size of loads that are zero


@implements(effort_for, Ring)
def _effort_for(ring: Ring) -> Effort:
    """A warm start that the load barely drives lies far above the answer, where rounding can mislead. It is dropped."""
    return Effort(2, TIGHT, 100.0 * TIGHT)


@apart
def _search_for_slack(
    domain: Domain,
    v: Variant,
    t: Table,
    frame: Frame,
    goal: Goal,
    size: float,
    strained: tuple[int, float],
    basis: Table,
) -> InteriorPoint:
    """From the section that three hinges strain most, with its moment.

    A dead load is mostly even, so the mirror image of that bends the same way, and the crown and a springing the other.
    """
    left, crown, right, _ = releases_of(v)
    end = frame.columns - 1
    place = strained[0] / end
    turns = math.copysign(1.0, strained[1]) * pack(1.0 - left, 1.0, crown - 1.0, right - 1.0)
    warm_start = WarmStart(pack(1.0 - place, place, frame.crown / end, 1.0), turns, turns)
    if not start_from_hinges(domain, v, t, frame, goal, warm_start, basis):
        start_cold(v, t, frame, goal, _FIRST_SLACK * size, 1.0, basis)
    found = search(domain, v, t, frame, goal, basis, MAX_STEPS)
    if found.status != OK:
        return InteriorPoint(found.state, math.nan)
    if found.excess < 0.0:
        return InteriorPoint(found.state, -found.excess)
    if found.multiplier + found.doubt < -ROUNDING * size_of(frame, found.state):
        return InteriorPoint(found.state, found.multiplier)
    return InteriorPoint(found.state, 0.0 if found.excess < _AT_THE_LIMIT * size else math.nan)


@kernel
def _find_interior_point(
    domain: Domain, v: Variant, t: Table, frame: Frame, dead: float, live: float, basis: Table
) -> InteriorPoint:
    guess = three_hinged_state(v, t, frame, dead, live)
    size = size_of(frame, guess)
    strained, excess = worst(domain, v, t, frame.columns, guess)
    if excess < -CLEAR_SLACK * size or size == 0.0:
        return InteriorPoint(guess, -excess)
    moment = element(moment_at(t, strained, guess), 0)
    return _search_for_slack(domain, v, t, frame, slack_goal(dead, live), size, (strained, moment), basis)


@implements(interior_point, Ring)
def _interior_point(
    ring: Ring, v: Variant, statics: Statics, dead: float, live: float, attempt: int, is_second: bool
) -> InteriorPoint:
    frame = statics.frame
    if dead * frame.dead_size + live * frame.live_size == 0.0:
        return InteriorPoint(free_state(dead, live), statics.strength.slack)
    return _find_interior_point(ring.domain, v, ring.sections, frame, dead, live, ring.bases[int(is_second)])


@implements(list_hinges, Ring)
def _list_hinges(ring: Ring) -> int:
    basis = ring.bases[0]
    still = STILL * max(abs(basis[0, ROTATION]), abs(basis[1, ROTATION]), abs(basis[2, ROTATION]))
    count = 0
    for k in range(4):
        turns = basis[k, ROLE] == LIMIT and basis[k, KEY] >= 0.0 and basis[k, ROTATION] > still
        if turns or basis[k, ROLE] == EQUALITY:
            j, facet = facet_in(basis, k)
            fixed = facet.limit - basis[k, BOUND]
            count = add_to_hinges(ring.hinges, count, j, facet, basis[k, ROTATION], fixed, basis[k, X_MULTIPLIER])
    return count


@implements(maximise, Ring)
def _maximise(ring: Ring, v: Variant, statics: Statics, start: WarmStart, attempt: int) -> Optimum:
    frame, strength = statics
    t = ring.sections
    basis = ring.bases[0]
    goal = goal_of(v)
    scaled_size = goal.dead_rate * frame.dead_size + frame.live_size
    if attempt or not start_from_hinges(ring.domain, v, t, frame, goal, start, basis):
        cap = UNBOUNDED * (strength.size + frame.dead_size + scaled_size)
        start_cold(v, t, frame, goal, cap, max(scaled_size, _NO_LOAD), basis)
    found = search(ring.domain, v, t, frame, goal, basis, MAX_STEPS)
    hinges = list_hinges(ring)
    if found.status != OK:
        return no_optimum(found.status, found.steps, hinges if found.status == FAILS_UNDER_DEAD_LOAD else 0)
    if _LEAST_WORK * scaled_size * found.leverage > 1.0 and found.multiplier > 0.0:
        return no_optimum(NO_MECHANISM, found.steps, 0)
    noise = ROUNDING * size_of(frame, found.state) * found.leverage
    is_zero = abs(found.multiplier) <= noise + 2.0 * NEGLIGIBLE
    is_admissible = found.excess * found.leverage <= noise
    upper = found.multiplier + found.doubt
    return Optimum(
        OK, found.steps, hinges, found.state, found.multiplier, upper, found.excess, noise, is_zero, is_admissible
    )


@implements(extreme_thrust, Ring)
def _extreme_thrust(ring: Ring, v: Variant, statics: Statics, sense: float) -> tuple[int, State]:
    frame, strength = statics
    goal = thrust_goal(sense)
    cap = UNBOUNDED * (strength.size + frame.dead_size + frame.span)
    start_cold(v, ring.sections, frame, goal, cap, frame.span, ring.bases[0])
    found = search(ring.domain, v, ring.sections, frame, goal, ring.bases[0], MAX_STEPS)
    return found.status, found.state
