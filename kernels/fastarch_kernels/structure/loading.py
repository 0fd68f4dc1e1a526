"""Where the traffic stands. Every analysis takes it as a value, and the searches in `traffic/` find the worst.

A vehicle's *place* is the x of its leftmost axle, and an *arrangement* is a direction, a spacing and a form.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, inline, kernel
from ..core.variant import AXLE_LOAD, Variant
from .forms import axle_factor, braking_share, form_number, form_of, forms_of, is_omitted

ABSENT, ON_BRIDGE, SECTIONS_ONLY = range(3)  # the last: its axles weigh nothing, but have sections under them
_STRETCHES_A_SPAN, _FEWEST_STRETCHES, _MOST_STRETCHES = 32.0, 2, 16


class Placing(NamedTuple):
    """Of the vehicle."""

    presence: int
    at: float
    turned: bool  # against the direction that the model gives it
    stretch: float  # how much longer its gap is than the shortest
    form: int


class Lane(NamedTuple):
    """Its segments, which `lane.py` describes; none if no lane acts."""

    table: Table
    segments: int
    axles: int  # of the vehicle, if a pattern also says which of them are left out; or else 0


class Loading(NamedTuple):
    placing: Placing
    lane: Lane


NO_VEHICLE = Placing(ABSENT, at=0.0, turned=False, stretch=0.0, form=0)


@inline
def is_moving(v: Variant) -> bool:
    """Whether there is a vehicle with no place of its own."""
    return v.vehicle.positions > 0.0 and math.isnan(v.vehicle.at)


@inline
def has_placings(v: Variant) -> bool:
    """Whether the vehicle can load the bridge in more than one way."""
    return is_moving(v) or forms_of(v) > 1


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
    return has_placings(v) or has_lane(v)


@inline
def given_placing(v: Variant) -> Placing:
    """As the model has it. A vehicle that moves is off the bridge."""
    checked = v.vehicle.checked
    if v.vehicle.axle_count and not math.isnan(v.vehicle.at):
        return Placing(ON_BRIDGE, v.vehicle.at, False, 0.0, int(v.vehicle.form))
    if v.vehicle.axle_count and not math.isnan(checked.at):
        return Placing(SECTIONS_ONLY, checked.at, checked.turned > 0.0, checked.stretch, 0)
    return NO_VEHICLE


@inline
def in_its_form(v: Variant) -> Placing:
    """At x = 0, as it is given."""
    return Placing(ON_BRIDGE, 0.0, False, 0.0, int(v.vehicle.form))


@inline
def without_lane(placing: Placing, lane_table: Table) -> Loading:
    return Loading(placing, Lane(lane_table, 0, 0))


@inline
def moved_to(placing: Placing, place: float) -> Placing:
    return Placing(ON_BRIDGE, place, placing.turned, placing.stretch, placing.form)


@inline
def without_axles(placing: Placing, omitted: int) -> Placing:
    """`omitted` has a bit for each."""
    form = placing.form | form_of(0, 0, 0, omitted)
    return Placing(placing.presence, placing.at, placing.turned, placing.stretch, form)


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
def axle_load(v: Variant, placing: Placing, index: int) -> float:
    local = v.loads.local[index]
    return v.vehicle.scale * local.vertical * axle_factor(v, placing.form, int(local.axle))


@inline
def local_force(v: Variant, placing: Placing, index: int) -> tuple[float, float]:
    """Downward and rightward, of any local load."""
    local = v.loads.local[index]
    if local.type != AXLE_LOAD:
        return local.vertical, local.horizontal
    weight = axle_load(v, placing, index)
    return weight, weight * braking_share(v, placing.form)


@inline
def overhang_of(v: Variant) -> float:
    """How far the outer sleepers lie beyond the axles."""
    return v.vehicle.sleepers if v.vehicle.sleepers > 0.0 else 0.0


@inline
def vehicle_length(v: Variant, placing: Placing) -> float:
    return v.vehicle.length + placing.stretch


@inline
def axle_offset(v: Variant, placing: Placing, index: int) -> float:
    """From the leftmost axle."""
    listed = v.loads.local[index].start
    if v.loads.local[index].is_past_gap:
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
    """The steps from the shortest gap to the longest."""
    steps = 0 if v.vehicle.middle_stretch else math.ceil(_STRETCHES_A_SPAN * v.vehicle.most_stretch / v.arch.span)
    return min(max(steps, _FEWEST_STRETCHES), _MOST_STRETCHES) if v.vehicle.most_stretch else 0


@inline
def arrangements_of(v: Variant) -> int:
    return forms_of(v) * (_directions(v) * (_stretches(v) + 1) if is_moving(v) else 1)


@inline
def _is_needless(v: Variant, form: int, is_stretched: bool) -> bool:
    """On the move: with no axle, or with a longer gap that has none on one side and moves no lane."""
    before = past = False
    for index in axles_of(v):
        local = v.loads.local[index]
        if not is_omitted(form, int(local.axle)):
            before, past = before or not local.is_past_gap, past or local.is_past_gap != 0.0
    if is_stretched and math.isnan(v.vehicle.lane_gap):
        return not (before and past)
    return not (before or past or v.vehicle.has_one_form)


@kernel
def arrangement(v: Variant, number: int) -> Placing:
    """Where it is parked, or at x = 0. Number 0 is the vehicle as it is given; one that need not be tried is absent."""
    rest, which = divmod(number, forms_of(v))
    form = form_number(v, which)
    steps, direction = divmod(rest, _directions(v))
    if form < 0 or (is_moving(v) and _is_needless(v, form, steps > 0)):
        return NO_VEHICLE
    stretch = v.vehicle.most_stretch * steps / max(_stretches(v), 1)
    if steps == 1 and v.vehicle.middle_stretch:
        stretch = v.vehicle.middle_stretch
    return Placing(ON_BRIDGE, 0.0 if is_moving(v) else v.vehicle.at, direction > 0, stretch, form)
