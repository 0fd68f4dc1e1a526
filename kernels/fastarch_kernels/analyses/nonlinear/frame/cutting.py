"""Cut a frame into bays."""

from ....core.jit import Table, apart, from_column, inline
from ....core.native import NATIVE, broadcast_native
from ....core.simd import WIDE, store
from ....core.variant import Variant
from ....geometry import table
from ....geometry.chain import DEAD_COUPLE, LENGTH, LIVE_COUPLE
from ....geometry.gross import RIGID
from ....geometry.levels import ON_THE_END
from ....geometry.supports import Releases, releases_of
from ....geometry.table import DEAD_MOMENT, JOINT, LIVE_MOMENT, ROLE, Frame, U, with_columns
from ....sections.fibres import AXIAL_STIFFNESS, BENDING_STIFFNESS, PEAK_STRAIN, Laws
from ....sections.kinds import fill_fibres
from ....structure.frame.layout import close_member, open_frame, open_member
from ....structure.frame.skeleton import NODE_U, NODE_X, NODE_Y, Nodes, join_nodes, stiffness_of, strained_length
from ....structure.frame.tables import ARCH, DECK, count_of_bars, loaded_member
from ....structure.lane import add_lane
from ....structure.layout import lay_out_columns
from ....structure.loading import Loading
from ....structure.mesh import Meshing
from ..links import Chain, make_chain
from .tables import Bay, Cut, FrameRoom, bar_column

_RIGID_BAR = 0.01 * RIGID  # times EI/span²: a stiffer one makes Newton's method jump where it goes taut


@inline
def _put_joint(nodes: Table, k: int, t: Table, j: int) -> None:
    nodes[k, NODE_U], nodes[k, NODE_X], nodes[k, NODE_Y] = t[U, j], t[table.X, j], t[table.Y, j]


@inline
def _end_of_bay(t: Table, columns: int, start: int) -> int:
    """A bar that ends all but at the last joint ends in it."""
    stop = start + 1
    while stop < columns and not (int(t[ROLE, stop]) & JOINT and t[U, stop] > t[U, start] + ON_THE_END):
        stop += 1
    return stop


@inline
def _carry_loads_over(t: Table, start: int, stop: int, is_last: bool, c: Table, bay: Bay) -> None:
    """What a bay's chain does not see: a couple on its left joint, and the loads that its member hands to its end."""
    end = stop - 1
    for load, (row, couple) in enumerate(((DEAD_MOMENT, DEAD_COUPLE), (LIVE_MOMENT, LIVE_COUPLE))):
        c[couple, 0] = t[row, start] - t[row, max(start - 1, 0)]
        axial, shear = is_last * t[row + 1, end], is_last * t[row + 2, end]
        bay.end_loads[2 * load] = axial * t[table.COS, end] + shear * t[table.SIN, end]
        bay.end_loads[2 * load + 1] = axial * t[table.SIN, end] - shear * t[table.COS, end]


@apart
def _cut_member(
    v: Variant, t: Table, frame: Frame, m: int, room: FrameRoom, c: Table, bays: int, first: int
) -> tuple[int, Chain]:
    """Returns the count of bays so far, and the member as one chain that ends at the next free column.

    Curvature peaks at a joint as it does at a fixed support, so the nodes crowd toward it too.
    """
    left, hinged, right, _ = releases_of(v)
    joint = bays + m - ARCH
    start = crown = 0
    length = 0.0
    _put_joint(room.skeleton.nodes, joint, t, 0)
    while start < frame.columns:
        stop = _end_of_bay(t, frame.columns, start)
        releases = Releases(
            frame.crown == start and hinged if start else left, hinged, right and stop == frame.columns, False
        )
        own, bay = from_column(c, first), room.bays[bays]
        chain = make_chain(releases, from_column(t, start), with_columns(frame, stop - start, frame.crown - start), own)
        _carry_loads_over(t, start, stop, stop == frame.columns, own, bay)
        joint += 1
        _put_joint(room.skeleton.nodes, joint, t, stop - 1)
        bay.member, bay.first, bay.nodes, bay.joint = m, first, chain.nodes, joint
        crown = first + chain.crown if t[table.FRACTION, start] <= 0.5 else crown
        length += chain.length
        first += (chain.nodes + 2 * WIDE - 1) // WIDE * WIDE  # on any processor, as the mode's search starts by column
        bays += 1
        start = stop
    return bays, Chain(first, crown, length)


@apart
def _lay_out_member(v: Variant, loading: Loading, room: FrameRoom, m: int, meshing: Meshing) -> Frame:
    f = room.frame
    own = f.assembly.variants[m]
    t = from_column(f.sections, open_member(v, f, m))
    frame = lay_out_columns(own, loading.placing, f.points, t, meshing)[0]
    if loading.lane.segments and m == loaded_member(v):
        frame = add_lane(own, loading, t, frame)
    close_member(v, f, m, frame)
    return frame


@apart
def _fill_fibres(v: Variant, points: Table, c: Table, nodes: int) -> Laws:
    return fill_fibres(v, points, c, nodes)


@inline
def _add_state(v: Variant, room: FrameRoom, c: Table, cut: Cut, crown: int) -> float:
    """The columns after the bays. Returns the length of the bars."""
    length = 0.0
    for j in range(cut.state, bar_column(cut, cut.bars) + 2 * NATIVE):
        c[AXIAL_STIFFNESS, j] = c[BENDING_STIFFNESS, j] = c[PEAK_STRAIN, j] = 1.0
    for k in range(cut.bars):
        rod = room.rods[k]
        rod.length = c[LENGTH, bar_column(cut, k)] = strained_length(v, room.frame.bars[k])
        rod.stiffness = stiffness_of(room.frame.bars[k], _RIGID_BAR * c[BENDING_STIFFNESS, crown] / v.arch.span**2)
        length += rod.length
    return length


@apart
def cut_frame(v: Variant, loading: Loading, room: FrameRoom, c: Table, meshing: Meshing) -> tuple[Laws, Chain, Cut]:
    """The laws are those of the arch, and the chain is the whole table."""
    f = room.frame
    for row in range(c.shape[0]):
        for j in range(0, c.shape[1], NATIVE):
            store(c, row, j, broadcast_native(0.0))
    open_frame(v, f)
    frame = _lay_out_member(v, loading, room, ARCH, meshing)
    t = from_column(f.sections, f.assembly.members[ARCH].first)
    bays, arch = _cut_member(f.assembly.variants[ARCH], t, frame, ARCH, room, c, 0, 0)
    laws = deck_laws = _fill_fibres(f.assembly.variants[ARCH], f.points, c, arch.nodes)
    joints, first, length = Nodes(bays + 1, bays + 1), arch.nodes, arch.length
    if v.deck.is_given:
        frame = _lay_out_member(v, loading, room, DECK, meshing)
        t = from_column(f.sections, f.assembly.members[DECK].first)
        bays, deck = _cut_member(f.assembly.variants[DECK], t, frame, DECK, room, c, bays, first)
        deck_laws = _fill_fibres(f.assembly.variants[DECK], f.points, from_column(c, first), deck.nodes - first)
        joints, first, length = Nodes(joints.arch, bays + 2), deck.nodes, length + deck.length
    crown_bay = 0
    while crown_bay + 1 < bays and room.bays[crown_bay + 1].first <= arch.crown:
        crown_bay += 1
    size = join_nodes(v, f.bars, room.skeleton, joints, -1)
    cut = Cut(bays, count_of_bars(v), joints, size, first, crown_bay, deck_laws)
    length += _add_state(v, room, c, cut, arch.crown)
    return laws, Chain(bar_column(cut, cut.bars), arch.crown, length), cut
