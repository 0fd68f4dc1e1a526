"""The convex hull of one section's boundary.

Strain limits leave shallow dents in the N–M domain, where its tangent cuts through it. The bound theorems need a
convex domain, so a dent is bridged by the line that touches the boundary on both sides of it.
"""

from typing import NamedTuple

from ...core.jit import apart, inline, kernel
from ...core.packmath import tagged
from ...core.simd import NARROW, Pack, broadcast, element, greatest, least, minimum, pack, ramp, tag_of, where
from ...core.variant import Variant
from .materials import Materials
from .stresses import Forces, Shape, bar_count, bars, deepest_bar
from .ultimate import FIRST_TAU, merged_ultimate_forces, ultimate_forces

_NEAR = 1e-6  # in τ: how far from a spot the boundary has clearly left its tangent
_FINEST = 1e-4  # a stretch of τ that is not split further
_NEVER = 9.0  # the τ of an event that does not happen
_HAIR = 1e-12  # keeps a sample on its own side of an event
_SAME_TAU = 1e-13  # a few roundings of a τ near 3


class Spot(NamedTuple):
    axial: float
    moment: float


@inline
def _heights(best: Spot, slope: float, forces: Forces) -> Pack:
    return forces.moment - slope * forces.axial - (best.moment - slope * best.axial)


@inline
def _best(best: Spot, slope: float, forces: Forces, margin: float) -> Spot:
    top = greatest(tagged(_heights(best, slope, forces), 0))
    return Spot(element(forces.axial, tag_of(top)), element(forces.moment, tag_of(top))) if top > margin else best


@inline
def _rise(slope: float, forces: Forces) -> Pack:
    return forces.moment_rate - slope * forces.axial_rate


@kernel
def _climb(
    v: Variant, m: Materials, shape: Shape, slope: float, low: float, high: float, best: Spot, margin: float
) -> Spot:
    """The boundary rises over the line at `low` and falls at `high`; between them is a top, smooth or a corner."""
    while high - low > _SAME_TAU:
        taus = low + (high - low) * 0.2 * ramp(1.0)
        forces = ultimate_forces(v, m, shape, v.section.steel_strain_limit, taus)
        rises = _rise(slope, forces)
        high = least(where(rises < 0.0, taus, high))
        low = greatest(where(taus < high, taus, low))
        room = (high - low) * greatest(abs(rises))
        if room < margin or greatest(_heights(best, slope, forces)) + 4.0 * room < 0.0:
            break
    return _best(best, slope, forces, margin)


@inline
def _crossings(v: Variant, m: Materials, shape: Shape, depth: Pack, strain: Pack) -> tuple[Pack, Pack]:
    """The τ at which fibres reach these strains before τ = 2, and from there to 3; more if they do not."""
    deepest = deepest_bar(v, shape)
    swing = m.crushing_strain + v.section.steel_strain_limit
    balanced = deepest * (m.crushing_strain / swing)
    about_bar = (strain + v.section.steel_strain_limit) * deepest / (swing * (deepest - depth))
    about_face = (depth * m.crushing_strain / (m.crushing_strain - strain) - balanced) / (shape.depth - balanced)
    early = where(abs(about_face - 0.5) < 0.5, 1.0 + about_face, _NEVER)
    late = (m.peak_strain - strain) / (m.peak_strain - m.crushing_strain * (1.0 - depth / shape.depth))
    return where(abs(about_bar - 0.5) < 0.5, about_bar, early), where(abs(late - 0.5) < 0.5, 3.0 - late, _NEVER)


@inline
def _after(tau: float, crossings: tuple[Pack, Pack]) -> Pack:
    return minimum(where(crossings[0] > tau, crossings[0], _NEVER), where(crossings[1] > tau, crossings[1], _NEVER))


@inline
def _rises_until(v: Variant, m: Materials, shape: Shape, slope: float) -> float:
    """A τ before which the boundary surely climbs over a line of this slope, so that no top need be sought there.

    It climbs while all the force that it gains lies nearer the face than the line's own lever: until the neutral axis
    passes that depth, or a deeper bar stops yielding.
    """
    lever = shape.centroid - slope
    next_bar = shape.depth
    for index in range(bar_count(v)):
        depth, area = bars(v, shape, index)
        next_bar = minimum(next_bar, where(depth > lever, where(area > 0.0, depth, next_bar), next_bar))
    of_bar = ramp(0.0) > 1.5
    ends = _crossings(v, m, shape, where(of_bar, next_bar, lever), where(of_bar, -m.yield_strain, 0.0))[0]
    return least(ends) if greatest(ends) < 2.0 and least(lever) > 0.0 and m.hardening_modulus == 0.0 else FIRST_TAU


@inline
def _may_hide_a_top(heights: Pack, rises: Pack, step: float, margin: float) -> bool:
    """Whether the cubic through two samples, which rise or fall alike, comes near to turning between them."""
    hides = False
    for k in range(NARROW - 1):
        start, end = step * element(rises, k), step * element(rises, k + 1)
        middle = 3.0 * (element(heights, k + 1) - element(heights, k)) - start - end  # the control point of its rise
        near_line = max(element(heights, k), element(heights, k + 1)) + abs(start + end) + abs(middle) > 2.0 * margin
        hides |= near_line & (start * end >= 0.0) & (middle * (start + end) < 0.25 * (start + end) ** 2)
    return hides


@kernel
def _highest(
    v: Variant, m: Materials, shape: Shape, slope: float, low: float, high: float, best: Spot, margin: float
) -> Spot:
    """The spot between two τ that lies furthest above a line of this slope; `best` unless one beats it.

    A dent can be far narrower than any even sampling. But it starts at an event: the pivot changes, a bar yields, or
    the neutral axis passes a face, a slab or the near cover. So each stretch between two events gets a pack of
    samples, and is split where they leave doubt.
    """
    depth = element(shape.depth, 0)
    yielding = m.yield_strain * pack(-1.0, 1.0, -1.0, 1.0)
    of_steel = _crossings(
        v, m, shape, pack(v.section.cover, v.section.cover, depth - v.section.cover, depth - v.section.cover), yielding
    )
    edges = pack(0.0, v.section.cover, element(shape.near_slab, 0), depth - element(shape.far_slab, 0))
    of_concrete = _crossings(v, m, shape, edges, broadcast(0.0))
    rose_at = -1.0
    reach = 1.0
    while high - low > 4.0 * _HAIR:
        past = low + 4.0 * _HAIR
        events = minimum(_after(past, of_steel), _after(past, of_concrete))
        for index in range(2, bar_count(v)):
            of_layer = _crossings(v, m, shape, bars(v, shape, index)[0], m.yield_strain * pack(-1.0, 1.0, 0.0, 0.0))
            events = minimum(events, _after(past, of_layer))
        end = min(least(events), high, int(past) + 1.0, low + reach)
        taus = low + _HAIR + (end - low - 2.0 * _HAIR) * pack(0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0)
        forces = merged_ultimate_forces(v, m, shape, v.section.steel_strain_limit, taus)
        best = _best(best, slope, forces, margin)
        rises = _rise(slope, forces)
        if end - low > _FINEST and _may_hide_a_top(_heights(best, slope, forces), rises, (end - low) / 3.0, margin):
            reach = (end - low) / 3.0
            continue
        low = end
        reach = 3.0 * reach
        for k in range(NARROW):
            if rose_at > 0.0 and element(rises, k) < 0.0:
                best = _climb(v, m, shape, slope, rose_at, element(taus, k), best, margin)
            rose_at = element(taus, k) if element(rises, k) >= 0.0 else -1.0
    return best


@apart
def bridge(
    v: Variant, m: Materials, shape: Shape, tau: float, high_tau: float, spot: Spot, slope: float, margin: float
) -> tuple[Spot, Spot, float]:
    """The hull above the boundary's spot at τ, whose tangent has this slope: its two ends, and its slope.

    Where the boundary is convex, both ends are the spot itself. Heights below `margin` do not count.
    """
    left, right = spot, spot
    for _ in range(20):
        before = left, right
        left = _highest(v, m, shape, slope, _rises_until(v, m, shape, slope), tau - _NEAR, left, margin)
        right = _highest(v, m, shape, slope, tau + _NEAR, high_tau, right, margin)
        if before[0].axial == left.axial and before[1].axial == right.axial:
            break
        if right.axial <= left.axial:  # at a tip
            return spot, spot, slope
        slope = (right.moment - left.moment) / (right.axial - left.axial)
    return left, right, slope
