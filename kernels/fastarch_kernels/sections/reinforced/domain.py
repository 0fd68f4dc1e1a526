"""The curved N–M domain of reinforced concrete, found only where a state needs it.

The polygons of `pieces` clear most sections at no cost. The others are solved at their own axial force, and the
worst has its tangent checked against the whole boundary.
"""

import math
from typing import NamedTuple

from ...core.jit import Table, apart, implements, inline
from ...core.packmath import HUGE, TINY, clip, tagged
from ...core.simd import NARROW, broadcast, element, fetch, greatest, maximum, pack, store, tag_of, where
from ...core.variant import Variant
from ...geometry.table import CRUSHING_LIMIT, FRACTION, LEVER, TENSION_LIMIT
from ...statics import State, axial_at, free_state, moment_at, shear_at
from ..domain import (
    Axials,
    Domain,
    Facet,
    Strength,
    bending_facet,
    cut,
    cuts_any_section,
    has_shear_limit,
    hinge,
    inner_facets,
    list_facet,
    shear_utilisation,
    top_distance,
    worst,
)
from .materials import materials_of
from .pieces import (
    CHECKED,
    HIGH_TAU,
    INTRADOS_CRUSHING,
    INTRADOS_TENSION,
    ROUGH_EXCESS,
    SHAPE,
    TIPS,
    TOP_DISTANCE,
    USUAL_TAU,
    axial_excess,
    bending_excess,
    check_tangent,
    demand_at,
    facet_of,
    keep_spot,
    piece_row,
    shape_at,
    solve_sections,
    unpadded,
)
from .shear import shear_of
from .stresses import face_limits, first_element, sagging_shape, turned
from .ultimate import Tips, merged_ultimate_forces, mirrored_tau, resistance_at, tips_of

_NONE_YET = -0.1 * HUGE  # above the excess of the padding
_LARGE = 1e-7  # of the crushing limit: an excess above this is no rounding
_WORTH_A_CUT = 1e-3  # of the bound on the worst section's excess
_SHORTEST_CHORD = 1e-5  # of the domain's length: a shorter one would lose its slope to rounding
_HOGS = 1e-12  # of the crushing limit: a section with less moment is taken to sag


class Reinforced(NamedTuple):
    tag: int = 0


@inline
def _rough_scan(t: Table, columns: int, state: State) -> tuple[float, float, float]:
    """The greatest excess over the kept polygons, beyond the tips, and of those known exactly; all tagged."""
    bending = axial = known = broadcast(_NONE_YET)
    for j in range(0, columns, NARROW):
        demand = demand_at(t, j, state)
        over, rough = bending_excess(t, j, demand)
        over = unpadded(over, j, columns)
        beyond = axial_excess(t, j, demand)
        known = maximum(known, tagged(where(rough > 0.0, _NONE_YET, over), j))
        bending, axial = maximum(bending, tagged(over, j)), maximum(axial, tagged(beyond, j))
        store(t, ROUGH_EXCESS, j, maximum(over, beyond))
    return greatest(bending), greatest(axial), greatest(known)


@apart
def _worst_section(v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    """A large excess is returned as soon as one is found; a small or a negative one is the true worst."""
    m = materials_of(v)
    large = _LARGE * t[CRUSHING_LIMIT, 0]
    for _ in range(columns + 1):
        bound, beyond, known = _rough_scan(t, columns, state)
        if beyond > max(large, _WORTH_A_CUT * bound):
            return min(tag_of(beyond), columns - 1), beyond
        first = tag_of(bound) // NARROW * NARROW
        peak = max(known, solve_sections(v, m, t, first, columns, state, known))
        if not peak > max(large, 0.5 * bound):
            for j in range(0, columns, NARROW):
                if j != first and greatest(fetch(t, ROUGH_EXCESS, j)) > peak:
                    peak = max(peak, solve_sections(v, m, t, j, columns, state, peak))
        j = min(tag_of(peak), columns - 1)
        if check_tangent(v, m, t, j, element(demand_at(t, j, state).side, 0)):
            break
    return j, peak if abs(peak) > TINY else 0.0


@implements(worst, Reinforced)
def _worst(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> tuple[int, float]:
    return _worst_section(v, t, columns, state)


@implements(cut, Reinforced)
def _cut(domain: Domain, v: Variant, t: Table, j: int, state: State) -> Facet:
    demand = demand_at(t, j, state)
    side = element(demand.side, 0)
    lever = t[LEVER, j]
    beyond = element(axial_excess(t, j, demand), 0)
    row = piece_row(side)
    excess, rough = bending_excess(t, j, demand)
    if beyond >= element(excess, 0) or (beyond > 0.0 and (element(rough, 0) or not t[row + CHECKED, j])):
        pull = 1.0 if element(2.0 * demand.compression - demand.tips.low - demand.tips.high, 0) < 0.0 else -1.0
        return bending_facet(0.0, pull * lever, -pull * lever * t[TIPS if pull > 0.0 else TIPS + 2, j])
    return facet_of(t, j, side)


@implements(hinge, Reinforced)
def _hinge(domain: Domain, t: Table, j: int, turn: float, side: float) -> Facet:
    """About a face, with every fibre at its greatest stress."""
    if side > 0.0:
        lever, limit = t[TOP_DISTANCE, j], t[TENSION_LIMIT if turn > 0.0 else CRUSHING_LIMIT, j]
    else:
        lever = t[TOP_DISTANCE, j] - t[SHAPE, j]
        limit = t[INTRADOS_CRUSHING if turn > 0.0 else INTRADOS_TENSION, j]
    return bending_facet(turn, turn * lever, limit)


@apart
def fill_strength(v: Variant, points: Table, t: Table, start: int, stop: int) -> Strength:
    m = materials_of(v)
    strongest = broadcast(0.0)
    one = broadcast(1.0)
    for j in range(start, stop, NARROW):
        shape = sagging_shape(v, points, fetch(t, FRACTION, j))
        tips = tips_of(v, m, shape)
        limits = face_limits(v, m, shape)
        for row in range(6):
            store(t, SHAPE + row, j, shape[row + 1])
        for row in range(5):
            store(t, TIPS + row, j, tips[row])
        for row in range(4):
            store(t, (TENSION_LIMIT, CRUSHING_LIMIT, INTRADOS_TENSION, INTRADOS_CRUSHING)[row], j, limits[row])
        store(t, LEVER, j, 0.5 * shape.depth)
        strongest = maximum(strongest, limits[1])
        for side in (one, -one):
            forces = merged_ultimate_forces(
                v, m, turned(shape, side), v.section.steel_strain_limit, broadcast(USUAL_TAU)
            )
            keep_spot(t, j, side, one, broadcast(USUAL_TAU), forces)
    bending, axial, _ = _rough_scan(t, stop, free_state(0.0, 0.0))
    return Strength(max(min(-bending, -axial), 0.0), greatest(strongest))


@implements(cuts_any_section, Reinforced)
def _cuts_any_section(domain: Domain) -> bool:
    return False


@implements(has_shear_limit, Reinforced)
def _has_shear_limit(domain: Domain) -> bool:
    return True


@implements(shear_utilisation, Reinforced)
def _shear_utilisation(domain: Domain, v: Variant, t: Table, columns: int, state: State) -> float:
    """A moment that is only rounding, as at a hinge, counts as sagging."""
    m = materials_of(v)
    used = broadcast(0.0)
    for j in range(0, columns, NARROW):
        shape = shape_at(t, j, where(moment_at(t, j, state) < -_HOGS * fetch(t, CRUSHING_LIMIT, j), -1.0, 1.0))
        used = maximum(abs(shear_at(t, j, state)) / shear_of(v, m, shape, -axial_at(t, j, state)).resistance, used)
    return greatest(used)


@implements(top_distance, Reinforced)
def _top_distance(domain: Domain, t: Table, j: int) -> float:
    return t[TOP_DISTANCE, j]


@apart
def _list_chords(v: Variant, t: Table, j: int, axial: tuple[float, float, float], listed: Table) -> None:
    """Two on each side of the boundary, which reach a hair beyond the range; and the two tips."""
    low, high, lever = t[TIPS, j], t[TIPS + 2, j], t[LEVER, j]
    hair = _SHORTEST_CHORD * (high - low)
    middle = min(max(-axial[1], low + 2.0 * hair), high - 2.0 * hair)
    wanted = pack(min(-axial[2], middle) - hair, middle, max(-axial[0], middle) + hair, middle)
    for k in (0, 2):
        side = broadcast(k - 1.0)
        high_tau = mirrored_tau(broadcast(t[HIGH_TAU, j]), side)
        tips = Tips(broadcast(low), broadcast(t[TIPS + 1, j]), broadcast(high), broadcast(t[TIPS + 3, j]), high_tau)
        shape = first_element(shape_at(t, j, side))
        forces = resistance_at(v, materials_of(v), shape, tips, wanted, broadcast(USUAL_TAU))[1]
        for part in range(2):
            compression, moment = element(forces.axial, part), element(forces.moment, part)
            slope = (element(forces.moment, part + 1) - moment) / (element(forces.axial, part + 1) - compression)
            list_facet(listed, k + part, k - 1.0, slope, 0.0, moment - slope * compression)
        if not greatest(abs(forces.axial - clip(wanted, low, high))) < 0.5 * hair:
            list_facet(listed, k, math.nan, math.nan, math.nan, math.nan)
    list_facet(listed, 4, 0.0, lever, 0.0, -lever * (low + hair))
    list_facet(listed, 5, 0.0, -lever, 0.0, lever * (high - hair))


@implements(inner_facets, Reinforced)
def _inner_facets(domain: Domain, v: Variant, t: Table, j: int, axial: Axials, listed: Table) -> int:
    _list_chords(v, t, j, axial, listed)
    return 6
