"""The convex hull of one section's boundary.

Strain limits leave shallow dents in the N–M domain, where its tangent cuts through it. The bound theorems need a
convex domain, so a dent is bridged by the line that touches the boundary on both sides of it.
"""

from typing import NamedTuple

from ..jit import inline, kernel
from ..packmath import tagged
from ..simd import LANES, Pack, greatest, lane, least, ramp, tag_of, where
from ..variant import Variant
from .materials import Materials
from .stresses import Forces, Shape
from .ultimate import FIRST_TAU, LAST_TAU, merged_ultimate_forces, ultimate_forces

_SAMPLES = 12  # on each side of a point
_NEAR = 1e-6  # in τ


class Spot(NamedTuple):
    axial: float
    moment: float


@inline
def _best(best: Spot, slope: float, forces: Forces, margin: float) -> Spot:
    heights = forces.moment - slope * forces.axial - (best.moment - slope * best.axial)
    top = greatest(tagged(heights, 0))
    return Spot(lane(forces.axial, tag_of(top)), lane(forces.moment, tag_of(top))) if top > margin else best


@inline
def _rise(slope: float, forces: Forces) -> Pack:
    return forces.moment_rate - slope * forces.axial_rate


@kernel
def _climb(
    v: Variant, m: Materials, shape: Shape, slope: float, low: float, high: float, best: Spot, margin: float
) -> Spot:
    """The boundary rises over the line at `low` and falls at `high`; between them is a top, smooth or a corner."""
    while high - low > 1e-13:
        taus = low + (high - low) * 0.2 * ramp(1.0)
        forces = ultimate_forces(v, m, shape, v.steel_strain_limit, taus)
        high = least(where(_rise(slope, forces) < 0.0, taus, high))
        low = greatest(where(taus < high, taus, low))
        room = (high - low) * greatest(abs(_rise(slope, forces)))
        if (
            room < margin
            or greatest(forces.moment - slope * forces.axial) + 4.0 * room < best.moment - slope * best.axial
        ):
            break
    return _best(best, slope, forces, margin)


@kernel
def _highest(
    v: Variant, m: Materials, shape: Shape, slope: float, low: float, high: float, best: Spot, margin: float
) -> Spot:
    """The spot between two τ that lies furthest above a line of this slope; `best` unless one beats it."""
    step, rose = (high - low) / (_SAMPLES - 1), False
    for first in range(0, _SAMPLES if high > low else 0, LANES):
        forces = merged_ultimate_forces(v, m, shape, v.steel_strain_limit, low + step * ramp(first))
        best, rises = _best(best, slope, forces, margin), _rise(slope, forces)
        for k in range(LANES):
            if rose and lane(rises, k) < 0.0:
                best = _climb(v, m, shape, slope, low + step * (first + k - 1), low + step * (first + k), best, margin)
            rose = lane(rises, k) >= 0.0
    return best


@kernel
def bridge(
    v: Variant, m: Materials, shape: Shape, tau: float, spot: Spot, slope: float, margin: float
) -> tuple[Spot, Spot, float]:
    """The hull above the boundary's spot at τ, whose tangent has this slope: its two ends, and its slope.

    Where the boundary is convex, both ends are the spot itself. Heights below `margin` do not count.
    """
    left, right = spot, spot
    for _ in range(20):
        before = left, right
        left = _highest(v, m, shape, slope, FIRST_TAU, tau - _NEAR, left, margin)
        right = _highest(v, m, shape, slope, tau + _NEAR, LAST_TAU, right, margin)
        if before[0].axial == left.axial and before[1].axial == right.axial:
            break
        if right.axial <= left.axial:  # past its greatest axial force the boundary turns back
            return spot, spot, slope
        slope = (right.moment - left.moment) / (right.axial - left.axial)
    return left, right, slope
