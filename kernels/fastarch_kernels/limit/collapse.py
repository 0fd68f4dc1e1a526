"""Static collapse of a batch of arches."""

import math

from ..arch.layout import lay_out
from ..arch.table import NO_FRAME, Frame
from ..arch.vehicle import has_lane, is_moving
from ..batch import Batch, current, has_same_statics, is_wanted, select
from ..core.jit import Table, apart, entry, inline
from ..core.variant import INVALID, OK, Variant
from ..programs.certify import Certificate, certify, without_multiplier
from ..programs.output import LANE_START, POSITION, SHEAR_UTILISATION, SLENDER, STATUS, STRETCH, TURNED, Output, write
from ..programs.seeds import Seed, Seeds, seed_of
from ..programs.trial import bound_mechanism
from ..sections.domain import Domain, has_shear_limit, shear_utilisation
from ..sections.kinds import fill_strength
from ..traffic.lane import add_lane, loaded_extent
from ..traffic.probe import Scratch
from ..traffic.worst_place import confirmed, take_worst_loading
from .slender import is_slender


@apart
def _collapse(
    domain: Domain, v: Variant, points: Table, t: Table, frame: Frame, seed: Seed, bases: Table
) -> Certificate:
    strength = fill_strength(v, points, t, 0, frame.columns)
    if v.run.trial:
        return bound_mechanism(domain, v, t, frame, strength.slack, seed, bases[0])
    return certify(domain, v, t, frame, strength, seed, bases)


@inline
def write_loading(v: Variant, s: Scratch, out: Output, index: int, solved: bool) -> None:
    """Where the vehicle and the lane are."""
    if v.vehicle.axle_count:
        out.numbers[POSITION, index] = v.vehicle.at if solved else math.nan
        out.numbers[TURNED, index], out.numbers[STRETCH, index] = v.vehicle.turned, v.vehicle.stretch
    if v.run.with_lane:
        extent = loaded_extent(v, s.lane) if solved and has_lane(v) else (math.nan, math.nan, math.nan)
        out.numbers[LANE_START, index], out.numbers[LANE_START + 1, index], out.numbers[LANE_START + 2, index] = extent


@entry
def collapse(domain: Domain, batch: Batch, seeds: Seeds, s: Scratch, out: Output) -> None:
    """The scratch tables are left holding the last variant."""
    frame, laid_out, points, t, v = NO_FRAME, -1, batch.points, s.table, current(batch)
    for index in range(batch.valid.size):
        if v.run.keeps_solved and out.labels[STATUS, index] == OK:
            continue
        found, sections, shear, parked = without_multiplier(INVALID, 0), 0, 0.0, v.vehicle.at
        if is_wanted(batch, index):
            select(batch, index)
            seed, parked, searched = seed_of(seeds, batch, index), v.vehicle.at, is_moving(v) or has_lane(v)
            least = math.inf
            if searched:
                least, shear = take_worst_loading(domain, v, points, s, seed)
                if v.run.halted:
                    return
            if searched or laid_out < 0 or not has_same_statics(batch, index, laid_out):
                frame, laid_out = lay_out(v, points, t), -1 if searched else index
            if has_lane(v):
                frame = add_lane(v, t, frame, s.lane)
            found, sections = confirmed(_collapse(domain, v, points, t, frame, seed, s.bases), least), frame.columns
        write(out, index, found, t, sections, s.bases[0], v.run.brief)
        out.labels[SLENDER, index] = int(found.status == OK and is_slender(v, points, found.state.thrust)) - 1
        write_loading(v, s, out, index, sections > 0)
        v.vehicle.at, v.vehicle.turned, v.vehicle.stretch = parked, 0.0, 0.0
        if has_shear_limit(domain):
            here = shear_utilisation(domain, v, t, sections, found.state) if found.status == OK else math.nan
            out.numbers[SHEAR_UTILISATION, index] = shear if shear > here else here
