"""How fast the sums WEIGHT, WEIGHT_X and SWAY_Y grow with the parameter u of the axis.

With the unit weight γ, the speed σ = ds/du and the turn τ = y′x″ − x′y″, a slice weighs γ·A·σ. Its outside is longer
than its inside, which moves its centroid out along the normal and adds γ·I·τ/σ³·(−y′, x′) to its first moments.
"""

from typing import NamedTuple

from ...core.jit import Table, inline
from ...core.packmath import broadcast_wide
from ...core.simd import Pack, alike, last, running_sum, sqrt, store
from ...core.variant import Variant
from ...geometry.axis import Point
from ...geometry.gross import Outline, outline_of, properties
from ...geometry.laws import NO_LAW, Law, is_zero, parabola_at, scaled, sway_of
from ...geometry.table import COS, FRACTION, SIN, U, X, Y

Sums = tuple[Pack, Pack, Pack]


class Node(NamedTuple):
    x: Pack
    y: Pack
    dx: Pack
    dy: Pack
    turn: Pack


class Speed(NamedTuple):
    """σ, and 1/σ²: the root and the division then do not wait for each other."""

    value: Pack
    per_square: Pack


class Matter(NamedTuple):
    """What is integrated along the axis."""

    outline: Outline  # times the unit weight
    seismic: float
    sway: Law
    sways: bool
    per_span: float


@inline
def matter_of(v: Variant) -> Matter:
    """A section that is only stated is a line, and may have no area if it has no weight."""
    own = outline_of(v)
    weight = v.section.unit_weight
    sway = sway_of(v)
    first, second = own.depth, own.slab
    if own.stated:
        first = scaled(own.depth, weight) if weight else NO_LAW
        second = NO_LAW
    outline = Outline(own.stated, own.tee and weight > 0.0, weight * own.width, weight * own.web, first, second)
    return Matter(outline, v.loads.seismic, sway, v.loads.seismic != 0.0 or not is_zero(sway), 1.0 / v.arch.span)


@inline
def node_of(p: Point) -> Node:
    return Node(p.x, p.y, p.dx, p.dy, p.dy * p.ddx - p.dx * p.ddy)


@inline
def speed_at(p: Node) -> Speed:
    square = p.dx * p.dx + p.dy * p.dy
    return Speed(sqrt(square), 1.0 / square)


@inline
def even_speed(value: float) -> Speed:
    return Speed(broadcast_wide(value), broadcast_wide(1.0 / (value * value)))


@inline
def slowness_of(speed: Speed) -> Pack:
    return speed.value * speed.per_square


@inline
def rates_with(m: Matter, p: Node, speed: Speed, depth: Pack, slab: Pack) -> Sums:
    """From the values of the outline's two laws."""
    s = p.x * m.per_span
    area, inertia, _, _ = properties(m.outline, depth, slab)
    skew = (inertia * p.turn) * (speed.per_square * speed.per_square)
    weight, times_x = speed.value * area, speed.value * (area * p.x - skew * p.dy)
    if not m.sways:
        return weight, times_x, alike(s, 0.0)
    sway = m.seismic * speed.value * (area * p.y + skew * p.dx) + parabola_at(m.sway, s) * p.dx * p.y
    return weight, times_x, sway


@inline
def rates_at(m: Matter, p: Node, speed: Speed) -> Sums:
    """Of an outline whose laws have no points."""
    s = p.x * m.per_span
    return rates_with(m, p, speed, parabola_at(m.outline.depth, s), parabola_at(m.outline.slab, s))


@inline
def is_uniform(m: Matter) -> bool:
    """The same all along, and with no sway."""
    depth, slab = m.outline.depth, m.outline.slab
    return not (m.sways or depth.linear or depth.square or slab.linear or slab.square)


@inline
def plus(sums: Sums, share: Pack, rates: Sums) -> Sums:
    return sums[0] + share * rates[0], sums[1] + share * rates[1], sums[2] + share * rates[2]


@inline
def no_sums() -> Sums:
    return broadcast_wide(0.0), broadcast_wide(0.0), broadcast_wide(0.0)


@inline
def store_sums(t: Table, row: int, j: int, sums: Sums) -> None:
    store(t, row, j, sums[0])
    store(t, row + 1, j, sums[1])
    store(t, row + 2, j, sums[2])


@inline
def carry_on(t: Table, row: int, j: int, before: Sums, shares: Sums, sways: bool) -> Sums:
    """Store the running sums of eight more panels."""
    sums = (
        last(before[0]) + running_sum(shares[0]),
        last(before[1]) + running_sum(shares[1]),
        last(before[2]) + running_sum(shares[2]) if sways else before[2],
    )
    store_sums(t, row, j, sums)
    return sums


@inline
def store_section(t: Table, j: int, u: Pack, p: Node, speed: Speed, per_span: float) -> None:
    slowness = slowness_of(speed)
    store(t, U, j, u)
    store(t, X, j, p.x)
    store(t, Y, j, p.y)
    store(t, FRACTION, j, p.x * per_span)
    store(t, COS, j, p.dx * slowness)
    store(t, SIN, j, p.dy * slowness)
