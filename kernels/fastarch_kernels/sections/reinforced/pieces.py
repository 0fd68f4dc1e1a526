"""What is known of each reinforced section's domain.

For each sense of bending, a section keeps one piece of its hull: a point with its tangent, or a bridge over a dent.
With the two tips that makes a polygon inside the domain.
"""

import math
from typing import NamedTuple

from ...core.jit import Table, inline, kernel
from ...core.packmath import HUGE, clip, tagged
from ...core.simd import Pack, broadcast, element, fetch, greatest, maximum, ramp, store, where
from ...core.variant import Variant
from ...geometry.table import CRUSHING_LIMIT, LEVER, SPARE
from ...statics import State, axial_at, moment_at
from ..domain import Facet, bending_facet
from .hull import Spot, bridge
from .materials import Materials
from .stresses import Forces, Shape, first_element, turned
from .ultimate import FIRST_TAU, Target, Tips, at_axial, find_plane, mirrored_tau

# The sagging shape and tips; the limits about the intrados; and for each sense, the piece of the hull.
SHAPE, TIPS, INTRADOS_TENSION, INTRADOS_CRUSHING, _SAGGING = SPARE, SPARE + 6, SPARE + 11, SPARE + 12, SPARE + 13
TAU, _LEFT, _LEFT_MOMENT, _RIGHT, _RIGHT_MOMENT, _SLOPE, CHECKED, _PACE, _PIECE_ROWS = range(9)  # _PACE is dτ/dN
_HOGGING = _SAGGING + _PIECE_ROWS
ROUGH_EXCESS = _HOGGING + _PIECE_ROWS  # bounds the excess, from the last rough scan
REINFORCED_ROWS = ROUGH_EXCESS + 1
TOP_DISTANCE, HIGH_TAU = SHAPE + 1, TIPS + 4
USUAL_TAU = 1.4  # near the greatest moment
_ROUNDING = 1e-14  # of the crushing limit


class _Demand(NamedTuple):
    """Of four sections, in the sense in which each is bent."""

    side: Pack
    compression: Pack
    moment: Pack
    tips: Tips


@inline
def shape_at(t: Table, j: int, side: Pack) -> Shape:
    slabs = (fetch(t, SHAPE + 2, j), fetch(t, SHAPE + 3, j))
    steel = (fetch(t, SHAPE + 4, j), fetch(t, SHAPE + 5, j))
    return turned(
        Shape(broadcast(1.0), fetch(t, SHAPE, j), fetch(t, SHAPE + 1, j), slabs[0], slabs[1], steel[0], steel[1]), side
    )


@inline
def demand_at(t: Table, j: int, state: State) -> _Demand:
    """The sense is told by the line between the tips, which unequal steel moves off the axis."""
    compression = -axial_at(t, j, state)
    moment = moment_at(t, j, state)
    low = fetch(t, TIPS, j)
    low_moment = fetch(t, TIPS + 1, j)
    high = fetch(t, TIPS + 2, j)
    high_moment = fetch(t, TIPS + 3, j)
    side = where((moment - low_moment) * (high - low) < (compression - low) * (high_moment - low_moment), -1.0, 1.0)
    tips = Tips(low, side * low_moment, high, side * high_moment, mirrored_tau(fetch(t, HIGH_TAU, j), side))
    return _Demand(side, compression, side * moment, tips)


@inline
def piece_row(side: float) -> int:
    return _SAGGING if side > 0.0 else _HOGGING


@inline
def facet_of(t: Table, j: int, side: float) -> Facet:
    """The line of a section's piece, which is a limit once it is checked."""
    row = piece_row(side)
    slope = t[row + _SLOPE, j]
    return bending_facet(side, slope, t[row + _LEFT_MOMENT, j] - slope * t[row + _LEFT, j])


@inline
def _piece(t: Table, row: int, j: int, side: Pack) -> Pack:
    return where(side > 0.0, fetch(t, _SAGGING + row, j), fetch(t, _HOGGING + row, j))


@inline
def _keep(t: Table, row: int, j: int, side: Pack, values: Pack) -> None:
    """An element whose side is 0 stays as it is."""
    store(t, _SAGGING + row, j, where(side > 0.0, values, fetch(t, _SAGGING + row, j)))
    store(t, _HOGGING + row, j, where(side < 0.0, values, fetch(t, _HOGGING + row, j)))


@inline
def keep_spot(t: Table, j: int, side: Pack, changed: Pack, tau: Pack, forces: Forces) -> None:
    pace = 1.0 / forces.axial_rate
    _keep(t, TAU, j, side * changed, tau)
    for row in (_LEFT, _RIGHT):
        _keep(t, row, j, side * changed, forces.axial)
        _keep(t, row + 1, j, side * changed, forces.moment)
    _keep(t, _SLOPE, j, side * changed, forces.moment_rate * pace)
    _keep(t, CHECKED, j, side * changed, broadcast(0.0))
    _keep(t, _PACE, j, side * changed, pace)


@inline
def keep_one_spot(t: Table, j: int, side: float, tau: Pack, forces: Forces, k: int) -> None:
    """Lane k of the forces is section j's."""
    row = piece_row(side)
    pace = 1.0 / element(forces.axial_rate, k)
    t[row + TAU, j] = element(tau, k)
    t[row + _PACE, j] = pace
    t[row + CHECKED, j] = 0.0
    t[row + _LEFT, j] = t[row + _RIGHT, j] = element(forces.axial, k)
    t[row + _LEFT_MOMENT, j] = t[row + _RIGHT_MOMENT, j] = element(forces.moment, k)
    t[row + _SLOPE, j] = element(forces.moment_rate, k) * pace


@inline
def bending_excess(t: Table, j: int, demand: _Demand) -> tuple[Pack, Pack]:
    """The excess over the kept polygon; and 1 where that overstates it, 0 where it is that over the kept piece."""
    side = demand.side
    tips = demand.tips
    target = at_axial(demand.tips, demand.compression)
    left = _piece(t, _LEFT, j, side)
    right = _piece(t, _RIGHT, j, side)
    left_moment = _piece(t, _LEFT_MOMENT, j, side)
    past = target.value > right
    near = where(past, right, left)
    near_moment = where(past, _piece(t, _RIGHT_MOMENT, j, side), left_moment)
    to_tip = (where(past, tips.high_moment, tips.low_moment) - near_moment) / (where(past, tips.high, tips.low) - near)
    rough = where(maximum(left - target.value, target.value - right) > 100.0 * target.tolerance, 1.0, 0.0)
    slope = where(rough > 0.0, to_tip, _piece(t, _SLOPE, j, side))
    return demand.moment - near_moment - slope * (demand.compression - near), rough


@inline
def axial_excess(t: Table, j: int, demand: _Demand) -> Pack:
    return fetch(t, LEVER, j) * maximum(demand.compression - demand.tips.high, demand.tips.low - demand.compression)


@inline
def unpadded(excess: Pack, j: int, columns: int) -> Pack:
    """The copies that pad the table keep pieces of their own, which are never checked."""
    return where(ramp(j) < columns, excess, -HUGE)


@kernel
def solve_sections(v: Variant, m: Materials, t: Table, j: int, columns: int, state: State, floor: float) -> float:
    """The greatest excess of four sections, tagged; exact if it is above `floor`."""
    demand = demand_at(t, j, state)
    excess, rough = bending_excess(t, j, demand)
    for attempt in range(2):
        wanted = where(unpadded(excess, j, columns) > floor, rough, 0.0)
        if not greatest(wanted):
            break
        side = demand.side
        exact = at_axial(demand.tips, demand.compression)
        shift = exact.value - _piece(t, _LEFT, j, side)
        # A section with room to spare needs only a spot near enough to prove it.
        room = floor - demand.moment + _piece(t, _LEFT_MOMENT, j, side) + _piece(t, _SLOPE, j, side) * shift
        enough = maximum((0.0 if attempt else 0.5) * room / fetch(t, LEVER, j), exact.tolerance)
        target = Target(exact.axial, exact.moment, exact.value, where(wanted > 0.0, enough, math.inf))
        guess = clip(_piece(t, TAU, j, side) + clip(shift * _piece(t, _PACE, j, side), -0.5, 0.5), 0.1, 2.99)
        tau, forces = find_plane(
            v,
            m,
            shape_at(t, j, side),
            v.section.steel_strain_limit,
            target,
            broadcast(FIRST_TAU),
            guess,
            demand.tips.high_tau,
        )
        keep_spot(t, j, side, wanted, tau, forces)
        excess, rough = bending_excess(t, j, demand)
    return greatest(tagged(unpadded(maximum(excess, axial_excess(t, j, demand)), j, columns), j))


@kernel
def check_tangent(v: Variant, m: Materials, t: Table, j: int, side: float) -> bool:
    """Make section j's piece one of its hull. False if that changes it."""
    row = piece_row(side)
    if t[row + CHECKED, j]:
        return True
    spot = Spot(t[row + _LEFT, j], t[row + _LEFT_MOMENT, j])
    margin = _ROUNDING * t[CRUSHING_LIMIT, j]
    shape = first_element(shape_at(t, j, broadcast(side)))
    high_tau = mirrored_tau(fetch(t, HIGH_TAU, j), broadcast(side))
    left, right, slope = bridge(v, m, shape, t[row + TAU, j], element(high_tau, 0), spot, t[row + _SLOPE, j], margin)
    t[row + _LEFT, j], t[row + _LEFT_MOMENT, j] = left
    t[row + _RIGHT, j], t[row + _RIGHT_MOMENT, j] = right
    t[row + _SLOPE, j] = slope
    t[row + CHECKED, j] = 1.0
    return left.axial == right.axial
