"""The critical multipliers of a batch of arches, and how far the linear theory can be trusted for each."""

import math

from ...batch import Batch, is_wanted, select
from ...core.jit import Array, Table, apart, entry, inline, kernel
from ...core.simd import NARROW, broadcast, fetch, total
from ...core.variant import NO_COMPRESSION, NOT_CONVERGED, OK, STRAIGHT, Variant
from ...elastic.flexibility import BENDING_WEIGHT, INERTIA
from ...geometry.supports import releases_of
from ...geometry.table import Frame
from ...sections.kinds import modulus_of
from ...statics import State, added, axial_at, moment_at
from ...structure.frame.skeleton import FIRST_DOF, NODE_X, NODE_Y
from ...structure.frame.tables import is_joined
from ...structure.lane import ALONG, GOVERNING, PATTERN, Run, copy_pattern, lane_of_ring
from ...structure.loading import Loading
from ..details import Traffic, write_traffic
from .eigenvalue import plane_strain
from .elements import MEAN_AREA, MODULUS, LoadFactors, Mesh, force_in, mirror_likeness
from .loading import Loaded, Question, Scratch, buckle_at_worst, in_worst_form, load_arch
from .shallow import branching_load, is_shallow, reduce_to_sine, snap_through_load


class BucklingResult:
    """A live multiplier is negative if the dead load alone is past the limit."""

    status: float
    multiplier: float
    live_multiplier: float
    likeness: float  # of the mode to its mirror image
    sag: float
    sags: float  # too far for the linear theory
    bends: float
    elements: float
    shallowness: float  # these are of a shallow two-hinged arch
    snap_through: float
    branching: float
    live_shallow: float
    shallow_load: float
    traffic: Traffic
    slack: float  # of a frame: whether a hanger or its tie would push
    deck_elements: float


class ModeNode:
    x: float
    y: float
    mode_x: float
    mode_y: float


ALL, NONE = LoadFactors(dead=1.0, live=1.0), LoadFactors(dead=0.0, live=0.0)
DEAD, LIVE = LoadFactors(dead=1.0, live=0.0), LoadFactors(dead=0.0, live=1.0)
# The sag that costs some 5 % of the linear load. A crown hinge makes an arch far more sensitive to it.
_UNSAFE_SAG, _UNSAFE_SAG_AT_A_HINGE = 0.05, 0.002
_UNSAFE_BENDING, _UNSAFE_BENDING_AT_A_HINGE = 0.05, 0.02  # these cost some 10 %
_STEEPEST = 0.3  # rise/span, past which a turn of the sections matters no less


@inline
def _mean_modulus(mesh: Mesh) -> float:
    whole = 0.0
    for k in range(1, mesh.elements + 1):
        whole += mesh.nodes[k, MODULUS]
    return whole / mesh.elements


@inline
def _sag(v: Variant, mesh: Mesh, multiplier: float) -> float:
    """How far rib shortening lowers the crown by the critical load, over the rise; the eigenvalue ignores it."""
    strain = 0.0
    for k in range(1, mesh.elements + 1):
        strain -= force_in(mesh.nodes, k, ALL) / (mesh.nodes[k, MODULUS] * mesh.nodes[k, MEAN_AREA] * mesh.elements)
    if v.arch.shape == STRAIGHT or releases_of(v).roller:
        return 0.0
    return 2.0 * multiplier * strain * (v.arch.span / (math.pi * v.arch.rise)) ** 2


@kernel
def works_of(v: Variant, t: Table, frame: Frame, state: State) -> tuple[float, float]:
    """∫M²/EI ds and ∫|N| ds."""
    bending, pressing = broadcast(0.0), broadcast(0.0)
    for j in range(0, frame.columns, NARROW):
        moment = moment_at(t, j, state)
        weight = fetch(t, BENDING_WEIGHT, j)
        bending += weight * moment * moment
        pressing += weight * fetch(t, INERTIA, j) * abs(axial_at(t, j, state))
    return total(bending), modulus_of(v) * total(pressing)


@inline
def bending_of(v: Variant, works: tuple[float, float], multiplier: float) -> float:
    """How far the load has turned the sections by the critical load, over the arch's slope; the eigenvalue ignores it.

    The turn θ is the one at which the axial force would do the work of the bending: λ²·∫M²/EI ds = θ²·λ·∫|N| ds.
    """
    is_beam = v.arch.shape == STRAIGHT or (releases_of(v).roller and not (v.tie.is_given or is_joined(v)))
    slope = _STEEPEST if is_beam else min(v.arch.rise / v.arch.span, _STEEPEST)
    return math.sqrt(multiplier * works[0] / works[1]) / slope


@inline
def judge_sag_and_bending(v: Variant, sag: float, bending: float, result: BucklingResult) -> None:
    is_hinged = releases_of(v).crown
    result.sag = sag
    result.sags = sag > (_UNSAFE_SAG_AT_A_HINGE if is_hinged else _UNSAFE_SAG)
    result.bends = bending > (_UNSAFE_BENDING_AT_A_HINGE if is_hinged else _UNSAFE_BENDING)


@inline
def _shallow(result: BucklingResult, shallowness: float, dead: float, live: float) -> None:
    snap = snap_through_load(shallowness)
    branch = branching_load(shallowness)
    result.shallowness = shallowness
    result.shallow_load = dead + live
    if dead + live > 0.0:
        result.snap_through, result.branching = snap / (dead + live), branch / (dead + live)
    first = min(snap, branch)
    result.live_shallow = -1.0 if dead > first else (first - dead) / live if live > 0.0 else math.inf


@apart
def _bending_under_half_a_lane(v: Variant, loading: Loading, points: Table, s: Scratch, multiplier: float) -> float:
    """The pattern that compresses an arch most hardly bends it, but the lane may lie on one half too."""
    copy_pattern(loading.lane, PATTERN, GOVERNING)
    bending = 0.0
    for is_left in (True, False):
        for j in range(loading.lane.segments):
            loading.lane.table[PATTERN, j] = (loading.lane.table[ALONG, j] < 0.5) == is_left
        frame, dead, live = load_arch(v, loading, points, s)
        bending = max(bending, bending_of(v, works_of(v, s.table, frame, added(dead, live)), multiplier))
    copy_pattern(loading.lane, GOVERNING, PATTERN)
    return bending


@inline
def _judge(
    v: Variant, loading: Loading, points: Table, s: Scratch, loaded: Loaded, mesh: Mesh, result: BucklingResult
) -> None:
    multiplier = result.multiplier
    result.likeness = mirror_likeness(mesh, s.pencil.mode)
    if is_shallow(v):
        softening = v.section.tangent_modulus / modulus_of(v) if v.section.tangent_modulus > 0.0 else 1.0
        if v.section.tangent_from_curve:
            softening = _mean_modulus(mesh) / (modulus_of(v) * plane_strain(v))
        shallowness, dead_part, live_part = reduce_to_sine(v, s.table, loaded.frame, plane_strain(v) * softening)
        _shallow(result, shallowness, dead_part, live_part)
    bending = bending_of(v, works_of(v, s.table, loaded.frame, added(loaded.dead, loaded.live)), multiplier)
    if loading.lane.segments:
        bending = max(bending, _bending_under_half_a_lane(v, loading, points, s, multiplier))
    judge_sag_and_bending(v, _sag(v, mesh, multiplier), bending, result)


@apart
def describe_mode(nodes: Table, elements: int, mode: Array, out: list[ModeNode]) -> None:
    for k in range(elements + 1):
        first = int(nodes[k, FIRST_DOF])
        out[k].x, out[k].y = nodes[k, NODE_X], nodes[k, NODE_Y]
        out[k].mode_x, out[k].mode_y = mode[first], mode[first + 1]


@entry
def buckle(
    batch: Batch,
    s: Scratch,
    lane_table: Table,
    with_live: bool,
    out: list[BucklingResult],
    nodes: list[ModeNode],
    runs: list[Run],
) -> None:
    """`nodes` and `runs` have no room unless the full result is wanted."""
    points = batch.points
    for index in range(batch.valid.size):
        if not is_wanted(batch, index):
            continue
        v = select(batch, index)
        result = out[index]
        lane = lane_of_ring(v, points, s.table, lane_table)
        on_live, on_all = Question(points, DEAD, LIVE), Question(points, NONE, ALL)
        if with_live:
            result.live_multiplier = buckle_at_worst(v, Loading(in_worst_form(s, v, on_live, lane), lane), s, on_live)[
                0
            ]
        loading = Loading(in_worst_form(s, v, on_all, lane), lane)
        multiplier, loaded, mesh = buckle_at_worst(v, loading, s, on_all)
        result.status = NO_COMPRESSION if multiplier == math.inf else OK if multiplier > 0.0 else NOT_CONVERGED
        result.elements = mesh.elements
        write_traffic(v, loading, runs, result.traffic)
        if len(nodes):
            describe_mode(mesh.nodes, mesh.elements, s.pencil.mode, nodes)
        if result.status == OK:
            result.multiplier = multiplier
            _judge(v, loading, points, s, loaded, mesh, result)
