"""Starts for the lane's search where joints can slide.

A joint that slides has a step in its influence line, which holds the search at that joint whichever it is. So each
gets two starts of its own, which load its span up to it from either end. A joint is passed over if its friction has
room for all the shear that the lane could add: that of a simple beam, λ·q·l·(s² + (1 − s)²)/2 at x = s·l, less
the part that its gap leaves out.
"""

import math

from ..core.jit import apart, inline
from ..core.simd import element
from ..core.variant import Variant
from ..sections.lens import FRICTION
from ..statics import State, axial_at, shear_at
from ..structure.blocks.spans import count_of_spans
from ..structure.lane import ALONG, BEST_HERE, ENDS, MAY_SLIDE, PATTERN, copy_pattern, gap_of, omit_axles, omitted_axles
from ..structure.loading import Loading, own_lane
from ..structure.members import Structure, stretch_felt
from ..structure.mesh import SAME_PLACE
from .descent import ANY_HEIGHT, no_descent
from .patterns import load_part, spans_to_start_on
from .polishing import polish
from .probe import Crossing, Hint, Subject, probe, probed_state
from .worst_lane import descend

_MOST_JOINTS = 48  # of a span


@inline
def _shear_of_lane(v: Variant, loading: Loading, joint: int) -> float:
    """The most that it gives a simple beam at this joint, of either sign."""
    s = loading.lane.table[ALONG, joint] % 1.0
    shear = (abs(v.loads.lane) + own_lane(v)) * 0.5 * (s * s + (1.0 - s) * (1.0 - s))
    gap_start, gap_stop = gap_of(v, loading.placing)
    x = loading.lane.table[ENDS, joint]
    start, stop = s + (gap_start - x) / v.arch.span, s + (gap_stop - x) / v.arch.span
    before = min(max(start, 0.0), s), min(max(stop, 0.0), s)
    after = 1.0 - min(max(start, s), 1.0), 1.0 - min(max(stop, s), 1.0)
    in_gap = 0.5 * (before[1] ** 2 - before[0] ** 2 + after[0] ** 2 - after[1] ** 2)
    return (shear - own_lane(v) * in_gap) * v.arch.span


@inline
def _mark_joints(structure: Structure, v: Variant, loading: Loading, sections: int, state: State, least: float) -> None:
    """Fill MAY_SLIDE, for the joint at the start of each segment."""
    t = structure.sections
    lane = loading.lane
    j = 0
    for joint in range(1, lane.segments):
        while (
            j < sections - 1 and stretch_felt(structure, v, j)[1] < lane.table[ENDS, joint] - SAME_PLACE * v.arch.span
        ):
            j += 1
        room = -(t[FRICTION, j] if v.section.has_joints else math.nan) * axial_at(t, j, state) - abs(
            shear_at(t, j, state)
        )
        lane.table[MAY_SLIDE, joint] = not element(room, 0) > least * _shear_of_lane(v, loading, joint)


@apart
def search_steps(subject: Subject, v: Variant, crossing: Crossing, hint: Hint, loading: Loading, least: float) -> float:
    """PATTERN has the worst so far, and gets it. With no mechanism yet, every joint is tried."""
    lane = loading.lane
    lane.table[MAY_SLIDE, : lane.segments] = 1.0
    if 0.0 < least < math.inf:
        value, hint = probe(subject, v, crossing, hint, loading, math.inf)
        state = probed_state(subject, v, crossing, hint, value)
        _mark_joints(subject, v, loading, crossing.passage.statics.frame.columns, state, value)
    copy_pattern(lane, PATTERN, BEST_HERE)
    omitted = omitted_axles(lane)
    spans = spans_to_start_on(v, loading)
    best = no_descent(least, hint)
    for joint in range(1, lane.segments, lane.segments // (count_of_spans(v) * _MOST_JOINTS) + 1):
        along = lane.table[ALONG, joint]
        if lane.table[MAY_SLIDE, joint] and spans.start <= along < spans.stop:
            for inside in (1.0, 0.0):
                load_part(lane, math.floor(along), along, inside)
                omit_axles(lane, omitted)
                best = descend(subject, v, crossing, best, loading, False, ANY_HEIGHT)
    copy_pattern(lane, BEST_HERE, PATTERN)
    return polish(subject, v, crossing, best.hint, loading, best.least)[0] if best.least < least else least
