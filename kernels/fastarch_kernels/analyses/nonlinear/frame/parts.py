"""What the load path asks, of a frame."""

import math

from ....core.jit import Table, apart, from_column, implements, inline
from ....core.variant import Variant
from ....geometry.chain import STRAIN, TURN
from ....structure.frame.members import divide_lane_of_frame
from ....structure.frame.tables import loaded_member
from ....structure.loading import Lane, Loading
from ..ends import End
from ..imperfection import (
    KEPT_PRESSING,
    SHAPE_X,
    SHAPE_Y,
    find_shape,
    impose,
    impose_on_chain,
    press,
    shape_as_mode,
    solve_pressed,
    trace_mode,
)
from ..influence import Listed, list_deflections, pull_chain, pull_fibres, trace_road
from ..newton import PRESSING, TURN_FIX, TURN_RATE, Correction, Station, free_strain
from ..path import follow
from ..probes import divide_lane_over
from ..record import displace, displace_chain
from ..snap import follow_to_capacity
from ..steps import START_STRAIN, Problem, combine_rows, correct, yields_a_bar
from ..trial import ALL_LOADS, Scratch, deflects_as_imperfection, is_distorted, links_of, prepare
from ..usage import Usage, is_spent, usage_of_chain, usage_of_parts
from .condensing import solve_frame
from .cutting import cut_frame
from .equations import linearise_frame
from .tables import FrameRoom, Parts, bar_column, joint_column, problem_of_bay, vector_at

_DISTORTED = 0.05  # of the span, or of a bar


@inline
def _column_of_joint(parts: Parts, joint: int) -> int:
    """That of a node in it."""
    is_first = joint in (0, parts.cut.joints.arch)
    bay = parts.bays[joint - (joint >= parts.cut.joints.arch) - (not is_first)]
    return bay.first + (0 if is_first else bay.nodes - 1)


@apart
def _stretch_rods(parts: Parts, c: Table, amplitude: float) -> None:
    """Each fits the imperfect frame."""
    for k in range(parts.cut.bars):
        bar, rod, ends = parts.bars[k], parts.rods[k], parts.skeleton.bar_nodes
        start, stop = _column_of_joint(parts, ends[k, 0]), _column_of_joint(parts, ends[k, 1])
        rod.chord[0] = bar.length * bar.cos + amplitude * (c[SHAPE_X, stop] - c[SHAPE_X, start])
        rod.chord[1] = bar.length * bar.sin + amplitude * (c[SHAPE_Y, stop] - c[SHAPE_Y, start])
        if bar.length:
            rod.length = math.hypot(rod.chord[0], rod.chord[1])


@implements(prepare, FrameRoom)
def _prepare(room: FrameRoom, v: Variant, loading: Loading, s: Scratch) -> tuple[Problem, float]:
    laws, chain, cut = cut_frame(v, loading, room, s.chain, s.meshing)
    f = room.frame
    parts = Parts(cut, f.assembly.variants, f.bars, room.bays, room.rods, room.skeleton, room.matrix, room.vectors)
    p = Problem(laws, chain, ALL_LOADS, s.chain, s.solved, parts)
    _stretch_rods(parts, s.chain, 0.0)
    return p, find_shape(v, p, room.bays[cut.joints.arch - 1].first if v.deck.is_given else cut.state)


@implements(divide_lane_over, FrameRoom)
def _divide_lane(room: FrameRoom, v: Variant, s: Scratch, lane_table: Table) -> Lane:
    return divide_lane_of_frame(room.frame, v, lane_table)


@implements(correct, Parts)
def _correct(parts: Parts, v: Variant, p: Problem, at: Station, elastic: bool) -> Correction:
    linearise_frame(v, parts, p, at.multiplier, elastic)
    return solve_frame(v, parts, p)


@implements(follow_to_capacity, Parts)
def _follow(
    parts: Parts, v: Variant, p: Problem, at: Station, ceiling: float, exactly: bool, path: Table, detail: float
) -> End:
    """Its first peak is its limit."""
    return follow(v, p, at, ceiling, exactly, path, 0, detail)


@implements(usage_of_parts, Parts)
def _usage(parts: Parts, p: Problem, rows: int, ahead: float) -> tuple[Usage, float]:
    concrete = steel = turn = work = elastic = 0.0
    for b in range(parts.cut.bays):
        used, own = usage_of_chain(problem_of_bay(parts, p, b), rows, ahead)
        concrete, steel, turn = max(concrete, used.concrete), max(steel, used.steel), max(turn, used.turn)
        work, elastic = work + used.work, elastic + own
    return Usage(concrete, steel, turn, work), elastic


@implements(yields_a_bar, Parts)
def _yields_a_bar(parts: Parts, p: Problem) -> bool:
    found = False
    for k in range(parts.cut.bars):
        bar, column = parts.bars[k], bar_column(parts.cut, k)
        before, now = parts.rods[k].stiffness * p.c[START_STRAIN, column], parts.rods[k].stiffness * p.c[STRAIN, column]
        found |= abs(before) < bar.strength <= (abs(now) if bar.takes_compression else now)
    return found


@implements(is_spent, Parts)
def _is_spent(parts: Parts, p: Problem) -> bool:
    found = False
    for b in range(parts.cut.bays):
        own = problem_of_bay(parts, p, b)
        found |= is_spent(own.parts, own)
    return found


@implements(displace, Parts)
def _displace(parts: Parts, v: Variant, p: Problem, multiplier: float) -> float:
    farthest = 0.0
    for b in range(parts.cut.bays):
        bay = parts.bays[b]
        x, y = vector_at(p.c, TURN, joint_column(parts.cut, bay.joint - 1))
        heat = free_strain(parts.variants[bay.member], p.loads, multiplier)
        farthest = max(farthest, displace_chain(from_column(p.c, bay.first), bay.nodes, heat, x, y))
    return farthest


@implements(is_distorted, Parts)
def _is_distorted(parts: Parts, v: Variant, p: Problem) -> bool:
    most = displace(parts, v, p, 0.0) / v.arch.span
    for k in range(parts.cut.bars):
        strain = p.c[STRAIN, bar_column(parts.cut, k)]
        most = max(most, abs(strain) if parts.bars[k].takes_compression else strain)
    return most > _DISTORTED


@implements(deflects_as_imperfection, Parts)
def _deflects_as_imperfection(parts: Parts, p: Problem, amplitude: float) -> bool:
    """One bay may reach its limit by a bend of its own, however the whole deflects."""
    return False


@implements(press, Parts)
def _press(parts: Parts, v: Variant, p: Problem, linear: Correction) -> int:
    c, cut = p.c, parts.cut
    for j in range(cut.state, bar_column(cut, cut.bars)):
        is_force = j < joint_column(cut, 0) or j >= bar_column(cut, 0)
        c[TURN, j], c[STRAIN, j] = is_force * c[TURN_RATE, j], is_force * c[TURN_RATE + 1, j]
    linearise_frame(v, parts, p, 1.0, True)
    combine_rows(c, p.chain.nodes, KEPT_PRESSING, PRESSING, 1.0, PRESSING, 0.0)
    combine_rows(c, p.chain.nodes, TURN, TURN, 0.0, TURN, 0.0)
    for k in range(cut.bars):
        parts.rods[k].pressing = parts.rods[k].across
    linearise_frame(v, parts, p, 0.0, True)
    return 0


@implements(solve_pressed, Parts)
def _solve_pressed(parts: Parts, v: Variant, p: Problem, closure: int, factor: float) -> Correction:
    for k in range(parts.cut.bars):
        parts.rods[k].across = factor * parts.rods[k].pressing
    return solve_frame(v, parts, p)


@implements(shape_as_mode, Parts)
def _shape_as_mode(parts: Parts, p: Problem, solution: Correction) -> None:
    for b in range(parts.cut.bays):
        bay = parts.bays[b]
        force = vector_at(p.c, TURN_FIX, parts.cut.state + b)
        x, y = vector_at(p.c, TURN_FIX, joint_column(parts.cut, bay.joint - 1))
        trace_mode(from_column(p.c, bay.first), bay.nodes, Correction(0.0, 0.0, force[0], force[1], 0), x, y)


@implements(impose, Parts)
def _impose(parts: Parts, p: Problem, amplitude: float) -> None:
    for b in range(parts.cut.bays):
        impose_on_chain(from_column(p.c, parts.bays[b].first), parts.bays[b].nodes, amplitude)
    _stretch_rods(parts, p.c, amplitude)


@implements(links_of, Parts)
def _links_of(parts: Parts, p: Problem) -> int:
    links = 0
    for b in range(parts.cut.joints.arch - 1):
        links += parts.bays[b].nodes - 1
    return links


@implements(pull_fibres, Parts)
def _pull_fibres(parts: Parts, p: Problem, usage: float, force: float) -> None:
    for b in range(parts.cut.bays):
        pull_chain(problem_of_bay(parts, p, b), usage, force)


@implements(trace_road, Parts)
def _trace_road(parts: Parts, v: Variant, p: Problem, rows: int, line: Table) -> int:
    listed = Listed(0, 0.0)
    for b in range(parts.cut.bays):
        if parts.bays[b].member == loaded_member(v):
            listed = list_deflections(problem_of_bay(parts, p, b), rows, line, listed)
    return listed.points
