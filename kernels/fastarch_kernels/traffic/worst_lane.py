"""The worst pattern of the lane, with the vehicle in one place.

A mechanism has one worst pattern, and a pattern has one worst mechanism. Taking each in turn lowers λ until neither
changes. That is done from several patterns, and the ends of the loaded runs are then moved a segment at a time. It is
a search; only with at most MOST_PROVED segments is every pattern tried.
"""

import math
from typing import Any

from ..core.jit import apart, inline
from ..core.variant import Variant
from ..structure.lane import ALONG, BEFORE, BEST_HERE, ENDS, PATTERN, copy_pattern
from ..structure.loading import Loading, vehicle_length
from .ordinates import load_where_adverse
from .probe import Hint, Subject, probe, weigh_lane

MOST_PROVED = 12
NEAR = 1.05  # of the least multiplier: a pattern above this is not worth polishing

# Parts of the segments that are loaded at first; where the start is beyond the stop, all but the part between.
_STARTS = (0.0, 0.5, 0.0, 0.7, 0.35, 0.65, 0.0)
_STOPS = (0.5, 1.0, 0.3, 1.0, 0.65, 0.35, 1.0)
_LOWER = 1.0 - 1e-12  # of a multiplier: one that is nearer is the same
_MOST_TURNS = 40
_MOST_STEPS = 400  # joints from which a search starts


@inline
def _is_open(value: float) -> bool:
    """Whether there is a mechanism, and a lower multiplier can be."""
    return 0.0 < value < math.inf


@apart
def settle(subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading) -> tuple[float, Hint]:
    """From the present pattern. A mechanism's worst pattern never raises its collapse load, but a mode's may."""
    value, hint = probe(subject, v, crossing, hint, loading, math.inf)
    for _ in range(_MOST_TURNS):
        copy_pattern(loading.lane, PATTERN, BEFORE)
        if not (_is_open(value) and load_where_adverse(loading.lane, weigh_lane(subject, v, hint, loading))):
            break
        before = value
        value, hint = probe(subject, v, crossing, hint, loading, math.inf)
        if value > before / _LOWER:
            copy_pattern(loading.lane, BEFORE, PATTERN)
            return before, hint
        if not value < _LOWER * before:
            break
    return value, hint


@apart
def polish(
    subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, value: float
) -> tuple[float, Hint]:
    pattern = loading.lane.table[PATTERN]
    border = 1
    turns = 0
    while border < loading.lane.segments and _is_open(value) and turns < _MOST_TURNS:
        if pattern[border] != pattern[border - 1]:
            for j in range(border - 1, border + 1):
                pattern[j] = 1.0 - pattern[j]
                if probe(subject, v, crossing, hint, loading, math.inf)[0] < _LOWER * value:
                    value, hint = settle(subject, v, crossing, hint, loading)
                    border = 0
                    turns += 1
                    break
                pattern[j] = 1.0 - pattern[j]
        border += 1
    return value, hint


@inline
def _load_at_first(v: Variant, loading: Loading, span: int, start: int, is_near: bool) -> bool:
    """One of the usual patterns, on one span. False if it must be near the vehicle, and is not."""
    first, last = _STARTS[start], _STOPS[start]
    lane_table = loading.lane.table
    near = loading.placing.at
    distance = math.inf
    for j in range(loading.lane.segments):
        middle = lane_table[ALONG, j] - span
        x = lane_table[ENDS, j]
        lane_table[PATTERN, j] = 0.0 < middle < 1.0 and ((first < middle) == (middle < last)) == (first < last)
        distance = (
            min(distance, max(near - x, x - near - vehicle_length(v, loading.placing)))
            if 0.0 < middle < 1.0
            else distance
        )
    return not is_near or v.viaduct.spans < 2.0 or distance < 0.5 * v.arch.span


@apart
def search_patterns(
    subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, is_near: bool
) -> tuple[float, Hint]:
    """From the present pattern and from each of the usual ones, on all spans or on those near the vehicle.

    PATTERN gets the worst.
    """
    least = math.inf
    best = hint
    for start in range(-1, len(_STARTS) * max(int(v.viaduct.spans), 1)):
        if start >= 0 and not _load_at_first(v, loading, start // len(_STARTS), start % len(_STARTS), is_near):
            continue
        value, hint = settle(subject, v, crossing, hint, loading)
        if value < NEAR * least and not _LOWER * least <= value <= least / _LOWER:
            value, hint = polish(subject, v, crossing, hint, loading, value)
        if value < _LOWER * least or start < 0:
            least, best = value, hint
            copy_pattern(loading.lane, PATTERN, BEST_HERE)
        if least <= 0.0 or v.run.halted:
            break
    copy_pattern(loading.lane, BEST_HERE, PATTERN)
    return least, best


@apart
def search_steps(subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, least: float) -> float:
    """From patterns that reach from an end of a span to a joint. PATTERN has the worst so far, and gets it.

    A joint that slides has a step in its influence line, which holds the search at that joint whichever it is.
    """
    lane_table, segments = loading.lane
    copy_pattern(loading.lane, PATTERN, BEST_HERE)
    for joint in range(1, segments, segments // _MOST_STEPS + 1):
        span = math.floor(lane_table[ALONG, joint])
        for is_left in (True, False):
            if least <= 0.0 or v.run.halted:
                break
            for j in range(segments):
                lane_table[PATTERN, j] = math.floor(lane_table[ALONG, j]) == span and (j < joint) == is_left
            value, hint = settle(subject, v, crossing, hint, loading)
            if value < _LOWER * least:
                least, hint = polish(subject, v, crossing, hint, loading, value)
                copy_pattern(loading.lane, PATTERN, BEST_HERE)
    copy_pattern(loading.lane, BEST_HERE, PATTERN)
    return least


@apart
def try_every_pattern(subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, least: float) -> float:
    """In Gray's order, so that each differs from the last in one segment. PATTERN has the worst so far, and gets it."""
    copy_pattern(loading.lane, PATTERN, BEST_HERE)
    if least > 0.0:
        for count in range(1 << loading.lane.segments):
            for j in range(loading.lane.segments):
                loading.lane.table[PATTERN, j] = (count ^ count >> 1) >> j & 1
            value, hint = probe(subject, v, crossing, hint, loading, least)
            if value < _LOWER * least:
                least = value
                copy_pattern(loading.lane, PATTERN, BEST_HERE)
    copy_pattern(loading.lane, BEST_HERE, PATTERN)
    return least
