"""The bounds of a mechanism that the user picks."""

import math

from ..arch.table import Frame
from ..core.jit import Table, apart
from ..core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, OK, Variant
from ..sections.domain import Domain, worst
from .basis import size_of
from .certify import Certificate, anchor_of, blend, goal_of, without_multiplier
from .search import ROUNDING, search
from .seeds import Seed
from .start import start_from_hinges


@apart
def bound_mechanism(
    domain: Domain, v: Variant, t: Table, frame: Frame, slack: float, seed: Seed, basis: Table
) -> Certificate:
    """γ from the work equation, and ψ = γ/r with r measured from an admissible state at multiplier 0.

    The state returned is that of the mechanism, at γ. NO_MECHANISM means that the hinges make none.
    """
    anchor, goal = anchor_of(domain, v, t, frame, slack, basis), goal_of(v)
    if anchor.slack < 0.0:
        return without_multiplier(FAILS_UNDER_DEAD_LOAD, 0)
    if not start_from_hinges(domain, v, t, frame, goal, seed, basis):
        return without_multiplier(NO_MECHANISM, 0)
    found = search(domain, v, t, frame, goal, basis, 0)
    holds, fails = 0.0, 1.0
    for _ in range(60):
        share = 0.5 * (holds + fails)
        state = blend(anchor.state, found.state, share)
        admissible = worst(domain, v, t, frame.columns, state)[1] <= 0.1 * ROUNDING * size_of(frame, state)
        holds, fails = (share, fails) if admissible else (holds, share)
    return Certificate(OK, math.nan, min(holds * found.reached, found.multiplier), found.multiplier, found.state, 0)
