"""The fill's resistance, as level layers that are cut at the heights of the ends of the blocks' extrados.

A layer is a strut. It pushes on the masonry at both of its ends with one force, from 0 up to P = m·K·γ·b·∫z dy, at the
centroid of that pressure. Here z is the cover, m the mobilised share, and K = tan²(45° + φ/2). Only a layer that leaves
the bridge has one end alone, as the embankment holds the other.

Each layer reaches the top of the block at one of its ends, and no two reach the same top. That is its *own* block,
whose unknown it takes. The other end is its *far* one.
"""

import math

from ...core.jit import inline, kernel
from ...core.simd import NARROW, ramp, store
from ...core.variant import Variant
from ...geometry.measure import fill_weight
from ...geometry.table import BED_Y
from .tables import EMBANKMENT, FAR, FAR_MOMENT, FAR_PUSH, HEIGHT, HIGH, LOW, NEAR, WAITING, Blocks

_SAME_HEIGHT = 1e-12  # of the span: equal rings differ by rounding, which must leave no layer of its own


@inline
def _passive_gradient(v: Variant) -> float:
    """m·K·γ·b."""
    if not v.fill.friction_angle >= 0.0:
        return 0.0
    return v.fill.mobilisation * math.tan(math.radians(45.0 + 0.5 * v.fill.friction_angle)) ** 2 * fill_weight(v)


@inline
def _put_layer(v: Variant, b: Blocks, own: int, far: int, sense: float, bottom: float, top: float) -> None:
    """`sense` is 1 if it pushes its own block to the right."""
    u = b.unknowns
    road = b.extent.road_level
    span = v.arch.span
    deep, shallow = max(road - bottom, 0.0), max(road - top, 0.0)
    push = sense * 0.5 * _passive_gradient(v) * (deep - shallow) * (deep + shallow) * span
    if push:
        u[LOW, own] = min(push, 0.0)
        u[HIGH, own] = max(push, 0.0)
        u[FAR, own] = far
        u[HEIGHT, own] = (road - (2.0 / 3.0) * (deep + shallow - deep * shallow / (deep + shallow))) / span
        b.extent.struts += far != EMBANKMENT


@inline
def _fill_valley(v: Variant, b: Blocks, rising: int, waiting: int) -> int:
    """The layers that end on a block whose extrados rises. Returns how many falling blocks still wait."""
    heights = b.sections[BED_Y]
    same = _SAME_HEIGHT * v.arch.span
    bottom, top = heights[rising - 1], heights[rising]
    while waiting and bottom < top - same:
        falling = int(b.unknowns[WAITING, waiting - 1])
        if heights[falling - 1] > top + same:
            _put_layer(v, b, rising, falling, 1.0, bottom, top)
            return waiting
        _put_layer(v, b, falling, rising, -1.0, bottom, heights[falling - 1])
        bottom = heights[falling - 1]
        waiting -= 1
    if bottom < top - same:
        _put_layer(v, b, rising, EMBANKMENT, 1.0, bottom, top)
    return waiting


@kernel
def cut_layers(v: Variant, b: Blocks) -> None:
    """From left to right: a block whose extrados falls waits until blocks that rise have filled up to its top."""
    u = b.unknowns
    heights = b.sections[BED_Y]
    joints = b.extent.joints
    for j in range(0, joints + NARROW, NARROW):
        for row in (LOW, HIGH, HEIGHT, FAR_PUSH, FAR_MOMENT):
            store(u, row, j, 0.0)
        store(u, FAR, j, EMBANKMENT)
        store(u, NEAR, j, ramp(j))
    b.extent.struts = waiting = 0
    for j in range(1, joints):
        if heights[j] < heights[j - 1] - _SAME_HEIGHT * v.arch.span:
            u[WAITING, waiting] = j
            waiting += 1
        else:
            waiting = _fill_valley(v, b, j, waiting)
    bottom = heights[joints - 1]
    for place in range(waiting - 1, -1, -1):
        falling = int(u[WAITING, place])
        _put_layer(v, b, falling, EMBANKMENT, -1.0, bottom, heights[falling - 1])
        bottom = heights[falling - 1]
