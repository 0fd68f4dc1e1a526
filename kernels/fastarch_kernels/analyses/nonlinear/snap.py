"""The path of an arch whose supports have spread, across the small snaps on its way.

A spread opens a hinge wide. As the load grows, the thrust line touches the face at the next node too, and the rotation
snaps over to it. The arch then stands again, and that peak is not its capacity. So at each peak it is left to settle
under a little more load, by Newton's method with springs that keep every step downhill. If it runs away, it collapses.
"""

import math
from typing import Any

from ...core.jit import Table, apart, generic, inline
from ...core.native import NATIVE, broadcast_native, native
from ...core.packmath import TINY
from ...core.simd import fetch, greatest, maximum, store
from ...core.variant import Variant
from ...geometry.chain import PER_LENGTH, STRAIN, TURN
from ...sections.fibres import BOTTOM, TOP
from ...structure.imposed import dead_strain_size
from .control import small_turn
from .ends import LOST, PEAK, REACHED, End
from .imperfection import SNAP_TURN
from .newton import (
    BY_ITSELF,
    DIAGONAL,
    PRESSING,
    STRAIN_FIX,
    TURN_FIX,
    Correction,
    Station,
    linearise,
    solve_links,
    strain_change,
)
from .path import follow
from .steps import Problem, combine_rows, length_of
from .usage import usage_of, worse

_EXTRA_LOAD = 1e-3  # of λ, and of a hundredth of the dead load
_MOST_SNAPS, _MOST_ITERATIONS = 400, 600
_SETTLED = 1e-6  # of the strains
_LEAST_SPRING, _STIFFEST_SPRING = 1e-3, 1e3  # times a link's geometric stiffness; 1 makes the arch stable
_CLOSING = 0.5  # the share of a crack, or of a section's compression, that one step may take away


@inline
def _greatest_turn(p: Problem, row: int, less: float) -> float:
    """Of a row of rotations, less that share of those before the snap."""
    turn = broadcast_native(0.0)
    for j in range(0, p.chain.nodes, NATIVE):
        turn = maximum(abs(fetch(p.c, row, native(j)) - less * fetch(p.c, SNAP_TURN, native(j))), turn)
    return greatest(turn)


@inline
def _descend(v: Variant, p: Problem, at: Station, spring: float) -> tuple[Correction, float]:
    """Fill the rows of fixes, with the weakest springs from `spring` up that make the arch stable."""
    c = p.c
    nodes = p.chain.nodes
    added = 0.0
    closure = linearise(v, p.laws, c, nodes, at, p.loads, False)
    while True:
        for k in range(nodes + 1):
            c[DIAGONAL, k] += (spring - added) * abs(c[PRESSING, k])
        found = solve_links(v, c, nodes, closure, p.solved)
        if not found.unstable_modes or spring > _STIFFEST_SPRING:
            break
        added = spring
        spring = max(2.0 * spring, _LEAST_SPRING)
    for j in range(0, nodes + 1, NATIVE):
        store(c, STRAIN_FIX, j, strain_change(c, TURN_FIX, BY_ITSELF, j, found.fix_x, found.fix_y))
    return found, spring


@inline
def _safe_share(v: Variant, p: Problem) -> float:
    """Of the fixes. A wide crack has next to no stiffness, so a whole step would close it and open the other face."""
    c = p.c
    share = min(0.2 * small_turn(v) / _greatest_turn(p, TURN_FIX, 0.0), 1.0)
    for j in range(p.chain.nodes):
        curvature = (c[TURN, j + 1] - c[TURN, j]) * c[PER_LENGTH, j]
        bend = (c[TURN_FIX, j + 1] - c[TURN_FIX, j]) * c[PER_LENGTH, j]
        near, far = (c[TOP, j], c[BOTTOM, j]) if curvature > 0.0 else (c[BOTTOM, j], c[TOP, j])
        pressed = curvature * near - c[STRAIN, j]
        opened = c[STRAIN, j] - curvature * far
        relief = c[STRAIN_FIX, j] - bend * near
        closing = bend * far - c[STRAIN_FIX, j]
        if opened > pressed > 0.0:
            share = min(share, _CLOSING / max(relief / pressed, closing / opened, TINY))
    return share


@apart
def _settle(v: Variant, p: Problem, at: Station, furthest: float) -> tuple[int, Station]:
    """At a constant load. It has REACHED a stable state, or has left a true PEAK behind, or is LOST."""
    c = p.c
    nodes = p.chain.nodes
    spring = 0.0
    for _ in range(_MOST_ITERATIONS):
        found, spring = _descend(v, p, at, 0.25 * spring if spring > _LEAST_SPRING else 0.0)
        share = _safe_share(v, p)
        correction = length_of(c, nodes, TURN_FIX)
        if not correction < math.inf:
            break
        combine_rows(c, nodes, TURN, TURN, 1.0, TURN_FIX, share)
        at = Station(at.multiplier, at.reaction_x + share * found.fix_x, at.reaction_y + share * found.fix_y)
        if _greatest_turn(p, TURN, 1.0) > furthest:
            return PEAK, at
        if not spring and correction < _SETTLED * length_of(c, nodes, TURN):
            return REACHED if worse(usage_of(p, TURN, 0.0)) < 1.0 else PEAK, at
    return LOST, at


@apart
def _follow_past_snaps(
    v: Variant, p: Problem, end: End, ceiling: float, exactly: bool, path: Table, detail: float
) -> End:
    c = p.c
    nodes = p.chain.nodes
    furthest = small_turn(v) + (abs(v.loads.spread) + dead_strain_size(v) * v.arch.span) / max(
        v.arch.rise, 0.01 * v.arch.span
    )  # twice what a spread turns a half
    for _ in range(_MOST_SNAPS):
        peak = end.at.multiplier
        if end.how not in (PEAK, LOST) or not length_of(c, nodes, TURN) or end.multiplier == 0.0 or v.run.halted:
            return end
        combine_rows(c, nodes, SNAP_TURN, TURN, 1.0, TURN, 0.0)
        raised = min(peak + _EXTRA_LOAD * (peak + 0.01 * p.loads.dead), ceiling)
        how, at = _settle(v, p, Station(raised, end.at.reaction_x, end.at.reaction_y), furthest)
        if how != REACHED:
            combine_rows(c, nodes, TURN, SNAP_TURN, 1.0, SNAP_TURN, 0.0)
            return End(how, end.multiplier if end.how == PEAK else peak, end.at, end.points)
        if raised == ceiling:
            return End(REACHED, ceiling, at, end.points)
        end = follow(v, p, at, ceiling, exactly, path, end.points, detail)
    return End(LOST, math.nan, end.at, end.points)


@generic
def follow_to_capacity(
    parts: Any, v: Variant, p: Problem, at: Station, ceiling: float, exactly: bool, path: Table, detail: float
) -> End:
    """From λ = 0. A section that takes tension has no cracks to snap."""
    end = follow(v, p, at, ceiling, exactly, path, 0, detail)
    if (v.loads.spread or dead_strain_size(v)) and not p.laws.takes_tension:
        return _follow_past_snaps(v, p, end, ceiling, exactly, path, detail)
    return end
