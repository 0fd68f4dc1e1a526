"""What the search for the worst loading asks of the nonlinear analysis."""

import math
from typing import Any

from ...core.jit import Table, generic, implements
from ...core.variant import Variant
from ...geometry.axis import axis_of
from ...structure.lane import lane_of_ring
from ...structure.loading import Lane, Loading, Placing
from ...structure.members import NO_STATICS, divide_lane
from ...structure.passage import Passage
from ...traffic.coarse_route import plan_coarse_route
from ...traffic.probe import Crossing, Hint, crossing_of, is_dear, open_crossing, plan_crossing, probe, weigh_lane
from ...traffic.route import Route
from ...traffic.worst_loading import search_further
from .trial import FAILS, Scratch, no_trial, worst_under

_WORTH_FOLLOWING = 1.5  # times the least multiplier: a loading above this is not followed to its limit


@implements(is_dear, Scratch)
def _is_dear(s: Scratch) -> bool:
    return True


@generic
def divide_lane_over(members: Any, v: Variant, s: Scratch, lane_table: Table) -> Lane:
    return lane_of_ring(v, s.points, s.table, lane_table)


@implements(divide_lane, Scratch)
def _divide_lane(s: Scratch, v: Variant, lane_table: Table) -> Lane:
    return divide_lane_over(s.members, v, s, lane_table)


@implements(open_crossing, Scratch)
def _open_crossing(s: Scratch, v: Variant, shear_at: float) -> Crossing:
    """Each probe lays the arch out for itself."""
    return crossing_of(Passage(NO_STATICS, axis_of(v), 0.0, False), shear_at)


@implements(plan_crossing, Scratch)
def _plan_crossing(s: Scratch, v: Variant, crossing: Crossing, placing: Placing, route: Table) -> Route:
    return plan_coarse_route(v, placing, route)


@implements(probe, Scratch)
def _probe(
    s: Scratch, v: Variant, crossing: Crossing, hint: Hint, loading: Loading, enough: float
) -> tuple[float, Hint]:
    ceiling = min(_WORTH_FOLLOWING * s.least[0], enough)
    multiplier = worst_under(v, loading, s, no_trial(ceiling), s.least[0], True).multiplier
    if multiplier > 0.0:
        s.least[0] = min(s.least[0], multiplier)
    return FAILS if math.isnan(multiplier) else math.inf if multiplier == ceiling else multiplier, hint


@implements(weigh_lane, Scratch)
def _weigh_lane(s: Scratch, v: Variant, hint: Hint, loading: Loading) -> float:
    """The probe has done so, from its limit."""
    return 0.0


@implements(search_further, Scratch)
def _search_further(s: Scratch, v: Variant, crossing: Crossing, hint: Hint, loading: Loading, least: float) -> float:
    return least
