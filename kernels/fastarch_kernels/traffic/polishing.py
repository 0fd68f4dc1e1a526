"""Small changes to a pattern at which a descent has ended. With another mechanism, one of them may still be worse."""

import math
from typing import Any

from ..core.jit import apart, inline
from ..core.variant import Variant
from ..structure.lane import ENDS, PATTERN, bare_stretch, next_with, omit_axles, omitted_axles
from ..structure.loading import Lane, Loading
from .descent import ANY_HEIGHT, LOWER, MOST_TURNS, Descent, go_down, is_open, is_visited, no_descent, with_one_more
from .probe import Hint, Subject, is_dear, probe, work_of_axle

RUNS, AXLES = 1, 2  # the parts of a pattern
_MARGINAL = 0.4  # of the greatest work of an axle: one that does less, for or against, may change sides


@inline
def _marginal_axles(subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading) -> int:
    """A bit for each."""
    value, hint = probe(subject, v, crossing, hint, loading, math.inf)
    most = 0.0
    marginal = 0
    for axle in range(loading.lane.axles):
        most = max(most, work_of_axle(subject, v, hint, loading.placing, axle))
    for axle in range(loading.lane.axles * is_open(value)):
        marginal |= int(0.0 < abs(work_of_axle(subject, v, hint, loading.placing, axle)) < _MARGINAL * most) << axle
    return marginal


@inline
def _may_matter(v: Variant, loading: Loading, part: int, marginal: int) -> bool:
    table, segments, _ = loading.lane
    if part >= segments:
        return marginal >> (part - segments) & 1 != 0
    start, stop = bare_stretch(v, loading.placing)
    return table[ENDS, part] < start or table[ENDS, part + 1] > stop


@inline
def _flip(lane: Lane, part: int) -> None:
    """A segment, or after those an axle."""
    if part < lane.segments:
        lane.table[PATTERN, part] = 1.0 - lane.table[PATTERN, part]
    else:
        omit_axles(lane, omitted_axles(lane) ^ (1 << (part - lane.segments)))


@inline
def _next_to_flip(subject: Subject, lane: Lane, part: int) -> int:
    """From this one on: a segment on either side of an end of a run, or any axle.

    The influence line of a dear probe is rough beside a support, so it has the first and the last segment too.
    """
    if part >= lane.segments or (is_dear(subject) and part == 0):
        return part
    loaded = lane.table[PATTERN, part]
    if part and loaded != lane.table[PATTERN, part - 1]:
        return part
    border = next_with(lane, part, 1.0 - loaded)
    return border - 1 if border < lane.segments or is_dear(subject) else border


@apart
def polished(subject: Subject, v: Variant, crossing: Any, found: Descent, loading: Loading, parts: int) -> Descent:
    """Flip one of these parts at a time, for as long as that lowers λ."""
    lane = loading.lane
    first = 0 if parts & RUNS else lane.segments
    stop = lane.segments + (lane.axles if parts & AXLES else 0)
    least, hint, visited, _ = found
    part = _next_to_flip(subject, lane, first)
    marginal = turns = 0
    while part < stop and is_open(least) and turns < MOST_TURNS:
        if part == lane.segments:
            marginal = _marginal_axles(subject, v, crossing, hint, loading)
        if _may_matter(v, loading, part, marginal):
            _flip(lane, part)
            if not is_visited(lane, visited):
                visited = with_one_more(lane, visited)
                value, its_hint = probe(subject, v, crossing, hint, loading, least)
                if value < LOWER * least:
                    start = Descent(value, its_hint, visited, False)
                    least, hint, visited, _ = go_down(subject, v, crossing, start, loading, ANY_HEIGHT)
                    part = _next_to_flip(subject, lane, first)
                    turns += 1
                    continue
            _flip(lane, part)
        part = _next_to_flip(subject, lane, part + 1)
    return Descent(least, hint, visited, False)


@inline
def polish(
    subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, value: float
) -> tuple[float, Hint]:
    """The ends of the runs, and the axles."""
    found = polished(subject, v, crossing, no_descent(value, hint), loading, RUNS | AXLES)
    return found.least, found.hint
