"""The arch under its loads, with the lane where it lowers the critical load most.

With wₑ the work of a unit tension in element e on a mode, a unit load at x does the work −Σ wₑ·Nₑ(x), where Nₑ is the
influence line of that element's axial force.
"""

import math
from typing import NamedTuple

from ...core.jit import Table, apart, implements, inline
from ...core.variant import Variant
from ...elastic.flexibility import flexibility_of, lay_out_fine, loaded_state
from ...elastic.influence import INFLUENCE_ROWS, POINT, START_U, START_X, trace_influence
from ...geometry.table import Frame
from ...statics import State
from ...structure.frame.skeleton import NODE_U, NODE_X, NODE_Y
from ...structure.lane import add_lane
from ...structure.loading import (
    ABSENT,
    Lane,
    Loading,
    Placing,
    arrangement,
    arrangements_of,
    given_placing,
    has_placings,
)
from ...traffic.ordinates import weigh_influence
from ...traffic.probe import Hint, Subject, no_hint, probe, weigh_lane
from ...traffic.worst_lane import search_patterns
from .banded import Pencil
from .eigenvalue import critical_multiplier
from .elements import LoadFactors, Mesh, make_mesh, softening_in

_ORDINATE, LINE_ROWS = INFLUENCE_ROWS, INFLUENCE_ROWS + 1
LEAST_COMPRESSION = 1e-9  # of the loads' size: less is rounding


class Scratch(NamedTuple):
    table: Table
    nodes: Table
    strains: Table
    pencil: Pencil
    lines: Table


class Question(NamedTuple):
    """For the search over the lane's patterns: which loads stay, and which the multiplier scales."""

    points: Table
    fixed: LoadFactors
    scaled: LoadFactors


class Loaded(NamedTuple):
    frame: Frame
    dead: State
    live: State


@apart
def load_arch(v: Variant, loading: Loading, points: Table, s: Scratch) -> Loaded:
    t = s.table
    frame = lay_out_fine(v, loading.placing, points, t, False)
    if loading.lane.segments:
        frame = add_lane(v, loading, t, frame)
    flexibility = flexibility_of(v, t, frame, 1.0)
    dead = loaded_state(v, t, frame, flexibility, 1.0, 0.0, 1.0)
    return Loaded(frame, dead, loaded_state(v, t, frame, flexibility, 0.0, 1.0, 1.0))


@inline
def _buckle(v: Variant, loading: Loading, s: Scratch, question: Question) -> tuple[float, Loaded, Mesh]:
    frame, dead, live = loaded = load_arch(v, loading, question.points, s)
    mesh = make_mesh(v, s.table, frame, dead, live, s.nodes, s.strains)
    noise = LEAST_COMPRESSION * (frame.dead_size + frame.live_size) / v.arch.span
    return critical_multiplier(v, mesh, s.pencil, question.fixed, question.scaled, noise), loaded, mesh


@inline
def _weigh_mode(v: Variant, loading: Loading, s: Scratch, frame: Frame, mesh: Mesh) -> None:
    """Nₑ = (1 − reaction)·sin α − thrust·cos α to the right of a unit load, and the same without the 1 to its left."""
    nodes = mesh.nodes
    lines = s.lines
    intervals = trace_influence(v, s.table, frame, flexibility_of(v, s.table, frame, 1.0), lines)
    k = mesh.elements
    by_sine = 0.0
    by_cosine = 0.0
    for interval in range(intervals, -1, -1):
        while k and nodes[k - 1, NODE_U] >= lines[START_U, interval]:
            run = nodes[k, NODE_X] - nodes[k - 1, NODE_X]
            climb = nodes[k, NODE_Y] - nodes[k - 1, NODE_Y]
            work = softening_in(mesh, k, s.pencil.mode) / math.hypot(run, climb)
            k -= 1
            by_sine += work * climb
            by_cosine += work * run
        lines[_ORDINATE, interval] = -by_sine
    for interval in range(intervals + 1):
        lines[_ORDINATE, interval] += lines[POINT + 1, interval] * by_sine + lines[POINT + 2, interval] * by_cosine
    weigh_influence(v, loading, lines[START_X], lines[_ORDINATE], intervals + 1)


@apart
def _multiplier_under(v: Variant, loading: Loading, s: Scratch, question: Question) -> float:
    multiplier, loaded, mesh = _buckle(v, loading, s, question)
    if 0.0 < multiplier < math.inf:
        _weigh_mode(v, loading, s, loaded.frame, mesh)
    return -1.0 if math.isnan(multiplier) else multiplier


@implements(probe, Scratch)
def _probe(
    s: Scratch, v: Variant, question: Question, hint: Hint, loading: Loading, enough: float
) -> tuple[float, Hint]:
    return _multiplier_under(v, loading, s, question), hint


@implements(weigh_lane, Scratch)
def _weigh_lane(s: Scratch, v: Variant, hint: Hint, loading: Loading) -> float:
    """The probe has done so, from its mode."""
    return 0.0


@apart
def in_worst_form(s: Subject, v: Variant, question: Question, lane: Lane) -> Placing:
    """Of the parked vehicle."""
    worst = given_placing(v)
    least = math.inf
    if not has_placings(v):
        return worst
    for number in range(arrangements_of(v)):
        loading = Loading(arrangement(v, number), lane)
        if loading.placing.presence == ABSENT or v.run.halted:
            continue
        if lane.segments:
            value = search_patterns(s, v, question, no_hint(), loading)[0]
        else:
            value = probe(s, v, question, no_hint(), loading, math.inf)[0]
        if value < least:
            worst, least = loading.placing, value
    return worst


@inline
def buckle_at_worst(v: Variant, loading: Loading, s: Scratch, question: Question) -> tuple[float, Loaded, Mesh]:
    """The lane gets its worst pattern."""
    if loading.lane.segments:
        search_patterns(s, v, question, no_hint(), loading)
    return _buckle(v, loading, s, question)
