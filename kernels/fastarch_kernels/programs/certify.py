"""A limit multiplier with its proof: a mechanism above it, and an admissible state below it.

The upper bound is the work equation of the mechanism, γ = Σθ·limit / Σθ·(load's moment). For the lower bound, an
*anchor* is a state at multiplier 0 in which every section has the slack s to spare. If the final state is outside a
limit by e, the state s/(s + e) of the way from the anchor to it is admissible, as every domain is convex.
"""

import math
from typing import NamedTuple

from ..arch.mesh import hinges_of
from ..arch.table import Frame, State, free_state
from ..core.jit import Table, apart, inline, kernel
from ..core.simd import pack
from ..core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, NOT_CONVERGED, OK, SCALE_ALL, Variant
from ..sections.domain import Domain, Strength, worst
from .basis import Goal, load_goal, size_of, slack_goal
from .search import MAX_STEPS, NEGLIGIBLE, ROUNDING, Outcome, search
from .seeds import Seed
from .start import start_cold, start_from_hinges, three_hinged_state

UNBOUNDED = 1e18  # loads this many times the arch's strength and dead load count as "any multiple"
TIGHT = 1e-11  # a relative gap above this is worth a second search
_WIDEST_GAP = 1e-7
_PAST_ALL_NEED = 1e7  # times the strength and the dead load, which rounding then begins to hide from a search
_LEAST_WORK = 1e-13  # of a load's size: less is only rounding, as of a load that stands on a support


class Anchor(NamedTuple):
    """A state that every section carries with `slack` to spare; negative if there is none."""

    state: State
    slack: float


class Certificate(NamedTuple):
    status: int
    multiplier: float
    lower: float
    upper: float
    state: State  # admissible, at the lower bound
    steps: int


@inline
def goal_of(v: Variant) -> Goal:
    return load_goal(0.0, 1.0) if v.analysis.scaling == SCALE_ALL else load_goal(1.0, 0.0)


@inline
def blend(a: State, b: State, share: float) -> State:
    return State(
        a.moment + share * (b.moment - a.moment),
        a.lift + share * (b.lift - a.lift),
        a.thrust + share * (b.thrust - a.thrust),
        a.dead + share * (b.dead - a.dead),
        a.live + share * (b.live - a.live),
    )


@inline
def without_multiplier(status: int, steps: int) -> Certificate:
    nan = math.nan
    return Certificate(status, nan, nan, nan, State(nan, nan, nan, nan, nan), steps)


@kernel
def find_anchor(domain: Domain, v: Variant, t: Table, frame: Frame, dead: float, live: float, basis: Table) -> Anchor:
    """A state with slack under these loads. If there is none, `basis` holds the mechanism that proves it.

    The slack is NaN if the search fails, and exactly 0 if the arch is at its limit to within rounding.
    """
    guess = three_hinged_state(v, t, frame, dead, live)
    size = size_of(frame, guess)
    strained, excess = worst(domain, v, t, frame.columns, guess)
    if excess < -1e-6 * size or size == 0.0:
        return Anchor(guess, -excess)
    return _search_for_slack(domain, v, t, frame, slack_goal(dead, live), size, strained, basis)


@apart
def _search_for_slack(
    domain: Domain, v: Variant, t: Table, frame: Frame, goal: Goal, size: float, strained: int, basis: Table
) -> Anchor:
    """From the mechanism of the three hinges and the section that they strain most."""
    (left, crown, right), end = hinges_of(v), frame.columns - 1
    turns = pack(1.0 - left, 1.0, 1.0 - crown, 1.0 - right)
    seed = Seed(pack(0.0, strained / end, frame.crown / end, 1.0), turns, turns)
    if not start_from_hinges(domain, v, t, frame, goal, seed, basis):
        start_cold(v, t, frame, goal, 0.01 * size, 1.0, basis)
    found = search(domain, v, t, frame, goal, basis, MAX_STEPS)
    if found.status != OK:
        return Anchor(found.state, math.nan)
    if found.excess < 0.0:
        return Anchor(found.state, -found.excess)
    proven = found.multiplier + found.doubt < -ROUNDING * size_of(frame, found.state)
    return Anchor(found.state, found.multiplier if proven else 0.0 if found.excess < 1e-9 * size else math.nan)


@inline
def anchor_of(domain: Domain, v: Variant, t: Table, frame: Frame, unloaded_slack: float, basis: Table) -> Anchor:
    """The state at multiplier 0, which proves that the dead load stands."""
    if v.analysis.scaling == SCALE_ALL or frame.dead_size == 0.0:
        return Anchor(free_state(goal_of(v).dead, 0.0), unloaded_slack)
    return find_anchor(domain, v, t, frame, 1.0, 0.0, basis)


@inline
def _admissible_share(anchor: Anchor, found: Outcome) -> float:
    """How far from the anchor toward the final state all sections hold. This is 1/r, as the excess is convex."""
    return 1.0 if found.excess <= 0.0 else anchor.slack / (anchor.slack + found.excess)


@apart
def _carries_any_multiple(domain: Domain, v: Variant, t: Table, frame: Frame, strength: Strength, basis: Table) -> bool:
    """For a search that failed on a load which does next to no work: a funicular one, or one on a springing's edge."""
    goal = goal_of(v)
    held, scaled = strength.size + goal.dead * frame.dead_size, goal.dead_rate * frame.dead_size + frame.live_size
    live = _PAST_ALL_NEED * held / scaled if held * scaled else 1.0
    stands = anchor_of(domain, v, t, frame, strength.slack, basis).slack >= 0.0
    return stands and find_anchor(domain, v, t, frame, goal.dead + goal.dead_rate * live, live, basis).slack >= 0.0


@inline
def certify(
    domain: Domain, v: Variant, t: Table, frame: Frame, strength: Strength, seed: Seed, bases: Table
) -> Certificate:
    """Solve a table whose strength rows are filled. `bases[0]` gets the mechanism.

    A seed that the load barely drives starts far above the answer, where rounding can mislead. It is then dropped.
    """
    seeded = True
    while True:
        found = _attempt(domain, v, t, frame, strength, seed, bases, seeded)
        if found.status != NOT_CONVERGED:
            return found
        if not seeded:
            is_unlimited = _carries_any_multiple(domain, v, t, frame, strength, bases[1])
            return without_multiplier(NO_MECHANISM, found.steps) if is_unlimited else found
        seeded = False


@inline
def _attempt(
    domain: Domain, v: Variant, t: Table, frame: Frame, strength: Strength, seed: Seed, bases: Table, seeded: bool
) -> Certificate:
    basis, goal = bases[0], goal_of(v)
    anchor = anchor_of(domain, v, t, frame, strength.slack, basis)
    if not anchor.slack >= 0.0:
        return without_multiplier(FAILS_UNDER_DEAD_LOAD if anchor.slack < 0.0 else NOT_CONVERGED, 0)
    scaled_size = goal.dead_rate * frame.dead_size + frame.live_size
    if not (seeded and start_from_hinges(domain, v, t, frame, goal, seed, basis)):
        cap = UNBOUNDED * (strength.size + frame.dead_size + scaled_size)
        start_cold(v, t, frame, goal, cap, max(scaled_size, 1e-100), basis)
    found = search(domain, v, t, frame, goal, basis, MAX_STEPS)
    if found.status != OK:
        contradicted = found.status == FAILS_UNDER_DEAD_LOAD and anchor.slack > 0.0
        return without_multiplier(NOT_CONVERGED if contradicted else found.status, found.steps)
    if _LEAST_WORK * scaled_size * found.leverage > 1.0 and found.multiplier > 0.0:
        return without_multiplier(NO_MECHANISM, found.steps)
    noise = ROUNDING * size_of(frame, found.state) * found.leverage
    if abs(found.multiplier) <= noise + 2.0 * NEGLIGIBLE:
        return Certificate(OK, multiplier=0.0, lower=0.0, upper=0.0, state=anchor.state, steps=found.steps)
    share = _admissible_share(anchor, found)
    if share < 1.0 - TIGHT:  # the anchor has little or no slack, as when there is no steel
        halfway = blend(anchor.state, found.state, 0.5)
        anchor = find_anchor(domain, v, t, frame, halfway.dead, halfway.live, bases[1])
        share = _admissible_share(anchor, found)
        # With next to no slack even there, no state is clear of rounding, and the final one holds to within it.
        if anchor.slack == 0.0 or (not share > 1.0 - 100.0 * TIGHT and found.excess * found.leverage <= noise):
            share = 1.0
    state = blend(anchor.state, found.state, share)
    lower, upper = min(state.live, found.multiplier), found.multiplier + found.doubt
    if not (lower >= 0.0 and upper - lower <= _WIDEST_GAP * upper + 1e3 * noise):
        return without_multiplier(NOT_CONVERGED, found.steps)
    return Certificate(OK, found.multiplier, lower, upper, state, found.steps)
