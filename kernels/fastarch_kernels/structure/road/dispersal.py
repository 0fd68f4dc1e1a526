"""How a load on the road comes down to the bed.

From each edge a line runs down to its *foot*, where it first meets the bed. Past its ends the bed runs on level.
Between the feet the load is even in x, or follows Boussinesq's vertical stress at the depth z of the bed:

    under a line load at a            σ ∝ z³/((x − a)² + z²)²
    under a strip from a to b         σ ∝ θ + z·(x − a)/((x − a)² + z²) − z·(x − b)/((x − b)² + z²)

where θ is the angle under which the strip is seen. What lands beyond the ring is lost to the ground.
"""

import math
from typing import NamedTuple

from ...core.jit import Table, apart, inline, kernel
from ...core.packmath import TINY, angle_of, on_parabola
from ...core.simd import Pack, joined, maximum, pack, total
from ...geometry.bed import Bed
from ...geometry.table import BED_X, BED_Y, JUMP, MIDDLE_X, MIDDLE_Y, NODE_DX, NODE_X, NODE_Y, ROLE

# Gauss's rule of four points from 0 to 1.
_INNER, _OUTER = (0.5 * math.sqrt(3.0 / 7.0 + sign * 2.0 / 7.0 * math.sqrt(1.2)) for sign in (-1.0, 1.0))
_PLACES = (0.5 - _OUTER, 0.5 - _INNER, 0.5 + _INNER, 0.5 + _OUTER)
_WEIGHTS = tuple(0.25 + sign * math.sqrt(30.0) / 72.0 for sign in (-1.0, 1.0, 1.0, -1.0))
_MOST_PIECES = 24
AT_A_POINT = 1e-10  # of the span
_LINE_LOAD = 1e-5  # of the footprint: a shorter strip would lose its digits, and is taken as a line
_LEAST_COVER = 1e-6  # of the footprint


class Footprint(NamedTuple):
    left: float  # the feet
    right: float
    start: float  # the edges on the road
    stop: float
    boussinesq: bool


class Share(NamedTuple):
    """Of a load, in one panel: the part of it, and that part times its x and its y."""

    part: float
    times_x: float
    times_y: float


_NO_SHARE = Share(0.0, 0.0, 0.0)
Curve = tuple[float, float, float]  # x or y at the start, the middle and the end of a panel


@inline
def _panel(t: Table, j: int) -> tuple[Curve, Curve]:
    return (t[BED_X, j - 1], t[MIDDLE_X, j], t[BED_X, j]), (t[BED_Y, j - 1], t[MIDDLE_Y, j], t[BED_Y, j])


@inline
def _rising_root(start: float, middle: float, stop: float) -> float:
    """Where the parabola through three values rises through zero, between 0 and 1."""
    if start >= 0.0 or stop <= 0.0:
        return 0.0 if start >= 0.0 else 1.0
    slope = 4.0 * middle - 3.0 * start - stop
    bend = 2.0 * (start + stop) - 4.0 * middle
    return min(-2.0 * start / max(slope + math.sqrt(max(slope * slope - 4.0 * bend * start, 0.0)), TINY), 1.0)


@inline
def column_beyond(t: Table, columns: int, x: float) -> int:
    """The first whose bed is not to the left of x; `columns` if there is none."""
    low, high = 0, columns
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if t[BED_X, middle] < x else (low, middle)
    return low


@kernel
def foot_of(t: Table, bed: Bed, edge: float, side: int, slope: float) -> float:
    """Of the line that runs down from an edge, to the left (side −1) or to the right (1)."""
    columns = bed.columns
    level = bed.road.level
    j = column_beyond(t, columns, edge)
    j -= side < 0
    while 0 <= j < columns and side * (t[BED_X, j] - edge) < slope * (level - t[BED_Y, j]):
        j += side
    j += side < 0
    if j <= 0 or j >= columns:
        return edge + side * slope * max(level - t[BED_Y, 0 if j <= 0 else columns - 1], 0.0)
    x, y = _panel(t, j)
    past = side * slope
    w = _rising_root(
        x[0] - edge - past * (level - y[0]), x[1] - edge - past * (level - y[1]), x[2] - edge - past * (level - y[2])
    )
    return edge + past * max(level - on_parabola(y[0], y[1], y[2], w)[0], 0.0)


@inline
def _stress(f: Footprint, x: Pack, z: Pack) -> Pack:
    a = x - f.start
    b = x - f.stop
    length = f.stop - f.start
    if length < _LINE_LOAD * (f.right - f.left):
        square = 0.25 * (a + b) * (a + b) + z * z
        return z * z * z / (square * square)
    across, along = a * b + z * z, length * z
    return angle_of(across, along) + along * (z * z - a * b) / (across * across + along * along)


@inline
def _plus_nodes(share: Share, f: Footprint, level: float, x: Curve, y: Curve, w: Pack, weights: Pack) -> Share:
    at, run = on_parabola(x[0], x[1], x[2], w)
    height = on_parabola(y[0], y[1], y[2], w)[0]
    parts = weights * run
    if f.boussinesq:
        parts *= _stress(f, at, maximum(level - height, _LEAST_COVER * (f.right - f.left)))
    return Share(share.part + total(parts), share.times_x + total(parts * at), share.times_y + total(parts * height))


@kernel
def _share_of(f: Footprint, level: float, x: Curve, y: Curve) -> Share:
    """A stress that varies as fast as the bed is near the road is summed in pieces."""
    first = _rising_root(x[0] - f.left, x[1] - f.left, x[2] - f.left)
    last = _rising_root(x[0] - f.right, x[1] - f.right, x[2] - f.right)
    pieces = 1
    if f.boussinesq:
        least = _LEAST_COVER * (f.right - f.left)
        reach = (last - first) * (x[2] - x[0] + abs(y[2] - y[0]))
        pieces = int(min(3.0 * reach / max(level - max(y[0], y[2]), least), _MOST_PIECES)) + 1
    step = max(last - first, 0.0) / pieces
    places, weights = step * pack(*_PLACES), step * pack(*_WEIGHTS)
    share = _plus_nodes(_NO_SHARE, f, level, x, y, first + places, weights) if pieces % 2 else _NO_SHARE
    for piece in range(pieces % 2, pieces, 2):
        w = first + step * piece + joined(places, step + places)
        share = _plus_nodes(share, f, level, x, y, w, joined(weights, weights))
    return share


@inline
def _part_on_the_ground(f: Footprint, level: float, y: float, start: float, stop: float) -> float:
    if not start < stop:
        return 0.0
    return _share_of(f, level, (start, 0.5 * (start + stop), stop), (y, y, y)).part


@inline
def _add_share(t: Table, row: int, j: int, share: Share, vertical: float, horizontal: float) -> None:
    t[row, j] += vertical * share.times_x + horizontal * share.times_y
    t[row + 1, j] += vertical * share.part
    t[row + 2, j] += horizontal * share.part


@inline
def _land_on_a_point(
    t: Table, columns: int, row: int, x: float, vertical: float, horizontal: float, near: float
) -> None:
    """A section that has two columns has the load between them. One on either end of the bed is on the ring."""
    j = column_beyond(t, columns, x - near)
    if j == columns or x < t[BED_X, 0] - near:
        return
    height = t[BED_Y, j]
    if t[BED_X, j] > x + near:
        xs, ys = _panel(t, j)
        height = on_parabola(ys[0], ys[1], ys[2], _rising_root(xs[0] - x, xs[1] - x, xs[2] - x))[0]
    elif j + 1 < columns and int(t[ROLE, j + 1]) & JUMP and t[BED_X, j + 1] <= x + near:
        j += 1
    _add_share(t, row, max(j, 1), Share(1.0, x, height), vertical, horizontal)


@apart
def land(t: Table, bed: Bed, row: int, f: Footprint, vertical: float, horizontal: float, span: float) -> None:
    """Add a whole load to the panels' shares, from `row` on. The rows of the nodes are overwritten."""
    columns = bed.columns
    level = bed.road.level
    if f.right - f.left <= AT_A_POINT * span:
        _land_on_a_point(t, columns, row, 0.5 * (f.left + f.right), vertical, horizontal, AT_A_POINT * span)
        return
    first = max(column_beyond(t, columns, f.left), 1)
    stop = min(column_beyond(t, columns, f.right) + 1, columns)
    whole = _part_on_the_ground(f, level, t[BED_Y, 0], f.left, min(f.right, t[BED_X, 0]))
    whole += _part_on_the_ground(f, level, t[BED_Y, columns - 1], max(f.left, t[BED_X, columns - 1]), f.right)
    for j in range(first, stop):
        x, y = _panel(t, j)
        t[NODE_DX, j], t[NODE_X, j], t[NODE_Y, j] = _share_of(f, level, x, y)
        whole += t[NODE_DX, j]
    for j in range(first, stop):
        _add_share(t, row, j, Share(t[NODE_DX, j], t[NODE_X, j], t[NODE_Y, j]), vertical / whole, horizontal / whole)


@inline
def even_footprint(start: float, stop: float) -> Footprint:
    return Footprint(start, stop, start, stop, boussinesq=False)
