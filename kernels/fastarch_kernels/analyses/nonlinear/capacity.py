"""The nonlinear multiplier of a batch of arches, with the vehicle and the lane where they do most harm."""

import math

from ...batch import Batch, is_wanted, select
from ...core.jit import Table, apart, entry, inline
from ...core.variant import SCALE_ALL, Variant
from ...geometry.chain import CHORD_X, CHORD_Y, PER_LENGTH, STRAIN, TURN, X, Y
from ...sections.fibres import BOTTOM, TOP
from ...structure.lane import Run, lane_of_ring
from ...structure.loading import Loading
from ..details import Traffic, write_traffic
from ..slender import is_slender
from .imperfection import MOVED_X
from .newton import AXIAL, MOMENT, linearise
from .record import displace
from .trial import Scratch, Trial, load_to_limit, prepare, problem_of
from .zones import worst_trial

_TRACED_STEPS = 30.0  # at least, of a path that is drawn


class NonlinearResult:
    multiplier: float
    limit: float  # how its path ends
    imperfection: float
    slender: float
    links: float
    traffic: Traffic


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


@inline
def _describe_nodes(c: Table, count: int, nodes: list[NodeDetail]) -> None:
    """A crown hinge is no real node."""
    x, y = c[X, 0], c[Y, 0]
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


@apart
def _trace(v: Variant, loading: Loading, points: Table, s: Scratch, worst: Trial, nodes: list[NodeDetail]) -> None:
    """Follow the worst path again, in short steps."""
    laws, chain, _ = prepare(v, loading, points, s)
    detail = worst.multiplier / _TRACED_STEPS if 0.0 < worst.multiplier < math.inf else math.inf
    end = load_to_limit(v, laws, chain, s, worst.amplitude, worst.thermal_strain, math.inf, detail)
    s.path[:, end.points :] = math.nan
    dead, live = (0.0, 1.0) if v.analysis.scaling == SCALE_ALL else (1.0, 0.0)
    p = problem_of(laws, chain, s, dead, live, 1.0, worst.thermal_strain)
    linearise(v, laws, s.chain, chain.nodes, end.at, p.loads, False)
    displace(p, end.at.multiplier, MOVED_X)
    _describe_nodes(s.chain, chain.nodes, nodes)


@entry
def capacities(
    batch: Batch,
    s: Scratch,
    lane_table: Table,
    out: list[NonlinearResult],
    path: Table,
    nodes: list[NodeDetail],
    runs: list[Run],
) -> None:
    """The last three have no room unless the full result is wanted."""
    points = batch.points
    for index in range(batch.valid.size):
        if not is_wanted(batch, index):
            continue
        v = select(batch, index)
        lane = lane_of_ring(v, points, s.table, lane_table)
        worst = worst_trial(v, lane, points, s)
        loading = Loading(worst.placing, lane)
        result = out[index]
        result.multiplier = worst.multiplier
        result.limit = worst.how
        result.imperfection = worst.amplitude
        result.slender = is_slender(v, points, worst.thrust)
        result.links = worst.links
        write_traffic(v, loading, runs, result.traffic)
        if len(nodes) and worst.multiplier >= 0.0:
            _trace(v, loading, points, Scratch(s.table, s.chain, s.solved, path, s.least), worst, nodes)
