"""The displacements of a state, and the load path as a list of states."""

import math

from ..arch.chain import CHORD_X, CHORD_Y, STRAIN, TURN
from ..core.jit import Table, apart, inline
from .imperfection import MOVED_X
from .steps import Problem

DISPLACEMENT, CROWN_DEFLECTION, PATH_MULTIPLIER, PATH_ROWS = range(4)


@apart
def displace(p: Problem, multiplier: float, x_row: int) -> float:
    """Put each node's displacement in two rows, and return the greatest."""
    c, x, y, farthest = p.c, 0.0, 0.0, 0.0
    heat, before = p.loading.thermal_strain * p.loading.live_rate * multiplier, 0.0
    for k in range(p.chain.nodes):
        stretch, sine, versine = c[STRAIN, k] + heat, math.sin(c[TURN, k]), 2.0 * math.sin(0.5 * c[TURN, k]) ** 2
        mean, dx, dy = 0.5 * (stretch + before), c[CHORD_X, k], c[CHORD_Y, k]
        x += mean * dx - (1.0 + mean) * (versine * dx + sine * dy)
        y += mean * dy + (1.0 + mean) * (sine * dx - versine * dy)
        c[x_row, k], c[x_row + 1, k], before, farthest = x, y, stretch, max(farthest, math.sqrt(x * x + y * y))
    return farthest


@inline
def record(p: Problem, multiplier: float, path: Table, points: int) -> int:
    """Returns the count of points."""
    if points >= path.shape[1]:
        return points
    path[DISPLACEMENT, points] = displace(p, multiplier, MOVED_X)
    path[CROWN_DEFLECTION, points], path[PATH_MULTIPLIER, points] = -p.c[MOVED_X + 1, p.chain.crown], multiplier
    return points + 1
