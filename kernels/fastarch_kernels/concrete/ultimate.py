"""The ultimate planes of strain (EN 1992-1-1, figure 6.1), as one family in τ.

From 0 to 1 the plane turns about the deepest bar at its strain limit, from 1 to 2 about the near face at its
crushing strain, and from 2 to 3 about the depth that stays at εc2. It goes from uniform tension to uniform compression.
"""

from typing import NamedTuple

from ..jit import inline, kernel
from ..packmath import clip
from ..simd import Pack, greatest, spread, where
from ..variant import Variant
from .materials import Materials, steel_law
from .stresses import Forces, Plane, Shape, deepest_bar, forces_of, uniform_forces

FIRST_TAU, LAST_TAU = 1e-13, 3.0 - 1e-13


class Tips(NamedTuple):
    """The domain's ends: the axial force, and the moment, in uniform tension and in uniform compression."""

    low: Pack
    low_moment: Pack
    high: Pack
    high_moment: Pack


class Target(NamedTuple):
    """axial·N + moment·M = value, to within `tolerance`."""

    axial: Pack
    moment: Pack
    value: Pack
    tolerance: Pack


@inline
def tips_of(v: Variant, m: Materials, shape: Shape) -> Tips:
    low, low_moment = uniform_forces(v, shape, 0.0, steel_law(m, spread(-v.steel_strain_limit))[0])
    high, high_moment = uniform_forces(v, shape, m.fcd, steel_law(m, spread(m.peak_strain))[0])
    return Tips(low, low_moment, high, high_moment)


@inline
def at_axial(tips: Tips, axial: Pack) -> Target:
    """Kept a hair inside the tips, where the boundary has a tangent."""
    length = tips.high - tips.low
    inside = clip(axial, tips.low + 1e-11 * length, tips.high - 1e-11 * length)
    return Target(spread(1.0), spread(0.0), inside, 1e-14 * length)


@inline
def plane_at(m: Materials, shape: Shape, deepest: Pack, strain_limit: float, tau: Pack) -> Plane:
    swing = m.crushing_strain + strain_limit
    balanced = deepest * (m.crushing_strain / swing)
    about_bar, about_face = tau < 1.0, tau < 2.0
    reach = 1.0 / where(
        about_bar, deepest, where(about_face, balanced + (tau - 1.0) * (shape.depth - balanced), shape.depth)
    )
    curvature = reach * where(about_bar, swing * tau, m.crushing_strain * where(about_face, 1.0, 3.0 - tau))
    turning = where(about_bar, swing, where(about_face, curvature * (balanced - shape.depth), -m.crushing_strain))
    near_rate = where(about_bar, swing, where(about_face, 0.0, m.peak_strain - m.crushing_strain))
    return Plane(
        m.crushing_strain + near_rate * (tau - where(about_bar, 1.0, 2.0)), curvature, near_rate, reach * turning
    )


@inline
def merged_ultimate_forces(v: Variant, m: Materials, shape: Shape, strain_limit: float, tau: Pack) -> Forces:
    """For the hottest loops, which it lets hoist what does not change. Each use adds to the time of compiling."""
    return forces_of(v, m, shape, plane_at(m, shape, deepest_bar(v, shape), strain_limit, tau))


@kernel
def ultimate_forces(v: Variant, m: Materials, shape: Shape, strain_limit: float, tau: Pack) -> Forces:
    return merged_ultimate_forces(v, m, shape, strain_limit, tau)


@kernel
def find_plane(
    v: Variant, m: Materials, shape: Shape, strain_limit: float, target: Target, low: Pack, tau: Pack, high: Pack
) -> tuple[Pack, Forces]:
    """Newton's method from `tau`, kept inside a bracket over which the target goes from short to exceeded."""
    deepest = deepest_bar(v, shape)
    for step in range(120):
        forces = forces_of(v, m, shape, plane_at(m, shape, deepest, strain_limit, tau))
        miss = target.axial * forces.axial + target.moment * forces.moment - target.value
        low, high = where(miss < 0.0, tau, low), where(miss < 0.0, high, tau)
        unsettled = where(abs(miss) > target.tolerance, high - low, 0.0)
        if greatest(unsettled) < 1e-15:
            break
        middle = 0.5 * (low + high)
        newton = tau - miss / (target.axial * forces.axial_rate + target.moment * forces.moment_rate)
        trusted = 0.0 if step > 6 and step % 2 else 0.5  # a kink can trap Newton's method between two points
        tau = where(unsettled > 1e-15, where(abs(newton - middle) < trusted * (high - low), newton, middle), tau)
    return tau, forces


@inline
def resistance_at(v: Variant, m: Materials, shape: Shape, tips: Tips, axial: Pack, guess: Pack) -> tuple[Pack, Forces]:
    return find_plane(
        v, m, shape, v.steel_strain_limit, at_axial(tips, axial), spread(FIRST_TAU), guess, spread(LAST_TAU)
    )
