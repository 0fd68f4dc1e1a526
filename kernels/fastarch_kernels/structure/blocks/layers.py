"""The fill's resistance, as level layers that are cut at the heights of the ends of the blocks' extrados.

A layer is a strut. It pushes on the masonry at both of its ends with one force, from 0 up to P = m·K·∫w dy, at the
centroid of that pressure. Here w is the weight of all that lies above its weaker end, m the mobilised share, and
K = tan²(45° + φ/2). In backing, the pressure is its strength. Only a layer that leaves the bridge has one end alone,
as the embankment holds the other.

Each layer reaches the top of the block at one of its ends, and no two reach the same top. That is its *own* block,
whose unknown it takes. The other end is its *far* one. Where the top of the backing cuts a layer in two, the lower
part takes the unknown of a spare joint.
"""

import math

from ...core.jit import Table, inline, kernel
from ...core.packmath import GAUSS_PLACES, GAUSS_WEIGHTS
from ...core.simd import NARROW, Pack, broadcast, minimum, pack, ramp, store, total
from ...core.variant import Variant
from ...geometry.cover import confining_weight, has_backing, road_at
from ...geometry.laws import is_given
from ...geometry.measure import fill_width
from ...geometry.piers import own_or
from ...geometry.table import BED_X, BED_Y
from ...sections.masonry import least_of
from .tables import EMBANKMENT, FAR, FAR_MOMENT, FAR_PUSH, HEIGHT, HIGH, LOW, NEAR, WAITING, Blocks, unlimited_force

SPARE_JOINTS = 2  # of a ring with backing, after its first
_SAME_HEIGHT = 1e-12  # of the span: equal rings differ by rounding, which must leave no layer of its own


@inline
def _passive_share(v: Variant) -> float:
    """m·K."""
    if not v.fill.friction_angle >= 0.0:
        return 0.0
    return v.fill.mobilisation * math.tan(math.radians(45.0 + 0.5 * v.fill.friction_angle)) ** 2


@inline
def _x_at(t: Table, j: int, y: Pack) -> Pack:
    """On the extrados of the block that ends at joint j. A pier's joints stand for its skewback's right side."""
    return t[BED_X, j - 1] + (y - t[BED_Y, j - 1]) * ((t[BED_X, j] - t[BED_X, j - 1]) / (t[BED_Y, j] - t[BED_Y, j - 1]))


@inline
def _passive_push(v: Variant, b: Blocks, own: int, far: int, bottom: float, top: float) -> tuple[float, float]:
    """With its height."""
    y = bottom + (top - bottom) * pack(*GAUSS_PLACES)
    road = broadcast(b.extent.road_level)
    if is_given(v.fill.road):
        road = road_at(v, b.points, 0.0, _x_at(b.sections, own, y))
        road = road if far == EMBANKMENT else minimum(road, road_at(v, b.points, 0.0, _x_at(b.sections, far, y)))
    weights = confining_weight(v, road, y) * pack(*GAUSS_WEIGHTS)
    return b.extent.passive_share * (top - bottom) * total(weights), total(weights * y) / total(weights)


@inline
def _backing_push(v: Variant, b: Blocks, depth: float) -> float:
    strength = own_or(v.fill.backing_strength, least_of(v.section.compressive_strength, b.points, math.inf))
    return strength * fill_width(v) * depth if strength < math.inf else unlimited_force(v, b) / v.arch.span


@inline
def _spare_joint(b: Blocks, own: int) -> int:
    """Of its chain; or itself, if a bed that rises and falls again has used them up."""
    chain = 1
    while b.chains[chain].stop <= own:
        chain += 1
    for k in range(b.chains[chain].first + 1, b.chains[chain].first + 1 + SPARE_JOINTS):
        if b.unknowns[LOW, k] == b.unknowns[HIGH, k]:
            return k
    return own


@inline
def _put_push(v: Variant, b: Blocks, k: int, own: int, far: int, push: float, height: float) -> None:
    u = b.unknowns
    if push and not v.run.without_pushes:
        u[LOW, k], u[HIGH, k] = min(push, 0.0) * v.arch.span, max(push, 0.0) * v.arch.span
        u[NEAR, k], u[FAR, k], u[HEIGHT, k] = own, far, height / v.arch.span
        b.extent.struts += far != EMBANKMENT or k != own


@kernel
def _put_layer(v: Variant, b: Blocks, own: int, far: int, sense: float, bottom: float, top: float) -> None:
    """`sense` is 1 if it pushes its own block to the right."""
    same = _SAME_HEIGHT * v.arch.span
    backed = min(max(v.fill.backing, bottom), top) if has_backing(v) else bottom
    k = own
    if top > backed + same or backed == bottom:
        push, height = _passive_push(v, b, own, far, backed, top)
        _put_push(v, b, own, own, far, sense * push, height)
        k = _spare_joint(b, own) if push and backed > bottom + same else own
    if backed > bottom + same:
        _put_push(v, b, k, own, far, sense * _backing_push(v, b, backed - bottom), 0.5 * (bottom + backed))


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
    b.extent.passive_share = _passive_share(v)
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
