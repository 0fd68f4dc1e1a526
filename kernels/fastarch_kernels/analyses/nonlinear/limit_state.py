"""The state at the limit of a path, for a full result."""

from typing import Any, NamedTuple

from ...core.jit import Array, Table, from_column, generic, implements, inline
from ...core.variant import Variant
from ...geometry.chain import CHORD_X, CHORD_Y, PER_LENGTH, STRAIN, TURN, X, Y
from ...sections.fibres import BOTTOM, TOP
from ...structure.frame.skeleton import FIRST_DOF
from ...structure.frame.tables import Bar, is_joined
from ...structure.lane import Run
from ..details import SupportForce, describe_bars
from .frame.equations import linearise_frame
from .frame.tables import SUPPORTED, Parts
from .imperfection import MOVED_X, SHAPE_X, SHAPE_Y
from .newton import AXIAL, MOMENT, Station, linearise
from .record import displace
from .steps import Problem


class NodeDetail:
    """At the limit. Its place is that on the imperfect axis."""

    x: float
    y: float
    displacement_x: float
    displacement_y: float
    moment: float
    axial: float
    curvature: float
    strain: float
    strain_extrados: float
    strain_intrados: float
    member: float  # of a frame


class LimitState(NamedTuple):
    """For a batch, none of it has any room."""

    path: Table
    nodes: list[NodeDetail]
    runs: list[Run]
    bars: list[Bar]  # the rest is of a frame
    bar_forces: Array
    supports: list[SupportForce]


@inline
def _describe_nodes(c: Table, count: int, amplitude: float, nodes: list[NodeDetail]) -> int:
    """Returns how many. A crown hinge is no real node."""
    x, y = c[X, 0] + amplitude * c[SHAPE_X, 0], c[Y, 0] + amplitude * c[SHAPE_Y, 0]
    written = 0
    for k in range(count):
        if c[PER_LENGTH, k] > 0.0:
            x += c[CHORD_X, k]
            y += c[CHORD_Y, k]
            node = nodes[written]
            node.x, node.y = x, y
            node.displacement_x, node.displacement_y = c[MOVED_X, k], c[MOVED_X + 1, k]
            node.moment, node.axial = c[MOMENT, k], c[AXIAL, k]
            node.curvature = (c[TURN, k + 1] - c[TURN, k]) * c[PER_LENGTH, k]
            node.strain = c[STRAIN, k]
            node.strain_extrados = node.strain - node.curvature * c[TOP, k]
            node.strain_intrados = node.strain - node.curvature * c[BOTTOM, k]
            written += 1
    return written


@generic
def describe_limit(parts: Any, v: Variant, p: Problem, at: Station, amplitude: float, out: LimitState) -> None:
    linearise(v, p.laws, p.c, p.chain.nodes, at, p.loads, False)
    displace(parts, v, p, at.multiplier)
    _describe_nodes(p.c, p.chain.nodes, 0.0, out.nodes)


@implements(describe_limit, Parts)
def _describe_frame(parts: Parts, v: Variant, p: Problem, at: Station, amplitude: float, out: LimitState) -> None:
    linearise_frame(v, parts, p, at.multiplier, False)
    displace(parts, v, p, at.multiplier)
    written = 0
    for b in range(parts.cut.bays):
        bay = parts.bays[b]
        for _ in range(_describe_nodes(from_column(p.c, bay.first), bay.nodes, amplitude, out.nodes[written:])):
            out.nodes[written].member = bay.member
            written += 1
    describe_bars(v, parts.bars, out.bars)
    for k in range(parts.cut.bars):
        out.bar_forces[k] = parts.rods[k].force
    joints = parts.cut.joints
    for number, joint in enumerate((0, joints.arch - 1, joints.arch, joints.whole - 1)):
        if number < 2 or (v.deck.is_given and not is_joined(v)):
            dof = int(parts.skeleton.nodes[joint, FIRST_DOF])
            out.supports[number].horizontal = parts.vectors[SUPPORTED, dof]
            out.supports[number].vertical = parts.vectors[SUPPORTED, dof + 1]
