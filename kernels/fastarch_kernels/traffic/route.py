"""The places of a moving vehicle that matter for the search in `worst_place.py`.

A *station* is an x at which the problem changes as an axle passes: a section, or an end of the span. A *place* is the
x of the first axle. The places tried are all those at which some axle is on a station, whatever the vehicle's length.

Masonry has no other sections than its joints. Between two such places its live forces are therefore affine in the
place, and 1/λ is convex in them: the worst place is among those tried, which proves the whole crossing. Any other
section also gets a section under each axle, and λ can dip in between; there the places are filled in, and each dip
that could be the deepest is narrowed by parabolas. So it is too when an axle's load is spread.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline, kernel
from ..core.variant import MAX_LOCAL_LOADS, Variant
from ..geometry.bed import Bed, bed_of, is_concentrated
from ..geometry.crown import is_mitred
from ..geometry.measure import has_road
from ..geometry.supports import releases_of
from ..geometry.table import APEX, BED_X, ROLE, Frame, Road, X
from ..statics import State, blend, self_stress
from ..structure.forms import brakes
from ..structure.loading import Placing, axle_offset, axles_of, overhang_of, vehicle_length
from ..structure.mesh import SAME_PLACE
from ..structure.smooth.between import is_doubled

# Rows of the scratch table: a column for each station, for each local load, and in the others for each place.
(
    STATION,
    NEXT_STATION,
    PLACE,
    IS_SHARP,  # λ may jump here, or dip too narrowly to be foreseen
    FOOTING,  # if axles are spread: half the width over which the narrowest is
    TURN,  # which fresh starts the lane gets, if the place is among the first to be tried
    VALUE,  # NaN until the place is tried; infinite if it is cleared
    FLOOR,  # what it is known to carry at least
    STRESS,  # three rows: a rate of self-stress
    _,
    _,
    OMITTED_AXLES,  # by the lane's worst pattern
    BORDERS,  # the first few of that
) = range(13)
MOST_BORDERS = 8
RIVALS, MOST_RIVALS = BORDERS + MOST_BORDERS, 5  # two rows each
ROUTE_ROWS = RIVALS + 2 * MOST_RIVALS
MOST_SECTIONS = 2000  # of more, only some are stations, and the worst place is searched for and not proved
STEPS_A_SPAN = 64  # at least, where λ can dip between stations

_ABOUT_JUMPS = 8  # places for each side of an axle, where its footprint jumps

PLACE_ROUNDING = 1e-15  # of the vehicle's length
_BESIDE = 1e-9  # of the span: an axle this far from a station is on one side of it
_DEEPEST_DIP = 0.2  # of λ, between places that far apart


class Route(NamedTuple):
    places: int
    proved: bool  # that nothing between them is worse
    margin: float  # a dip between two neighbours is taken to stay within this factor of their values
    step: float  # neighbours are no further apart


def places_bound(axles: int, sections: int, positions: int, spans: int) -> int:
    """No route has more columns than this."""
    return (
        2 * axles * (min(sections, MOST_SECTIONS) + (STEPS_A_SPAN + _ABOUT_JUMPS) * spans + 6)
        + positions
        + MAX_LOCAL_LOADS
    )


@inline
def _station_stride(columns: int) -> int:
    return (columns - 2) // (MOST_SECTIONS + 1) + 1


@inline
def _off_span(v: Variant, placing: Placing) -> float:
    """A distance that rounding in a place cannot undo."""
    return max(_BESIDE * v.arch.span, 10.0 * PLACE_ROUNDING * vehicle_length(v, placing))


@kernel
def _find_stations(v: Variant, placing: Placing, t: Table, frame: Frame, route: Table) -> tuple[int, bool]:
    """Returns their number, and whether every section is one."""
    columns = frame.columns
    stride = _station_stride(columns)
    # A horseshoe feels an axle at once as it comes on. So the first and last stations are just off the span.
    off = _off_span(v, placing)
    count = 1
    # A very long vehicle cannot be put on a station to within rounding, and is put on each side of it instead.
    hair = 0.5 * off if PLACE_ROUNDING * vehicle_length(v, placing) > SAME_PLACE * v.arch.span else 0.0
    route[STATION, 0] = -off
    for j in range(columns):
        x = 0.0 if j == 0 else v.arch.span if j == columns - 1 else min(max(t[X, j], 0.0), v.arch.span)
        if is_mitred(v) and int(t[ROLE, j]) & APEX:
            x = 0.5 * v.arch.span
        # λ jumps as an axle passes a crown hinge, or a section with two columns, as at a point load or a corner.
        is_hinge = releases_of(v).crown and j == frame.crown
        jumps = not hair and j < columns - 1 and (is_hinge or is_doubled(t, j + 1))
        aside = 0.5 * off if jumps else hair
        if (jumps or j % stride == 0 or j == columns - 1) and x - aside > route[STATION, count - 1]:
            for station, wanted in ((x - aside, aside > 0.0), (x, hair == 0.0), (x + aside, aside > 0.0)):
                if wanted:
                    route[STATION, count] = station
                    count += 1
    route[STATION, count] = v.arch.span + off
    return count + 1, stride == 1


@apart
def _find_stations_on_bed(v: Variant, placing: Placing, t: Table, bed: Bed, route: Table) -> tuple[int, bool]:
    """An axle whose load is not spread is put on each side of a section."""
    columns = bed.columns
    stride = _station_stride(columns)
    off = _off_span(v, placing)
    hair = 0.5 * off if is_concentrated(v, v.vehicle.contact) else 0.0
    route[STATION, 0] = bed.road.start - 2.0 * off
    count = 1
    for j in range(0, columns + stride, stride):
        x = t[BED_X, min(j, columns - 1)]
        if x - hair > route[STATION, count - 1] + off:
            route[STATION, count], route[STATION, count + 1] = x - hair, x + hair
            count += 2 if hair else 1
    route[STATION, count] = bed.road.stop + 2.0 * off
    return count + 1, stride == 1 and hair > 0.0


@inline
def _next_place(v: Variant, placing: Placing, route: Table, stations: int, place: float) -> tuple[float, bool]:
    """The first place beyond this one with an axle on a station, and whether an axle is on the span until then."""
    beyond = math.inf
    loaded = False
    margin = 0.1 * SAME_PLACE * v.arch.span + 0.4 * PLACE_ROUNDING * vehicle_length(v, placing)
    for index in axles_of(v):
        x = place + axle_offset(v, placing, index) + margin
        if x < route[STATION, stations - 1]:
            k = int(route[NEXT_STATION, index])
            while route[STATION, k] <= x:
                k += 1
            route[NEXT_STATION, index] = k
            beyond = min(beyond, route[STATION, k] - axle_offset(v, placing, index))
            loaded = loaded or k > 0
    return beyond, loaded


@inline
def _mark_sharp_places(route: Table, places: int, near: float) -> None:
    """Stations come in close pairs where λ jumps."""
    route[IS_SHARP, 0] = True
    for k in range(1, places):
        route[IS_SHARP, k] = k == places - 1
        if route[PLACE, k] - route[PLACE, k - 1] < near:
            route[IS_SHARP, k - 1] = route[IS_SHARP, k] = True


@inline
def longest_step(v: Variant, placing: Placing, length: float) -> float:
    """Over a road of this length."""
    steps = max(v.viaduct.spans, 1.0) * STEPS_A_SPAN
    return min(length / steps, (length + vehicle_length(v, placing)) / (v.vehicle.positions - 1.0))


@inline
def plan_even_route(v: Variant, placing: Placing, road: Road, step: float, route: Table) -> int:
    """Fill PLACE in equal steps, with one in the middle. Returns their count, or 0 if they take over half the table."""
    beyond = overhang_of(v) + 2.0 * _off_span(v, placing)
    start, stop = road.start - vehicle_length(v, placing) - beyond, road.stop + beyond
    steps = 2.0 * math.ceil(0.5 * (stop - start) / step)
    if 2.0 * steps > route.shape[1]:
        return 0
    for k in range(int(steps) + 1):
        route[PLACE, k] = start + (stop - start) * k / steps
        route[IS_SHARP, k] = k in (0, int(steps))
    return int(steps) + 1


@apart
def plan_route(v: Variant, placing: Placing, t: Table, frame: Frame, route: Table) -> Route:
    """Fill PLACE, from the arch's table without its vehicle. Braking or a gap in a lane makes masonry dip too."""
    on_road = has_road(v)
    stations, complete = (
        _find_stations_on_bed(v, placing, t, bed_of(frame), route)
        if on_road
        else _find_stations(v, placing, t, frame, route)
    )
    length = route[STATION, stations - 1] - route[STATION, 0] if on_road else v.arch.span
    spans = max(v.viaduct.spans, 1.0)
    for index in axles_of(v):
        route[NEXT_STATION, index] = 0.0
    proved = complete and v.section.has_joints != 0.0 and math.isnan(v.vehicle.lane_gap) and not brakes(v)
    longest = longest_step(v, placing, length)
    place = route[STATION, 0] - vehicle_length(v, placing) - overhang_of(v)
    count = 0
    widest = 0.0 if complete and not on_road else longest
    while place < math.inf:
        beyond, loaded = _next_place(v, placing, route, stations, place)
        steps = math.ceil((beyond - place) / longest) if loaded and not proved else 1
        for step in range(min(steps, route.shape[1] - count)):
            route[PLACE, count] = place + (beyond - place) * step / steps if step else place
            count += 1
        widest = max(widest, (beyond - place) / steps if loaded else 0.0)
        place = beyond
    _mark_sharp_places(route, count, 4.0 * _off_span(v, placing))
    dip = _DEEPEST_DIP * longest * widest * (spans * STEPS_A_SPAN / length) ** 2  # a kink's depth is linear in the step
    return Route(count, proved, 1.0 if proved else 1.0 + dip, longest)


@inline
def rate_between(route: Table, before: int, k: int, after: int) -> State:
    share = (route[PLACE, k] - route[PLACE, before]) / (route[PLACE, after] - route[PLACE, before])
    ends = (
        self_stress(route[STRESS, before], route[STRESS + 1, before], route[STRESS + 2, before]),
        self_stress(route[STRESS, after], route[STRESS + 1, after], route[STRESS + 2, after]),
    )
    return blend(ends[0], ends[1], share)


@inline
def record(route: Table, k: int, value: float, rate: State) -> None:
    route[VALUE, k] = value
    route[STRESS, k] = rate.moment
    route[STRESS + 1, k], route[STRESS + 2, k] = rate.reaction, rate.thrust


@inline
def first_half(plan: Route, route: Table) -> Route:
    """Of a symmetric route, with its middle and one place past that, so that a dip there has two sides."""
    middle = 0.5 * (route[PLACE, 0] + route[PLACE, plan.places - 1])
    last = 1
    while last < plan.places - 1 and route[PLACE, last] < middle + 0.01 * plan.step:
        last += 1
    if route[PLACE, last - 1] < middle - 0.01 * plan.step:
        for row in (PLACE, IS_SHARP, FOOTING):
            route[row, last + 1] = route[row, last]
        route[PLACE, last] = middle
        last += 1
    route[IS_SHARP, last - 1] = True
    return Route(last + 1, plan.proved, plan.margin, plan.step)
