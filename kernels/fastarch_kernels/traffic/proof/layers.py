"""The layers of fill beside the part of a ring that stands still at collapse.

The search leaves their pushes wherever they happen to be, and a proof may need others. A change goes straight to the
nearer support, and so leaves the hinges alone.
"""

from ...core.jit import Table, generic, implements, inline
from ...core.simd import Pack, element
from ...core.variant import Variant
from ...geometry.supports import is_fixed, releases_of
from ...statics import State, added, self_stress
from ...structure.blocks.tables import EMBANKMENT, FAR, HEIGHT, HIGH, LOW, NEAR, VALUE, Blocks
from ...structure.members import Structure
from .tables import PUSH_CHANGE, PUSH_FIRST, PUSH_HEIGHT, PUSH_HIGH, PUSH_LOW, PUSH_STOP


@generic
def list_idle_layers(structure: Structure, v: Variant, p: Table, moving: tuple[int, int]) -> int:
    """Those beyond these two sections, with the room that the present state leaves them. Returns their count."""
    return 0


@implements(list_idle_layers, Blocks)
def _list_idle_layers(b: Blocks, v: Variant, p: Table, moving: tuple[int, int]) -> int:
    u = b.unknowns
    span = v.arch.span
    count = 0
    for j in range(b.extent.joints):
        is_left = j <= moving[0]
        is_plain = u[FAR, j] == EMBANKMENT and u[NEAR, j] == j and u[LOW, j] < u[HIGH, j]
        if is_plain and (is_left or j > moving[1]) and is_fixed(releases_of(v)):
            down, up = (u[LOW, j] - u[VALUE, j]) / span, (u[HIGH, j] - u[VALUE, j]) / span
            p[PUSH_FIRST, count], p[PUSH_STOP, count] = (0, j) if is_left else (j, b.extent.joints)
            p[PUSH_LOW, count], p[PUSH_HIGH, count] = (-up, -down) if is_left else (down, up)
            p[PUSH_HEIGHT, count] = u[HEIGHT, j] * span
            p[PUSH_CHANGE, count] = 0.0
            count += 1
    return count


@inline
def _is_felt(p: Table, k: int, j: int) -> bool:
    return p[PUSH_FIRST, k] <= j < p[PUSH_STOP, k]


@inline
def with_pushes(p: Table, layers: int, j: int, state: State) -> State:
    """What to read section j with."""
    for k in range(layers):
        if _is_felt(p, k, j):
            state = added(state, self_stress(p[PUSH_CHANGE, k] * p[PUSH_HEIGHT, k], 0.0, p[PUSH_CHANGE, k]))
    return state


@inline
def _room_to_relieve(p: Table, k: int, j: int, rates: Pack) -> tuple[float, float]:
    """How a limit of section j grows with the push of layer k, and how far that can go against it."""
    rate = (element(rates, 0) * p[PUSH_HEIGHT, k] + element(rates, 2)) * _is_felt(p, k, j)
    return rate, p[PUSH_LOW if rate > 0.0 else PUSH_HIGH, k] - p[PUSH_CHANGE, k] if rate else 0.0


@inline
def relieve_by_pushes(p: Table, layers: int, j: int, rates: Pack, wanted: float) -> float:
    """Each layer goes the same share of its way. Returns how much that takes off the limit."""
    most = 0.0
    for k in range(layers):
        rate, room = _room_to_relieve(p, k, j, rates)
        most -= rate * room
    if not most > 0.0:
        return 0.0
    for k in range(layers):
        p[PUSH_CHANGE, k] += min(wanted / most, 1.0) * _room_to_relieve(p, k, j, rates)[1]
    return min(wanted, most)
