"""The displacements of a state, and the load path as a list of states."""

import math

from ...core.jit import Table, apart, inline
from ...geometry.chain import CHORD_X, CHORD_Y, STRAIN, TURN
from .imperfection import MOVED_X
from .steps import Problem

DISPLACEMENT, CROWN_DEFLECTION, PATH_MULTIPLIER, PATH_ROWS = range(4)


@apart
def displace(p: Problem, multiplier: float, x_row: int) -> float:
    """Put each node's displacement in two rows, and return the greatest."""
    c = p.c
    x = 0.0
    y = 0.0
    farthest = 0.0
    heat = p.loads.thermal_strain * p.loads.live_rate * multiplier
    before = 0.0
    for k in range(p.chain.nodes):
        stretch = c[STRAIN, k] + heat
        sine = math.sin(c[TURN, k])
        versine = 2.0 * math.sin(0.5 * c[TURN, k]) ** 2
        mean = 0.5 * (stretch + before)
        dx = c[CHORD_X, k]
        dy = c[CHORD_Y, k]
        x += mean * dx - (1.0 + mean) * (versine * dx + sine * dy)
        y += mean * dy + (1.0 + mean) * (sine * dx - versine * dy)
        c[x_row, k] = x
        c[x_row + 1, k] = y
        before = stretch
        farthest = max(farthest, math.sqrt(x * x + y * y))
    return farthest


@inline
def record(p: Problem, multiplier: float, path: Table, points: int) -> int:
    """Returns the count of points."""
    if points >= path.shape[1]:
        return points
    path[DISPLACEMENT, points] = displace(p, multiplier, MOVED_X)
    path[CROWN_DEFLECTION, points] = -p.c[MOVED_X + 1, p.chain.crown]
    path[PATH_MULTIPLIER, points] = multiplier
    return points + 1
