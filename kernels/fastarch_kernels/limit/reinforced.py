"""The curved N–M domain of reinforced concrete, found only where a state needs it.

For each sense of bending, a section keeps one piece of its hull: a point with its tangent, or a bridge over a dent.
With the two tips that makes a polygon inside the domain, which clears most sections at no cost. The others are
solved at their own axial force, and the worst has its tangent checked against the whole boundary.
"""

import math
from typing import NamedTuple

from ..arch.table import (
    CRUSHING_LIMIT,
    FRACTION,
    LEVER,
    SPARE,
    TENSION_LIMIT,
    Frame,
    State,
    axial_at,
    moment_at,
    shear_at,
)
from ..concrete.hull import Spot, bridge
from ..concrete.materials import Materials, materials_of
from ..concrete.shear import shear_of
from ..concrete.stresses import Forces, Shape, face_limits, first_lane, sagging_shape, turned
from ..concrete.ultimate import FIRST_TAU, LAST_TAU, Target, Tips, at_axial, find_plane, tips_of, ultimate_forces
from ..jit import Table, implements, inline, kernel
from ..packmath import clip, tagged
from ..simd import LANES, Pack, greatest, lane, load, maximum, ramp, spread, store, tag_of, where
from ..variant import Variant
from .domain import Domain, Facet, code_of, cut, hinge, prepare, shear_utilisation, worst

# The sagging shape and tips; the limits about the intrados; and for each sense, the piece of the hull.
SHAPE, _TIPS, _INTRADOS_TENSION, _INTRADOS_CRUSHING, _SAGGING = SPARE, SPARE + 6, SPARE + 10, SPARE + 11, SPARE + 12
_TAU, _LEFT, _LEFT_MOMENT, _RIGHT, _RIGHT_MOMENT, _SLOPE, _CHECKED, _PACE, _PIECE_ROWS = range(9)  # _PACE is dτ/dN
_HOGGING = _SAGGING + _PIECE_ROWS
_BOUND = _HOGGING + _PIECE_ROWS  # on the excess, from the last rough scan
REINFORCED_ROWS = _BOUND + 1
TOP_DISTANCE = SHAPE + 1


class Reinforced(NamedTuple):
    tag: int = 0


class _Demand(NamedTuple):
    """Of four sections, in the sense in which each is bent."""

    side: Pack
    compression: Pack
    moment: Pack
    tips: Tips


@inline
def _shape(t: Table, j: int, side: Pack) -> Shape:
    slabs, steel = (load(t, SHAPE + 2, j), load(t, SHAPE + 3, j)), (load(t, SHAPE + 4, j), load(t, SHAPE + 5, j))
    return turned(
        Shape(spread(1.0), load(t, SHAPE, j), load(t, SHAPE + 1, j), slabs[0], slabs[1], steel[0], steel[1]), side
    )


@inline
def _demand(t: Table, j: int, state: State) -> _Demand:
    """The sense is told by the line between the tips, which unequal steel moves off the axis."""
    compression, moment = -axial_at(t, j, state), moment_at(t, j, state)
    low, low_moment, high, high_moment = (
        load(t, _TIPS, j),
        load(t, _TIPS + 1, j),
        load(t, _TIPS + 2, j),
        load(t, _TIPS + 3, j),
    )
    side = where((moment - low_moment) * (high - low) < (compression - low) * (high_moment - low_moment), -1.0, 1.0)
    return _Demand(side, compression, side * moment, Tips(low, side * low_moment, high, side * high_moment))


@inline
def _piece(t: Table, row: int, j: int, side: Pack) -> Pack:
    return where(side > 0.0, load(t, _SAGGING + row, j), load(t, _HOGGING + row, j))


@inline
def _keep(t: Table, row: int, j: int, side: Pack, values: Pack) -> None:
    """A lane whose side is 0 stays as it is."""
    store(t, _SAGGING + row, j, where(side > 0.0, values, load(t, _SAGGING + row, j)))
    store(t, _HOGGING + row, j, where(side < 0.0, values, load(t, _HOGGING + row, j)))


@inline
def _keep_spot(t: Table, j: int, side: Pack, changed: Pack, tau: Pack, forces: Forces) -> None:
    pace = 1.0 / forces.axial_rate
    _keep(t, _TAU, j, side * changed, tau)
    for row in (_LEFT, _RIGHT):
        _keep(t, row, j, side * changed, forces.axial)
        _keep(t, row + 1, j, side * changed, forces.moment)
    _keep(t, _SLOPE, j, side * changed, forces.moment_rate * pace)
    _keep(t, _CHECKED, j, side * changed, spread(0.0))
    _keep(t, _PACE, j, side * changed, pace)


@inline
def _bending_excess(t: Table, j: int, demand: _Demand) -> tuple[Pack, Pack]:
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
def _axial_excess(t: Table, j: int, demand: _Demand) -> Pack:
    return load(t, LEVER, j) * maximum(demand.compression - demand.tips.high, demand.tips.low - demand.compression)


@inline
def _unpadded(excess: Pack, j: int, columns: int) -> Pack:
    """The copies that pad the table keep pieces of their own, which are never checked."""
    return where(ramp(j) < columns, excess, -1e300)


@kernel
def _solve_sections(v: Variant, m: Materials, t: Table, j: int, columns: int, state: State, floor: float) -> float:
    """The greatest excess of four sections, tagged; exact if it is above `floor`."""
    demand = _demand(t, j, state)
    excess, rough = _bending_excess(t, j, demand)
    for attempt in range(2):
        wanted = where(_unpadded(excess, j, columns) > floor, rough, 0.0)
        if not greatest(wanted):
            break
        side, exact = demand.side, at_axial(demand.tips, demand.compression)
        shift = exact.value - _piece(t, _LEFT, j, side)
        # A section with room to spare needs only a spot near enough to prove it.
        room = floor - demand.moment + _piece(t, _LEFT_MOMENT, j, side) + _piece(t, _SLOPE, j, side) * shift
        enough = maximum((0.0 if attempt else 0.5) * room / load(t, LEVER, j), exact.tolerance)
        target = Target(exact.axial, exact.moment, exact.value, where(wanted > 0.0, enough, math.inf))
        guess = clip(_piece(t, _TAU, j, side) + clip(shift * _piece(t, _PACE, j, side), -0.5, 0.5), 0.1, 2.99)
        tau, forces = find_plane(
            v, m, _shape(t, j, side), v.steel_strain_limit, target, spread(FIRST_TAU), guess, spread(LAST_TAU)
        )
        _keep_spot(t, j, side, wanted, tau, forces)
        excess, rough = _bending_excess(t, j, demand)
    return greatest(tagged(_unpadded(maximum(excess, _axial_excess(t, j, demand)), j, columns), j))


@kernel
def _check_tangent(v: Variant, m: Materials, t: Table, j: int, state: State) -> bool:
    """Make section j's piece one of its hull. False if that changes it."""
    demand = _demand(t, j, state)
    row = _SAGGING if lane(demand.side, 0) > 0.0 else _HOGGING
    if t[row + _CHECKED, j]:
        return True
    spot, margin = Spot(t[row + _LEFT, j], t[row + _LEFT_MOMENT, j]), 1e-14 * t[CRUSHING_LIMIT, j]
    left, right, slope = bridge(
        v, m, first_lane(_shape(t, j, demand.side)), t[row + _TAU, j], spot, t[row + _SLOPE, j], margin
    )
    t[row + _LEFT, j], t[row + _LEFT_MOMENT, j] = left
    t[row + _RIGHT, j], t[row + _RIGHT_MOMENT, j] = right
    t[row + _SLOPE, j], t[row + _CHECKED, j] = slope, 1.0
    return left.axial == right.axial


@inline
def _rough_scan(t: Table, columns: int, state: State) -> tuple[float, float]:
    """The greatest excess over the kept polygons, and the greatest beyond the tips; both tagged."""
    bending, axial = spread(-1e300), spread(-1e300)
    for j in range(0, columns, LANES):
        demand = _demand(t, j, state)
        over, beyond = _unpadded(_bending_excess(t, j, demand)[0], j, columns), _axial_excess(t, j, demand)
        bending, axial = maximum(bending, tagged(over, j)), maximum(axial, tagged(beyond, j))
        store(t, _BOUND, j, maximum(over, beyond))
    return greatest(bending), greatest(axial)


@kernel
def _worst_section(v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    """A large excess is returned as soon as one is found; a small or a negative one is the true worst."""
    m, large = materials_of(v), 1e-7 * t[CRUSHING_LIMIT, 0]
    for _ in range(columns + 1):
        bound, beyond = _rough_scan(t, columns, state)
        if beyond > max(large, 1e-3 * bound):
            return min(tag_of(beyond), columns - 1), beyond
        first = tag_of(bound) // LANES * LANES
        peak = _solve_sections(v, m, t, first, columns, state, -1e299)
        for j in range(0, 0 if peak > max(large, 0.5 * bound) else columns, LANES):
            if j != first and greatest(load(t, _BOUND, j)) > peak:
                peak = max(peak, _solve_sections(v, m, t, j, columns, state, peak))
        j = min(tag_of(peak), columns - 1)
        if _check_tangent(v, m, t, j, state):
            break
    return j, peak if abs(peak) > 1e-300 else 0.0


@implements(worst, Reinforced)
def _worst(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    return _worst_section(v, t, columns, state)


@implements(cut, Reinforced)
def _cut(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    demand = _demand(t, j, state)
    side, lever, beyond = lane(demand.side, 0), t[LEVER, j], lane(_axial_excess(t, j, demand), 0)
    row, (excess, rough) = _SAGGING if side > 0.0 else _HOGGING, _bending_excess(t, j, demand)
    if beyond >= lane(excess, 0) or (beyond > 0.0 and (lane(rough, 0) or not t[row + _CHECKED, j])):
        pull = 1.0 if lane(2.0 * demand.compression - demand.tips.low - demand.tips.high, 0) < 0.0 else -1.0
        return Facet(
            0.0, pull * lever, 0.0, 0.0, -pull * lever * t[_TIPS if pull > 0.0 else _TIPS + 2, j], code_of(0.0, pull)
        )
    slope = t[row + _SLOPE, j]
    return Facet(side, slope, 0.0, 0.0, t[row + _LEFT_MOMENT, j] - slope * t[row + _LEFT, j], code_of(side, slope))


@implements(hinge, Reinforced)
def _hinge(domain: Domain, t: Table, j: int, turn: float, side: float) -> Facet:
    """About a face, with every fibre at its greatest stress."""
    if side > 0.0:
        lever, limit = t[TOP_DISTANCE, j], t[TENSION_LIMIT if turn > 0.0 else CRUSHING_LIMIT, j]
    else:
        lever, limit = t[TOP_DISTANCE, j] - t[SHAPE, j], t[_INTRADOS_CRUSHING if turn > 0.0 else _INTRADOS_TENSION, j]
    return Facet(turn, turn * lever, 0.0, 0.0, limit, code_of(turn, turn * lever))


@implements(prepare, Reinforced)
def _prepare(domain: Domain, v: Variant, points: Table, t: Table, frame: Frame) -> tuple[float, float]:
    m, strongest, one = materials_of(v), spread(0.0), spread(1.0)
    for j in range(0, frame.columns, LANES):
        shape = sagging_shape(v, points, load(t, FRACTION, j))
        tips, limits = tips_of(v, m, shape), face_limits(v, m, shape)
        for row in range(6):
            store(t, SHAPE + row, j, shape[row + 1])
        for row in range(4):
            store(t, _TIPS + row, j, tips[row])
            store(t, (TENSION_LIMIT, CRUSHING_LIMIT, _INTRADOS_TENSION, _INTRADOS_CRUSHING)[row], j, limits[row])
        store(t, LEVER, j, 0.5 * shape.depth)
        strongest = maximum(strongest, limits[1])
        for side in (one, -one):
            _keep_spot(
                t,
                j,
                side,
                one,
                spread(1.4),
                ultimate_forces(v, m, turned(shape, side), v.steel_strain_limit, spread(1.4)),
            )
    bending, axial = _rough_scan(t, frame.columns, State(0.0, 0.0, 0.0, 0.0, 0.0))
    return max(min(-bending, -axial), 0.0), greatest(strongest)


@implements(shear_utilisation, Reinforced)
def _shear_utilisation(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> float:
    m, used = materials_of(v), spread(0.0)
    for j in range(0, columns, LANES):
        shape = _shape(t, j, where(moment_at(t, j, state) < 0.0, -1.0, 1.0))
        used = maximum(abs(shear_at(t, j, state)) / shear_of(v, m, shape, -axial_at(t, j, state)).resistance, used)
    return greatest(used)
