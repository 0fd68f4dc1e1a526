"""Fill the tables of a frame. A member is laid out as a ring is, between `open_member` and `close_member`."""

from ...core.jit import Table, apart, from_column, inline
from ...core.simd import NARROW, store
from ...core.variant import Variant
from ...geometry.table import (
    BREAKPOINT_ROLE,
    BREAKPOINT_U,
    COS,
    DEAD_MOMENT,
    JOINT,
    JUMP,
    LIVE_MOMENT,
    SECTION,
    SIN,
    STANDING,
    Frame,
    U,
    X,
    Y,
    pad,
)
from ...sections.kinds import fill_strength
from ..assembly.forces import copy_rows
from ..assembly.strength import domain_of
from ..assembly.tables import first_after, put_anchor, put_redundants, sort_anchors
from ..lane import Part, add_lane_on_bed, lane_size
from ..layout import lay_out_any
from ..loading import Loading, Placing
from ..mesh import SAME_PLACE, jump_column
from .bars import lay_out_bars, place_bars
from .guess import guess_dead_state
from .supports import list_restraints
from .tables import ARCH, DECK, MEMBERS, Framework, count_of_bars, loaded_member, member_of_end
from .variants import split_variant


@inline
def open_frame(v: Variant, f: Framework) -> None:
    a = f.assembly
    a.extent.members = MEMBERS
    a.extent.span = v.arch.span
    a.extent.unknowns = count_of_bars(v) + 3 * loaded_member(v)
    a.members[DECK].columns = 0
    split_variant(v, a.variants)
    place_bars(v, f.points, f.bars)
    lay_out_bars(v, f)


@apart
def open_member(v: Variant, f: Framework, m: int) -> int:
    """List its joints as breakpoints. Returns its first column."""
    a = f.assembly
    member = a.members[m]
    member.first = first_after(a.members[m - 1])
    t = from_column(a.sections, member.first)
    own = a.variants[m]
    role = JUMP | JOINT | (0 if own.section.has_joints else SECTION)
    joints = 0
    for k in range(count_of_bars(v)):
        for end in range(2):
            if member_of_end(f.bars[k], end) == m and 0.0 < f.bars[k].u[end] < 1.0:
                t[BREAKPOINT_U, joints], t[BREAKPOINT_ROLE, joints] = f.bars[k].u[end], role
                joints += 1
    own.arch.joints = joints
    return member.first


@inline
def column_past(t: Table, columns: int, u: float) -> int:
    """The first that feels a force at u. One at an end goes into the support."""
    if u in (0.0, 1.0):
        return columns if u else 0
    j = jump_column(t, columns, u)
    return j + (t[U, j] < u - SAME_PLACE)


@inline
def _anchor_bars(v: Variant, f: Framework, m: int) -> None:
    a = f.assembly
    member = a.members[m]
    t = from_column(a.sections, member.first)
    count = member.first_anchor = a.members[m - 1].first_anchor + a.members[m - 1].anchors
    put_redundants(a, count, count_of_bars(v) + 3 * (m - ARCH))
    count += 3
    for k in range(count_of_bars(v)):
        bar = f.bars[k]
        for end in range(2):
            if member_of_end(bar, end) == m:
                pull = (1.0 - 2.0 * end) / v.arch.span
                column = column_past(t, member.columns, bar.u[end])
                y = 0.0 if m == DECK else bar.y[end]
                put_anchor(a.anchors[count], k, column, bar.x[end], y, pull * bar.cos, pull * bar.sin)
                count += 1
    member.anchors = count - member.first_anchor
    sort_anchors(a, member)


@apart
def add_post_weights(f: Framework, m: int, row: int, down: float, across: float) -> float:
    """To three rows of a member's forces: half of each post's weight, times these. Returns their size."""
    a = f.assembly
    member = a.members[m]
    t = from_column(a.sections, member.first)
    k = member.first_anchor + 3
    vertical = horizontal = first_moment = 0.0
    for j in range(member.columns):
        while k < member.first_anchor + member.anchors and min(a.anchors[k].column, member.columns - 1) <= j:
            bar = f.bars[a.anchors[k].unknown]
            x, y = (bar.x[1], 0.0) if m == DECK else (bar.x[0], bar.y[0])
            vertical += 0.5 * bar.weight * down
            horizontal += 0.5 * bar.weight * across
            first_moment += 0.5 * bar.weight * (down * x + across * y)
            k += 1
        t[row, j] += first_moment - vertical * t[X, j] - horizontal * t[Y, j]
        t[row + 1, j] += vertical * t[SIN, j] - horizontal * t[COS, j]
        t[row + 2, j] -= vertical * t[COS, j] + horizontal * t[SIN, j]
    for part in range(3):
        pad(t, row + part, member.columns)
    return (abs(vertical) + abs(horizontal)) * a.extent.span


@apart
def close_member(v: Variant, f: Framework, m: int, frame: Frame) -> None:
    """Take in what was laid out, and hang the bars on it."""
    a = f.assembly
    member = a.members[m]
    member.columns = frame.columns
    member.crown = frame.crown
    member.is_chain = True
    member.variant = m
    member.dead_size = frame.dead_size
    member.live_size = frame.live_size
    f.road[0], f.road[1], f.road[2] = frame.road
    _anchor_bars(v, f, m)
    if v.deck.post_weight > 0.0:
        member.dead_size += add_post_weights(f, m, DEAD_MOMENT, 1.0, 0.0)
        member.live_size += add_post_weights(f, m, LIVE_MOMENT, 0.0, v.loads.seismic)
    copy_rows(a.sections, DEAD_MOMENT, a.loads, DEAD_MOMENT, member)
    copy_rows(a.sections, LIVE_MOMENT, a.loads, LIVE_MOMENT, member)


@apart
def lay_out_member(v: Variant, placing: Placing, f: Framework, m: int) -> None:
    """With the sections that a limit analysis checks, and their strengths."""
    a = f.assembly
    member = a.members[m]
    own = a.variants[m]
    t = from_column(a.sections, open_member(v, f, m))
    close_member(v, f, m, lay_out_any(own, placing, f.points, t))
    copy_rows(a.loads, LIVE_MOMENT, a.loads, STANDING, member)
    for row in range(LIVE_MOMENT, LIVE_MOMENT + 3):  # the whole forces are to be read from the dead rows alone
        for j in range(0, member.columns + 1, NARROW):
            store(t, row, j, 0.0)
    member.domain = domain_of(own)
    member.slack, member.strength_size = fill_strength(own, f.points, t, 0, member.columns, 0.0)
    if m == loaded_member(v):
        member.live_size += lane_size(v)
        list_restraints(v, a)


@apart
def lay_lane_on_frame(v: Variant, loading: Loading, f: Framework) -> None:
    """Make the live forces those that stand, with the lane."""
    a = f.assembly
    member = a.members[loaded_member(v)]
    t = from_column(a.sections, member.first)
    loads = from_column(a.loads, member.first)
    copy_rows(a.loads, STANDING, a.loads, LIVE_MOMENT, member)
    add_lane_on_bed(v, loading, t, loads, LIVE_MOMENT, Part(0, member.columns, 0.0))


@apart
def lay_out_frame(v: Variant, placing: Placing, f: Framework) -> None:
    """With every load but the lane."""
    open_frame(v, f)
    for m in range(ARCH, loaded_member(v) + 1):
        lay_out_member(v, placing, f, m)
    guess_dead_state(v, f)
