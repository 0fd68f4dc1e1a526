"""Static collapse of a batch of arches."""

import math

from ..arch.layout import lay_out
from ..arch.mesh import is_moving
from ..arch.table import NO_FRAME, Frame
from ..batch import Batch, current, has_same_statics, is_wanted, select
from ..jit import Table, apart, entry, inline, kernel
from ..sections.kinds import fill_strength
from ..variant import INVALID, NO_MECHANISM, OK, ROLLER, Variant
from .certify import Certificate, blend, certify, find_anchor, goal_of, without_multiplier
from .crossing import PLACE, VALUE, dip_at, golden_probe, narrowed, plan_route
from .domain import Domain, has_shear_limit, shear_utilisation
from .output import POSITION, SHEAR_UTILISATION, SLENDER, Output, write
from .seeds import Seed, Seeds, seed_of
from .slender import is_slender
from .trial import bound_mechanism

_CLOSE = 1e-9  # of the span: a dip is narrowed to this


@inline
def _lay_out(domain: Domain, v: Variant, points: Table, t: Table) -> Frame:
    return lay_out(
        v,
        points,
        t,
        has_shear_limit(domain) or v.section.friction > 0.0 or not v.run.brief or v.arch.supports == ROLLER,
    )


@apart
def _collapse(
    domain: Domain, v: Variant, points: Table, t: Table, frame: Frame, seed: Seed, bases: Table
) -> Certificate:
    strength = fill_strength(v, points, t, 0, frame.columns)
    if v.run.trial:
        return bound_mechanism(domain, v, t, frame, strength.slack, seed, bases[0])
    return certify(domain, v, t, frame, strength, seed, bases)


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
    v.vehicle.at = place
    frame = _lay_out(domain, v, points, t)
    found = _collapse(domain, v, points, t, frame, seed, bases)
    if has_shear_limit(domain) and multiplier >= 0.0:
        return 1.0 / _shear_at_multiplier(domain, v, t, frame, found, multiplier, bases[1])
    return found.multiplier if found.status == OK else math.inf if found.status == NO_MECHANISM else -1.0


@apart
def _least_on_route(
    domain: Domain, v: Variant, points: Table, t: Table, seed: Seed, bases: Table, route: Table, multiplier: float
) -> tuple[float, float]:
    """The place with the least `_value_at`, and that value."""
    places, proved = plan_route(v, points, t, route)
    worst, least = -v.vehicle.length, math.inf
    for k in range(places):
        route[VALUE, k] = value = _value_at(domain, v, points, t, seed, bases, route[PLACE, k], multiplier)
        if value < least:
            worst, least = route[PLACE, k], value
        if value < 0.0 or v.run.halted:
            return worst, least
    if proved:
        return worst, least
    for k in range(places):
        dip = dip_at(route, places, k, least)
        while dip.high - dip.low > _CLOSE * v.arch.span + 1e-15 * v.vehicle.length and not v.run.halted:
            probe = golden_probe(dip)
            dip = narrowed(dip, probe, _value_at(domain, v, points, t, seed, bases, probe, multiplier))
        if dip.value < least:
            worst, least = dip.middle, dip.value
    return worst, least


@entry
def collapse(domain: Domain, batch: Batch, seeds: Seeds, t: Table, bases: Table, route: Table, out: Output) -> None:
    """The table and the bases are left holding the last variant."""
    frame, laid_out, points = NO_FRAME, -1, batch.points
    for index in range(batch.valid.size):
        found, sections, position, shear = without_multiplier(INVALID, 0), 0, math.nan, 0.0
        if is_wanted(batch, index):
            v, seed = select(batch, index), seed_of(seeds, batch, index)
            parked = v.vehicle.at
            if is_moving(v):
                place, least = _least_on_route(domain, v, points, t, seed, bases, route, math.nan)
                if has_shear_limit(domain) and 0.0 <= least < math.inf:
                    shear = 1.0 / _least_on_route(domain, v, points, t, seed, bases, route, least)[1]
                v.vehicle.at, laid_out = place, -1
            if laid_out < 0 or not has_same_statics(batch, index, laid_out):
                frame, laid_out = _lay_out(domain, v, points, t), index
            found, sections = _collapse(domain, v, points, t, frame, seed, bases), frame.columns
            position, v.vehicle.at = v.vehicle.at, parked
        v = current(batch)
        write(out, index, found, t, sections, bases[0], v.run.brief)
        out.labels[SLENDER, index] = int(found.status == OK and is_slender(v, points, found.state.thrust)) - 1
        if v.vehicle.positions:
            out.numbers[POSITION, index] = position
        if has_shear_limit(domain):
            here = shear_utilisation(domain, v, t, sections, found.state) if found.status == OK else math.nan
            out.numbers[SHEAR_UTILISATION, index] = shear if shear > here else here
