"""A frame as an assembly of three members: its bars, its arch, and its deck.

A *bar* is a post or the tie, which is pinned at both ends. Each is a column of the first member, and its tension is an
unknown. Then come the three redundants of the arch, and those of the deck. The deck counts its y from its own axis.
The member that takes the traffic comes last in the table, so that it can be laid out again alone.
"""

from typing import Annotated, NamedTuple

from ...core.jit import Array, Table, inline
from ...core.variant import BEARINGS, Variant
from ...geometry.table import Frame, Road
from ...sections.domain import Domain
from ..assembly.basis import Basis
from ..assembly.tables import Assembly
from ..hinges import Hinge

BARS, ARCH, DECK, MEMBERS = range(4)
BAR_LEVER = 1.0 / 16.0  # of the span: it makes the force of a bar a moment, like the other limits
RESTRAINTS = 8


class Bar:
    """Its start is on the arch, and its stop on the deck, or on the arch again."""

    on: int  # the member of its stop
    u: Annotated[list[float], 2]
    x: Annotated[list[float], 2]
    y: Annotated[list[float], 2]
    length: float  # 0 where the arch meets the deck
    cos: float  # from its start to its stop
    sin: float
    takes_compression: int
    strength: float  # these may be infinite
    stiffness: float
    weight: float


class Framework(NamedTuple):
    domain: Domain
    thinning: float
    points: Table
    sections: Table
    hinges: list[Hinge]
    bars: list[Bar]
    road: Array  # that of the member which takes the traffic
    assembly: Assembly
    basis: Basis


@inline
def count_of_bars(v: Variant) -> int:
    return int(v.deck.posts * v.deck.is_given + v.tie.is_given)


@inline
def loaded_member(v: Variant) -> int:
    return DECK if v.deck.is_given else ARCH


@inline
def is_joined(v: Variant) -> bool:
    """Whether the deck ends in the springings."""
    return v.deck.is_given != 0.0 and v.deck.ends != BEARINGS


@inline
def member_of_end(bar: Bar, end: int) -> int:
    return bar.on if end else ARCH


@inline
def frame_of(f: Framework, m: int) -> Frame:
    member = f.assembly.members[m]
    road = Road(f.road[0], f.road[1], f.road[2])
    return Frame(member.columns, member.crown, f.assembly.extent.span, 0.0, member.dead_size, member.live_size, road)
