"""The forces in the joints of a bridge of blocks, from its unknowns.

A push P at the height h adds P to the thrust X₂, and P·h to the moment X₀, of every joint to its right in its chain.
"""

from ...core.jit import Table, apart, inline
from ...core.packmath import broadcast_wide
from ...core.simd import WIDE, Pack, fetch, last, running_sum, store, wide
from ...geometry.table import COS, DEAD_AXIAL, DEAD_MOMENT, DEAD_SHEAR, SIN, X, Y, pad
from .tables import (
    DEAD,
    FAR_MOMENT,
    FAR_PUSH,
    HEIGHT,
    LIVE,
    NEAR,
    VALUE,
    Blocks,
    redundant,
    spare_joints_of,
)
from .window import chains_in_window, joints_within_reach, rings_in_window, struts_near


@inline
def _gather_far_ends(b: Blocks) -> None:
    u = b.unknowns
    first, stop = joints_within_reach(b)
    for j in range(first, stop, WIDE):
        store(u, FAR_PUSH, j, broadcast_wide(0.0))
        store(u, FAR_MOMENT, j, broadcast_wide(0.0))
    for place in struts_near(b, b.window.reach):
        push, far, height = u[VALUE, b.struts[place].unknown], b.struts[place].far, b.struts[place].height
        u[FAR_PUSH, far] -= push
        u[FAR_MOMENT, far] -= push * height
    for chain in rings_in_window(b):
        for k in spare_joints_of(b, chain):
            if u[NEAR, k] != k:
                for j, sense in ((k, -1.0), (int(u[NEAR, k]), 1.0)):
                    u[FAR_PUSH, j] += sense * u[VALUE, k]
                    u[FAR_MOMENT, j] += sense * u[VALUE, k] * u[HEIGHT, k]


@inline
def _applied(loads: Table, part: int, j: int, dead: float, live: float) -> Pack:
    return dead * fetch(loads, DEAD + part, wide(j)) + live * fetch(loads, LIVE + part, wide(j))


@apart
def find_forces(b: Blocks, span: float, dead: float, live: float) -> None:
    """In every joint of the window, from the values of the unknowns."""
    t = b.sections
    u = b.unknowns
    loads = b.loads
    per_span = 1.0 / span
    if b.extent.struts:
        _gather_far_ends(b)
    for chain in chains_in_window(b):
        k = redundant(b, chain)
        stop = b.chains[chain].stop
        moment = broadcast_wide(u[VALUE, k])
        reaction = u[VALUE, k + 1] * per_span
        thrust = broadcast_wide(u[VALUE, k + 2] * per_span)
        for j in range(b.chains[chain].first, stop, WIDE):
            pushes, cosine, sine = fetch(u, VALUE, wide(j)), fetch(t, COS, wide(j)), fetch(t, SIN, wide(j))
            moment = last(moment) + running_sum(pushes * fetch(u, HEIGHT, wide(j)) + fetch(u, FAR_MOMENT, wide(j)))
            thrust = last(thrust) + running_sum(pushes + fetch(u, FAR_PUSH, wide(j))) * per_span
            bending = moment + reaction * fetch(t, X, wide(j)) - thrust * fetch(t, Y, wide(j))
            store(t, DEAD_MOMENT, j, _applied(loads, 0, j, dead, live) + bending)
            store(t, DEAD_AXIAL, j, _applied(loads, 1, j, dead, live) - reaction * sine - thrust * cosine)
            store(t, DEAD_SHEAR, j, _applied(loads, 2, j, dead, live) + reaction * cosine - thrust * sine)
        pitch = b.chains[chain + 1].origin - b.chains[chain].origin
        for j in range(b.chains[chain].pier, stop):
            next_reaction, next_thrust = u[VALUE, k + 4] * per_span, u[VALUE, k + 5] * per_span
            t[DEAD_MOMENT, j] -= u[VALUE, k + 3] + next_reaction * (t[X, j] - pitch) - next_thrust * t[Y, j]
            t[DEAD_AXIAL, j] -= next_reaction
            t[DEAD_SHEAR, j] -= next_thrust
    for row in range(DEAD_MOMENT, DEAD_MOMENT + 3):
        pad(t, row, b.window.stop_joint)
