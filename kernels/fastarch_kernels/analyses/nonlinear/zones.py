"""Where the vehicle and the lane do most harm, for probes that are too dear to try every place.

Each half of the span has a dip of its own, near its quarter point, and so has the crown. In each, the lane and the
vehicle take turns to go where they are worst beside the other.
"""

import math

from ...core.jit import Table, apart, inline, kernel
from ...core.variant import Variant
from ...structure.lane import ALONG, GOVERNING, PATTERN, copy_pattern
from ...structure.loading import (
    ON_BRIDGE,
    Lane,
    Loading,
    arrangement,
    arrangements_of,
    axle_offset,
    axles_of,
    given_placing,
    has_traffic,
    is_moving,
    moved_to,
    vehicle_length,
    with_vehicle_at,
)
from ...traffic.probe import no_hint
from ...traffic.worst_lane import polish, search_patterns, settle
from .trial import Scratch, Trial, is_settled, no_trial, worst_under

STEPS_A_SPAN = 16  # of a moving vehicle
_HALVINGS = 4
_LEFT, _RIGHT, _CROWN, _ZONES = range(4)
_MIDDLES, _HALF_WIDTHS = (0.25, 0.75, 0.5), (0.25, 0.25, 0.15)  # of the span: where the lane lies at first in each


@kernel
def _try(v: Variant, loading: Loading, points: Table, s: Scratch, worst: Trial) -> Trial:
    return worst if is_settled(worst) or v.run.halted else worst_under(v, loading, points, s, worst, s.least[0])


@kernel
def _narrow(v: Variant, lane: Lane, points: Table, s: Scratch, step: float, worst: Trial) -> Trial:
    """Steps that halve around the worst place."""
    for halving in range(1, _HALVINGS + 1):
        middle = worst.placing
        reach = step * 0.5**halving
        if middle.presence == ON_BRIDGE:
            worst = _try(v, Loading(moved_to(middle, middle.at + reach), lane), points, s, worst)
            worst = _try(v, Loading(moved_to(middle, middle.at - reach), lane), points, s, worst)
    return worst


@apart
def _worst_in_zone(v: Variant, loading: Loading, points: Table, s: Scratch, zone: int) -> Trial:
    """With the lane as it lies."""
    span = v.arch.span
    length = vehicle_length(v, loading.placing)
    worst = no_trial(math.inf)
    if zone == _CROWN:
        for index in axles_of(v):
            worst = _try(
                v, with_vehicle_at(loading, 0.5 * span - axle_offset(v, loading.placing, index)), points, s, worst
            )
        return _narrow(v, loading.lane, points, s, span / STEPS_A_SPAN, worst)
    middle = 0.5 * (span - length)
    end = -length if zone == _LEFT else span
    steps = math.ceil(STEPS_A_SPAN * abs(end - middle) / span)
    for step in range(steps + 1):
        worst = _try(v, with_vehicle_at(loading, end + (middle - end) * step / steps), points, s, worst)
    return _narrow(v, loading.lane, points, s, abs(end - middle) / steps, worst)


@inline
def _lane_beside_vehicle(v: Variant, loading: Loading, points: Table, s: Scratch, afresh: bool) -> Trial:
    """From the present pattern; or from the usual ones too."""
    if afresh:
        search_patterns(s, v, points, no_hint(), loading, False)
    else:
        value, hint = settle(s, v, points, no_hint(), loading)
        polish(s, v, points, hint, loading, value)
    return _try(v, loading, points, s, no_trial(math.inf))


@apart
def _worst_with_lane_in_zone(v: Variant, loading: Loading, points: Table, s: Scratch, zone: int) -> Trial:
    lane = loading.lane
    for j in range(lane.segments):
        lane.table[PATTERN, j] = (abs(lane.table[ALONG, j] - _MIDDLES[zone]) < _HALF_WIDTHS[zone]) == (
            v.loads.lane >= 0.0
        )
    worst = _worst_in_zone(v, loading, points, s, zone)
    if is_settled(worst) or worst.multiplier == math.inf:
        return worst
    s.least[0] = min(s.least[0], worst.multiplier)
    worst = _lane_beside_vehicle(v, Loading(worst.placing, lane), points, s, False)
    return _narrow(v, lane, points, s, v.arch.span / STEPS_A_SPAN, worst)


@apart
def _worst_on_route(v: Variant, lane: Lane, points: Table, s: Scratch) -> Trial:
    worst = no_trial(math.inf)
    worst_zone = _LEFT
    for number in range(_ZONES * arrangements_of(v)):
        loading = Loading(arrangement(v, number // _ZONES), lane)
        zone = number % _ZONES
        if not lane.segments:
            other = _worst_in_zone(v, loading, points, s, zone)
        elif not 0.0 < loading.placing.stretch < 0.999 * v.vehicle.most_stretch:
            other = _worst_with_lane_in_zone(v, loading, points, s, zone)
        elif zone == worst_zone:  # a search of the lane for each spacing between would take a minute
            copy_pattern(lane, GOVERNING, PATTERN)
            other = _worst_in_zone(v, loading, points, s, zone)
        else:
            continue
        if not (number and other.multiplier >= worst.multiplier):
            worst = other
            worst_zone = zone
            copy_pattern(lane, PATTERN, GOVERNING)
        if is_settled(worst):
            break
        s.least[0] = min(s.least[0], worst.multiplier)
    copy_pattern(lane, GOVERNING, PATTERN)
    return worst


@apart
def worst_trial(v: Variant, lane: Lane, points: Table, s: Scratch) -> Trial:
    s.least[0] = math.inf
    if not has_traffic(v):
        return _try(v, Loading(given_placing(v), lane), points, s, no_trial(math.inf))
    if not is_moving(v):
        return _lane_beside_vehicle(v, Loading(given_placing(v), lane), points, s, True)
    worst = _worst_on_route(v, lane, points, s)
    if is_settled(worst) or not lane.segments:
        return worst
    found = _lane_beside_vehicle(v, Loading(worst.placing, lane), points, s, True)
    return (
        _narrow(v, lane, points, s, v.arch.span / STEPS_A_SPAN, found) if found.multiplier < worst.multiplier else found
    )
