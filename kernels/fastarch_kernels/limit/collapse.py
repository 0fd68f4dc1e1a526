"""Static collapse of a batch of arches."""

import math

from ..arch.layout import lay_out
from ..arch.mesh import is_moving
from ..arch.table import NO_FRAME, Frame
from ..batch import Batch, current, has_same_statics, is_wanted, select
from ..jit import Table, apart, entry, inline
from ..sections.kinds import fill_strength
from ..variant import INVALID, OK, ROLLER, Variant
from .certify import Certificate, certify, without_multiplier
from .domain import Domain, has_shear_limit, shear_utilisation
from .output import POSITION, SHEAR_UTILISATION, SLENDER, STATUS, Output, write
from .seeds import Seed, Seeds, seed_of
from .slender import is_slender
from .trial import bound_mechanism
from .worst_place import least_on_route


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


@entry
def collapse(domain: Domain, batch: Batch, seeds: Seeds, t: Table, bases: Table, route: Table, out: Output) -> None:
    """The table and the bases are left holding the last variant."""
    frame, laid_out, points = NO_FRAME, -1, batch.points
    for index in range(batch.valid.size):
        if current(batch).run.keeps_solved and out.labels[STATUS, index] == OK:
            continue
        found, sections, position, shear = without_multiplier(INVALID, 0), 0, math.nan, 0.0
        if is_wanted(batch, index):
            v, seed = select(batch, index), seed_of(seeds, batch, index)
            parked = v.vehicle.at
            if is_moving(v):
                place, least = least_on_route(domain, v, points, t, seed, bases, route, math.nan)
                if has_shear_limit(domain) and 0.0 <= least < math.inf:
                    shear = 1.0 / least_on_route(domain, v, points, t, seed, bases, route, least)[1]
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
