"""The tables of an assembly.

A *member* is a run of columns of one table, read from left to right as an arch is. An *anchor* is the share of one
unknown in the three redundants of `statics.py`, from one column of a member on. So a member's own redundants are three
anchors before its first column, and a post is an anchor on each of two members. In a member that is no chain, each
column is a thing of its own, such as a post, and feels only its own anchors.

A force is multiplied by the model's span, so that all unknowns are moments.
"""

import math
from typing import Annotated, NamedTuple

from ...core.jit import Table, copy_record, inline
from ...core.simd import WIDE
from ...core.variant import Variant
from ...geometry.table import STANDING
from ...sections.domain import Strength

RHOMBUS, LENS, REINFORCED, ENVELOPE = range(4)  # the domain of a member


class Member:
    first: int  # column
    columns: int  # 0 if there is no such member
    crown: int  # counted from the first
    first_anchor: int
    anchors: int  # which are in the order of their columns
    is_chain: int
    domain: int
    limited: int  # of an envelope: its load effects
    variant: int  # which has its section
    dead_size: float
    live_size: float
    slack: float  # the least that an unloaded section has
    strength_size: float


class Anchor:
    unknown: int
    column: int  # the first that feels it, counted from its member's first: from −1 to the count of its columns
    moment: float
    reaction: float
    thrust: float


class Restraint:
    """A moment, or a horizontal force, that a support takes: the sum of those in one column or two."""

    members: Annotated[list[int], 2]  # −1 for none
    columns: Annotated[list[int], 2]  # as an anchor's
    code: int  # PIN for a moment, ROLL for a force
    stiffness: float  # 0 if it is released
    movement: float  # of its base


class Extent:
    members: int
    unknowns: int  # a program's objective comes after them
    restraints: int
    span: float


class Assembly(NamedTuple):
    sections: Table  # its dead rows hold a state's whole forces
    loads: Table  # with the same rows for the forces of the two loads, and STANDING for the live without the lane
    effects: Table  # of an envelope
    variants: list[Variant]
    members: list[Member]
    anchors: list[Anchor]
    restraints: list[Restraint]
    extent: Extent


LOAD_ROWS = STANDING + 3


@inline
def first_after(member: Member) -> int:
    """Where the next member may start, clear of this one's padding."""
    return (member.first + member.columns + 2 * WIDE) // WIDE * WIDE


@inline
def column_within(member: Member, column: int) -> int:
    """Of the whole table, for a column that may lie before or beyond its member."""
    return member.first + min(max(column, 0), member.columns - 1)


@inline
def member_at(a: Assembly, j: int) -> int:
    """That of a column of the whole table."""
    number = 0
    for m in range(a.extent.members):
        number = m if a.members[m].columns and a.members[m].first <= j else number
    return number


@inline
def sizes_of(a: Assembly) -> tuple[float, float, Strength]:
    """Of the dead load, of the live load, and of the sections' limits."""
    dead = live = size = 0.0
    slack = math.inf
    for m in range(a.extent.members):
        member = a.members[m]
        if member.columns:
            dead += member.dead_size
            live += member.live_size
            slack = min(slack, member.slack)
            size = max(size, member.strength_size)
    return dead, live, Strength(slack, size)


@inline
def put_anchor(anchor: Anchor, unknown: int, column: int, x: float, y: float, right: float, up: float) -> None:
    """A force at (x, y), for a unit of its unknown."""
    anchor.unknown = unknown
    anchor.column = column
    anchor.moment = right * y - up * x
    anchor.reaction = up
    anchor.thrust = right


@inline
def put_redundants(a: Assembly, first_anchor: int, first_unknown: int) -> None:
    """A member's own three."""
    per_span = 1.0 / a.extent.span
    for part in range(3):
        anchor = a.anchors[first_anchor + part]
        put_anchor(anchor, first_unknown + part, -1, 0.0, 0.0, per_span * (part == 2), per_span * (part == 1))
        anchor.moment = 1.0 * (part == 0)


@inline
def sort_anchors(a: Assembly, member: Member) -> None:
    """By insertion, as they are all but in order. The last anchor of the table is room for a swap."""
    anchors = a.anchors
    for k in range(member.first_anchor + 1, member.first_anchor + member.anchors):
        place = k
        copy_record(anchors[k], anchors[-1])
        while place > member.first_anchor and anchors[place - 1].column > anchors[-1].column:
            copy_record(anchors[place - 1], anchors[place])
            place -= 1
        copy_record(anchors[-1], anchors[place])
