"""What a route must know of axles whose load is spread: how wide they are, and where their footprints jump."""

import math

from ..core.jit import Table, apart, inline
from ..core.variant import BOUSSINESQ, Variant
from ..geometry.bed import Bed, bed_under, dispersal_slope, is_concentrated
from ..geometry.breakpoints import sort_breakpoints
from ..geometry.laws import is_given
from ..geometry.measure import has_road
from ..geometry.table import BED_X, BED_Y
from ..structure.loading import Placing, axle_offset, axles_of
from .route import FOOTING, IS_SHARP, PLACE, STATION, Route

_WIDEST_SLOPE = 0.6
BESIDE_A_JUMP = (-1.0, -0.1, 0.1, 1.0)  # of a step. A foot moves fast just before it jumps


@inline
def is_spread(v: Variant) -> bool:
    """Whether axles land on a length of the bed, and not on a point."""
    return has_road(v) and not is_concentrated(v, v.vehicle.contact)


@inline
def is_spread_smoothly(v: Variant) -> bool:
    """An even footprint has sharp edges, and λ has kinks with them."""
    return is_spread(v) and v.fill.dispersal == BOUSSINESQ


@inline
def _half_contact(v: Variant) -> float:
    return 0.5 * v.vehicle.contact if v.vehicle.contact > 0.0 else 0.0


@inline
def footing_at(v: Variant, points: Table, t: Table, bed: Bed, slope: float, j: int, x: float) -> float:
    """Half the width of an axle at x, which is over the panel after column j."""
    cover = max(bed_under(v, points, bed, x).road.level - max(t[BED_Y, j], t[BED_Y, j + 1]), 0.0)
    return _half_contact(v) + min(slope, _WIDEST_SLOPE) * cover  # Boussinesq's stress is narrower than a wide angle


@inline
def _find_footings(v: Variant, placing: Placing, points: Table, t: Table, bed: Bed, route: Table, places: int) -> None:
    """A pier's joints lie under the top of its skewback."""
    slope = dispersal_slope(v)
    for k in range(places):
        route[FOOTING, k] = v.arch.span
    for index in axles_of(v):
        j = 0
        for k in range(places):
            x = route[PLACE, k] + axle_offset(v, placing, index)
            while j < bed.columns - 2 and t[BED_X, j + 1] < x:
                j += 1
            if bed.road.start <= x <= bed.road.stop:
                route[FOOTING, k] = min(route[FOOTING, k], footing_at(v, points, t, bed, slope, j, x))


@inline
def _add_places_about(v: Variant, placing: Placing, route: Table, plan: Route, count: int, x: float) -> int:
    """With each axle to either side of x. Returns the new count of places."""
    for index in axles_of(v):
        for share in BESIDE_A_JUMP:
            place = x - axle_offset(v, placing, index) + share * plan.step
            if count < route.shape[1] and route[PLACE, 0] < place < route[PLACE, plan.places - 1]:
                route[PLACE, count], route[IS_SHARP, count] = place, abs(share) < 1.0
                count += 1
    return count


@inline
def _edge_over(v: Variant, points: Table, t: Table, bed: Bed, j: int, slope: float) -> float:
    """The x on the road whose line meets the bed in this column."""
    edge = t[BED_X, j]
    for _ in range(1 + 2 * is_given(v.fill.road)):
        edge = t[BED_X, j] - slope * (bed_under(v, points, bed, edge).road.level - t[BED_Y, j])
    return edge


@apart
def find_jumps(v: Variant, points: Table, t: Table, bed: Bed, route: Table) -> int:
    """A footprint jumps where the line from an edge of the axle only grazes the bed, and then passes over it.

    STATION gets each such x of an axle. Returns their count.
    """
    count = 0
    for side in (-1.0, 1.0):
        slope = side * dispersal_slope(v)
        before = edge = math.nan
        for j in range(bed.columns):
            after = _edge_over(v, points, t, bed, j, slope)
            rise, fall = side * (edge - before), side * (edge - after)
            if rise >= 0.0 and fall >= 0.0 and rise + fall > 0.0 and count < route.shape[1]:
                vertex = edge + side * 0.125 * (rise - fall) ** 2 / (rise + fall)  # of the parabola through them
                route[STATION, count] = vertex - side * _half_contact(v)
                count += 1
            before, edge = edge, after
    return count


@apart
def with_footprints(
    v: Variant, placing: Placing, points: Table, t: Table, bed: Bed, route: Table, plan: Route
) -> Route:
    """Fill FOOTING, with more places about each jump."""
    count = plan.places
    for jump in range(find_jumps(v, points, t, bed, route)):
        count = _add_places_about(v, placing, route, plan, count, route[STATION, jump])
    sort_breakpoints(route, PLACE, IS_SHARP, 0, count * (count > plan.places))
    kept = 1
    for k in range(1, count):
        if route[PLACE, k] > route[PLACE, kept - 1]:
            route[PLACE, kept], route[IS_SHARP, kept] = route[PLACE, k], route[IS_SHARP, k]
            kept += 1
    _find_footings(v, placing, points, t, bed, route, kept)
    return Route(kept, plan.proved, plan.margin, plan.step)
