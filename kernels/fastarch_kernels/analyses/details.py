"""What only the full result of one variant shows. For a batch, none of it has any room.

The caller fills it with NaN, which marks the end of each list.
"""

from typing import Annotated, NamedTuple

from ..core.jit import Array, Table, apart, copy_record, from_column, generic, implements, inline
from ..core.simd import element
from ..core.variant import Variant
from ..geometry.table import (
    COS,
    CRUSHING_LIMIT,
    DEAD_MOMENT,
    FRACTION,
    LEVER,
    LIVE_MOMENT,
    SIN,
    TENSION_LIMIT,
    Frame,
    U,
    X,
    Y,
)
from ..sections.domain import top_distance
from ..sections.effects import EFFECT_ROWS
from ..sections.lens import ECCENTRIC
from ..sections.reinforced.domain import Reinforced
from ..statics import WHOLE, State, axial_at, moment_at, shear_at
from ..structure.assembly.basis import VALUES
from ..structure.assembly.forces import resultant_before
from ..structure.assembly.tables import LENS, REINFORCED, Assembly
from ..structure.blocks.tables import CHAIN, DEAD, FAR, HEIGHT, HIGH, LIVE, LOW, NEAR, VALUE, Blocks, Limit, chain_of
from ..structure.frame.tables import ARCH, DECK, Bar, Framework, count_of_bars, is_joined, loaded_member
from ..structure.hinges import Hinge
from ..structure.lane import Run, loaded_extent
from ..structure.loading import Loading, place_in
from ..structure.members import Structure, origin_of, whole_forces

Forces = Annotated[list[float], 3]  # M, N and Q


class SectionDetail:
    u: float
    x: float
    y: float
    cos: float
    sin: float
    fraction: float
    is_crown: float  # where a crown hinge is, if there is one
    lever: float
    top: float  # from the axis to the upper pole of a hinge
    tension_limit: float
    crushing_limit: float
    dead: Forces  # of the loads alone, with no redundants
    live: Forces
    forces: Forces  # of the state that is described
    span: float  # in a viaduct: the number of its span or of its pier, with −1 for the other
    pier: float
    layer_y: float  # of the fill's layer whose own block ends here
    layer_limit: float  # rightward
    layer_force: float
    layer_far: float
    layer_near: float
    ring: float  # of separate ones, from 1 at the intrados
    contact: Forces  # between the block that ends here and the one above it
    contact_length: float
    member: float  # of a frame, whose table has columns between its members that are of none


class Traffic:
    """Where the vehicle stands, and the longest run of the lane with the length of all."""

    at: float
    turned: float
    stretch: float
    form: float
    lane_start: float
    lane_stop: float
    lane_length: float


class SupportForce:
    """On the frame, rightward and up."""

    horizontal: float
    vertical: float


class Details(NamedTuple):
    sections: list[SectionDetail]
    hinges: list[Hinge]
    runs: list[Run]
    road: Array  # the first and the last x at which an axle is felt
    effects: Table
    rows: list[Limit]  # with `basic`, the basis of a bridge of blocks, from which its variants can start
    basic: Array
    bars: list[Bar]  # of a frame
    supports: list[SupportForce]  # the left and the right springing, and then the bearings of its deck


@inline
def write_traffic(v: Variant, loading: Loading, runs: list[Run], out: Traffic) -> None:
    out.at = place_in(loading.placing)
    out.turned = loading.placing.turned
    out.stretch = loading.placing.stretch
    out.form = loading.placing.form
    if loading.lane.segments:
        out.lane_start, out.lane_stop, out.lane_length = loaded_extent(v, loading, runs)


@apart
def describe_sections(t: Table, columns: int, state: State, sections: list[SectionDetail]) -> None:
    for j in range(columns):
        own = sections[j]
        own.u = t[U, j]
        own.x, own.y = t[X, j], t[Y, j]
        own.cos, own.sin = t[COS, j], t[SIN, j]
        own.fraction = t[FRACTION, j]
        own.lever = t[LEVER, j]
        own.tension_limit, own.crushing_limit = t[TENSION_LIMIT, j], t[CRUSHING_LIMIT, j]
        forces = moment_at(t, j, state), axial_at(t, j, state), shear_at(t, j, state)
        for part in range(3):
            own.dead[part] = t[DEAD_MOMENT + part, j]
            own.live[part] = t[LIVE_MOMENT + part, j]
            own.forces[part] = element(forces[part], 0)


@apart
def describe_effects(g: Table, count: int, columns: int, effects: Table) -> None:
    for row in range(count * EFFECT_ROWS):
        for j in range(columns):
            effects[row, j] = g[row, j]


@generic
def _describe_members(structure: Structure, v: Variant, details: Details) -> None:
    """One ring has no more to it than its sections."""


@implements(_describe_members, Blocks)
def _describe_blocks(b: Blocks, v: Variant, details: Details) -> None:
    u = b.unknowns
    for j in range(b.extent.joints):
        own = details.sections[j]
        in_pier = j >= chain_of(b, j).pier
        own.x += origin_of(b, j)
        own.span = -1.0 if in_pier else u[CHAIN, j]
        own.pier = u[CHAIN, j] if in_pier else -1.0
        own.layer_y = u[HEIGHT, j] * v.arch.span
        own.layer_limit = (u[LOW, j] + u[HIGH, j]) / v.arch.span
        own.layer_force = u[VALUE, j] / v.arch.span
        own.layer_far, own.layer_near = u[FAR, j], u[NEAR, j]
        for part in range(3):
            own.dead[part] = b.loads[DEAD + part, j]
            own.live[part] = b.loads[LIVE + part, j]
    for i in range(b.progress.held):
        copy_record(b.rows[i], details.rows[i])
        details.basic[i] = b.basic[i]


@apart
def describe_supports(
    v: Variant, a: Assembly, values: Array, dead: float, live: float, supports: list[SupportForce]
) -> None:
    for side in range(2):
        supports[side].horizontal = supports[side].vertical = 0.0
        for m in range(ARCH, loaded_member(v) + 1):
            right, up = resultant_before(a, m, a.members[m].columns if side else -1, values, dead, live)
            support = supports[side + 2 if m == DECK and not is_joined(v) else side]
            is_first = m == ARCH or not is_joined(v)
            support.horizontal = (0.0 if is_first else support.horizontal) + (1 - 2 * side) * right
            support.vertical = (0.0 if is_first else support.vertical) + (1 - 2 * side) * up


@apart
def describe_bars(v: Variant, bars: list[Bar], out: list[Bar]) -> None:
    for k in range(count_of_bars(v)):
        copy_record(bars[k], out[k])


@generic
def describe_structure(structure: Structure, v: Variant, frame: Frame, state: State, details: Details) -> None:
    t = structure.sections
    describe_sections(t, frame.columns, whole_forces(structure, state), details.sections)
    for j in range(frame.columns):
        details.sections[j].is_crown = j == frame.crown
        details.sections[j].top = top_distance(structure.domain, t, j)
    _describe_members(structure, v, details)


@inline
def describe_assembly(a: Assembly, sections: list[SectionDetail]) -> None:
    for m in range(a.extent.members):
        member = a.members[m]
        if member.columns:
            t = from_column(a.sections, member.first)
            describe_sections(t, member.columns, WHOLE, sections[member.first :])
            for j in range(member.columns):
                own = sections[member.first + j]
                own.member = m
                own.is_crown = j == member.crown
                own.top = t[LEVER, j] + (t[ECCENTRIC, j] if member.domain == LENS else 0.0)
                if member.domain == REINFORCED:
                    own.top = top_distance(Reinforced(0), t, j)
                for part in range(3):
                    own.dead[part] = a.loads[DEAD_MOMENT + part, member.first + j]
                    own.live[part] = a.loads[LIVE_MOMENT + part, member.first + j]


@implements(describe_structure, Framework)
def _describe_frame(f: Framework, v: Variant, frame: Frame, state: State, details: Details) -> None:
    describe_assembly(f.assembly, details.sections)
    describe_bars(v, f.bars, details.bars)
    describe_supports(v, f.assembly, f.basis.vectors[VALUES], state.dead, state.live, details.supports)


@generic
def describe_hinges(structure: Structure, count: int, hinges: list[Hinge]) -> None:
    for k in range(count):
        copy_record(structure.hinges[k], hinges[k])


@apart
def describe(structure: Structure, v: Variant, frame: Frame, state: State, hinges: int, details: Details) -> None:
    describe_structure(structure, v, frame, state, details)
    describe_hinges(structure, hinges, details.hinges)
    details.road[0], details.road[1] = frame.road.start, frame.road.stop
