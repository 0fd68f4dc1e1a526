"""The placings of which an envelope is taken.

Each axle in turn stands just left and just right of each end of an interval, where influence lines have cusps. One
whose load is spread stands at the ends and midway. On a road it also stands at some places beyond the bed. A parked
vehicle has only its forms.
"""

from ..core.jit import Array, inline
from ..core.variant import Variant
from ..geometry.bed import is_concentrated
from ..geometry.measure import has_road
from ..geometry.table import Road
from ..structure.forms import is_omitted
from ..structure.loading import (
    ABSENT,
    NO_VEHICLE,
    Placing,
    arrangement,
    arrangements_of,
    axle_offset,
    axles_of,
    is_moving,
    moved_to,
)

_APPROACH = 8  # places beyond each end of the bed
_BESIDE = 1e-9  # of the span: an axle this far from a section is on one side of it


@inline
def _places_an_axle(v: Variant, intervals: int) -> int:
    return 2 * (intervals + 1 + (_APPROACH if has_road(v) else 0))


@inline
def placings_of(v: Variant, intervals: int) -> int:
    return arrangements_of(v) * (int(v.vehicle.axle_count) * _places_an_axle(v, intervals) if is_moving(v) else 1)


@inline
def _place_of_axle(v: Variant, road: Road, ends: Array, intervals: int, place: int) -> float:
    k, side = divmod(place, 2)
    if k > intervals:
        end = ends[side * intervals]
        return end + ((road.stop if side else road.start) - end) * (k - intervals) / (_APPROACH + 1)
    if is_concentrated(v, v.vehicle.contact):
        return ends[k] + (2 * side - 1) * _BESIDE * v.arch.span
    return 0.5 * (ends[k] + ends[min(k + side, intervals)])


@inline
def placing_number(v: Variant, road: Road, ends: Array, intervals: int, number: int) -> Placing:
    """`ends` has the x of each end of an interval. One that need not be tried is absent."""
    if not is_moving(v):
        return arrangement(v, number)
    crossing, place = divmod(number, _places_an_axle(v, intervals))
    which, axle = divmod(crossing, int(v.vehicle.axle_count))
    placing = arrangement(v, which)
    if placing.presence == ABSENT or is_omitted(placing.form, int(v.loads.local[axles_of(v).start + axle].axle)):
        return NO_VEHICLE
    x = _place_of_axle(v, road, ends, intervals, place)
    return moved_to(placing, x - axle_offset(v, placing, axles_of(v).start + axle))
