"""The critical multipliers of a batch of frames, with the lane where it lowers them most.

By Maxwell's theorem, the work of a unit load through the axial forces is the deflection under it, when each element is
made too long by the work that a unit tension does in it on the mode.
"""

import math
from typing import NamedTuple

from ...batch import Batch, is_wanted, select
from ...core.jit import Array, Table, apart, entry, implements, inline
from ...core.variant import NO_COMPRESSION, NOT_CONVERGED, OK, STRAIGHT, Variant
from ...elastic.deflection import CURVE
from ...elastic.frame.compatibility import Action, close_frame
from ...elastic.frame.curves import fill_member_curve
from ...elastic.frame.envelopes import is_slack
from ...elastic.frame.states import DEAD_LOAD, LIVE_LOAD, ElasticFrame, lay_out_elastic, list_intervals, work_of
from ...elastic.influence import START_X
from ...geometry.table import DEAD_MOMENT, LIVE_MOMENT
from ...sections.kinds import modulus_of
from ...statics import free_state
from ...structure.assembly.forces import copy_rows, find_whole_forces
from ...structure.assembly.tables import sizes_of
from ...structure.frame.members import divide_lane_of_frame
from ...structure.frame.skeleton import FIRST_DOF, NODE_X, Nodes, Skeleton, dofs_of_bar, join_nodes
from ...structure.frame.tables import ARCH, DECK, count_of_bars, frame_of, loaded_member
from ...structure.lane import ALONG, GOVERNING, PATTERN, Run, add_lane, copy_pattern
from ...structure.loading import Loading
from ...traffic.ordinates import weigh_influence
from ...traffic.probe import Hint, no_hint, probe, weigh_lane
from ...traffic.worst_lane import search_patterns
from ..details import write_traffic
from .banded import factorise, solve_image
from .critical import (
    ALL,
    DEAD,
    LIVE,
    NONE,
    BucklingResult,
    ModeNode,
    bending_of,
    describe_mode,
    judge_sag_and_bending,
    works_of,
)
from .eigenvalue import assemble, critical_multiplier
from .elements import LoadFactors, Mesh, element_at, make_mesh, mirror_likeness, softening_in, weights_of
from .frame_mesh import FrameMesh, Skyline, force_in_bar, strains_of_bar, weights_of_bar
from .loading import LEAST_COMPRESSION, Question, in_worst_form

_WHOLE_LOAD = Action(dead=1.0, live=1.0)


class FrameScratch(NamedTuple):
    elastic: ElasticFrame
    skeleton: Skeleton
    strains: Table
    pencil: Skyline


class _Meshed(NamedTuple):
    nodes: Nodes
    size: int


@apart
def _load_frame(v: Variant, loading: Loading, e: ElasticFrame) -> None:
    """The fine sections get the whole forces of each load."""
    a = e.fine.assembly
    m = loaded_member(v)
    lay_out_elastic(v, loading.placing, e)
    if loading.lane.segments:
        a.members[m].live_size = add_lane(a.variants[m], loading, work_of(e, m).fine, frame_of(e.fine, m)).live_size
        copy_rows(a.sections, LIVE_MOMENT, a.loads, LIVE_MOMENT, a.members[m])
    for action, target in ((DEAD_LOAD, DEAD_MOMENT), (LIVE_LOAD, LIVE_MOMENT)):
        close_frame(e.fine, e.matrix, action, 1.0)
        find_whole_forces(a, e.values, action.dead, action.live, target)


@apart
def _mesh_frame(v: Variant, s: FrameScratch) -> _Meshed:
    e = s.elastic
    whole = arch = crown = 0
    for m in range(ARCH, loaded_member(v) + 1):
        own, t, frame = e.fine.assembly.variants[m], work_of(e, m).fine, frame_of(e.fine, m)
        mesh = make_mesh(own, t, frame, free_state(1.0, 0.0), free_state(0.0, 1.0), s.skeleton.nodes[whole:], s.strains)
        whole += mesh.elements + 1
        arch, crown = (whole, mesh.crown) if m == ARCH else (arch, crown)
    return _Meshed(Nodes(arch, whole), join_nodes(v, e.fine.bars, s.skeleton, Nodes(arch, whole), crown))


@inline
def _mesh_of(v: Variant, s: FrameScratch, meshed: _Meshed) -> FrameMesh:
    f, (count, size), nodes = s.elastic.fine, meshed, s.skeleton.nodes
    arch = Mesh(nodes, s.strains, count.arch - 1, size, -1)
    deck = Mesh(nodes[count.arch :], s.strains, count.whole - count.arch - 1, size, -1)
    return FrameMesh(arch, deck, f.assembly.variants, f.bars, f.sections, s.skeleton, count, modulus_of(v), size)


@apart
def _buckle(v: Variant, loading: Loading, s: FrameScratch, question: Question) -> tuple[float, _Meshed]:
    _load_frame(v, loading, s.elastic)
    meshed = _mesh_frame(v, s)
    dead_size, live_size, _ = sizes_of(s.elastic.fine.assembly)
    noise = LEAST_COMPRESSION * (dead_size + live_size) / v.arch.span
    return critical_multiplier(v, _mesh_of(v, s, meshed), s.pencil, question.fixed, question.scaled, noise), meshed


@inline
def _misfit_elements(v: Variant, mesh: Mesh, mode: Array, forces: Array) -> None:
    for k in range(1, mesh.elements + 1):
        dofs, length, strains = element_at(mesh, k)
        force = softening_in(mesh, k, mode) * weights_of(v, mesh.nodes, k, length, 1.0, NONE)[0]
        for i in range(6):
            forces[dofs[i]] += force * strains[0][i]


@apart
def _weigh_mode(v: Variant, loading: Loading, s: FrameScratch, meshed: _Meshed) -> None:
    """The mode is lost."""
    mesh, pencil, lines = _mesh_of(v, s, meshed), s.pencil, s.elastic.lines
    for i in range(mesh.size):
        pencil.image[i] = 0.0
    _misfit_elements(mesh.variants[ARCH], mesh.arch, pencil.mode, pencil.image)
    _misfit_elements(mesh.variants[DECK], mesh.deck, pencil.mode, pencil.image)
    for k in range(count_of_bars(v)):
        bar, dofs = mesh.bars[k], dofs_of_bar(s.skeleton, k)
        work = strains_of_bar(mesh, k, pencil.mode)[1] ** 2 / bar.length if bar.length else 0.0
        for i, part in enumerate((-bar.cos, -bar.sin, bar.cos, bar.sin)):
            pencil.image[dofs[i]] += work * weights_of_bar(v, mesh, k, 1.0, NONE)[0] * part
    assemble(mesh, v, 1.0, NONE, pencil.stiffness)
    factorise(pencil, mesh.size, 0.0)
    solve_image(pencil, mesh.size)
    loaded = mesh.deck if v.deck.is_given else mesh.arch
    for k in range(loaded.elements + 1):
        lines[START_X, k], lines[CURVE, k] = loaded.nodes[k, NODE_X], pencil.mode[int(loaded.nodes[k, FIRST_DOF]) + 1]
    weigh_influence(v, loading, lines[START_X], lines[CURVE], loaded.elements + 1)


@implements(probe, FrameScratch)
def _probe(
    s: FrameScratch, v: Variant, question: Question, hint: Hint, loading: Loading, enough: float
) -> tuple[float, Hint]:
    multiplier, meshed = _buckle(v, loading, s, question)
    if 0.0 < multiplier < math.inf:
        _weigh_mode(v, loading, s, meshed)
    return -1.0 if math.isnan(multiplier) else multiplier, hint


@implements(weigh_lane, FrameScratch)
def _weigh_lane(s: FrameScratch, v: Variant, hint: Hint, loading: Loading) -> float:
    """The probe has done so."""
    return 0.0


@inline
def _buckle_at_worst(v: Variant, loading: Loading, s: FrameScratch, question: Question) -> tuple[float, _Meshed]:
    if loading.lane.segments:
        search_patterns(s, v, question, no_hint(), loading)
    return _buckle(v, loading, s, question)


@apart
def _goes_slack(v: Variant, s: FrameScratch, meshed: _Meshed, live: float) -> bool:
    found = False
    if 0.0 < live < math.inf:
        for k in range(count_of_bars(v)):
            found |= is_slack(s.elastic, k, force_in_bar(_mesh_of(v, s, meshed), k, LoadFactors(1.0, live)), 1.0, live)
    return found


@apart
def _bending(v: Variant, e: ElasticFrame, multiplier: float) -> float:
    bending = pressing = 0.0
    for m in range(ARCH, loaded_member(v) + 1):
        works = works_of(e.fine.assembly.variants[m], work_of(e, m).fine, frame_of(e.fine, m), free_state(1.0, 1.0))
        bending, pressing = bending + works[0], pressing + works[1]
    return bending_of(v, (bending, pressing), multiplier)


@apart
def _sag(v: Variant, e: ElasticFrame, multiplier: float) -> float:
    """How far the crown has come down by the critical load, over the rise. The live forces are lost."""
    intervals = list_intervals(e, ARCH)
    close_frame(e.fine, e.matrix, _WHOLE_LOAD, 1.0)
    fill_member_curve(v, e, ARCH, intervals, _WHOLE_LOAD)
    crown = 0
    while e.lines[START_X, crown] < 0.5 * v.arch.span:
        crown += 1
    return 0.0 if v.arch.shape == STRAIGHT else multiplier * e.lines[CURVE, crown] / v.arch.rise


@apart
def _judge(v: Variant, loading: Loading, s: FrameScratch, meshed: _Meshed, result: BucklingResult) -> None:
    """The lane may lie on one half too, where it bends the frame most."""
    e, lane = s.elastic, loading.lane
    result.likeness = mirror_likeness(_mesh_of(v, s, meshed).arch, s.pencil.mode)
    bending = _bending(v, e, result.multiplier)
    sag = _sag(v, e, result.multiplier)
    copy_pattern(lane, PATTERN, GOVERNING)
    for half in range(2 * (lane.segments > 0)):
        for j in range(lane.segments):
            lane.table[PATTERN, j] = (lane.table[ALONG, j] < 0.5) == half
        _load_frame(v, loading, e)
        bending = max(bending, _bending(v, e, result.multiplier))
        if _goes_slack(v, s, meshed, 1.0):
            result.slack = True
    copy_pattern(lane, GOVERNING, PATTERN)
    judge_sag_and_bending(v, sag, bending, result)


@entry
def buckle_frames(
    batch: Batch,
    s: FrameScratch,
    lane_table: Table,
    with_live: bool,
    out: list[BucklingResult],
    nodes: list[ModeNode],
    runs: list[Run],
) -> None:
    """`nodes` and `runs` have no room unless the full result is wanted."""
    for index in range(batch.valid.size):
        if not is_wanted(batch, index):
            continue
        v = select(batch, index)
        result = out[index]
        lane = divide_lane_of_frame(s.elastic.fine, v, lane_table)
        on_live, on_all = Question(batch.points, DEAD, LIVE), Question(batch.points, NONE, ALL)
        is_slack_first = False
        if with_live:
            result.live_multiplier, meshed = _buckle_at_worst(
                v, Loading(in_worst_form(s, v, on_live, lane), lane), s, on_live
            )
            is_slack_first = _goes_slack(v, s, meshed, result.live_multiplier)
        loading = Loading(in_worst_form(s, v, on_all, lane), lane)
        multiplier, meshed = _buckle_at_worst(v, loading, s, on_all)
        result.slack = is_slack_first or _goes_slack(v, s, meshed, 1.0)
        result.status = NO_COMPRESSION if multiplier == math.inf else OK if multiplier > 0.0 else NOT_CONVERGED
        result.elements, result.deck_elements = meshed.nodes.arch - 1, meshed.nodes.whole - meshed.nodes.arch - 1
        write_traffic(v, loading, runs, result.traffic)
        if len(nodes):
            describe_mode(s.skeleton.nodes, meshed.nodes.whole - 1, s.pencil.mode, nodes)
        if result.status == OK:
            result.multiplier = multiplier
            _judge(v, loading, s, meshed, result)
