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
from .probe import Hint, Subject, probe, weigh_lane, work_of_axle, work_of_loads

LOWER = 1.0 - 1e-12  # of a multiplier: one that is nearer is the same
MOST_TURNS = 40
NEAR = 1.05  # of the least multiplier: a pattern above this is not worth polishing
_FURTHER = 8.0  # times what its next turn gains: a descent is taken to gain no more in all


class Heights(NamedTuple):
    enough: float  # a start that is shown to carry this is dropped
    ceiling: float  # and so is one that is still above this after a turn
    sought: float  # a descent that levels off far above this ends at its mechanism's bound, with no last probe


ANY_HEIGHT = Heights(math.inf, math.inf, math.inf)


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
def with_one_more(lane: Lane, visited: int) -> int:
    return min(visited + 1, lane.table.shape[1] - 1)


@inline
def _follow_mechanism(subject: Subject, v: Variant, hint: Hint, loading: Loading) -> tuple[bool, float]:
    """Take its worst pattern. Returns whether that is another, and the work that it adds."""
    lane = loading.lane
    noise = weigh_lane(subject, v, hint, loading)
    before = omitted_axles(lane)
    has_changed, added = load_where_adverse(v, loading, noise)
    omitted = 0
    for axle in range(lane.axles):
        work = work_of_axle(subject, v, hint, loading.placing, axle)
        omitted |= int(work < -noise * v.arch.span) << axle
        added += abs(work) * ((omitted ^ before) >> axle & 1)
    omit_axles(lane, omitted)
    return has_changed or omitted != before, added


@apart
def go_down(subject: Subject, v: Variant, crossing: Any, start: Descent, loading: Loading, heights: Heights) -> Descent:
    """From the present pattern, which has just been probed. It ends early at one that an earlier start went on from.

    A mechanism's worst pattern never raises its collapse load, but a mode's may.
    """
    lane = loading.lane
    value, hint, visited, _ = start
    for _ in range(MOST_TURNS):
        if not is_open(value):
            break
        copy_pattern(lane, PATTERN, BEFORE)
        has_changed, added = _follow_mechanism(subject, v, hint, loading)
        if not has_changed:
            break
        if is_visited(lane, visited):
            copy_pattern(lane, BEFORE, PATTERN)
            return Descent(value, hint, visited, True)
        gain = added / work_of_loads(subject, v)
        if value > NEAR * heights.sought * (1.0 + _FURTHER * gain):
            return Descent(value / (1.0 + gain), hint, visited, False)
        visited = with_one_more(lane, visited)
        before = value
        value, hint = probe(subject, v, crossing, hint, loading, math.inf)
        if value > before / LOWER:
            copy_pattern(lane, BEFORE, PATTERN)
            return Descent(before, hint, visited, False)
        if not value < min(LOWER * before, heights.ceiling):
            break
    return Descent(value, hint, visited, False)


@inline
def settle(
    subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, heights: Heights, visited: int
) -> Descent:
    """From the present pattern, unless that was visited."""
    if is_visited(loading.lane, visited):
        return Descent(math.inf, hint, visited, True)
    value, hint = probe(subject, v, crossing, hint, loading, heights.enough)
    return go_down(
        subject, v, crossing, Descent(value, hint, with_one_more(loading.lane, visited), False), loading, heights
    )
