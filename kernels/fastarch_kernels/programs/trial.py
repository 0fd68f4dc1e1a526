"""The bounds of a mechanism that the user picks."""

import math

from ..core.jit import apart, generic, implements
from ..core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, OK, Variant
from ..sections.domain import worst
from ..statics import blend
from ..structure.members import Statics, Structure
from ..structure.ring import Ring
from .certificate import certify
from .four.basis import size_of
from .four.search import ROUNDING, search
from .four.start import start_from_hinges
from .four.warm_start import WarmStart
from .goal import goal_of
from .program import interior_point, list_hinges
from .solution import Solution, without_multiplier

_BISECTIONS = 60
_ADMISSIBLE = 0.1 * ROUNDING  # of a state's size


@apart
def bound_mechanism(ring: Ring, v: Variant, statics: Statics, start: WarmStart) -> Solution:
    """γ from the work equation, and ψ = γ/r with r measured from an admissible state at multiplier 0.

    The state returned is that of the mechanism, at γ. NO_MECHANISM means that the hinges make none.
    """
    t = ring.sections
    frame = statics.frame
    goal = goal_of(v)
    interior = interior_point(ring, v, statics, goal.dead, 0.0, 0, False)
    if interior.slack < 0.0:
        return without_multiplier(FAILS_UNDER_DEAD_LOAD, 0, list_hinges(ring))
    if not start_from_hinges(ring.domain, v, t, frame, goal, start, ring.bases[0]):
        return without_multiplier(NO_MECHANISM, 0, 0)
    found = search(ring.domain, v, t, frame, goal, ring.bases[0], 0)
    holds, fails = 0.0, 1.0
    for _ in range(_BISECTIONS):
        share = 0.5 * (holds + fails)
        state = blend(interior.state, found.state, share)
        admissible = worst(ring.domain, v, t, frame.columns, state)[1] <= _ADMISSIBLE * size_of(frame, state)
        holds, fails = (share, fails) if admissible else (holds, share)
    lower = min(holds * found.reached, found.multiplier)
    return Solution(OK, math.nan, lower, found.multiplier, found.state, list_hinges(ring), 0)


@generic
def solve(structure: Structure, v: Variant, statics: Statics, start: WarmStart) -> Solution:
    """With its proof; or, for a ring in a trial, only the mechanism that it is to start from."""
    return certify(structure, v, statics, start)


@implements(solve, Ring)
def _solve_ring(ring: Ring, v: Variant, statics: Statics, start: WarmStart) -> Solution:
    return bound_mechanism(ring, v, statics, start) if v.run.trial else certify(ring, v, statics, start)
