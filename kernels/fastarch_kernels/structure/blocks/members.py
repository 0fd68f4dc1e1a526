"""What `structure/members.py` asks, for a bridge of blocks."""

from ...core.jit import Table, implements
from ...core.variant import Variant
from ...geometry.cover import has_backing
from ...geometry.table import BED_X
from ...sections.kinds import fill_strength
from ...statics import WHOLE, State
from ..lane import divide_bed
from ..loading import NO_VEHICLE, Lane, Loading, has_lane
from ..members import Statics, divide_lane, origin_of, statics_under, stretch_felt, whole_forces, with_new_strengths
from .layout import lay_out_blocks
from .loads import lay_lane
from .tables import Blocks, chain_of, statics_of


@implements(statics_under, Blocks)
def _statics_under(b: Blocks, v: Variant, loading: Loading) -> Statics:
    lay_out_blocks(v, loading.placing, b)
    if loading.lane.segments:
        lay_lane(v, loading, b)
    return statics_of(b, v)


@implements(with_new_strengths, Blocks)
def _with_new_strengths(b: Blocks, v: Variant, loading: Loading, statics: Statics) -> Statics:
    if v.viaduct.listed or has_backing(v):  # each span, pier and layer has strengths of its own
        return statics_under(b, v, loading)
    strength = fill_strength(v, b.points, b.sections, 0, b.extent.joints, b.thinning)
    b.extent.unloaded_slack, b.extent.strength_size = strength
    return statics_of(b, v)


@implements(divide_lane, Blocks)
def _divide_lane(b: Blocks, v: Variant, lane_table: Table) -> Lane:
    if not has_lane(v):
        return Lane(lane_table, 0, 0)
    lay_out_blocks(v, NO_VEHICLE, b)
    return Lane(lane_table, divide_bed(b.sections, b.extent.joints, v.arch.span, lane_table), 0)


@implements(origin_of, Blocks)
def _origin_of(b: Blocks, j: int) -> float:
    return chain_of(b, j).origin


@implements(stretch_felt, Blocks)
def _stretch_felt(b: Blocks, v: Variant, j: int) -> tuple[float, float]:
    return b.sections[BED_X, chain_of(b, j).first], b.sections[BED_X, j]


@implements(whole_forces, Blocks)
def _whole_forces(b: Blocks, state: State) -> State:
    return WHOLE
