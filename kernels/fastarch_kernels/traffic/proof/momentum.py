"""Projections creep along a narrow valley. So each pass is followed by a share of the last one's move."""

import math
from typing import NamedTuple

from ...core.jit import Table, inline
from ...core.simd import NARROW, Pack, broadcast, fetch, store
from .tables import EARLIER, REDUNDANTS

_MOST_SHARE = 0.9
_SETBACK = 2.0  # times the least lack of a run: more ends it


class Momentum(NamedTuple):
    passes: int  # of the present run
    least_lack: float
    change: Pack  # of the state, after the pass before


@inline
def at_rest() -> Momentum:
    return Momentum(0, math.inf, broadcast(0.0))


@inline
def carry_on(p: Table, segments: int, momentum: Momentum, change: Pack, lack: float) -> tuple[Momentum, Pack]:
    """Move the swings, after a pass that found this lack of room. Also returns the state's change, moved alike."""
    goes_on = 0.0 < lack < _SETBACK * momentum.least_lack
    passes = momentum.passes if goes_on else 0
    share = min(passes / (passes + 3.0), _MOST_SHARE)
    for k in range(3):
        for i in range(0, segments, NARROW):
            now = fetch(p, REDUNDANTS + k, i)
            if share:
                store(p, REDUNDANTS + k, i, now + share * (now - fetch(p, EARLIER + k, i)))
            store(p, EARLIER + k, i, now)
    least_lack = min(lack, momentum.least_lack) if goes_on else math.inf
    return Momentum(passes + goes_on, least_lack, change), change + share * (change - momentum.change)
