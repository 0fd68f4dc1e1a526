"""What `structure/members.py` asks, for a barrel of separate rings."""

import math

from ...core.jit import Table, apart, implements, inline
from ...core.simd import WIDE
from ...core.variant import Variant
from ...geometry.table import DEAD_MOMENT, Frame
from ...statics import WHOLE, State, line_through
from ..assembly.basis import GUESS, VALUES
from ..assembly.tables import member_at
from ..blocks import members as _of_blocks  # noqa: F401  # it gives the solid bridge its bodies
from ..blocks.layout import lay_out_blocks
from ..blocks.loads import lay_lane
from ..blocks.tables import statics_of
from ..loading import Lane, Loading, Placing
from ..members import (
    Statics,
    divide_lane,
    left_thrust,
    statics_under,
    stretch_felt,
    whole_forces,
    worst_shear,
)
from .anchors import anchor_barrel
from .sections import list_contacts, list_layers, split_joints, take_live_loads
from .tables import FIRST_RING, RING, SOLID_JOINT, Barrel, member_of, redundants_of


@inline
def _guess_dead_state(v: Variant, r: Barrel) -> None:
    """Each ring stands alone, with its thrust line through its springings and its crown."""
    a, values = r.assembly, r.basis.vectors[GUESS]
    for k in range(a.extent.unknowns + 2 * WIDE):
        values[k] = 0.0
    for chain in range(1, r.solid.extent.chains):
        for ring in range(int(v.section.rings)):
            member, k = a.members[member_of(v, chain, ring)], redundants_of(v, a, chain, ring)
            crown, end = member.first + member.columns // 2, member.first + member.columns - 1
            found = line_through(
                r.sections, member.first, crown, end, a.loads[DEAD_MOMENT, crown], a.loads[DEAD_MOMENT, end]
            )
            values[k], values[k + 1], values[k + 2] = found[0], found[1] * v.arch.span, found[2] * v.arch.span


@apart
def lay_out_barrel(v: Variant, placing: Placing, r: Barrel) -> None:
    """With every load but the lane."""
    extent = r.assembly.extent
    extent.span, extent.restraints = v.arch.span, 0
    lay_out_blocks(v, placing, r.solid)
    list_contacts(v, r)
    list_layers(v, r)
    split_joints(v, r)
    take_live_loads(v, r)
    anchor_barrel(v, r)
    _guess_dead_state(v, r)


@inline
def statics_of_barrel(r: Barrel, v: Variant) -> Statics:
    """Its count of columns is that of the joints of all rings and piers."""
    (frame, strength), joints = statics_of(r.solid, v), 0
    for m in range(FIRST_RING, r.assembly.extent.members):
        joints += r.assembly.members[m].columns
    return Statics(Frame(joints, 0, frame.span, 0.0, frame.dead_size, frame.live_size, frame.road), strength)


@implements(statics_under, Barrel)
def _statics_under(r: Barrel, v: Variant, loading: Loading) -> Statics:
    lay_out_barrel(v, loading.placing, r)
    if loading.lane.segments:
        lay_lane(v, loading, r.solid)
        take_live_loads(v, r)
    return statics_of_barrel(r, v)


@implements(divide_lane, Barrel)
def _divide_lane(r: Barrel, v: Variant, lane_table: Table) -> Lane:
    return divide_lane(r.solid, v, lane_table)


@implements(stretch_felt, Barrel)
def _stretch_felt(r: Barrel, v: Variant, j: int) -> tuple[float, float]:
    is_loaded = member_at(r.assembly, j) >= FIRST_RING and not 0.0 <= r.sections[RING, j] < v.section.rings - 1.0
    return stretch_felt(r.solid, v, int(r.sections[SOLID_JOINT, j])) if is_loaded else (0.0, 0.0)


@implements(whole_forces, Barrel)
def _whole_forces(r: Barrel, state: State) -> State:
    return WHOLE


@implements(left_thrust, Barrel)
def _left_thrust(r: Barrel, v: Variant) -> float:
    thrust = 0.0
    for ring in range(int(v.section.rings)):
        thrust += r.basis.vectors[VALUES, redundants_of(v, r.assembly, 1, ring) + 2]
    return thrust / v.arch.span


@implements(worst_shear, Barrel)
def _worst_shear(r: Barrel, v: Variant, statics: Statics, state: State) -> float:
    return math.nan
