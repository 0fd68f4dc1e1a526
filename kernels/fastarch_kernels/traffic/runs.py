"""Clear a run of a vehicle's places with two scans of the arch, however many places it has.

Let the state change in a straight line from the first place to the last. A section's forces then do so too, except
where an axle passes it. The domain is convex, so a section that holds at both ends and at each passing holds all the
way. A passed support or crown would bend that line for every section, and no run is cleared across one.
With a lane, each place of a run has a scan of its own.
"""

import math

from ..core.jit import Array, Table, apart, implements, inline
from ..core.simd import WIDE, greatest
from ..core.variant import Variant
from ..geometry.table import AXLE_U, X
from ..sections.domain import Domain, has_excess, tagged_peak, worst
from ..statics import State, blend
from ..structure.lane import list_patches
from ..structure.loading import Loading, Placing, axle_offset, axles_of, has_lane, moved_to, with_vehicle_at
from ..structure.passage import place_axles, put_vehicle, stand_axles, stand_traffic
from ..structure.ring import Ring
from ..structure.smooth.between import column_at
from .of_ring import suggested_state
from .patterns import copy_borders
from .probe import Crossing, can_clear_runs, clear_places, clear_runs
from .route import FLOOR, MOST_SECTIONS, PLACE, VALUE, rate_between, record

SHORTEST_RUN = 16
_CLEAR_OF = 1e-6  # of the span: an axle this near a support or the crown is passing it


@implements(can_clear_runs, Ring)
def _can_clear_runs(ring: Ring, v: Variant, crossing: Crossing) -> bool:
    """Only in a kept table, on a domain that can check a few sections alone."""
    passage = crossing.passage
    if v.run.every_place or not passage.kept or has_lane(v) or passage.statics.frame.columns < 2 * WIDE:
        return False
    return has_excess(ring.domain)


@inline
def _is_straight(ring: Ring, v: Variant, crossing: Crossing, first: Placing, last: Placing) -> bool:
    """Whether no axle passes a support or the crown between two places."""
    near = _CLEAR_OF * v.arch.span
    for index in axles_of(v):
        for x in (0.0, ring.sections[X, crossing.passage.statics.frame.crown], v.arch.span):
            if first.at - near <= x - axle_offset(v, first, index) <= last.at + near:
                return False
    return True


@inline
def _holds(domain: Domain, t: Table, axles: int, start: int, stop: int, state: State) -> bool:
    stand_axles(t, axles, start, stop)
    return greatest(tagged_peak(domain, t, start, stop, state)) < 0.0


@inline
def _holds_near_axles(ring: Ring, v: Variant, crossing: Crossing, placing: Placing, state: State) -> bool:
    """In their own sections, and in all that they pass from the place before this one to the next."""
    t = ring.sections
    regular = crossing.passage.statics.frame.columns
    axles, statics = place_axles(v, placing, ring.points, t, crossing.passage)
    reach = regular // MOST_SECTIONS + 2
    for k in range(axles):
        j = column_at(t, regular, t[AXLE_U, k], int(t[AXLE_U, k] * (regular - 1)))
        if not _holds(ring.domain, t, axles, max(j - reach, 0), min(j + reach, regular), state):
            return False
    return _holds(ring.domain, t, axles, regular, statics.frame.columns, state)


@inline
def _scanned_state(
    ring: Ring, v: Variant, crossing: Crossing, placing: Placing, rate: State, multiplier: float
) -> tuple[State, bool]:
    frame = put_vehicle(v, placing, ring.points, ring.sections, crossing.passage).frame
    state = suggested_state(ring, v, crossing, frame, rate, multiplier)
    return state, worst(ring.domain, v, ring.sections, frame.columns, state)[1] < 0.0


@inline
def _clears_run(
    ring: Ring,
    v: Variant,
    crossing: Crossing,
    placing: Placing,
    places: Array,
    rates: tuple[State, State],
    multiplier: float,
) -> bool:
    """Whether all these places carry the multiplier."""
    start, stop = moved_to(placing, places[0]), moved_to(placing, places[-1])
    if not _is_straight(ring, v, crossing, start, stop):
        return False
    last, holds = _scanned_state(ring, v, crossing, stop, rates[1], multiplier)
    if not holds:
        return False
    first, holds = _scanned_state(ring, v, crossing, start, rates[0], multiplier)
    if not holds:
        return False
    for place in places[1:-1]:
        state = blend(first, last, (place - start.at) / (stop.at - start.at))
        if not _holds_near_axles(ring, v, crossing, moved_to(placing, place), state):
            return False
    return True


@apart
def _clear_ring_runs(
    ring: Ring, v: Variant, crossing: Crossing, placing: Placing, route: Table, run: tuple[int, int], enough: float
) -> None:
    """From the first place of the run, short of its last, which is solved."""
    k, after = run
    length = after - k
    while length >= SHORTEST_RUN and not v.run.halted:
        last = k + length - 1
        rates = rate_between(route, k - 1, k, after), rate_between(route, k - 1, last, after)
        if _clears_run(ring, v, crossing, placing, route[PLACE, k : last + 1], rates, enough):
            route[VALUE, k:last] = math.inf
            record(route, last, math.inf, rates[1])
            k = last + 1
            length = min(length, after - k)
        else:
            length //= 2


@apart
def _clear_ring_places(
    ring: Ring, v: Variant, crossing: Crossing, loading: Loading, route: Table, run: tuple[int, int]
) -> int:
    """One scan for each, as a probe begins with."""
    t = ring.sections
    first, after = run
    for k in range(first + 1, after):
        here = with_vehicle_at(loading, route[PLACE, k])
        axles, statics = place_axles(v, here.placing, ring.points, t, crossing.passage)
        stand_traffic(t, axles, here.lane.table, list_patches(v, here), 0, statics.frame.columns)
        rate = rate_between(route, first, k, after)
        state = suggested_state(ring, v, crossing, statics.frame, rate, route[FLOOR, first])
        if not worst(ring.domain, v, t, statics.frame.columns, state)[1] < 0.0:
            return k - 1
        record(route, k, math.inf, rate)
        route[FLOOR, k] = route[FLOOR, first]
        copy_borders(route, first, k)
    return after - 1


@implements(clear_places, Ring)
def _clear_places(
    ring: Ring, v: Variant, crossing: Crossing, loading: Loading, route: Table, run: tuple[int, int]
) -> int:
    return _clear_ring_places(ring, v, crossing, loading, route, run) if crossing.passage.kept else run[0]


@implements(clear_runs, Ring)
def _clear_runs(
    ring: Ring, v: Variant, crossing: Crossing, placing: Placing, route: Table, run: tuple[int, int], enough: float
) -> None:
    _clear_ring_runs(ring, v, crossing, placing, route, run, enough)
