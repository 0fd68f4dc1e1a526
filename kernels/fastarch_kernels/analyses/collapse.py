"""Static collapse of a batch, of any kind of structure."""

import math

from ..batch import Batch, current, has_same_statics, is_wanted, select
from ..core.jit import entry, inline
from ..core.variant import INVALID, OK, Variant
from ..programs.four.warm_start import WarmStarts, warm_start_of
from ..programs.solution import Solution, without_multiplier
from ..programs.trial import solve
from ..sections.domain import has_shear_limit
from ..structure.loading import NO_VEHICLE, given_placing, has_traffic, without_lane
from ..structure.members import (
    NO_STATICS,
    Statics,
    Structure,
    arch_thrust,
    statics_under,
    with_new_strengths,
    worst_shear,
)
from ..traffic.probe import Room
from ..traffic.proof.traffic import JUST_BELOW, proved_worst
from ..traffic.worst_loading import WorstLoading, confirmed, find_worst_loading, loading_of
from . import barrel  # noqa: F401  # it describes separate rings
from .details import Details, describe
from .output import (
    LANE_PROVED,
    SHEAR_UTILISATION,
    SLENDER,
    STATUS,
    Output,
    write_loading,
    write_solution,
)
from .slender import is_slender


@inline
def _write_invalid(structure: Structure, v: Variant, room: Room, out: Output, details: Details, index: int) -> None:
    write_solution(structure, without_multiplier(INVALID, 0, 0), 0, out, index)
    write_loading(v, without_lane(NO_VEHICLE, room.lane), details.runs, out, index)
    out.labels[SLENDER, index] = -1
    if v.run.with_lane:
        out.labels[LANE_PROVED, index] = False
    if has_shear_limit(structure.domain):
        out.numbers[SHEAR_UTILISATION, index] = math.nan


@inline
def _shear_in(structure: Structure, v: Variant, statics: Statics, found: Solution, on_the_way: float) -> float:
    """The greater of that at collapse, and that which the vehicle makes on its way."""
    if found.status != OK:
        return math.nan
    here = worst_shear(structure, v, statics, found.state)
    return on_the_way if on_the_way > here else here


@entry
def collapse(
    structure: Structure, batch: Batch, warm_starts: WarmStarts, room: Room, out: Output, details: Details
) -> None:
    v = current(batch)
    statics = NO_STATICS
    laid_out = -1  # the variant that the statics are of, if a neighbour may share them
    for index in range(batch.valid.size):
        if v.run.keeps_solved and out.labels[STATUS, index] == OK:
            continue
        if not is_wanted(batch, index):
            _write_invalid(structure, v, room, out, details, index)
            continue
        select(batch, index)
        warm_start = warm_start_of(warm_starts, batch, index)
        worst = WorstLoading(given_placing(v), 0, math.inf, 0.0)
        if has_traffic(v):
            worst = find_worst_loading(structure, v, room, warm_start)
            laid_out = -1
        carried = math.nan  # by every pattern of the lane
        if worst.segments and v.analysis.prove_lane > 0.0:
            worst, carried = proved_worst(structure, v, room, worst, warm_start)
        if v.run.halted:
            return
        loading = loading_of(worst, room)
        if laid_out >= 0 and has_same_statics(batch, index, laid_out):
            statics = with_new_strengths(structure, v, loading, statics)
        else:
            statics = statics_under(structure, v, loading)
            laid_out = -1 if has_traffic(v) or v.run.own_statics else index
        found = confirmed(solve(structure, v, statics, warm_start), worst.least)

        write_solution(structure, found, statics.frame.columns, out, index)
        write_loading(v, loading, details.runs, out, index)
        if v.run.with_lane:
            out.labels[LANE_PROVED, index] = carried >= JUST_BELOW * JUST_BELOW * found.multiplier
        slender = found.status == OK and is_slender(v, batch.points, arch_thrust(structure, found.state))
        out.labels[SLENDER, index] = int(slender) - 1
        if has_shear_limit(structure.domain):
            out.numbers[SHEAR_UTILISATION, index] = _shear_in(structure, v, statics, found, worst.shear)
        if len(details.sections):
            describe(structure, v, statics.frame, found.state, found.hinges, details)
