"""Clear a run of a vehicle's places with two scans of the arch, however many places it has.

Let the state change in a straight line from the first place to the last. A section's forces then do so too, except
where an axle passes it. The domain is convex, so a section that holds at both ends and at each passing holds all the
way. A passed support or crown would bend that line for every section, and no run is cleared across one.
"""

import math

from ..arch.smooth.between import column_at
from ..arch.table import AXLES, State, X, free_state, self_stress
from ..arch.vehicle import axle_offset, axles_of, has_lane
from ..core.jit import Table, apart, inline
from ..core.simd import WIDE, greatest
from ..core.variant import Variant
from ..programs.certify import blend
from ..sections.domain import Domain, excess, tagged_peak, worst
from .crossing import MOST_SECTIONS, PLACE, STRESS, VALUE
from .passage import place_axles, put_vehicle, stand_axles
from .probe import Setting, suggested_state

SHORTEST_RUN = 16
_CLEAR_OF = 1e-6  # of the span: an axle this near a support or the crown is passing it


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
    route[VALUE, k], route[STRESS, k] = value, rate.moment
    route[STRESS + 1, k], route[STRESS + 2, k] = rate.lift, rate.thrust


@inline
def can_leap(domain: Domain, v: Variant, setting: Setting) -> bool:
    """Only in a kept table, on a domain that can check a few sections alone."""
    if v.run.every_place or not setting.passage.kept or has_lane(v) or setting.passage.frame.columns < 2 * WIDE:
        return False
    return greatest(excess(domain, setting.table, 0, free_state(0.0, 0.0))) > -1e300


@inline
def _is_straight(v: Variant, setting: Setting, start: float, stop: float) -> bool:
    """Whether no axle passes a support or the crown between two places."""
    near = _CLEAR_OF * v.arch.span
    for index in axles_of(v):
        for x in (0.0, setting.table[X, setting.passage.frame.crown], v.arch.span):
            if start - near <= x - axle_offset(v, index) <= stop + near:
                return False
    return True


@inline
def _holds(domain: Domain, t: Table, axles: int, start: int, stop: int, state: State) -> bool:
    stand_axles(t, axles, start, stop)
    return greatest(tagged_peak(domain, t, start, stop, state)) < 0.0


@inline
def _holds_near_axles(domain: Domain, v: Variant, setting: Setting, place: float, state: State) -> bool:
    """In their own sections, and in all that they pass from the place before this one to the next."""
    t, regular = setting.table, setting.passage.frame.columns
    axles, frame, _ = place_axles(v, setting.points, t, setting.passage, place)
    reach = regular // MOST_SECTIONS + 2
    for k in range(axles):
        j = column_at(t, regular, t[AXLES, k], int(t[AXLES, k] * (regular - 1)))
        if not _holds(domain, t, axles, max(j - reach, 0), min(j + reach, regular), state):
            return False
    return _holds(domain, t, axles, regular, frame.columns, state)


@inline
def _scanned_state(
    domain: Domain, v: Variant, setting: Setting, place: float, rate: State, multiplier: float
) -> tuple[State, bool]:
    frame = put_vehicle(v, setting.points, setting.table, setting.passage, place)[0]
    state = suggested_state(v, setting, frame, rate, multiplier)
    return state, worst(domain, v, setting.table, frame.columns, state)[1] < 0.0


@inline
def _clears_run(
    domain: Domain,
    v: Variant,
    setting: Setting,
    route: Table,
    ends: tuple[int, int],
    rates: tuple[State, State],
    multiplier: float,
) -> bool:
    """Whether all the places from one end to the other carry the multiplier. The run must be straight."""
    start, stop = route[PLACE, ends[0]], route[PLACE, ends[1]]
    last, holds = _scanned_state(domain, v, setting, stop, rates[1], multiplier)
    if not holds:
        return False
    first, holds = _scanned_state(domain, v, setting, start, rates[0], multiplier)
    for k in range(ends[0] + 1, ends[1]):
        state = blend(first, last, (route[PLACE, k] - start) / (stop - start))
        holds = holds and _holds_near_axles(domain, v, setting, route[PLACE, k], state)
    return holds


@apart
def leap(domain: Domain, v: Variant, setting: Setting, route: Table, k: int, after: int, enough: float) -> None:
    """Clear runs of places from k on, short of a solved place."""
    length = after - k
    while length >= SHORTEST_RUN and not v.run.halted:
        last = k + length - 1
        rates = rate_between(route, k - 1, k, after), rate_between(route, k - 1, last, after)
        if _is_straight(v, setting, route[PLACE, k], route[PLACE, last]) and _clears_run(
            domain, v, setting, route, (k, last), rates, enough
        ):
            route[VALUE, k:last] = math.inf
            record(route, last, math.inf, rates[1])
            k, length = last + 1, min(length, after - last - 1)
        else:
            length //= 2
