"""From one pattern of the lane down to a worse.

A mechanism has one worst pattern, and a pattern has one worst mechanism. Taking each in turn lowers λ until neither
changes. Where axles that relieve are left out, the pattern also says which.
"""

import math
from typing import Any, NamedTuple

from ..core.jit import apart, inline
from ..core.variant import Variant
from ..structure.lane import BEFORE, PATTERN, VISITED, copy_pattern, omit_axles, omitted_axles
from ..structure.loading import Lane, Loading
from .ordinates import load_where_adverse
from .patterns import signature
from .probe import Hint, Subject, probe, weigh_lane, work_of_axle

LOWER = 1.0 - 1e-12  # of a multiplier: one that is nearer is the same
MOST_TURNS = 40


class Heights(NamedTuple):
    enough: float  # a start that is shown to carry this is dropped
    ceiling: float  # and so is one that is still above this after a turn


ANY_HEIGHT = Heights(math.inf, math.inf)


class Descent(NamedTuple):
    """The best of several starts so far. Its pattern is BEST_HERE."""

    least: float
    hint: Hint
    visited: int  # the length of that list
    has_joined: bool  # an earlier descent, whose end is known


@inline
def no_descent(least: float, hint: Hint) -> Descent:
    """With no pattern visited."""
    return Descent(least, hint, 0, False)


@inline
def is_open(value: float) -> bool:
    """Whether there is a mechanism, and a lower multiplier can be."""
    return 0.0 < value < math.inf


@inline
def is_visited(lane: Lane, visited: int) -> bool:
    """If not, the pattern is put at the end of that list, where there is room."""
    own = signature(lane)
    for k in range(visited):
        if lane.table[VISITED, k] == own:
            return True
    lane.table[VISITED, visited] = own
    return False


@inline
def _follow_mechanism(subject: Subject, v: Variant, hint: Hint, loading: Loading) -> bool:
    """Take its worst pattern. True if that is another."""
    lane = loading.lane
    noise = weigh_lane(subject, v, hint, loading)
    before = omitted_axles(lane)
    omitted = 0
    for axle in range(lane.axles):
        omitted |= int(work_of_axle(subject, v, hint, loading.placing, axle) < -noise * v.arch.span) << axle
    omit_axles(lane, omitted)
    return load_where_adverse(lane, noise) or omitted != before


@apart
def settle(
    subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, heights: Heights, visited: int
) -> Descent:
    """From the present pattern. It ends early, at one that an earlier start has gone on from.

    A mechanism's worst pattern never raises its collapse load, but a mode's may.
    """
    lane = loading.lane
    room = lane.table.shape[1] - 1
    if is_visited(lane, visited):
        return Descent(math.inf, hint, visited, True)
    visited = min(visited + 1, room)
    value, hint = probe(subject, v, crossing, hint, loading, heights.enough)
    for _ in range(MOST_TURNS):
        copy_pattern(lane, PATTERN, BEFORE)
        if not (is_open(value) and _follow_mechanism(subject, v, hint, loading)):
            break
        if is_visited(lane, visited):
            copy_pattern(lane, BEFORE, PATTERN)
            return Descent(value, hint, visited, True)
        visited = min(visited + 1, room)
        before = value
        value, hint = probe(subject, v, crossing, hint, loading, math.inf)
        if value > before / LOWER:
            copy_pattern(lane, BEFORE, PATTERN)
            return Descent(before, hint, visited, False)
        if not value < min(LOWER * before, heights.ceiling):
            break
    return Descent(value, hint, visited, False)
