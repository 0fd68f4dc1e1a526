"""Static collapse of a batch of arches."""

import math

from ..arch.layout import lay_out
from ..arch.table import Frame
from ..jit import Table, entry, inline, kernel
from ..variant import (
    BOX,
    INVALID,
    NO_MECHANISM,
    OK,
    RC,
    ROLLER,
    Batch,
    Variant,
    has_same_statics,
    is_moving,
    is_wanted,
    select,
)
from .certify import Certificate, blend, certify, find_anchor, goal_of, without_multiplier
from .crossing import PLACE, VALUE, dip_at, golden_probe, narrowed, plan_route
from .domain import Domain, has_shear_limit, prepare, shear_utilisation
from .output import POSITION, SHEAR_UTILISATION, Output, write
from .seeds import Seed, Seeds, seed_of
from .trial import bound_mechanism

_CLOSE = 1e-9  # of the span: a dip is narrowed to this


@inline
def _lay_out(v: Variant, points: Table, t: Table) -> Frame:
    return lay_out(v, points, t, v.kind != BOX or not v.brief or v.supports == ROLLER)


@inline
def _collapse(
    domain: Domain, v: Variant, points: Table, t: Table, frame: Frame, seed: Seed, bases: Table
) -> Certificate:
    limits = prepare(domain, v, points, t, frame)
    if v.trial:
        return bound_mechanism(domain, v, t, frame, limits[0], seed, bases[0])
    return certify(domain, v, t, frame, limits, seed, bases)


@inline
def _shear_at_multiplier(
    domain: Domain, v: Variant, t: Table, frame: Frame, found: Certificate, multiplier: float, basis: Table
) -> float:
    """In a state that carries this multiplier: on the way from multiplier 0 to this place's own collapse."""
    goal, scaled = goal_of(v), found.status == OK and found.lower > 0.0
    live = 0.0 if scaled else multiplier
    state = find_anchor(domain, v, t, frame, goal.dead + goal.dead_rate * live, live, basis).state
    if scaled:
        state = blend(state, found.state, min(multiplier / found.lower, 1.0))
    return shear_utilisation(domain, v, t, frame.columns, state)


@kernel
def _value_at(
    domain: Domain, v: Variant, points: Table, t: Table, seed: Seed, bases: Table, place: float, multiplier: float
) -> float:
    """λ with the first axle at this place, or −1 for a failure. Given a multiplier, 1/(shear utilisation) at it."""
    v.vehicle_at = place
    frame = _lay_out(v, points, t)
    found = _collapse(domain, v, points, t, frame, seed, bases)
    if has_shear_limit(domain) and multiplier >= 0.0:
        return 1.0 / _shear_at_multiplier(domain, v, t, frame, found, multiplier, bases[1])
    return found.multiplier if found.status == OK else math.inf if found.status == NO_MECHANISM else -1.0


@kernel
def _least_on_route(
    domain: Domain, v: Variant, points: Table, t: Table, seed: Seed, bases: Table, route: Table, multiplier: float
) -> tuple[float, float]:
    """The place with the least `_value_at`, and that value."""
    places, proved = plan_route(v, points, t, route)
    worst, least = -v.vehicle_length, math.inf
    for k in range(places):
        route[VALUE, k] = value = _value_at(domain, v, points, t, seed, bases, route[PLACE, k], multiplier)
        if value < least:
            worst, least = route[PLACE, k], value
        if value < 0.0 or v.halted:
            return worst, least
    for k in range(0 if proved else places):
        dip = dip_at(route, places, k, least)
        while dip.high - dip.low > _CLOSE * v.span + 1e-15 * v.vehicle_length and not v.halted:
            probe = golden_probe(dip)
            dip = narrowed(dip, probe, _value_at(domain, v, points, t, seed, bases, probe, multiplier))
        if dip.value < least:
            worst, least = dip.middle, dip.value
    return worst, least


@entry
def collapse(domain: Domain, batch: Batch, seeds: Seeds, t: Table, bases: Table, route: Table, out: Output) -> None:
    """The table and the bases are left holding the last variant."""
    frame, laid_out, points = Frame(0, 0, 0.0, 0.0, 0.0, 0.0), -1, batch.points
    for index in range(batch.valid.size):
        found, sections, position, shear = without_multiplier(INVALID, 0), 0, math.nan, 0.0
        if is_wanted(batch, index):
            v, seed = select(batch, index), seed_of(seeds, batch, index)
            parked = v.vehicle_at
            if is_moving(v):
                place, least = _least_on_route(domain, v, points, t, seed, bases, route, math.nan)
                if v.kind == RC and 0.0 <= least < math.inf:
                    shear = 1.0 / _least_on_route(domain, v, points, t, seed, bases, route, least)[1]
                v.vehicle_at, laid_out = place, -1
            if laid_out < 0 or not has_same_statics(batch, index, laid_out):
                frame, laid_out = _lay_out(v, points, t), index
            found, sections = _collapse(domain, v, points, t, frame, seed, bases), frame.columns
            position, v.vehicle_at = v.vehicle_at, parked
        v = batch.record[0]
        write(out, index, found, t, sections, bases[0], v.brief)
        if v.vehicle_positions:
            out.numbers[POSITION, index] = position
        if v.kind == RC:
            here = shear_utilisation(domain, v, t, sections, found.state) if found.status == OK else math.nan
            out.numbers[SHEAR_UTILISATION, index] = shear if shear > here else here
