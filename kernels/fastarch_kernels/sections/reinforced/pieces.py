"""What is known of each reinforced section's domain.

For each sense of bending, a section keeps one piece of its hull: a point with its tangent, or a bridge over a dent.
With the two tips that makes a polygon inside the domain.
"""

import math
from typing import NamedTuple

from ...arch.table import CRUSHING_LIMIT, LEVER, SPARE, State, axial_at, moment_at
from ...core.jit import Table, inline, kernel
from ...core.packmath import clip, tagged
from ...core.simd import Pack, greatest, lane, load, maximum, ramp, spread, store, where
from ...core.variant import Variant
from ..domain import Facet, bending_facet
from .hull import Spot, bridge
from .materials import Materials
from .stresses import Forces, Shape, first_lane, turned
from .ultimate import FIRST_TAU, Target, Tips, at_axial, find_plane, mirrored_tau

# The sagging shape and tips; the limits about the intrados; and for each sense, the piece of the hull.
SHAPE, TIPS, INTRADOS_TENSION, INTRADOS_CRUSHING, _SAGGING = SPARE, SPARE + 6, SPARE + 11, SPARE + 12, SPARE + 13
TAU, _LEFT, _LEFT_MOMENT, _RIGHT, _RIGHT_MOMENT, _SLOPE, CHECKED, _PACE, _PIECE_ROWS = range(9)  # _PACE is dτ/dN
_HOGGING = _SAGGING + _PIECE_ROWS
ROUGH_EXCESS = _HOGGING + _PIECE_ROWS  # bounds the excess, from the last rough scan
REINFORCED_ROWS = ROUGH_EXCESS + 1
TOP_DISTANCE, HIGH_TAU = SHAPE + 1, TIPS + 4
USUAL_TAU = 1.4  # near the greatest moment


class _Demand(NamedTuple):
    """Of four sections, in the sense in which each is bent."""

    side: Pack
    compression: Pack
    moment: Pack
    tips: Tips


@inline
def shape_at(t: Table, j: int, side: Pack) -> Shape:
    slabs, steel = (load(t, SHAPE + 2, j), load(t, SHAPE + 3, j)), (load(t, SHAPE + 4, j), load(t, SHAPE + 5, j))
    return turned(
        Shape(spread(1.0), load(t, SHAPE, j), load(t, SHAPE + 1, j), slabs[0], slabs[1], steel[0], steel[1]), side
    )


@inline
def demand_at(t: Table, j: int, state: State) -> _Demand:
    """The sense is told by the line between the tips, which unequal steel moves off the axis."""
    compression, moment = -axial_at(t, j, state), moment_at(t, j, state)
    low, low_moment, high, high_moment = (
        load(t, TIPS, j),
        load(t, TIPS + 1, j),
        load(t, TIPS + 2, j),
        load(t, TIPS + 3, j),
    )
    side = where((moment - low_moment) * (high - low) < (compression - low) * (high_moment - low_moment), -1.0, 1.0)
    tips = Tips(low, side * low_moment, high, side * high_moment, mirrored_tau(load(t, HIGH_TAU, j), side))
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
    return where(side > 0.0, load(t, _SAGGING + row, j), load(t, _HOGGING + row, j))


@inline
def _keep(t: Table, row: int, j: int, side: Pack, values: Pack) -> None:
    """A lane whose side is 0 stays as it is."""
    store(t, _SAGGING + row, j, where(side > 0.0, values, load(t, _SAGGING + row, j)))
    store(t, _HOGGING + row, j, where(side < 0.0, values, load(t, _HOGGING + row, j)))


@inline
def keep_spot(t: Table, j: int, side: Pack, changed: Pack, tau: Pack, forces: Forces) -> None:
    pace = 1.0 / forces.axial_rate
    _keep(t, TAU, j, side * changed, tau)
    for row in (_LEFT, _RIGHT):
        _keep(t, row, j, side * changed, forces.axial)
        _keep(t, row + 1, j, side * changed, forces.moment)
    _keep(t, _SLOPE, j, side * changed, forces.moment_rate * pace)
    _keep(t, CHECKED, j, side * changed, spread(0.0))
    _keep(t, _PACE, j, side * changed, pace)


@inline
def keep_one_spot(t: Table, j: int, side: float, tau: Pack, forces: Forces, k: int) -> None:
    """Lane k of the forces is section j's."""
    row, pace = piece_row(side), 1.0 / lane(forces.axial_rate, k)
    t[row + TAU, j], t[row + _PACE, j], t[row + CHECKED, j] = lane(tau, k), pace, 0.0
    t[row + _LEFT, j] = t[row + _RIGHT, j] = lane(forces.axial, k)
    t[row + _LEFT_MOMENT, j] = t[row + _RIGHT_MOMENT, j] = lane(forces.moment, k)
    t[row + _SLOPE, j] = lane(forces.moment_rate, k) * pace


@inline
def bending_excess(t: Table, j: int, demand: _Demand) -> tuple[Pack, Pack]:
    """The excess over the kept polygon; and 1 where that overstates it, 0 where it is that over the kept piece."""
    side, tips, target = demand.side, demand.tips, at_axial(demand.tips, demand.compression)
    left, right, left_moment = _piece(t, _LEFT, j, side), _piece(t, _RIGHT, j, side), _piece(t, _LEFT_MOMENT, j, side)
    past = target.value > right
    near, near_moment = where(past, right, left), where(past, _piece(t, _RIGHT_MOMENT, j, side), left_moment)
    to_tip = (where(past, tips.high_moment, tips.low_moment) - near_moment) / (where(past, tips.high, tips.low) - near)
    rough = where(maximum(left - target.value, target.value - right) > 100.0 * target.tolerance, 1.0, 0.0)
    slope = where(rough > 0.0, to_tip, _piece(t, _SLOPE, j, side))
    return demand.moment - near_moment - slope * (demand.compression - near), rough


@inline
def axial_excess(t: Table, j: int, demand: _Demand) -> Pack:
    return load(t, LEVER, j) * maximum(demand.compression - demand.tips.high, demand.tips.low - demand.compression)


@inline
def unpadded(excess: Pack, j: int, columns: int) -> Pack:
    """The copies that pad the table keep pieces of their own, which are never checked."""
    return where(ramp(j) < columns, excess, -1e300)


@kernel
def solve_sections(v: Variant, m: Materials, t: Table, j: int, columns: int, state: State, floor: float) -> float:
    """The greatest excess of four sections, tagged; exact if it is above `floor`."""
    demand = demand_at(t, j, state)
    excess, rough = bending_excess(t, j, demand)
    for attempt in range(2):
        wanted = where(unpadded(excess, j, columns) > floor, rough, 0.0)
        if not greatest(wanted):
            break
        side, exact = demand.side, at_axial(demand.tips, demand.compression)
        shift = exact.value - _piece(t, _LEFT, j, side)
        # A section with room to spare needs only a spot near enough to prove it.
        room = floor - demand.moment + _piece(t, _LEFT_MOMENT, j, side) + _piece(t, _SLOPE, j, side) * shift
        enough = maximum((0.0 if attempt else 0.5) * room / load(t, LEVER, j), exact.tolerance)
        target = Target(exact.axial, exact.moment, exact.value, where(wanted > 0.0, enough, math.inf))
        guess = clip(_piece(t, TAU, j, side) + clip(shift * _piece(t, _PACE, j, side), -0.5, 0.5), 0.1, 2.99)
        tau, forces = find_plane(
            v,
            m,
            shape_at(t, j, side),
            v.section.steel_strain_limit,
            target,
            spread(FIRST_TAU),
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
    spot, margin = Spot(t[row + _LEFT, j], t[row + _LEFT_MOMENT, j]), 1e-14 * t[CRUSHING_LIMIT, j]
    shape, high_tau = first_lane(shape_at(t, j, spread(side))), mirrored_tau(load(t, HIGH_TAU, j), spread(side))
    left, right, slope = bridge(v, m, shape, t[row + TAU, j], lane(high_tau, 0), spot, t[row + _SLOPE, j], margin)
    t[row + _LEFT, j], t[row + _LEFT_MOMENT, j] = left
    t[row + _RIGHT, j], t[row + _RIGHT_MOMENT, j] = right
    t[row + _SLOPE, j], t[row + CHECKED, j] = slope, 1.0
    return left.axial == right.axial
