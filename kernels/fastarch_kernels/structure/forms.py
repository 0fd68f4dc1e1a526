"""The *forms* of a vehicle: which axles are left out, which takes the impact, which end lifts, and which way it brakes.

1/λ is convex in the axles' loads, so the worst of all that these allow is one of the forms, and each is tried.
A form is one whole number, whose bits hold its parts. Form 0 has every axle, and any impact on the first.
"""

from ..core.jit import inline, kernel
from ..core.variant import Variant

LEVEL, FIRST_PRESSED, LAST_PRESSED = range(3)  # by lift-off
LIFTED_SHARE = 0.5  # of an outer axle's load, which goes to the other
_LIFT_BIT, _STRUCK_BIT, _OMITTED_BIT = 1, 3, 11


@inline
def brakes_leftward(form: int) -> int:
    return form & 1


@inline
def lift_in(form: int) -> int:
    return form >> _LIFT_BIT & 3


@inline
def struck_in(form: int) -> int:
    return form >> _STRUCK_BIT & 255


@inline
def omitted_in(form: int) -> int:
    """A bit for each axle."""
    return form >> _OMITTED_BIT


@inline
def form_of(leftward: int, lift: int, struck: int, omitted: int) -> int:
    return leftward | lift << _LIFT_BIT | struck << _STRUCK_BIT | omitted << _OMITTED_BIT


@inline
def brakes(v: Variant) -> bool:
    return v.vehicle.axle_count > 0.0 and v.vehicle.braking > 0.0


@inline
def _choices(v: Variant) -> tuple[int, int, int, int]:
    """How many there are of each part."""
    vehicle = v.vehicle
    axles = int(vehicle.listed_axles)
    omits = vehicle.omit_relieving > 0.0 or (vehicle.omit_relieving < 0.0 and vehicle.omits_by_default > 0.0)
    lifts = vehicle.lift_off > 0.0 and axles > 1
    return 2 if brakes(v) else 1, 3 if lifts else 1, axles if vehicle.impact > 1.0 else 1, 1 << axles if omits else 1


@kernel
def forms_of(v: Variant) -> int:
    if v.vehicle.has_one_form or not v.vehicle.axle_count:
        return 1
    senses, lifts, struck, subsets = _choices(v)
    return senses * lifts * struck * subsets


@kernel
def form_number(v: Variant, number: int) -> int:
    """Negative if its impact is on an axle that it leaves out, as the forms with that axle and without it are worse."""
    if v.vehicle.has_one_form:
        return int(v.vehicle.form)
    senses, lifts, axles, subsets = _choices(v)
    rest, leftward = divmod(number, senses)
    rest, lift = divmod(rest, lifts)
    omitted, struck = divmod(rest, axles)
    is_empty = omitted == subsets - 1 and not struck
    if axles > 1 and omitted >> struck & 1 and not is_empty:
        return -1
    return form_of(leftward, lift, struck, omitted)


@kernel
def mirror_of(v: Variant, form: int) -> int:
    """What a symmetric vehicle is, seen from the other side."""
    senses, _, axles, _ = _choices(v)
    count = int(v.vehicle.listed_axles)
    omitted = 0
    for axle in range(count):
        if is_omitted(form, axle):
            omitted |= 1 << (count - 1 - axle)
    lift = LEVEL if lift_in(form) == LEVEL else FIRST_PRESSED + LAST_PRESSED - lift_in(form)
    return form_of(senses - 1 - brakes_leftward(form), lift, axles - 1 - struck_in(form), omitted)


@inline
def omittable_axles(v: Variant) -> int:
    return int(v.vehicle.listed_axles) if _choices(v)[3] > 1 and not v.vehicle.has_one_form else 0


@inline
def all_axles_but(axle: int, axles: int) -> int:
    """A bit for each."""
    return ((1 << axles) - 1) ^ (1 << axle)


@inline
def lies_between_others(v: Variant, form: int) -> bool:
    """With lift-off, the level form is the mean of the other two, and so no worse where 1/λ is convex."""
    return _choices(v)[1] > 1 and lift_in(form) == LEVEL and not v.vehicle.has_one_form


@inline
def is_omitted(form: int, axle: int) -> bool:
    return omitted_in(form) != 0 and omitted_in(form) >> axle & 1 != 0


@inline
def axle_factor(v: Variant, form: int, axle: int) -> float:
    factor = v.vehicle.impact if v.vehicle.impact > 1.0 and axle == struck_in(form) else 1.0
    if lift_in(form) != LEVEL:
        gain = LIFTED_SHARE * (1.0 - 2.0 * axle / (v.vehicle.listed_axles - 1.0))
        factor *= 1.0 + gain if lift_in(form) == FIRST_PRESSED else 1.0 - gain
    return 0.0 if is_omitted(form, axle) else factor


@inline
def braking_share(v: Variant, form: int) -> float:
    """Of each axle's load, rightward."""
    if not brakes(v):
        return 0.0
    return -v.vehicle.braking if brakes_leftward(form) else v.vehicle.braking
