"""How long the next step along a path is."""

import math
from typing import NamedTuple

from ...core.jit import inline
from ...core.variant import STRAIGHT, Variant
from .steps import Heading


class Waypoint(NamedTuple):
    """A state on the path."""

    multiplier: float
    slope: float  # of λ along the path
    usage: float  # of the strain that is nearest its limit
    stable: bool


@inline
def small_turn(v: Variant) -> float:
    """Too little for the arch to snap through."""
    return 0.06 if v.arch.shape == STRAIGHT else min(0.06, 0.3 * v.arch.rise / v.arch.span)


@inline
def longest_step(v: Variant, heading: Heading, size: float, detail: float) -> float:
    """No rotation, strain or λ may change by much in one step."""
    longest = min(small_turn(v) / heading.turning, max(2.0 * size, 0.8 / heading.straining))
    return min(longest, detail / heading.rates.multiplier, max(0.15 * size, 0.05 * longest)) if detail else longest


@inline
def limit_between(near: Waypoint, far: Waypoint, length: float) -> tuple[float, float]:
    """The share of the way to a waypoint beyond a limit at which that may lie; and how much higher than both λ may get.

    A peak lies below where the two tangents meet.
    """
    share, doubt = 1.0, math.inf
    if not far.stable:
        share = 0.5
        doubt = near.slope * length
        meeting = (far.multiplier - near.multiplier - far.slope * length) / ((near.slope - far.slope) * length)
        if far.slope < 0.0 and 0.0 < meeting < 1.0:
            doubt = near.multiplier + near.slope * meeting * length - max(near.multiplier, far.multiplier)
            share = near.slope / (near.slope - far.slope)
            share = share if abs(meeting - 0.5) < 0.15 else meeting  # a smooth peak, or a corner
    if far.usage > 1.0:
        share = min(share, (1.0 - near.usage) / (far.usage - near.usage))
        doubt = math.inf
    return min(max(share, 0.02), 0.98), doubt


@inline
def next_step(
    here: Waypoint, far: Waypoint, length: float, gap: float, gains: int, iterations: int
) -> tuple[float, float]:
    """Its length, and the gap. `gains` counts the steps that were kept since one was not."""
    if gap == math.inf:
        return length * (1.0 if gains == 0 else 1.5 if iterations > 3 else 3.0), gap
    if gap > 0.0 and gains < 4:
        return gap * min(limit_between(here, far, gap)[0] * (1.0 + 0.05 * gains**2), 1.0), gap
    return max(1.2 * gap, 0.1 * length), math.inf  # the far state may lie on another branch
