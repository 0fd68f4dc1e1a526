"""The places of a moving vehicle that matter, and the search over them.

A *station* is an x at which the problem changes as an axle passes: a section, or an end of the span. A *place* is the
x of the first axle. The places tried are all those at which some axle is on a station, whatever the vehicle's length.

Masonry has no other sections than its joints. Between two such places its live forces are therefore affine in the
place, and 1/λ is convex in them: the worst place is among those tried, which proves the whole crossing. Any other
section also gets a section under each axle, and λ can dip in between; there the places are filled in, and each dip
that could be the deepest is narrowed by parabolas. So it is too when an axle's load is spread.
"""

import math
from typing import NamedTuple

from ..arch.crown import is_mitred
from ..arch.measure import has_road
from ..arch.mesh import SAME_PLACE, hinges_of
from ..arch.road.bed import is_concentrated
from ..arch.smooth.between import is_doubled
from ..arch.table import APEX, BED_X, CROWN_HINGE, ROAD, ROAD_START, ROAD_STOP, ROLE, X
from ..arch.vehicle import axle_offset, axles_of, vehicle_length
from ..core.jit import Table, apart, inline, kernel
from ..core.variant import MAX_LOCAL_LOADS, Variant

# Rows of the scratch table: a column for each station, for each local load, and in the others for each place.
STATION, NEXT_STATION, PLACE, VALUE, STRESS, _, _, CROSSING_ROWS = range(8)
MOST_SECTIONS = 2000  # of more, only some are stations, and the worst place is searched for and not proved
STEPS_A_SPAN = 64  # at least, where λ can dip between stations

_DEEPEST_DIP = 0.2  # of λ, between places that far apart
_LEAST_STEP = 0.02  # of a bracket's longer side
_GOLDEN = 0.5 * (3.0 - math.sqrt(5.0))


class Route(NamedTuple):
    places: int
    proved: bool  # that nothing between them is worse
    margin: float  # a dip between two places is taken to stay within this factor of their values


class Bracket(NamedTuple):
    """Three places with their values, of which the middle one is the least."""

    low: float
    middle: float
    high: float
    at_low: float
    value: float
    at_high: float


def places_bound(axles: int, sections: int, positions: int, spans: int) -> int:
    """No route has more columns than this."""
    return 2 * axles * (min(sections, MOST_SECTIONS) + STEPS_A_SPAN * spans + 6) + positions + MAX_LOCAL_LOADS


@inline
def _station_stride(columns: int) -> int:
    return (columns - 2) // (MOST_SECTIONS + 1) + 1


@inline
def _off_span(v: Variant) -> float:
    """A distance that rounding in a place cannot undo."""
    return max(1e-9 * v.arch.span, 1e-14 * vehicle_length(v))


@kernel
def _find_stations(v: Variant, t: Table, columns: int, route: Table) -> tuple[int, bool]:
    """Returns their number, and whether every section is one."""
    stride = _station_stride(columns)
    # A horseshoe feels an axle at once as it comes on. So the first and last stations are just off the span.
    off, count = _off_span(v), 1
    # A very long vehicle cannot be put on a station to within rounding, and is put on each side of it instead.
    hair = 0.5 * off if 1e-15 * vehicle_length(v) > SAME_PLACE * v.arch.span else 0.0
    route[STATION, 0] = -off
    for j in range(columns):
        x = 0.0 if j == 0 else v.arch.span if j == columns - 1 else min(max(t[X, j], 0.0), v.arch.span)
        if is_mitred(v) and int(t[ROLE, j]) & APEX:
            x = 0.5 * v.arch.span
        # λ jumps as an axle passes a crown hinge, or a section with two columns, as at a point load or a corner.
        is_hinge = hinges_of(v)[1] and int(t[ROLE, j]) & CROWN_HINGE != 0
        jumps = not hair and j < columns - 1 and (is_hinge or is_doubled(t, j + 1))
        aside = 0.5 * off if jumps else hair
        if (jumps or j % stride == 0 or j == columns - 1) and x - aside > route[STATION, count - 1]:
            for station, wanted in ((x - aside, aside > 0.0), (x, hair == 0.0), (x + aside, aside > 0.0)):
                if wanted:
                    route[STATION, count], count = station, count + 1
    route[STATION, count] = v.arch.span + off
    return count + 1, stride == 1


@apart
def _find_stations_on_bed(v: Variant, t: Table, columns: int, route: Table) -> tuple[int, bool]:
    """An axle whose load is not spread is put on each side of a section."""
    stride, off = _station_stride(columns), _off_span(v)
    hair = 0.5 * off if is_concentrated(v, v.vehicle.contact) else 0.0
    route[STATION, 0], count = t[ROAD, ROAD_START] - 2.0 * off, 1
    for j in range(0, columns + stride, stride):
        x = t[BED_X, min(j, columns - 1)]
        if x - hair > route[STATION, count - 1] + off:
            route[STATION, count], route[STATION, count + 1] = x - hair, x + hair
            count += 2 if hair else 1
    route[STATION, count] = t[ROAD, ROAD_STOP] + 2.0 * off
    return count + 1, stride == 1 and hair > 0.0


@inline
def _next_place(v: Variant, route: Table, stations: int, place: float) -> tuple[float, bool]:
    """The first place beyond this one with an axle on a station, and whether an axle is on the span until then."""
    beyond, loaded = math.inf, False
    margin = 0.1 * SAME_PLACE * v.arch.span + 4e-16 * vehicle_length(v)
    for index in axles_of(v):
        x = place + axle_offset(v, index) + margin
        if x < route[STATION, stations - 1]:
            k = int(route[NEXT_STATION, index])
            while route[STATION, k] <= x:
                k += 1
            route[NEXT_STATION, index] = k
            beyond, loaded = min(beyond, route[STATION, k] - axle_offset(v, index)), loaded or k > 0
    return beyond, loaded


@kernel
def plan_route(v: Variant, t: Table, columns: int, route: Table) -> Route:
    """Fill PLACE, from the table of the arch without its vehicle. A gap in a lane makes masonry dip too."""
    on_road = has_road(v)
    stations, complete = (
        _find_stations_on_bed(v, t, columns, route) if on_road else _find_stations(v, t, columns, route)
    )
    length, spans = (
        route[STATION, stations - 1] - route[STATION, 0] if on_road else v.arch.span,
        max(v.viaduct.spans, 1.0),
    )
    for index in axles_of(v):
        route[NEXT_STATION, index] = 0.0
    proved = complete and v.section.has_joints != 0.0 and math.isnan(v.vehicle.lane_gap)
    longest = min(length / (spans * STEPS_A_SPAN), (length + vehicle_length(v)) / (v.vehicle.positions - 1.0))
    place, count, widest = route[STATION, 0] - vehicle_length(v), 0, 0.0 if complete and not on_road else longest
    while place < math.inf:
        beyond, loaded = _next_place(v, route, stations, place)
        steps = math.ceil((beyond - place) / longest) if loaded and not proved else 1
        for step in range(min(steps, route.shape[1] - count)):
            route[PLACE, count], count = place + (beyond - place) * step / steps if step else place, count + 1
        place, widest = beyond, max(widest, (beyond - place) / steps if loaded else 0.0)
    dip = _DEEPEST_DIP * longest * widest * (spans * STEPS_A_SPAN / length) ** 2  # a kink's depth is linear in the step
    return Route(count, proved, 1.0 if proved else 1.0 + dip)


@inline
def bracket_at(route: Table, places: int, k: int) -> Bracket:
    before, after = max(k - 1, 0), min(k + 1, places - 1)
    at, value = route[PLACE], route[VALUE]
    return Bracket(at[before], at[k], at[after], value[before], value[k], value[after])


@inline
def may_dip_below(bracket: Bracket, least: float) -> bool:
    """A convex dip stays above its two chords, each carried on past the middle. Twice that is allowed for."""
    low, middle, high, at_low, value, at_high = bracket
    fall, climb = at_low - value, at_high - value
    depth = 2.0 * max(fall * (high - middle) / (middle - low), climb * (middle - low) / (high - middle))
    return fall >= 0.0 and climb >= 0.0 and low < middle and not value - depth >= least


@inline
def next_probe(bracket: Bracket, probes: int) -> float:
    """The vertex of the parabola through the bracket. Every fourth is a golden section, which a kink needs."""
    low, middle, high, at_low, value, at_high = bracket
    left, right, fall, climb = middle - low, high - middle, at_low - value, at_high - value
    step = 0.5 * (fall * right * right - climb * left * left) / (fall * right + climb * left)
    longer = right if right > left else -left
    if probes % 4 == 3 or not -left < step < right:
        return middle + _GOLDEN * longer
    return middle + (step if abs(step) > _LEAST_STEP * abs(longer) else _LEAST_STEP * longer)


@inline
def narrowed(bracket: Bracket, probe: float, value: float) -> Bracket:
    low, middle, high, at_low, least, at_high = bracket
    if probe > middle:
        return (
            Bracket(middle, probe, high, least, value, at_high)
            if value < least
            else Bracket(low, middle, probe, at_low, least, value)
        )
    return (
        Bracket(low, probe, middle, at_low, value, least)
        if value < least
        else Bracket(probe, middle, high, value, least, at_high)
    )
