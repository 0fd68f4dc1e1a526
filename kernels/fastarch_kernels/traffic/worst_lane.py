"""The worst pattern of the lane, with the vehicle in one place.

Descents begin at several patterns, and the lowest are polished. It is a search; only with at most MOST_PROVED segments
is every pattern tried.
"""

import math
from typing import Any

from ..core.jit import apart, inline
from ..core.variant import Variant
from ..structure.forms import all_axles_but
from ..structure.lane import BEST_HERE, PATTERN, copy_pattern, omit_axles, omitted_axles
from ..structure.loading import Loading, vehicle_length
from .descent import ANY_HEIGHT, LOWER, NEAR, Descent, Heights, no_descent, settle
from .footprints import is_spread_smoothly
from .patterns import (
    USUAL,
    along_at,
    clear_bare_stretch,
    clear_pattern,
    covers,
    load_as_usual,
    omit_axles_off_pattern,
    spans_to_start_on,
    stands_over_lane,
)
from .polishing import AXLES, RUNS, polished
from .probe import Hint, Subject, is_dear, probe, work_of_loads
from .rivals import note_rival

MOST_PROVED = 12
EVERY_START = 1 << 40  # a turn that tries all the usual patterns
_TRIED_A_PLACE = 2  # of the usual patterns, in turn, while the vehicle moves
_FEW_SEGMENTS = 64  # on so few, all are tried: under sharp axles, a thick ring may give way to only one of them


@inline
def _is_known(subject: Subject, v: Variant, found: Descent, best: Descent) -> bool:
    """Polishing would only follow a descent that it has joined, unless joints or modes give its line steps."""
    is_smooth = not (v.section.has_joints or math.isnan(work_of_loads(subject, v)))
    return (found.has_joined and is_smooth) or LOWER * best.least <= found.least <= best.least / LOWER


@apart
def descend(
    subject: Subject, v: Variant, crossing: Any, best: Descent, loading: Loading, polishes: bool, heights: Heights
) -> Descent:
    """From the present pattern. What it finds is kept if it is the lowest so far, or the first."""
    if best.least <= 0.0 or v.run.halted:
        return best
    heights = Heights(heights.enough, heights.ceiling, min(heights.sought, best.least))
    found = settle(subject, v, crossing, best.hint, loading, heights, best.visited)
    if polishes and found.least < NEAR * best.least and not _is_known(subject, v, found, best):
        found = polished(subject, v, crossing, found, loading, RUNS | AXLES)
    value = found.least
    note_rival(loading.lane, omitted_axles(loading.lane), value)
    if value < LOWER * best.least or (value == best.least == math.inf and not best.visited):
        copy_pattern(loading.lane, PATTERN, BEST_HERE)
        return found
    return Descent(best.least, best.hint, found.visited, False)


@inline
def _middle_of(v: Variant, loading: Loading) -> float:
    """ALONG under the middle of the vehicle."""
    return along_at(loading.lane, loading.placing.at + 0.5 * vehicle_length(v, loading.placing))


@apart
def search_beside_vehicle(
    subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, turn: int, heights: Heights
) -> tuple[float, Hint]:
    """From the present pattern, from none, and from some usual ones that lie under the vehicle; which, `turn` says.

    PATTERN gets the worst. A value above the ceiling is infinite.
    """
    lane = loading.lane
    best = descend(subject, v, crossing, no_descent(math.inf, hint), loading, False, heights)
    clear_pattern(lane)
    best = descend(subject, v, crossing, best, loading, False, heights)
    for axle in range(lane.axles):
        if stands_over_lane(v, loading, axle):
            clear_pattern(lane)
            omit_axles(lane, all_axles_but(axle, lane.axles))
            best = descend(subject, v, crossing, best, loading, False, heights)
    span, along = divmod(_middle_of(v, loading), 1.0)
    is_coarse = lane.segments <= _FEW_SEGMENTS and not is_spread_smoothly(v)
    wanted = 0 if is_dear(subject) else USUAL if turn == EVERY_START or is_coarse else _TRIED_A_PLACE
    if best.least == heights.ceiling == math.inf:
        wanted = USUAL
    for step in range(USUAL):
        usual = (3 * turn + step) % USUAL
        if wanted == USUAL or (wanted and covers(usual, along) == (v.loads.lane >= 0.0)):
            wanted -= wanted < USUAL
            load_as_usual(lane, int(span), usual)
            omit_axles_off_pattern(v, loading)
            best = descend(subject, v, crossing, best, loading, False, heights)
    copy_pattern(lane, BEST_HERE, PATTERN)
    return best.least if best.least < heights.ceiling else math.inf, best.hint


@apart
def search_patterns(subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading) -> tuple[float, Hint]:
    """From the present pattern, and from each of the usual ones on each span. PATTERN gets the worst."""
    omitted = omitted_axles(loading.lane)
    best = descend(subject, v, crossing, no_descent(math.inf, hint), loading, True, ANY_HEIGHT)
    for span in spans_to_start_on(v, loading):
        for usual in range(USUAL):
            load_as_usual(loading.lane, span, usual)
            clear_bare_stretch(v, loading)
            omit_axles(loading.lane, omitted)
            best = descend(subject, v, crossing, best, loading, True, ANY_HEIGHT)
    copy_pattern(loading.lane, BEST_HERE, PATTERN)
    return best.least, best.hint


@apart
def try_every_pattern(subject: Subject, v: Variant, crossing: Any, hint: Hint, loading: Loading, least: float) -> float:
    """In Gray's order, so that each differs from the last in one segment. PATTERN has the worst so far, and gets it."""
    copy_pattern(loading.lane, PATTERN, BEST_HERE)
    if least > 0.0:
        for count in range(1 << loading.lane.segments):
            for j in range(loading.lane.segments):
                loading.lane.table[PATTERN, j] = (count ^ count >> 1) >> j & 1
            value, hint = probe(subject, v, crossing, hint, loading, least)
            if value < LOWER * least:
                least = value
                copy_pattern(loading.lane, PATTERN, BEST_HERE)
    copy_pattern(loading.lane, BEST_HERE, PATTERN)
    return least
