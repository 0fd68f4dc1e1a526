"""The joints, the contacts and the layers of a barrel, with their strengths and their loads."""

import math

from ...core.jit import apart, inline
from ...core.packmath import broadcast_wide
from ...core.simd import broadcast, store
from ...core.variant import Variant
from ...geometry.table import (
    BED_X,
    COS,
    CRUSHING_LIMIT,
    DEAD_MOMENT,
    LEVER,
    LIVE_MOMENT,
    LIVE_SHEAR,
    SIN,
    STANDING,
    TENSION_LIMIT,
    U,
    X,
    Y,
    pad,
)
from ...sections.lens import ECCENTRIC, FRICTION, store_lens
from ..assembly.forces import copy_rows
from ..assembly.tables import LENS, RHOMBUS, Member, first_after
from ..blocks.tables import DEAD, HIGH, LIVE, LOW, Blocks, chain_of
from .tables import BARREL_ROWS, CONTACTS, LAYERS, RING, SOLID_JOINT, Barrel, member_of

_NO_LENGTH = 1e-9  # of the span: two joints that are nearer have no block between them
_LAYER_SIZE, _LONGEST_LEVER = 0.01, 300.0  # of the dead load, and of the span: a thin layer gets room like the rest


@inline
def depth_at(b: Blocks, j: int) -> float:
    return 2.0 * (b.sections[LEVER, j] + b.sections[ECCENTRIC, j])


@inline
def point_on(b: Blocks, j: int, share: float) -> tuple[float, float]:
    """So far up a solid joint, from the intrados."""
    t, above = b.sections, (share - 0.5) * depth_at(b, j)
    return t[X, j] + chain_of(b, j).origin - above * t[SIN, j], t[Y, j] + above * t[COS, j]


@inline
def chord_between(b: Blocks, j: int, share: float) -> tuple[float, float, float, float]:
    """Its middle, and its run and climb, in the block that ends at joint j."""
    (x0, y0), (x1, y1) = point_on(b, j - 1, share), point_on(b, j, share)
    return 0.5 * (x0 + x1), 0.5 * (y0 + y1), x1 - x0, y1 - y0


@inline
def _length_of(chord: tuple[float, float, float, float]) -> float:
    return math.hypot(chord[2], chord[3])


@inline
def _is_block(v: Variant, b: Blocks, j: int) -> bool:
    return _length_of(chord_between(b, j, 0.5)) > _NO_LENGTH * v.arch.span


@inline
def _open(r: Barrel, m: int, domain: int, is_chain: bool) -> int:
    """Returns its first column."""
    member = r.assembly.members[m]
    member.first = first_after(r.assembly.members[m - 1]) if m else 0
    member.columns = member.crown = member.variant = 0
    member.domain, member.is_chain = domain, is_chain
    member.dead_size = member.live_size = member.strength_size = member.slack = 0.0
    return member.first


@inline
def _put_level_section(r: Barrel, j: int, solid_joint: int, ring: int) -> None:
    for row in range(LIVE_SHEAR + 1):
        r.sections[row, j] = r.assembly.loads[row, j] = 0.0
    r.sections[COS, j], r.sections[SOLID_JOINT, j], r.sections[RING, j] = 1.0, solid_joint, ring


@inline
def _pad(r: Barrel, member: Member) -> None:
    end = member.first + member.columns
    if member.columns:
        for row in range(BARREL_ROWS):
            store(r.sections, row, end, broadcast_wide(r.sections[row, end - 1]))
        for row in range(STANDING + 3):
            store(r.assembly.loads, row, end, broadcast_wide(r.assembly.loads[row, end - 1]))


@apart
def list_contacts(v: Variant, r: Barrel) -> None:
    """By ring, and in that from left to right."""
    b, t = r.solid, r.sections
    rings, column = int(v.section.rings), _open(r, CONTACTS, LENS, False)
    for chain in range(1, b.extent.chains):
        for ring in range(rings - 1):
            for j in range(b.chains[chain].first + 1, b.chains[chain].pier):
                if _is_block(v, b, j):
                    _put_level_section(r, column, j, ring)
                    lever = broadcast(0.5 * _length_of(chord_between(b, j, (ring + 1.0) / rings)))
                    friction = broadcast(friction_between(v, b, j) or 1.0)  # with none, it has no shear
                    store_lens(t, column, lever, broadcast(0.0), broadcast(math.inf), friction, broadcast(0.0))
                    column += 1
    r.assembly.members[CONTACTS].columns = column
    _pad(r, r.assembly.members[CONTACTS])


@inline
def friction_between(v: Variant, b: Blocks, j: int) -> float:
    own = v.section.ring_friction
    return own if own >= 0.0 else min(b.sections[FRICTION, j - 1], b.sections[FRICTION, j])


@apart
def list_layers(v: Variant, r: Barrel) -> None:
    """Each is a bar that takes only compression, up to its limit."""
    b, t, member = r.solid, r.sections, r.assembly.members[LAYERS]
    column = _open(r, LAYERS, RHOMBUS, False)
    for k in range(b.extent.joints):
        limit = (b.unknowns[HIGH, k] - b.unknowns[LOW, k]) / v.arch.span
        if limit:
            _put_level_section(r, column, k, -1)
            lever = t[LEVER, column] = min(
                max(_LAYER_SIZE * b.extent.dead_size / limit, v.arch.span), _LONGEST_LEVER * v.arch.span
            )
            t[TENSION_LIMIT, column], t[CRUSHING_LIMIT, column] = 0.0, lever * limit
            column += 1
    member.columns = column - member.first
    _pad(r, member)


@inline
def _weight_of_block(v: Variant, b: Blocks, j: int, ring: int) -> tuple[float, float, float]:
    """With the x and y of its centroid, as a sector of an annulus."""
    t, rings = b.sections, v.section.rings
    x, y, run, climb = chord_between(b, j, (ring + 0.5) / rings)
    chord, depth = math.hypot(run, climb), 0.5 * (depth_at(b, j - 1) + depth_at(b, j)) / rings
    sine, cosine = (
        t[SIN, j - 1] * t[COS, j] - t[COS, j - 1] * t[SIN, j],
        t[COS, j - 1] * t[COS, j] + t[SIN, j - 1] * t[SIN, j],
    )
    half = 0.5 * math.atan2(sine, cosine)
    arc = chord * (half / math.sin(half) if half else 1.0)
    outward = (arc * half + depth * depth * half / arc) / (6.0 * chord)
    along = (depth_at(b, j) - depth_at(b, j - 1)) / (12.0 * depth * rings)
    weight = v.section.unit_weight * v.section.width * arc * depth
    return weight, x + along * run - outward * climb, y + along * climb + outward * run


@inline
def _add_weights(v: Variant, r: Barrel, chain: int, ring: int, m: int, sense: float) -> None:
    """Those of one ring, to the dead and the standing forces of a member that has the same joints."""
    b, t, loads, member = r.solid, r.sections, r.assembly.loads, r.assembly.members[m]
    weight = times_x = times_y = 0.0
    for k in range(1, member.columns):
        j, column = b.chains[chain].first + k, member.first + k
        if _is_block(v, b, j):
            own, x, y = _weight_of_block(v, b, j, ring)
            weight, times_x, times_y = weight + sense * own, times_x + sense * own * x, times_y + sense * own * y
        down = times_x - weight * t[X, column], weight * t[SIN, column], -weight * t[COS, column]
        across = times_y - weight * t[Y, column], -weight * t[COS, column], -weight * t[SIN, column]
        for part in range(3):
            loads[DEAD_MOMENT + part, column] += down[part]
            loads[STANDING + part, column] += v.loads.seismic * across[part]


@inline
def _put_joint(r: Barrel, column: int, j: int, ring: int, rings: int) -> None:
    """Of one of so many rings. Mortar is lost from the lowest."""
    b, t = r.solid, r.sections
    solid = b.sections
    _put_level_section(r, column, j, ring)
    for row in (U, COS, SIN, BED_X):
        t[row, column] = solid[row, j]
    t[X, column], t[Y, column] = point_on(b, j, (max(ring, 0) + 0.5) / rings)
    middle = solid[ECCENTRIC, j] * (ring <= 0)
    lever = 0.5 * depth_at(b, j) / rings - middle
    crushing = broadcast(solid[CRUSHING_LIMIT, j] * (lever / solid[LEVER, j]) ** 2)
    store_lens(t, column, broadcast(lever), broadcast(0.0), crushing, broadcast(solid[FRICTION, j]), broadcast(middle))
    for row in range(STANDING, STANDING + 3):
        r.assembly.loads[row, column] = 0.0


@inline
def _add_solid_forces(r: Barrel, member: Member, source: int, target: int, share: float) -> None:
    """Taken about that share of the depth."""
    b, loads = r.solid, r.assembly.loads
    for column in range(member.first, member.first + member.columns + 1):
        j = int(r.sections[SOLID_JOINT, min(column, member.first + member.columns - 1)])
        for part in range(3):
            loads[target + part, column] += b.loads[source + part, j]
        loads[target, column] += (share - 0.5) * depth_at(b, j) * b.loads[source + 1, j]


@apart
def split_joints(v: Variant, r: Barrel) -> None:
    """The top ring takes all the loads but the weight of the others."""
    a, b = r.assembly, r.solid
    rings = int(v.section.rings)
    for chain in range(b.extent.chains):
        own = b.chains[chain]
        for ring in range(rings + 1):
            m, is_pier = member_of(v, chain, ring), ring == rings
            first, stop = (own.pier, own.stop) if is_pier else (own.first, own.pier)
            column = _open(r, m, LENS, True)
            a.members[m].columns = stop - first
            for j in range(first, stop):
                _put_joint(r, column + j - first, j, -1 if is_pier else ring, 1 if is_pier else rings)
            if ring < rings - 1:
                _add_weights(v, r, chain, ring, m, 1.0)
            elif stop > first:
                for lower in range(ring * (not is_pier)):
                    _add_weights(v, r, chain, lower, m, -1.0)
                _add_solid_forces(r, a.members[m], DEAD, DEAD_MOMENT, 0.5 if is_pier else 1.0 - 0.5 / rings)
            _pad(r, a.members[m])
    a.extent.members = member_of(v, b.extent.chains, 0)


@apart
def take_live_loads(v: Variant, r: Barrel) -> None:
    """From the solid bridge."""
    a, b = r.assembly, r.solid
    rings = int(v.section.rings)
    for chain in range(b.extent.chains):
        for ring in range(rings + 1):
            member = a.members[member_of(v, chain, ring)]
            if member.columns:
                copy_rows(a.loads, STANDING, a.loads, LIVE_MOMENT, member)
                if ring >= rings - 1:
                    _add_solid_forces(r, member, LIVE, LIVE_MOMENT, 0.5 if ring == rings else 1.0 - 0.5 / rings)
                for row in range(LIVE_MOMENT, LIVE_MOMENT + 3):
                    pad(a.loads, row, member.first + member.columns)
    top = a.members[member_of(v, 1, rings - 1)]
    top.dead_size, top.live_size, top.strength_size = b.extent.dead_size, b.extent.live_size, b.extent.strength_size
