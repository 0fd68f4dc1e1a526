"""The sets of axles at which the descents in one place have ended, with their multipliers.

Some axles drive a mechanism in one haunch, and the others that in the other. The set that is worst between two places
need not be the worst at either, so the *rivals* of both are tried there too.
"""

import math

from ..core.jit import Table, inline
from ..structure.lane import RIVAL_AXLES, RIVAL_VALUE
from ..structure.loading import Lane
from .route import MOST_RIVALS, RIVALS


@inline
def forget_rivals(lane: Lane) -> None:
    if lane.axles:
        for k in range(MOST_RIVALS):
            lane.table[RIVAL_VALUE, k] = math.inf
            lane.table[RIVAL_AXLES, k] = -1.0


@inline
def is_rival(lane: Lane, omitted: float) -> bool:
    found = False
    for k in range(MOST_RIVALS):
        found |= lane.table[RIVAL_AXLES, k] == omitted
    return found


@inline
def note_rival(lane: Lane, omitted: int, value: float) -> None:
    """It takes the place of its like, or else of the highest."""
    if lane.axles:
        axles, values = lane.table[RIVAL_AXLES], lane.table[RIVAL_VALUE]
        place = 0
        for k in range(1, MOST_RIVALS):
            if axles[place] != omitted and (axles[k] == omitted or values[k] > values[place]):
                place = k
        if value < values[place]:
            axles[place], values[place] = omitted, value


@inline
def keep_rivals(lane: Lane, route: Table, place: int) -> None:
    if lane.axles:
        for k in range(MOST_RIVALS):
            route[RIVALS + 2 * k, place] = lane.table[RIVAL_AXLES, k]
            route[RIVALS + 2 * k + 1, place] = lane.table[RIVAL_VALUE, k]


@inline
def rival_at(route: Table, place: int, k: int) -> tuple[float, float]:
    """The axles that it leaves out, and its multiplier."""
    return route[RIVALS + 2 * k, place], route[RIVALS + 2 * k + 1, place]
