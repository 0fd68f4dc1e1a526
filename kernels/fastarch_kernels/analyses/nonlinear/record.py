"""The displacements of a state, and the load path as a list of states."""

import math
from typing import Any

from ...core.jit import Table, apart, generic, inline
from ...core.variant import Variant
from ...geometry.chain import CHORD_X, CHORD_Y, STRAIN, TURN
from .imperfection import MOVED_X
from .newton import free_strain
from .steps import Problem

DISPLACEMENT, CROWN_DEFLECTION, PATH_MULTIPLIER, PATH_ROWS = range(4)


@apart
def displace_chain(c: Table, nodes: int, heat: float, x: float, y: float) -> float:
    """From that of its left end. `heat` is the free strain."""
    farthest = before = 0.0
    for k in range(nodes):
        stretch = c[STRAIN, k] + heat
        sine = math.sin(c[TURN, k])
        versine = 2.0 * math.sin(0.5 * c[TURN, k]) ** 2
        mean = 0.5 * (stretch + before)
        dx = c[CHORD_X, k]
        dy = c[CHORD_Y, k]
        x += mean * dx - (1.0 + mean) * (versine * dx + sine * dy)
        y += mean * dy + (1.0 + mean) * (sine * dx - versine * dy)
        c[MOVED_X, k] = x
        c[MOVED_X + 1, k] = y
        before = stretch
        farthest = max(farthest, math.sqrt(x * x + y * y))
    return farthest


@generic
def displace(parts: Any, v: Variant, p: Problem, multiplier: float) -> float:
    """Put each node's displacement in two rows from MOVED_X, and return the greatest."""
    return displace_chain(p.c, p.chain.nodes, free_strain(v, p.loads, multiplier), 0.0, 0.0)


@inline
def record(v: Variant, p: Problem, multiplier: float, path: Table, points: int) -> int:
    """Returns the count of points."""
    if points >= path.shape[1]:
        return points
    path[DISPLACEMENT, points] = displace(p.parts, v, p, multiplier)
    path[CROWN_DEFLECTION, points] = -p.c[MOVED_X + 1, p.chain.crown]
    path[PATH_MULTIPLIER, points] = multiplier
    return points + 1
