"""One ring on rigid supports, whose fill does not resist. Its only unknowns are its three redundants."""

import math
from typing import NamedTuple

from ..core.jit import Table, implements
from ..core.variant import Variant
from ..geometry.measure import has_road
from ..geometry.table import BED_X, X
from ..sections.domain import Domain
from ..sections.kinds import fill_strength
from .hinges import Hinge
from .lane import add_lane, lane_of_ring
from .layout import lay_out
from .loading import Lane, Loading
from .members import Statics, divide_lane, statics_under, stretch_felt, with_new_strengths


class Ring(NamedTuple):
    domain: Domain
    thinning: float
    points: Table
    sections: Table
    bases: Table  # room for two searches
    hinges: list[Hinge]


@implements(statics_under, Ring)
def _statics_under(ring: Ring, v: Variant, loading: Loading) -> Statics:
    frame = lay_out(v, loading.placing, ring.points, ring.sections)
    if loading.lane.segments:
        frame = add_lane(v, loading, ring.sections, frame)
    return Statics(frame, fill_strength(v, ring.points, ring.sections, 0, frame.columns, ring.thinning))


@implements(with_new_strengths, Ring)
def _with_new_strengths(ring: Ring, v: Variant, loading: Loading, statics: Statics) -> Statics:
    return Statics(statics.frame, fill_strength(v, ring.points, ring.sections, 0, statics.frame.columns, ring.thinning))


@implements(divide_lane, Ring)
def _divide_lane(ring: Ring, v: Variant, lane_table: Table) -> Lane:
    return lane_of_ring(v, ring.points, ring.sections, lane_table)


@implements(stretch_felt, Ring)
def _stretch_felt(ring: Ring, v: Variant, j: int) -> tuple[float, float]:
    return -math.inf, ring.sections[BED_X if has_road(v) else X, j]
