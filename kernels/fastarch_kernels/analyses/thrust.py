"""What Heyman asks of a masonry arch: its least and greatest thrust, and how much thinner it could be.

The thrusts are the extremes of X₂ over the admissible states under the dead load. `thinning` has the rest.
"""

import math

from ..batch import Batch, is_wanted, select
from ..core.jit import Array, Table, entry, inline
from ..core.simd import element
from ..core.variant import FAILS_UNDER_DEAD_LOAD, NO_MECHANISM, NOT_CONVERGED, OK, Variant
from ..programs.program import extreme_thrust, interior_point
from ..statics import axial_at, moment_at
from ..structure.loading import Lane, Loading, given_placing, without_lane
from ..structure.members import Statics, Structure, statics_under, whole_forces
from ..traffic.probe import Room
from .details import Details, Traffic, describe, write_traffic
from .thinning import geometric_factors


class ThrustResult:
    status: float
    least: float
    greatest: float
    geometric_factor: float
    geometric_factor_live: float
    traffic: Traffic  # which gives that
    lane_proved: float


@inline
def _extreme(structure: Structure, v: Variant, statics: Statics, sense: float, eccentricities: Array) -> float:
    """NaN if the search fails. If there is room, each section gets the eccentricity e = −M/N of its thrust line."""
    status, state = extreme_thrust(structure, v, statics, sense)
    if status != OK:
        return sense * math.inf if status == NO_MECHANISM else math.nan
    t = structure.sections
    forces = whole_forces(structure, state)
    for j in range(min(statics.frame.columns, eccentricities.size)):
        eccentricities[j] = -element(moment_at(t, j, forces) / axial_at(t, j, forces), 0)
    return state.thrust


@entry
def thrust_limits(
    structure: Structure, batch: Batch, room: Room, out: list[ThrustResult], details: Details, eccentricities: Table
) -> None:
    for index in range(batch.valid.size):
        if not is_wanted(batch, index):
            continue
        v = select(batch, index)
        result = out[index]
        factors = geometric_factors(structure, v, room)
        result.geometric_factor, result.geometric_factor_live = factors.dead, factors.live
        result.lane_proved = factors.is_proved
        write_traffic(v, Loading(factors.placing, Lane(room.lane, factors.segments, 0)), details.runs, result.traffic)

        statics = statics_under(structure, v, without_lane(given_placing(v), room.lane))
        interior = interior_point(structure, v, statics, 1.0, 0.0, 0, False)
        result.status = FAILS_UNDER_DEAD_LOAD if interior.slack < 0.0 else NOT_CONVERGED
        if len(details.sections):
            describe(structure, v, statics.frame, interior.state, 0, details)
        if interior.slack >= 0.0:
            result.least = _extreme(structure, v, statics, -1.0, eccentricities[0])
            result.greatest = _extreme(structure, v, statics, 1.0, eccentricities[1])
            if not (math.isnan(result.least) or math.isnan(result.greatest)):
                result.status = OK
