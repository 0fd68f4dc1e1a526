"""The ultimate planes of strain (EN 1992-1-1, figure 6.1), as one family in τ.

From 0 to 1 the plane turns about the deepest bar at its strain limit, from 1 to 2 about the near face at its
crushing strain, and from 2 to 3 about the depth that stays at εc2. It goes from uniform tension to uniform compression.

Uniform compression need not be the greatest: bars that are still elastic at εc2 gain force as the plane tilts toward
them. So the family of the sense with the heavy bars near ends before 3, at the greatest compression, and that of the
other sense goes on past 3 to meet it there, with its curvature reversed. Along each, the compression only grows.
"""

from typing import NamedTuple

from ...core.jit import apart, inline, kernel
from ...core.packmath import TINY, clip
from ...core.simd import Pack, broadcast, exp, greatest, log, maximum, minimum, where
from ...core.variant import Variant
from .materials import Materials, steel_law
from .stresses import (
    Forces,
    Plane,
    Shape,
    bar_count,
    bars,
    concrete_area,
    concrete_forces,
    deepest_bar,
    forces_of,
    turned,
    uniform_forces,
)

FIRST_TAU, LAST_TAU = 1e-13, 3.0 - 1e-13
_LEAST_TILT = 1e-6  # of τ: a strongest plane that is nearer to uniform is that
_BESIDE = 1e-9  # of τ: a step to one side of a corner
_ROUNDING = 1e-14  # of the domain's length, and of τ
_WITHIN_THE_TIPS = 1e-11  # of that length
_SETTLED = 1e-15  # of τ


class Tips(NamedTuple):
    """The domain's ends: the axial force and the moment at the greatest tension and compression, and the latter's τ."""

    low: Pack
    low_moment: Pack
    high: Pack
    high_moment: Pack
    high_tau: Pack


class Target(NamedTuple):
    """axial·N + moment·M = value, to within `tolerance`."""

    axial: Pack
    moment: Pack
    value: Pack
    tolerance: Pack


@inline
def _steel_gain(v: Variant, m: Materials, shape: Shape, pivot: Pack, tilt: Pack) -> Pack:
    """dN/dt of the bars, where the strain at depth y is εc2 + t·εcu2·(pivot − y)/h."""
    gain = broadcast(0.0)
    for index in range(bar_count(v)):
        depth, area = bars(v, shape, index)
        rate = m.crushing_strain * (pivot - depth) / shape.depth
        gain += area * rate * steel_law(m, m.peak_strain + tilt * rate)[1]
    return gain


@inline
def _concrete_loss(v: Variant, m: Materials, shape: Shape, sense: float) -> Pack:
    """L: what the concrete has lost at t = 1, when the neutral axis reaches a face."""
    bare = Shape(
        shape.side, shape.depth, shape.centroid, shape.near_slab, shape.far_slab, broadcast(0.0), broadcast(0.0)
    )
    plane = Plane(broadcast(m.crushing_strain), m.crushing_strain / shape.depth, broadcast(0.0), broadcast(0.0))
    return m.fcd * concrete_area(v, shape) - concrete_forces(v, m, turned(bare, broadcast(sense)), plane).axial


@apart
def _strongest_tau(v: Variant, m: Materials, shape: Shape) -> Pack:
    """With t = |τ − 3|, the concrete loses L·tⁿ, and the bars' gain steps down each time that one yields.

    So N is concave in t, and its top is the furthest that any stretch between two yields still climbs to.
    """
    pivot = shape.depth * (1.0 - m.peak_strain / m.crushing_strain)
    found = broadcast(LAST_TAU)
    for sense in (1.0, -1.0):
        pivot = pivot if sense > 0.0 else shape.depth - pivot
        if greatest(sense * _steel_gain(v, m, shape, pivot, broadcast(sense * _BESIDE))) > 0.0:
            loss = _concrete_loss(v, m, shape, sense)
            tilt = broadcast(0.0)
            for index in range(bar_count(v) + 1):
                end = broadcast(1.0)
                if index < bar_count(v):
                    rate = sense * m.crushing_strain * (pivot - bars(v, shape, index)[0]) / shape.depth
                    end = (m.yield_strain - m.peak_strain) / rate
                    end = where(end > 0.0, minimum(end, 1.0), 1.0)
                gain = sense * _steel_gain(v, m, shape, pivot, sense * (1.0 - _BESIDE) * end)
                level = exp(log(maximum(gain / (m.power * loss), TINY)) / (m.power - 1.0))
                tilt = maximum(tilt, minimum(level, end))
            found = where(tilt > _LEAST_TILT, 3.0 - sense * tilt, found)
    return found


@inline
def tips_of(v: Variant, m: Materials, shape: Shape) -> Tips:
    low, low_moment = uniform_forces(v, shape, 0.0, steel_law(m, broadcast(-v.section.steel_strain_limit))[0])
    high, high_moment = uniform_forces(v, shape, m.fcd, steel_law(m, broadcast(m.peak_strain))[0])
    tau = broadcast(LAST_TAU)
    if m.yield_strain > m.peak_strain or m.hardening_modulus:
        tau = _strongest_tau(v, m, shape)
        tilted = ultimate_forces(v, m, shape, v.section.steel_strain_limit, tau)
        moved = abs(tau - LAST_TAU) > 0.0
        high = where(moved, tilted.axial, high)
        high_moment = where(moved, tilted.moment, high_moment)
    return Tips(low, low_moment, high, high_moment, tau)


@inline
def mirrored_tau(high_tau: Pack, side: Pack) -> Pack:
    """The τ of the greatest compression in either sense, from the sagging one."""
    return where(side > 0.0, high_tau, where(abs(high_tau - LAST_TAU) > 0.0, 6.0 - high_tau, LAST_TAU))


@inline
def at_axial(tips: Tips, axial: Pack) -> Target:
    """Kept a hair inside the tips, where the boundary has a tangent."""
    length = tips.high - tips.low
    inside = clip(axial, tips.low + _WITHIN_THE_TIPS * length, tips.high - _WITHIN_THE_TIPS * length)
    return Target(broadcast(1.0), broadcast(0.0), inside, _ROUNDING * length)


@inline
def plane_at(m: Materials, shape: Shape, deepest: Pack, strain_limit: float, tau: Pack) -> Plane:
    swing = m.crushing_strain + strain_limit
    balanced = deepest * (m.crushing_strain / swing)
    tau = where(abs(tau - 3.0) < _ROUNDING, LAST_TAU, tau)  # a plane with no curvature has no neutral axis
    about_bar = tau < 1.0
    about_face = tau < 2.0
    reach = 1.0 / where(
        about_bar, deepest, where(about_face, balanced + (tau - 1.0) * (shape.depth - balanced), shape.depth)
    )
    curvature = reach * where(about_bar, swing * tau, m.crushing_strain * where(about_face, 1.0, 3.0 - tau))
    turning = where(about_bar, swing, where(about_face, curvature * (balanced - shape.depth), -m.crushing_strain))
    near_rate = where(about_bar, swing, where(about_face, 0.0, m.peak_strain - m.crushing_strain))
    near = m.crushing_strain + near_rate * (tau - where(about_bar, 1.0, 2.0))
    past = tau > 3.0
    near = where(past, m.peak_strain * (4.0 - tau), near)
    near_rate = where(past, -m.peak_strain, near_rate)
    return Plane(near, curvature, near_rate, reach * turning)


@inline
def merged_ultimate_forces(v: Variant, m: Materials, shape: Shape, strain_limit: float, tau: Pack) -> Forces:
    """For the hottest loops, which it lets hoist what does not change. Each use adds to the time of compiling."""
    return forces_of(v, m, shape, plane_at(m, shape, deepest_bar(v, shape), strain_limit, tau))


@kernel
def ultimate_forces(v: Variant, m: Materials, shape: Shape, strain_limit: float, tau: Pack) -> Forces:
    return merged_ultimate_forces(v, m, shape, strain_limit, tau)


@apart
def find_plane(
    v: Variant, m: Materials, shape: Shape, strain_limit: float, target: Target, low: Pack, tau: Pack, high: Pack
) -> tuple[Pack, Forces]:
    """Newton's method from `tau`, kept inside a bracket over which the target goes from short to exceeded."""
    deepest = deepest_bar(v, shape)
    tau = minimum(tau, high)
    for step in range(120):
        forces = forces_of(v, m, shape, plane_at(m, shape, deepest, strain_limit, tau))
        miss = target.axial * forces.axial + target.moment * forces.moment - target.value
        low, high = where(miss < 0.0, tau, low), where(miss < 0.0, high, tau)
        unsettled = where(abs(miss) > target.tolerance, high - low, 0.0)
        if greatest(unsettled) < _SETTLED:
            break
        middle = 0.5 * (low + high)
        newton = tau - miss / (target.axial * forces.axial_rate + target.moment * forces.moment_rate)
        trusted = 0.0 if step > 6 and step % 2 else 0.5  # a kink can trap Newton's method between two points
        tau = where(unsettled > _SETTLED, where(abs(newton - middle) < trusted * (high - low), newton, middle), tau)
    return tau, forces


@inline
def resistance_at(v: Variant, m: Materials, shape: Shape, tips: Tips, axial: Pack, guess: Pack) -> tuple[Pack, Forces]:
    return find_plane(
        v, m, shape, v.section.steel_strain_limit, at_axial(tips, axial), broadcast(FIRST_TAU), guess, tips.high_tau
    )
