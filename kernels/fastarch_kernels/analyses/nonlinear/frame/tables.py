"""The bays and the bars of a frame, and where their state is kept.

The path moves whole rows of rotations and strains. So the rest of the state lies in those two rows too, after the last
bay: the force R of each bay and the displacement of each joint, made too small to be taken for a turn or a strain; and
the strain of each bar.
"""

from typing import Annotated, NamedTuple

from ....core.jit import Array, Table, from_column, inline
from ....core.variant import Variant
from ....sections.fibres import Laws
from ....structure.frame.skeleton import Nodes, Skeleton
from ....structure.frame.tables import ARCH, Bar, Framework
from ..links import Chain
from ..steps import ONE_CHAIN, Problem

_SHRUNK = 2.0**-80
# Rows of the joints' vectors: the rate of their equations with λ, and their residual; the solutions of those two; and
# the forces that the supports must give.
LOADING, UNBALANCED, MOVING, FIXING, SUPPORTED, VECTOR_ROWS = range(6)


class Bay:
    member: int
    first: int  # column
    nodes: int
    joint: int  # the row of its right joint
    closure: Annotated[list[float], 8]
    to_force: Annotated[list[float], 16]  # each part of δR: by the six movements of its joints, by δλ, and with none
    end_loads: Annotated[list[float], 4]  # the dead and the live F at the right end of its member, if it reaches that


class Rod:
    """A bar on the path. Its strain changes by (its stretch along itself)/length + rate·δλ + misfit."""

    chord: Annotated[list[float], 2]  # on the imperfect frame
    length: float
    stiffness: float
    cos: float
    sin: float
    force: float
    along: float
    across: float
    pressing: float  # `across` under the linear forces
    rate: float
    misfit: float


class FrameRoom(NamedTuple):
    frame: Framework
    bays: list[Bay]
    rods: list[Rod]
    skeleton: Skeleton
    matrix: Array
    vectors: Table


class Cut(NamedTuple):
    """How a frame was cut."""

    bays: int
    bars: int
    joints: Nodes
    size: int  # degrees of freedom
    state: int  # the first column after the bays
    crown_bay: int
    deck_laws: Laws


class Parts(NamedTuple):
    cut: Cut
    variants: list[Variant]
    bars: list[Bar]
    bays: list[Bay]
    rods: list[Rod]
    skeleton: Skeleton
    matrix: Array
    vectors: Table


@inline
def joint_column(cut: Cut, joint: int) -> int:
    return cut.state + cut.bays + joint


@inline
def bar_column(cut: Cut, k: int) -> int:
    return cut.state + cut.bays + cut.joints.whole + k


@inline
def vector_at(c: Table, rows: int, column: int) -> tuple[float, float]:
    return c[rows, column] / _SHRUNK, c[rows + 1, column] / _SHRUNK


@inline
def put_vector(c: Table, rows: int, column: int, x: float, y: float) -> None:
    c[rows, column], c[rows + 1, column] = x * _SHRUNK, y * _SHRUNK


@inline
def problem_of_bay(parts: Parts, p: Problem, b: int) -> Problem:
    bay = parts.bays[b]
    laws = p.laws if bay.member == ARCH else parts.cut.deck_laws
    return Problem(
        laws, Chain(bay.nodes, 0, 0.0), p.loads, from_column(p.c, bay.first), p.solved[bay.first :], ONE_CHAIN
    )
