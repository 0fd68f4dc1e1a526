"""Where the traffic stands. Every analysis takes it as a value, and the searches in `traffic/` find the worst.

A vehicle's *place* is the x of its leftmost axle, and an *arrangement* is a direction with a last spacing.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, inline
from ..core.variant import Variant

ABSENT, ON_BRIDGE, SECTIONS_ONLY = range(3)  # the last: its axles weigh nothing, but have sections under them
_STRETCHES_A_SPAN, _FEWEST_STRETCHES, _MOST_STRETCHES = 32.0, 2, 16


class Placing(NamedTuple):
    """Of the vehicle."""

    presence: int
    at: float
    turned: bool  # against the direction that the model gives it
    stretch: float  # how much longer its last spacing is than the shortest


class Lane(NamedTuple):
    """Its segments, which `lane.py` describes; none if no lane acts."""

    table: Table
    segments: int


class Loading(NamedTuple):
    placing: Placing
    lane: Lane


NO_VEHICLE = Placing(ABSENT, at=0.0, turned=False, stretch=0.0)


@inline
def is_moving(v: Variant) -> bool:
    """Whether there is a vehicle with no place of its own."""
    return v.vehicle.positions > 0.0 and math.isnan(v.vehicle.at)


@inline
def own_lane(v: Variant) -> float:
    """The lane load that goes with the vehicle."""
    return v.vehicle.lane * v.vehicle.scale


@inline
def has_lane(v: Variant) -> bool:
    return v.loads.lane != 0.0 or own_lane(v) != 0.0


@inline
def has_traffic(v: Variant) -> bool:
    """Whether there is a worst loading to search for."""
    return is_moving(v) or has_lane(v)


@inline
def given_placing(v: Variant) -> Placing:
    """As the model has it. A vehicle that moves is off the bridge."""
    checked = v.vehicle.checked
    if v.vehicle.axle_count and not math.isnan(v.vehicle.at):
        return Placing(ON_BRIDGE, v.vehicle.at, False, 0.0)
    if v.vehicle.axle_count and not math.isnan(checked.at):
        return Placing(SECTIONS_ONLY, checked.at, checked.turned > 0.0, checked.stretch)
    return NO_VEHICLE


@inline
def without_lane(placing: Placing, lane_table: Table) -> Loading:
    return Loading(placing, Lane(lane_table, 0))


@inline
def moved_to(placing: Placing, place: float) -> Placing:
    return Placing(ON_BRIDGE, place, placing.turned, placing.stretch)


@inline
def with_vehicle_at(loading: Loading, place: float) -> Loading:
    return Loading(moved_to(loading.placing, place), loading.lane)


@inline
def place_in(placing: Placing) -> float:
    """NaN unless the vehicle stands somewhere."""
    return placing.at if placing.presence == ON_BRIDGE else math.nan


@inline
def axles_of(v: Variant) -> range:
    """They are the last of the local loads."""
    return range(int(v.loads.local_count - v.vehicle.axle_count), int(v.loads.local_count))


@inline
def axle_load(v: Variant, index: int) -> float:
    return v.vehicle.scale * v.loads.local[index].vertical


@inline
def vehicle_length(v: Variant, placing: Placing) -> float:
    return v.vehicle.length + placing.stretch


@inline
def axle_offset(v: Variant, placing: Placing, index: int) -> float:
    """From the leftmost axle."""
    listed = v.loads.local[index].start
    if index == v.loads.local_count - 1.0:
        listed += placing.stretch
    return listed if (v.vehicle.reversed > 0.0) == placing.turned else vehicle_length(v, placing) - listed


@inline
def axle_position(v: Variant, placing: Placing, index: int) -> float:
    """The x at which it loads the bridge; NaN if it does not."""
    return place_in(placing) + axle_offset(v, placing, index)


@inline
def section_under(v: Variant, placing: Placing, index: int) -> float:
    """The x at which an axle has a section of its own; NaN if it has none."""
    return math.nan if placing.presence == ABSENT else placing.at + axle_offset(v, placing, index)


@inline
def _directions(v: Variant) -> int:
    both = v.vehicle.both_ways > 0.0 or (v.vehicle.both_ways < 0.0 and v.vehicle.standard >= 0.0)
    return 2 if both and not v.vehicle.is_symmetric else 1


@inline
def _stretches(v: Variant) -> int:
    """The steps from the shortest last spacing to the longest."""
    steps = math.ceil(_STRETCHES_A_SPAN * v.vehicle.most_stretch / v.arch.span)
    return min(max(steps, _FEWEST_STRETCHES), _MOST_STRETCHES) if v.vehicle.most_stretch else 0


@inline
def arrangements_of(v: Variant) -> int:
    return _directions(v) * (_stretches(v) + 1) if is_moving(v) else 1


@inline
def arrangement(v: Variant, number: int) -> Placing:
    """At x = 0. Number 0 is the vehicle as it is given."""
    steps, direction = divmod(number, _directions(v))
    return Placing(ON_BRIDGE, 0.0, direction > 0, v.vehicle.most_stretch * steps / max(_stretches(v), 1))
