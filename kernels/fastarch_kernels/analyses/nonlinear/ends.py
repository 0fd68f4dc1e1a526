"""The ways in which a load path ends."""

import math
from typing import NamedTuple

from ...core.jit import apart, inline
from ...core.variant import Variant
from ...geometry.chain import TURN
from ...geometry.supports import releases_of
from .control import Waypoint
from .newton import Station
from .steps import START_TURN, Problem, combine_rows, directions
from .usage import Usage, hangs, is_spent

# At a limit; at its ceiling; with a load that strains nothing; with no limit in sight; or not at all.
PEAK, CONCRETE, STEEL, REACHED, UNLOADED, STIFFENS, LOST = range(7)
_GREATEST_TURN, _GREATEST_STRAIN = 2.5, 1.0  # past these an arch that still gains load is taken to have no limit
_FOLDING_TURN = 0.5  # the same, of a beam on a roller
_FLAT = 1e-3  # the share of λ that a plastic mechanism may gain as its strains double, and count as at its peak


class End(NamedTuple):
    how: int
    multiplier: float
    at: Station  # of the state that the chain is left in
    points: int  # of the path that were recorded


@inline
def strain_limit(used: Usage) -> int:
    return CONCRETE if used.concrete > used.steel else STEEL


@inline
def end_without_limit(v: Variant, p: Problem, here: Waypoint, now: Usage, size: float) -> int:
    """With no strain limit, a plastic mechanism nears its load for ever, and a tie gains as long as it stretches.

    A beam on a roller gains too, as its span shortens, until it hangs folded. A frame is warned of instead.
    """
    yielded = now.work < 0.1 and p.laws.crushing_strain == math.inf
    if yielded and here.slope * size < _FLAT * here.multiplier:
        return PEAK
    endless = now.turn > _GREATEST_TURN or size > _GREATEST_STRAIN
    if yielded and releases_of(v).roller:
        endless |= now.turn > _FOLDING_TURN and not (v.deck.is_given or v.tie.is_given)
    elif yielded:
        endless |= hangs(p)
    return STIFFENS if endless else LOST


@apart
def dead_end(v: Variant, p: Problem, at: Station, stable: bool, leapt_to: int) -> int:
    """How a path ends that no step can continue. The chain is put back at its last state."""
    combine_rows(p.c, p.chain.nodes, TURN, START_TURN, 1.0, START_TURN, 0.0)
    directions(v, p, at, False)
    return leapt_to if leapt_to < REACHED else PEAK if not stable or is_spent(p.parts, p) else LOST
