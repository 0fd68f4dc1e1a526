"""A limit multiplier with its proof: a mechanism above it, and an admissible state below it.

The upper bound is the work equation of the mechanism, γ = Σθ·limit / Σθ·(load's moment). For the lower bound, an
interior point is a state in which every section has the slack s to spare. If the search's final state is outside a
limit by e, the state s/(s + e) of the way from the interior point to it is admissible, as every domain is convex.
"""

import math

from ..core.jit import apart, inline
from ..core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ..statics import State, blend
from ..structure.members import Statics, Structure
from .dense import program as _dense  # noqa: F401
from .four import program as _four  # noqa: F401  # these three give the program its bodies
from .four.warm_start import WarmStart
from .goal import goal_of
from .many import program as _many  # noqa: F401
from .program import (
    NO_INTERIOR,
    InteriorPoint,
    Optimum,
    effort_for,
    interior_point,
    list_hinges,
    maximise,
    state_between,
)
from .solution import Solution, without_multiplier

_WIDEST_GAP = 1e-7  # between the bounds, over the upper one
_NOISY_GAP = 1e3  # times the multiplier's rounding: the gap that this excuses
_PAST_ALL_NEED = 1e7  # times the strength and the dead load, which rounding then begins to hide from a search


@inline
def _admissible_share(interior: InteriorPoint, found: Optimum) -> float:
    """How far from the interior point toward the final state all sections hold."""
    return 1.0 if found.excess <= 0.0 else interior.slack / (interior.slack + found.excess)


@inline
def _admissible_state(
    structure: Structure, v: Variant, statics: Statics, interior: InteriorPoint, found: Optimum, attempt: int
) -> State:
    effort = effort_for(structure)
    share = _admissible_share(interior, found)
    if share < 1.0 - effort.tight:  # there is little or no slack at multiplier 0, as when there is no steel
        halfway = blend(interior.state, found.state, 0.5)
        interior = interior_point(structure, v, statics, halfway.dead, halfway.live, attempt, True)
        share = _admissible_share(interior, found)
        # With next to no slack even there, no state is clear of rounding, and the final one holds to within it.
        if not share > 1.0 - effort.loose and (found.is_admissible or interior.slack == 0.0):
            share = 1.0
    return state_between(structure, v, interior, found, share)


@inline
def _attempt(
    structure: Structure, v: Variant, statics: Statics, start: WarmStart, interior: InteriorPoint, attempt: int
) -> Solution:
    if attempt or not interior.slack > 0.0:
        interior = interior_point(structure, v, statics, goal_of(v).dead, 0.0, attempt, False)
    if interior.slack < 0.0:
        return without_multiplier(FAILS_UNDER_DEAD_LOAD, 0, list_hinges(structure))
    if math.isnan(interior.slack):
        return without_multiplier(NOT_CONVERGED, 0, 0)
    found = maximise(structure, v, statics, start, attempt)
    stands = interior.slack > 0.0 or not goal_of(v).dead  # with all loads scaled, multiplier 0 is no load at all
    if found.status == FAILS_UNDER_DEAD_LOAD and stands:
        return without_multiplier(NOT_CONVERGED, found.steps, 0)
    if found.status != OK:
        return without_multiplier(found.status, found.steps, found.hinges)
    if found.is_zero:
        return Solution(OK, 0.0, 0.0, 0.0, state_between(structure, v, interior, found, 0.0), found.hinges, found.steps)
    state = _admissible_state(structure, v, statics, interior, found, attempt)
    lower = min(state.live, found.multiplier)
    if not (lower >= 0.0 and found.upper - lower <= _WIDEST_GAP * found.upper + _NOISY_GAP * found.noise):
        return without_multiplier(NOT_CONVERGED, found.steps, 0)
    return Solution(OK, found.multiplier, lower, found.upper, state, found.hinges, found.steps)


@apart
def _carries_any_multiple(structure: Structure, v: Variant, statics: Statics) -> bool:
    """For a search that failed on a load which does next to no work: a funicular one, or one on a springing's edge."""
    frame, strength = statics
    goal = goal_of(v)
    held = strength.size + goal.dead * frame.dead_size
    scaled = goal.dead_rate * frame.dead_size + frame.live_size
    live = _PAST_ALL_NEED * held / scaled if held * scaled else 1.0
    if not interior_point(structure, v, statics, goal.dead, 0.0, 0, True).slack >= 0.0:
        return False
    return interior_point(structure, v, statics, goal.dead + goal.dead_rate * live, live, 0, True).slack >= 0.0


@apart
def certify_from(
    structure: Structure, v: Variant, statics: Statics, start: WarmStart, interior: InteriorPoint
) -> Solution:
    """From an interior point under the dead load. If that has no slack, one is searched for."""
    steps = 0
    for attempt in range(effort_for(structure).attempts):
        found = _attempt(structure, v, statics, start, interior, attempt)
        if found.status != NOT_CONVERGED:
            return found
        steps = found.steps
    return without_multiplier(NO_MECHANISM if _carries_any_multiple(structure, v, statics) else NOT_CONVERGED, steps, 0)


@inline
def certify(structure: Structure, v: Variant, statics: Statics, start: WarmStart) -> Solution:
    return certify_from(structure, v, statics, start, NO_INTERIOR)
