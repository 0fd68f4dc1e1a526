"""What a result says of separate rings. Their joints and those of the piers are listed one after another."""

from ..core.jit import copy_record, from_column, implements, inline
from ..core.variant import Variant
from ..geometry.table import DEAD_AXIAL, DEAD_MOMENT, LEVER, LIVE_MOMENT, Frame
from ..programs.solution import Solution
from ..sections.lens import ECCENTRIC
from ..statics import WHOLE, State
from ..structure.assembly.tables import Assembly, member_at
from ..structure.barrel.tables import CONTACTS, FIRST_RING, LAYERS, RING, SOLID_JOINT, Barrel, member_of
from ..structure.blocks.tables import CHAIN, EMBANKMENT, FAR, HEIGHT, HIGH, LOW, NEAR
from ..structure.hinges import Hinge
from .details import Details, SectionDetail, describe_hinges, describe_sections, describe_structure
from .output import HINGE_COUNT, MOVING_PIERS, MOVING_SPANS, Output, moving_parts, write_members


@inline
def _listed_before(a: Assembly, m: int) -> int:
    count = 0
    for earlier in range(FIRST_RING, m):
        count += a.members[earlier].columns
    return count


@inline
def _listed_as(v: Variant, r: Barrel, j: int, ring: int) -> int:
    """A joint of the solid bridge, in one ring or else in its pier."""
    if j == EMBANKMENT:
        return j
    number = int(r.solid.unknowns[CHAIN, j])
    chain = r.solid.chains[number]
    if j >= chain.pier:
        return _listed_before(r.assembly, member_of(v, number, int(v.section.rings))) + j - chain.pier
    return _listed_before(r.assembly, member_of(v, number, ring)) + j - chain.first


@inline
def _describe_joints(r: Barrel, m: int, sections: list[SectionDetail]) -> None:
    a, member = r.assembly, r.assembly.members[m]
    t = from_column(a.sections, member.first)
    describe_sections(t, member.columns, WHOLE, sections)
    for j in range(member.columns):
        own, chain, in_pier = sections[j], r.solid.unknowns[CHAIN, int(t[SOLID_JOINT, j])], t[RING, j] < 0.0
        own.span, own.pier = (-1.0, chain) if in_pier else (chain, -1.0)
        own.ring = -1.0 if in_pier else t[RING, j] + 1.0
        own.top = t[LEVER, j] + t[ECCENTRIC, j]
        own.layer_limit = 0.0
        for part in range(3):
            own.dead[part] = a.loads[DEAD_MOMENT + part, member.first + j]
            own.live[part] = a.loads[LIVE_MOMENT + part, member.first + j]


@implements(describe_structure, Barrel)
def _describe_barrel(r: Barrel, v: Variant, frame: Frame, state: State, details: Details) -> None:
    a, t, u, top = r.assembly, r.sections, r.solid.unknowns, int(v.section.rings) - 1
    for m in range(FIRST_RING, a.extent.members):
        _describe_joints(r, m, details.sections[_listed_before(a, m) :])
    for column in range(a.members[CONTACTS].columns):
        own = details.sections[_listed_as(v, r, int(t[SOLID_JOINT, column]), int(t[RING, column]))]
        own.contact_length = 2.0 * t[LEVER, column]
        for part in range(3):
            own.contact[part] = t[DEAD_MOMENT + part, column]
    for column in range(a.members[LAYERS].first, a.members[LAYERS].first + a.members[LAYERS].columns):
        k = int(t[SOLID_JOINT, column])
        own = details.sections[_listed_as(v, r, k, top)]
        own.layer_y, own.layer_limit = u[HEIGHT, k] * v.arch.span, (u[LOW, k] + u[HIGH, k]) / v.arch.span
        own.layer_force = t[DEAD_AXIAL, column] * (-1.0 if u[HIGH, k] else 1.0)
        own.layer_near, own.layer_far = _listed_as(v, r, int(u[NEAR, k]), top), _listed_as(v, r, int(u[FAR, k]), top)


@implements(describe_hinges, Barrel)
def _describe_hinges(r: Barrel, count: int, hinges: list[Hinge]) -> None:
    """Those in joints. A contact that opens or slides absorbs nothing."""
    written = 0
    for k in range(count):
        m = member_at(r.assembly, r.hinges[k].section)
        if m >= FIRST_RING:
            copy_record(r.hinges[k], hinges[written])
            hinges[written].section += _listed_before(r.assembly, m) - r.assembly.members[m].first
            written += 1


@implements(write_members, Barrel)
def _write_barrel(r: Barrel, found: Solution, out: Output, index: int) -> None:
    count = spans = piers = 0
    for k in range(found.hinges):
        if member_at(r.assembly, r.hinges[k].section) >= FIRST_RING:
            own = moving_parts(r.solid, int(r.sections[SOLID_JOINT, r.hinges[k].section]))
            count, spans, piers = count + 1, spans | own[0], piers | own[1]
    out.numbers[HINGE_COUNT, index] = count
    out.numbers[MOVING_SPANS, index], out.numbers[MOVING_PIERS, index] = spans, piers
