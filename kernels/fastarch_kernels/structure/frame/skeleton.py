"""A frame as nodes that move: their degrees of freedom, and the stiffness of its bars and supports.

The nodes of the arch come first, and then those of the deck. They are numbered together from left to right, which keeps
the matrix narrow; a tie or a sloping post makes only its own rows long.
"""

import math
from typing import NamedTuple

from ...core.jit import Array, Table, apart, inline
from ...core.variant import RIGID_ENDS, Variant
from .skyline import add_entry
from .supports import support_movement, support_springs
from .tables import DECK, Bar, count_of_bars, is_joined, member_of_end

# Columns of a table of nodes. FIRST_DOF is the movement along x, and that along y is the next. START_DOF is the
# rotation at the start of what ends at the node.
NODE_U, NODE_X, NODE_Y, FIRST_DOF, TURN_DOF, START_DOF, NODE_COLUMNS = range(7)
SUPPORTS = 9  # three at each springing, and three in the bearings
_HELD = 1e60  # the stiffness of a rigid support
_SHORTEST_BAR = 0.01  # of the span: the length over which a post of no length is strained


class Skeleton(NamedTuple):
    nodes: Table
    bar_nodes: Array  # for each bar: the rows of its start and its stop
    ends: Array  # of the rows of its matrix


class Nodes(NamedTuple):
    arch: int
    whole: int


@inline
def _number(v: Variant, nodes: Table, count: Nodes, crown: int) -> int:
    size = on_arch = 0
    on_deck = count.arch
    for _ in range(count.whole):
        is_next = on_deck >= count.whole - 1 or on_arch == 0 or nodes[on_arch, NODE_X] <= nodes[on_deck, NODE_X]
        is_of_arch = on_arch < count.arch and is_next
        k = on_arch if is_of_arch else on_deck
        on_arch, on_deck = on_arch + is_of_arch, on_deck + (not is_of_arch)
        springing = 0 if k == count.arch else count.arch - 1
        if is_joined(v) and k in (count.arch, count.whole - 1):
            nodes[k, FIRST_DOF] = nodes[springing, FIRST_DOF]
            nodes[k, TURN_DOF] = nodes[springing, TURN_DOF] if v.deck.ends == RIGID_ENDS else size
            size += v.deck.ends != RIGID_ENDS
        else:
            nodes[k, FIRST_DOF], nodes[k, TURN_DOF] = size, size + 2
            size += 3
        nodes[k + 1, START_DOF] = size if k == crown else nodes[k, TURN_DOF]
        size += k == crown
    return size


@inline
def _nearest(nodes: Table, low: int, high: int, u: float) -> int:
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if nodes[middle, NODE_U] <= u else (low, middle)
    return low if u - nodes[low, NODE_U] <= nodes[high, NODE_U] - u else high


@inline
def dofs_between(nodes: Table, k: int) -> tuple[int, int, int, int, int, int]:
    """Of what runs from node k − 1 to node k."""
    start, stop = int(nodes[k - 1, FIRST_DOF]), int(nodes[k, FIRST_DOF])
    return start, start + 1, int(nodes[k, START_DOF]), stop, stop + 1, int(nodes[k, TURN_DOF])


@inline
def dofs_of_bar(s: Skeleton, k: int) -> tuple[int, int, int, int]:
    start, stop = int(s.nodes[s.bar_nodes[k, 0], FIRST_DOF]), int(s.nodes[s.bar_nodes[k, 1], FIRST_DOF])
    return start, start + 1, stop, stop + 1


@inline
def _couple(ends: Array, dofs: tuple[int, ...]) -> None:
    for i in dofs:
        ends[i + 1] = max(ends[i + 1], i + 1 - min(dofs))


@apart
def join_nodes(v: Variant, bars: list[Bar], s: Skeleton, count: Nodes, crown: int) -> int:
    """Returns the count of degrees of freedom. `crown` is the node with a hinge, or −1."""
    size = _number(v, s.nodes, count, crown)
    for i in range(size + 1):
        s.ends[i] = 0
    for k in range(1, count.whole):
        if k != count.arch:
            _couple(s.ends, dofs_between(s.nodes, k))
    for k in range(count_of_bars(v)):
        for end in range(2):
            first, stop = (count.arch, count.whole) if member_of_end(bars[k], end) == DECK else (0, count.arch)
            s.bar_nodes[k, end] = _nearest(s.nodes, first, stop - 1, bars[k].u[end])
        _couple(s.ends, dofs_of_bar(s, k))
    for i in range(size):
        s.ends[i + 1] += s.ends[i]
    return size


@inline
def support_number(v: Variant, nodes: Table, count: Nodes, number: int) -> tuple[int, float, float]:
    """Its degree of freedom, its stiffness, and how far its base moves."""
    side, part = divmod(number, 3)
    if side == 2:
        k = count.whole - 1 if part == 2 else min(count.arch, count.whole - 1)
        return int(nodes[k, FIRST_DOF]) + (part > 0), _HELD * (count.whole > count.arch and not is_joined(v)), 0.0
    k = side * (count.arch - 1)
    sliding, turning = support_springs(v, side)
    if part == 2:
        return int(nodes[k, TURN_DOF]), min(turning, _HELD), 0.0
    stiffness = _HELD if part else min(sliding, _HELD)
    return int(nodes[k, FIRST_DOF]) + part, stiffness, 0.0 if part else support_movement(v, side)


@inline
def strained_length(v: Variant, bar: Bar) -> float:
    return bar.length if bar.length else _SHORTEST_BAR * v.arch.span


@inline
def stiffness_of(bar: Bar, rigid: float) -> float:
    return bar.stiffness if bar.stiffness < math.inf else rigid


@inline
def add_bar(matrix: Array, s: Skeleton, k: int, cos: float, sin: float, along: float, across: float) -> None:
    """With its stiffness along itself, and that which its force gives it across."""
    dofs = dofs_of_bar(s, k)
    stretch, sway = (-cos, -sin, cos, sin), (sin, -cos, -sin, cos)
    for i in range(4):
        for j in range(4):
            add_entry(matrix, s.ends, dofs[i], dofs[j], along * stretch[i] * stretch[j] + across * sway[i] * sway[j])
