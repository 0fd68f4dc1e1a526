"""The equations of a frame's bays, bars and joints, linearised.

A bay closes between its joints: Bᵀ·δθ − A·δR + rate·δλ + its residual + (their movement apart) = 0. A joint is in
equilibrium under the R of its bays, the pull of its bars, and its support.
"""

import math

from ....core.jit import Table, apart, inline
from ....core.simd import element
from ....core.variant import Variant
from ....geometry.chain import STRAIN, TURN
from ....sections.fibres import RESIDUAL
from ....structure.frame.skeleton import SUPPORTS, dofs_between, dofs_of_bar, support_number
from ..newton import Station, linearise, thermal_strain
from ..steps import Problem
from .tables import LOADING, SUPPORTED, UNBALANCED, Parts, bar_column, joint_column, problem_of_bay, vector_at


@inline
def _apart(parts: Parts, c: Table, start: int, stop: int) -> tuple[float, float]:
    """How far two joints have moved."""
    near, far = vector_at(c, TURN, joint_column(parts.cut, start)), vector_at(c, TURN, joint_column(parts.cut, stop))
    return far[0] - near[0], far[1] - near[1]


@inline
def _linearise_bay(parts: Parts, p: Problem, b: int, multiplier: float, elastic: bool) -> None:
    bay, own, loads, vectors = parts.bays[b], problem_of_bay(parts, p, b), p.loads, parts.vectors
    force, moved = vector_at(p.c, TURN, parts.cut.state + b), _apart(parts, p.c, bay.joint - 1, bay.joint)
    at = Station(multiplier, force[0], force[1])
    closure = linearise(parts.variants[bay.member], own.laws, own.c, bay.nodes, at, loads, elastic)
    dofs = dofs_between(parts.skeleton.nodes, bay.joint)
    for part in range(2):
        for k in range(4):
            bay.closure[4 * part + k] = element(closure[part], k)
        bay.closure[4 * part + 3] += moved[part]
        rate = loads.dead_rate * bay.end_loads[part] + loads.live_rate * bay.end_loads[2 + part]
        vectors[LOADING, dofs[3 + part]] += rate
        vectors[SUPPORTED, dofs[3 + part]] += force[part] + loads.dead * bay.end_loads[part] + multiplier * rate
        vectors[SUPPORTED, dofs[part]] -= force[part]


@inline
def _linearise_bar(v: Variant, parts: Parts, p: Problem, k: int, multiplier: float, elastic: bool) -> None:
    """It yields at its strength, and a hanger or a tie is slack when it is shorter than it was."""
    bar, rod, ends = parts.bars[k], parts.rods[k], parts.skeleton.bar_nodes
    dx, dy = _apart(parts, p.c, ends[k, 0], ends[k, 1])
    strain = p.c[STRAIN, bar_column(parts.cut, k)]
    low, high = (-math.inf, math.inf) if elastic else (-bar.strength if bar.takes_compression else 0.0, bar.strength)
    rod.force = min(max(rod.stiffness * strain, low), high) + RESIDUAL * rod.stiffness * strain
    rod.along = rod.stiffness * (RESIDUAL + (low <= rod.stiffness * strain <= high)) / rod.length
    rod.cos, rod.sin, rod.across, stretch = 0.0, 1.0, 0.0, dy
    if bar.length:
        x, y = rod.chord[0] + dx, rod.chord[1] + dy
        length = math.sqrt(x * x + y * y)
        stretch = ((x + rod.chord[0]) * dx + (y + rod.chord[1]) * dy) / (length + rod.length)
        rod.cos, rod.sin, rod.across = x / length, y / length, rod.force / length
    rod.rate = (thermal_strain(v, p.loads, 0.0) - thermal_strain(v, p.loads, 1.0)) * (bar.length > 0.0)
    rod.misfit = stretch / rod.length - strain - thermal_strain(v, p.loads, multiplier) * (bar.length > 0.0)
    dofs = dofs_of_bar(parts.skeleton, k)
    for i, share in enumerate((-rod.cos, -rod.sin, rod.cos, rod.sin)):
        parts.vectors[SUPPORTED, dofs[i]] += share * rod.force
        parts.vectors[UNBALANCED, dofs[i]] += share * rod.along * rod.length * rod.misfit
        parts.vectors[LOADING, dofs[i]] += share * rod.along * rod.length * rod.rate


@inline
def _movement_of_support(parts: Parts, c: Table, number: int) -> float:
    side, part = divmod(number, 3)
    joints = parts.cut.joints
    if side == 2:
        joint = joints.whole - 1 if part == 2 else min(joints.arch, joints.whole - 1)
        return vector_at(c, TURN, joint_column(parts.cut, joint))[min(part, 1)]
    if part < 2:
        return vector_at(c, TURN, joint_column(parts.cut, side * (joints.arch - 1)))[part]
    bay = parts.bays[side * (joints.arch - 2)]
    return c[TURN, bay.first + side * bay.nodes]


@apart
def linearise_frame(v: Variant, parts: Parts, p: Problem, multiplier: float, elastic: bool) -> None:
    vectors, cut = parts.vectors, parts.cut
    for i in range(cut.size):
        vectors[LOADING, i] = vectors[UNBALANCED, i] = vectors[SUPPORTED, i] = 0.0
    for b in range(cut.bays):
        _linearise_bay(parts, p, b, multiplier, elastic)
    for k in range(cut.bars):
        _linearise_bar(v, parts, p, k, multiplier, elastic)
    for i in range(cut.size):
        vectors[UNBALANCED, i] += vectors[SUPPORTED, i]
    dead = p.loads.dead + p.loads.dead_rate * multiplier
    for number in range(SUPPORTS):
        dof, stiffness, movement = support_number(v, parts.skeleton.nodes, cut.joints, number)
        vectors[UNBALANCED, dof] += stiffness * (_movement_of_support(parts, p.c, number) - dead * movement)
        vectors[LOADING, dof] -= stiffness * p.loads.dead_rate * movement
