"""The vehicle. Its *place* is the x of its leftmost axle, and an *arrangement* is a direction with a last spacing."""

import math

from ..core.jit import inline
from ..core.variant import Variant

_STRETCHES_A_SPAN, _FEWEST_STRETCHES, _MOST_STRETCHES = 32.0, 2, 16


@inline
def is_moving(v: Variant) -> bool:
    """Whether there is a vehicle with no place of its own."""
    return v.vehicle.positions > 0.0 and math.isnan(v.vehicle.at)


@inline
def axles_of(v: Variant) -> range:
    """They are the last of the local loads."""
    return range(int(v.loads.local_count - v.vehicle.axle_count), int(v.loads.local_count))


@inline
def vehicle_length(v: Variant) -> float:
    return v.vehicle.length + v.vehicle.stretch


@inline
def arranged_offset(v: Variant, index: int, turned: float, stretch: float) -> float:
    """From the leftmost axle."""
    listed = v.loads.local[index].start + (stretch if index == v.loads.local_count - 1.0 else 0.0)
    return listed if v.vehicle.reversed == turned else v.vehicle.length + stretch - listed


@inline
def axle_offset(v: Variant, index: int) -> float:
    return arranged_offset(v, index, v.vehicle.turned, v.vehicle.stretch)


@inline
def section_under(v: Variant, index: int) -> float:
    """The x at which an axle has a section of its own; NaN if it has none."""
    if math.isnan(v.vehicle.at):
        return v.vehicle.checked.at + arranged_offset(v, index, v.vehicle.checked.turned, v.vehicle.checked.stretch)
    return v.vehicle.at + axle_offset(v, index)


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
def arrange(v: Variant, number: int) -> None:
    """0 is the vehicle as it is given, to which a search returns it."""
    v.vehicle.turned = number % _directions(v)
    v.vehicle.stretch = v.vehicle.most_stretch * (number // _directions(v)) / max(_stretches(v), 1)


@inline
def own_lane(v: Variant) -> float:
    """The lane load that goes with the vehicle."""
    return v.vehicle.lane * v.vehicle.scale


@inline
def has_lane(v: Variant) -> bool:
    return v.loads.lane != 0.0 or own_lane(v) != 0.0
