"""What `structure/members.py` asks, for a frame."""

import math

from ...core.jit import Table, implements, inline
from ...core.variant import Variant
from ...geometry.table import BED_X, Frame
from ...statics import WHOLE, State, horizontal_load
from ..assembly.basis import VALUES
from ..assembly.strength import shear_of_members
from ..assembly.tables import member_at, sizes_of
from ..lane import lane_of_ring
from ..loading import Lane, Loading
from ..members import (
    Statics,
    arch_thrust,
    divide_lane,
    left_thrust,
    statics_under,
    stretch_felt,
    whole_forces,
    worst_shear,
)
from .layout import lay_lane_on_frame, lay_out_frame
from .tables import ARCH, Framework, count_of_bars, frame_of, is_joined, loaded_member
from .variants import split_variant


@inline
def statics_of_frame(f: Framework, v: Variant) -> Statics:
    """Its count of columns is that of the whole table."""
    dead_size, live_size, strength = sizes_of(f.assembly)
    last = f.assembly.members[loaded_member(v)]
    road = frame_of(f, ARCH).road
    return Statics(Frame(last.first + last.columns, 0, v.arch.span, 0.0, dead_size, live_size, road), strength)


@implements(statics_under, Framework)
def _statics_under(f: Framework, v: Variant, loading: Loading) -> Statics:
    lay_out_frame(v, loading.placing, f)
    if loading.lane.segments:
        lay_lane_on_frame(v, loading, f)
    return statics_of_frame(f, v)


@inline
def divide_lane_of_frame(f: Framework, v: Variant, lane_table: Table) -> Lane:
    split_variant(v, f.assembly.variants)
    return lane_of_ring(f.assembly.variants[loaded_member(v)], f.points, f.sections, lane_table)


@implements(divide_lane, Framework)
def _divide_lane(f: Framework, v: Variant, lane_table: Table) -> Lane:
    return divide_lane_of_frame(f, v, lane_table)


@implements(stretch_felt, Framework)
def _stretch_felt(f: Framework, v: Variant, j: int) -> tuple[float, float]:
    is_loaded = member_at(f.assembly, j) == loaded_member(v)
    return (-math.inf, f.sections[BED_X, j]) if is_loaded else (0.0, 0.0)


@implements(whole_forces, Framework)
def _whole_forces(f: Framework, state: State) -> State:
    return WHOLE


@implements(left_thrust, Framework)
def _left_thrust(f: Framework, v: Variant) -> float:
    values = f.basis.vectors[VALUES]
    own = count_of_bars(v)
    return (values[own + 2] + (values[own + 5] if is_joined(v) else 0.0)) / v.arch.span


@implements(arch_thrust, Framework)
def _arch_thrust(f: Framework, state: State) -> float:
    arch = f.assembly.members[ARCH]
    return horizontal_load(f.sections, arch.first + arch.crown, 1.0, 0.0)


@implements(worst_shear, Framework)
def _worst_shear(f: Framework, v: Variant, statics: Statics, state: State) -> float:
    return shear_of_members(f.assembly)
