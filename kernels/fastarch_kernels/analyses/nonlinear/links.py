"""Cut an arch into the nodes and the links of a chain."""

import math
from typing import NamedTuple

from ...core.jit import Table, apart, inline
from ...core.native import NATIVE, broadcast_native
from ...core.simd import store
from ...geometry import table
from ...geometry.chain import (
    CHAIN_ROWS,
    CHORD_X,
    CHORD_Y,
    COS,
    DEAD_COUPLE,
    DEAD_X,
    FRACTION,
    LENGTH,
    LIVE_COUPLE,
    LIVE_X,
    PER_LENGTH,
    SIN,
    X,
    Y,
)
from ...geometry.supports import Releases
from ...geometry.table import CROWN_HINGE, JUMP, ROLE, Frame
from ...statics import horizontal_load

_CLOSEST = 1e-6  # of the span: two sections that are nearer count as one
_GRADES = 3  # times that the link beside a fixed support is halved


class Chain(NamedTuple):
    nodes: int
    crown: int  # a node at midspan
    length: float  # of the axis


class _Ends(NamedTuple):
    """The innermost of the columns that coincide at each support, and whether a point load stands among those."""

    first: int
    final: int
    is_left_loaded: bool
    is_right_loaded: bool


@inline
def _between(t: Table, row: int, j: int, other: int, share: float) -> float:
    return t[row, j] + share * (t[row, other] - t[row, j]) if share else t[row, j]


@inline
def _put_load(c: Table, target: int, k: int, t: Table, source: int, j: int, other: int, share: float) -> None:
    """For now the couple holds the free moment."""
    axial, shear = _between(t, source + 1, j, other, share), _between(t, source + 2, j, other, share)
    cosine, sine = c[COS, k], c[SIN, k]
    c[target, k] = axial * cosine + shear * sine
    c[target + 1, k] = axial * sine - shear * cosine
    c[target + 2, k] = _between(t, source, j, other, share)


@inline
def _put_node(c: Table, k: int, t: Table, j: int, other: int, share: float) -> None:
    """A share of the way from column j to another."""
    c[X, k], c[Y, k] = _between(t, table.X, j, other, share), _between(t, table.Y, j, other, share)
    c[COS, k], c[SIN, k] = _between(t, table.COS, j, other, share), _between(t, table.SIN, j, other, share)
    c[FRACTION, k] = _between(t, table.FRACTION, j, other, share)
    c[PER_LENGTH, k] = 1.0
    _put_load(c, DEAD_X, k, t, table.DEAD_MOMENT, j, other, share)
    _put_load(c, LIVE_X, k, t, table.LIVE_MOMENT, j, other, share)


@inline
def _coincide(t: Table, j: int, other: int, span: float) -> bool:
    return abs(t[table.X, j] - t[table.X, other]) + abs(t[table.Y, j] - t[table.Y, other]) < _CLOSEST * span


@inline
def _is_twin(t: Table, j: int, span: float) -> bool:
    """Whether a plain column all but coincides with a neighbour."""
    special = int(t[ROLE, j]) & (JUMP | CROWN_HINGE) or int(t[ROLE, j + 1]) & JUMP
    return not special and (_coincide(t, j, j - 1, span) or _coincide(t, j, j + 1, span))


@inline
def _find_ends(t: Table, frame: Frame) -> _Ends:
    first, final = 0, frame.columns - 1
    left_roles = right_roles = 0
    while _coincide(t, first + 1, 0, frame.span):
        first += 1
        left_roles |= int(t[ROLE, first])
    while _coincide(t, final - 1, frame.columns - 1, frame.span):
        right_roles |= int(t[ROLE, final])
        final -= 1
    return _Ends(first, final, left_roles & JUMP != 0, right_roles & JUMP != 0)


@inline
def _place_nodes(releases: Releases, t: Table, frame: Frame, ends: _Ends, c: Table) -> int:
    """Curvature peaks sharply at a fixed support, so the nodes crowd toward it. No three nodes coincide.

    A load on the very end is on the arch, as in collapse, so it has a node on each side.
    """
    left, crown, right, _ = releases
    first, final, is_left_loaded, is_right_loaded = ends
    nodes = 0
    if is_left_loaded:
        _put_node(c, 0, t, 0, 0, 0.0)
        nodes += 1
    for j in range(first, final + 1):
        if j == final and not right:
            for grade in range(1, _GRADES + 1):
                _put_node(c, nodes, t, j, j - 1, 0.5**grade)
                nodes += 1
        hinged = crown and j == frame.crown
        if j in (first, final) or not (_is_twin(t, j, frame.span) or (hinged and int(t[ROLE, j]) & JUMP)):
            _put_node(c, nodes, t, j, j, 0.0)
            nodes += 1
        if j == first and not left:
            for grade in range(_GRADES, 0, -1):
                _put_node(c, nodes, t, j, j + 1, 0.5**grade)
                nodes += 1
        if hinged:
            _put_node(c, nodes, t, j, j, 0.0)
            _put_node(c, nodes + 1, t, j, j, 0.0)
            c[PER_LENGTH, nodes] = 0.0
            nodes += 2
    if is_right_loaded:
        _put_node(c, nodes, t, frame.columns - 1, frame.columns - 1, 0.0)
        nodes += 1
    return nodes


@inline
def _share_length(c: Table, k: int) -> None:
    """Between a node and the next. One of no length would take any turn as an endless strain."""
    c[LENGTH, k] = c[LENGTH, k + 1] = 0.5 * (c[LENGTH, k] + c[LENGTH, k + 1])
    c[PER_LENGTH, k] = c[PER_LENGTH, k + 1] = 1.0 / c[LENGTH, k]


@inline
def _find_couple(c: Table, row: int, k: int, dx: float, dy: float) -> None:
    """From the free moments at both ends of a link."""
    turning = (c[row, k] + c[row, k - 1]) * dy - (c[row + 1, k] + c[row + 1, k - 1]) * dx
    c[row + 2, k] -= c[row + 2, k - 1] + 0.5 * turning


@apart
def make_chain(releases: Releases, t: Table, frame: Frame, c: Table) -> Chain:
    """From a table that still has all its columns."""
    ends = _find_ends(t, frame)
    nodes = _place_nodes(releases, t, frame, ends, c)
    for row in range(CHAIN_ROWS):
        padding = broadcast_native(c[row, nodes - 1] if row <= SIN else 0.0)
        store(c, row, nodes, padding)
        store(c, row, nodes + NATIVE, padding)
    for row in range(DEAD_X, LIVE_COUPLE + 1):
        c[row - 1, -1] = 0.0  # the first link reads what lies before its row, though it has no length
    c[CHORD_X, 0] = c[CHORD_Y, 0] = length = 0.0
    crown, off_middle = 0, abs(c[FRACTION, 0] - 0.5)
    for k in range(nodes - 1, 0, -1):
        dx, dy = c[X, k] - c[X, k - 1], c[Y, k] - c[Y, k - 1]
        c[CHORD_X, k] = dx
        c[CHORD_Y, k] = dy
        c[LENGTH, k] = math.sqrt(dx * dx + dy * dy)
        _find_couple(c, DEAD_X, k, dx, dy)
        _find_couple(c, LIVE_X, k, dx, dy)
        if abs(c[FRACTION, k] - 0.5) < off_middle:
            crown, off_middle = k, abs(c[FRACTION, k] - 0.5)
    c[DEAD_COUPLE, 0] = c[LIVE_COUPLE, 0] = c[LENGTH, 0] = 0.0
    for k in range(nodes):
        own = max(0.5 * (c[LENGTH, k] + c[LENGTH, k + 1]), 0.1 * _CLOSEST * frame.span)
        c[LENGTH, k] = own * c[PER_LENGTH, k]
        c[PER_LENGTH, k] = c[PER_LENGTH, k] / own
        length += own
    if ends.is_left_loaded:
        _share_length(c, 0)
    if ends.is_right_loaded:
        _share_length(c, nodes - 2)
    if releases.roller:  # the left support takes all the horizontal load
        dead = horizontal_load(t, frame.columns - 1, 1.0, 0.0)
        live = horizontal_load(t, frame.columns - 1, 0.0, 1.0)
        for k in range(nodes):
            c[DEAD_X, k] += dead
            c[LIVE_X, k] += live
    return Chain(nodes, crown, length)


def nodes_bound(columns: int) -> int:
    return columns + 2 * _GRADES + 3 * NATIVE
