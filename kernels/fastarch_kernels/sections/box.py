"""A box: two flanges at ±h/2, each a slab of concrete with its steel.

Its domain is a rhombus with the lever h/2. About one flange, the other yields at fy·As·h and crushes at fc·b·slab·h,
to which `compressed_steel` adds fy·As·h.
"""

import math

from ..core.jit import Table, apart, inline
from ..core.simd import NARROW, WIDE, Pack, fetch, halves, joined, least, maximum, minimum, store, wide
from ..core.variant import Variant
from ..geometry import chain
from ..geometry.laws import fill_polyline, filled_law, law_at, law_of, scaled
from ..geometry.table import CRUSHING_LIMIT, FRACTION, LEVER, TENSION_LIMIT, wide_part
from . import fibres
from .domain import Strength
from .fibres import STEEL_MODULUS, Laws


@inline
def box_limits(depth: Pack, slab: Pack, steel: Pack, counted: Pack) -> tuple[Pack, Pack, Pack]:
    """The lever, the tension limit and the crushing limit; from the forces that the slab and the steel resist."""
    steel = maximum(steel, 0.0)
    return 0.5 * depth, steel * depth, (slab + counted * steel) * depth


@inline
def _store_box(t: Table, j: int, depth: Pack, slab: Pack, steel: Pack, counted: float) -> Pack:
    """Returns the lesser limit."""
    lever, tension, crushing = box_limits(depth, slab, steel, counted)
    store(t, LEVER, j, lever)
    store(t, TENSION_LIMIT, j, tension)
    store(t, CRUSHING_LIMIT, j, crushing)
    return minimum(tension, crushing)


@apart
def fill_strength(v: Variant, points: Table, t: Table, start: int, stop: int) -> Strength:
    section = v.section
    depth = law_of(section.depth)
    slab = scaled(law_of(section.slab), section.concrete_strength * section.width)
    steel = scaled(law_of(section.steel_area), section.steel_strength)
    counted = section.compressed_steel
    weakest_wide = joined(math.inf, math.inf)
    rest = start + wide_part(stop - start)
    if v.law_points:  # into rows that their limits then replace
        fill_polyline(depth, points, t, LEVER, start, rest)
        fill_polyline(slab, points, t, CRUSHING_LIMIT, start, rest)
        fill_polyline(steel, points, t, TENSION_LIMIT, start, rest)
    for j in range(start, rest, WIDE):
        w = fetch(t, FRACTION, wide(j))
        forces = filled_law(slab, t, CRUSHING_LIMIT, j, w), filled_law(steel, t, TENSION_LIMIT, j, w)
        limit = _store_box(t, j, filled_law(depth, t, LEVER, j, w), forces[0], forces[1], counted)
        weakest_wide = minimum(weakest_wide, limit)
    weakest = minimum(*halves(weakest_wide))
    for j in range(rest, stop, NARROW):
        s = fetch(t, FRACTION, j)
        limits = _store_box(t, j, law_at(depth, points, s), law_at(slab, points, s), law_at(steel, points, s), counted)
        weakest = minimum(weakest, limits)
    return Strength(least(weakest), t[CRUSHING_LIMIT, start])


@apart
def fill_fibres(v: Variant, points: Table, c: Table, nodes: int) -> Laws:
    """The whole outline, with a parabola that starts at the modulus, and bars in the middle of each slab."""
    section = v.section
    stretch = 1.0 + v.section.creep_coefficient
    steel_modulus = STEEL_MODULUS / v.units.megapascal
    modulus = section.modulus / stretch
    for j in range(0, nodes, NARROW):
        fibres.store_outline(v, points, c, j, modulus, 2.0 * section.concrete_strength / modulus)
        height = 0.5 * (fetch(c, fibres.TOP, j) + fetch(c, fibres.VOID_TOP, j))
        area = law_at(law_of(section.steel_area), points, fetch(c, chain.FRACTION, j)) * (section.steel_strength > 0.0)
        fibres.store_bars(c, j, 0, height, area)
        fibres.store_bars(c, j, 1, -height, area)
        store(c, fibres.YIELD_STRAIN, j, section.steel_strength / steel_modulus)
    return Laws(
        modulus,
        power=2.0,
        takes_tension=False,
        crushing_strain=3.5e-3 * stretch,
        limits_uniform_strain=False,
        has_void=True,
        bars=2,
        bar_modulus=steel_modulus,
        bar_hardening=0.0,
        bar_strain_limit=0.01,
        axial_yields=True,
    )


@inline
def steel_area_at(v: Variant, points: Table, s: Pack) -> Pack:
    return 2.0 * law_at(law_of(v.section.steel_area), points, s)


@inline
def tangent_at(v: Variant, stress: float) -> float:
    """The slope of the concrete's parabola."""
    return v.section.modulus * math.sqrt(max(1.0 - stress / v.section.concrete_strength, 0.0))
