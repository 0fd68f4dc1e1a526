"""The nonlinear multiplier of a batch of arches, with the vehicle and the lane where they do most harm."""

import math

from ...batch import Batch, is_wanted, select
from ...core.jit import Table, apart, entry, inline
from ...core.variant import SCALE_ALL, Variant
from ...geometry.chain import CHORD_X, CHORD_Y, PER_LENGTH, STRAIN, TURN, X, Y
from ...programs.four.warm_start import cold_start
from ...sections.fibres import BOTTOM, TOP
from ...structure.lane import Run
from ...structure.loading import Loading, axle_offset, axles_of, given_placing, has_traffic, is_moving, moved_to
from ...traffic.probe import Room
from ...traffic.worst_loading import WorstLoading, find_worst_loading, loading_of
from ..details import Traffic, write_traffic
from ..slender import is_slender
from . import probes  # noqa: F401  # it gives the search its bodies
from .imperfection import MOVED_X
from .newton import AXIAL, MOMENT, linearise
from .record import displace
from .trial import Scratch, Trial, load_to_limit, no_trial, prepare, problem_of, worst_under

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
def _trace(v: Variant, loading: Loading, s: Scratch, worst: Trial, nodes: list[NodeDetail]) -> None:
    """Follow the worst path again, in short steps."""
    laws, chain, _ = prepare(v, loading, s)
    detail = worst.multiplier / _TRACED_STEPS if 0.0 < worst.multiplier < math.inf else math.inf
    end = load_to_limit(v, laws, chain, s, worst.amplitude, worst.thermal_strain, math.inf, detail)
    s.path[:, end.points :] = math.nan
    dead, live = (0.0, 1.0) if v.analysis.scaling == SCALE_ALL else (1.0, 0.0)
    p = problem_of(laws, chain, s, dead, live, 1.0, worst.thermal_strain)
    linearise(v, laws, s.chain, chain.nodes, end.at, p.loads, False)
    displace(p, end.at.multiplier, MOVED_X)
    _describe_nodes(s.chain, chain.nodes, nodes)


@inline
def _worst_loading(v: Variant, s: Scratch, room: Room) -> WorstLoading:
    """If none has a limit, the vehicle has an axle at the middle."""
    if not has_traffic(v):
        return WorstLoading(given_placing(v), 0, math.inf, 0.0)
    s.least[0] = math.inf
    found = find_worst_loading(s, v, room, cold_start())
    if found.least == math.inf and is_moving(v):
        middle = 0.5 * v.arch.span - axle_offset(v, found.placing, axles_of(v).start)
        return WorstLoading(moved_to(found.placing, middle), found.segments, found.least, 0.0)
    return found


@entry
def capacities(
    batch: Batch,
    s: Scratch,
    room: Room,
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
        found = _worst_loading(v, s, room)
        loading = loading_of(found, room)
        if v.run.halted:
            return
        worst = worst_under(v, loading, s, no_trial(math.inf), s.least[0] if found.least < math.inf else math.inf)
        result = out[index]
        result.multiplier = worst.multiplier
        result.limit = worst.how
        result.imperfection = worst.amplitude
        result.slender = is_slender(v, points, worst.thrust)
        result.links = worst.links
        write_traffic(v, loading, runs, result.traffic)
        if len(nodes) and worst.multiplier >= 0.0:
            _trace(v, loading, Scratch(points, s.table, s.chain, s.solved, path, s.least), worst, nodes)
