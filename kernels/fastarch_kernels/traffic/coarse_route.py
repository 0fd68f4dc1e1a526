"""The places for dear probes: even steps, and each axle on the crown, where a dip is narrowest."""

import math

from ..core.jit import Table, apart, inline
from ..core.variant import Variant
from ..geometry.breakpoints import sort_breakpoints
from ..structure.loading import Placing, axle_offset, axle_position, axles_of, moved_to, overhang_of, vehicle_length
from .route import IS_SHARP, PLACE, Route

COARSE_STEPS = 32  # a span
_MARGIN = 1.1  # of the least multiplier: a dip above this is not narrowed


def coarse_places_bound(axles: int, length_over_span: float) -> int:
    return axles + int(COARSE_STEPS * min(length_over_span + 2.0, 3.0 * axles + 3.0)) + 3


@inline
def _feels_an_axle(v: Variant, placing: Placing, reach: float) -> bool:
    for index in axles_of(v):
        if -reach <= axle_position(v, placing, index) <= v.arch.span + reach:
            return True
    return False


@inline
def _next_step(v: Variant, placing: Placing, step: float) -> float:
    """Past a long gap between two axles, to where the next comes on."""
    if _feels_an_axle(v, placing, step):
        return placing.at + step
    beyond = math.inf
    for index in axles_of(v):
        if axle_position(v, placing, index) < 0.0:
            beyond = min(beyond, -axle_offset(v, placing, index))
    return beyond


@apart
def plan_coarse_route(v: Variant, placing: Placing, route: Table) -> Route:
    """The middle of the crossing is one of the places."""
    span = v.arch.span
    overhang = overhang_of(v)
    length = vehicle_length(v, placing) + 2.0 * overhang
    step = 0.5 * (span + length) / math.ceil(0.5 * COARSE_STEPS * (span + length) / span)
    on_crown = int(v.vehicle.axle_count)
    place = overhang - length
    count = 0
    while place < span + overhang + 0.5 * step and count < route.shape[1] - on_crown:
        route[PLACE, count] = place
        route[IS_SHARP, count] = False
        place = _next_step(v, moved_to(placing, place), step)
        count += 1
    route[IS_SHARP, count - 1] = route[IS_SHARP, 0] = True
    for index in axles_of(v):
        route[PLACE, count] = 0.5 * span - axle_offset(v, placing, index)
        route[IS_SHARP, count] = True
        count += 1
    sort_breakpoints(route, PLACE, IS_SHARP, 0, count)
    kept = 0
    for k in range(count):
        if (
            kept
            and route[PLACE, k] - route[PLACE, kept - 1] < 0.25 * step
            and not (route[IS_SHARP, k] and route[IS_SHARP, kept - 1])
        ):
            kept -= 1
            if route[IS_SHARP, kept]:
                route[PLACE, k], route[IS_SHARP, k] = route[PLACE, kept], True
        route[PLACE, kept], route[IS_SHARP, kept] = route[PLACE, k], route[IS_SHARP, k]
        kept += 1
    return Route(kept, False, _MARGIN, step)
