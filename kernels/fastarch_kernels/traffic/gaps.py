"""How much worse than its two ends a gap between places can be.

The usage μ = 1/λ is the greatest of those of all mechanisms and all patterns. Where one takes over, μ has a
kink that points down, which hides nothing. So between two places μ lies above its chord by no more than one
mechanism's own influence line can bulge: by 4·D·s·(1 − s) of the greatest μ, at the share s of the gap. D grows with
the gap, and falls as the fill spreads the axles. Its sizes here are generous estimates, and prove nothing.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, inline
from ..core.variant import Variant
from ..structure.loading import has_lane
from .footprints import is_spread_smoothly
from .route import FLOOR, FOOTING, IS_SHARP, MOST_SECTIONS, PLACE, Route

EVERY_PLACE, SPREAD, FINE, DEAR = range(4)  # how a route is searched
_SPREAD_KINK, _SPREAD_CURVE = 0.06, 0.25  # D for a gap of one footing: the part that is linear in it, and the square
_FINE_GAP, _FINE_BULGE = 1.0 / 160.0, 0.02  # of the span: only shorter gaps are passed over, with D for one so long
_DEAR_KINK, _DEAR_RIPPLE = 2.5, 0.5  # D for a gap of one span: from a long gap, and from a short one
_SHORT_DEAR_GAP = 1.0 / 15.0  # of the span
_FINE_MESH = 200  # sections
_STRIDE = 12  # places between those that are tried first, on a mesh of 80 sections
_FIRST_GAP = 1.0 / 8.0  # of the span: the same, for probes that are not cheap
_RIPPLE_SHARE, _LEAST_STEP = 0.4, 0.3  # the finest gap: of a segment, and at least this much of a step
DEEPEST = 0.9  # a gap with a greater D is always filled


class Search(NamedTuple):
    """Of one route."""

    plan: Route
    manner: int
    has_runs: bool


@inline
def manner_of(v: Variant, plan: Route, sections: int, is_dear: bool, has_runs: bool) -> int:
    if v.run.every_gap:
        return EVERY_PLACE
    if is_dear:
        return DEAR
    if is_spread_smoothly(v):
        return SPREAD
    proves_all = plan.proved and not has_lane(v)
    return FINE if sections > _FINE_MESH and not (has_runs or proves_all) else EVERY_PLACE


@inline
def is_tried_first(v: Variant, manner: int, route: Table, last: int, k: int, sections: int, has_runs: bool) -> bool:
    """Whether place k is, if `last` is the one before it that was."""
    longest = _STRIDE * 0.5 * _FINE_GAP if manner == FINE else _FIRST_GAP
    is_far = route[PLACE, k + 1] - route[PLACE, last] > 1.01 * longest * v.arch.span
    if manner == EVERY_PLACE:  # a stride over few joints could leave a haunch with no fresh start of the lane
        stride = _STRIDE * (max(min(sections, MOST_SECTIONS) // 80, 1) if has_runs else 1)
        return k - last >= stride or (is_far and has_lane(v))
    return route[IS_SHARP, k] > 0.0 or is_far


@inline
def finest_gap(v: Variant, manner: int, plan: Route, sections: int) -> float:
    """A shorter one is left to the narrowing of the dips. λ ripples from joint to joint, and each ripple needs two."""
    ripple = v.arch.span * max(v.viaduct.spans, 1.0) / sections
    return min(max(_RIPPLE_SHARE * ripple, _LEAST_STEP * plan.step), plan.step) if manner == SPREAD else 0.0


@inline
def bulge_between(v: Variant, manner: int, route: Table, before: int, after: int, share: float) -> float:
    """D, for this share of a gap; infinite if it cannot be told."""
    gap = share * (route[PLACE, after] - route[PLACE, before])
    if manner == SPREAD:
        footings = gap / min(route[FOOTING, before], route[FOOTING, (before + after) // 2], route[FOOTING, after])
        return footings * (_SPREAD_KINK + _SPREAD_CURVE * footings)
    if manner == FINE and gap <= _FINE_GAP * v.arch.span:
        return _FINE_BULGE * (gap / (_FINE_GAP * v.arch.span)) ** 2
    if manner == DEAR:
        return (_DEAR_KINK if gap > _SHORT_DEAR_GAP * v.arch.span else _DEAR_RIPPLE) * gap / v.arch.span
    return math.inf


@inline
def may_hide_worse(route: Table, before: int, after: int, bulge: float, least: float) -> bool:
    if not (bulge < DEEPEST and 0.0 < least < math.inf):
        return True
    a, b = least / route[FLOOR, before], least / route[FLOOR, after]
    share = 0.5 + (b - a) / (8.0 * bulge)
    return 0.0 < share < 1.0 and a + share * (b - a) + 4.0 * bulge * share * (1.0 - share) > 1.0
