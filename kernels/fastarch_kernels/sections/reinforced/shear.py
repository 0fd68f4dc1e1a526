"""Shear resistance: EN 1992-1-1, clauses 6.2.2 and 6.2.3. With the effective depth d, the web b and z = 0.9·d:

VRd,c   = (max(0.18/γc·k·(100·ρ·fck)^⅓, 0.035·k^1.5·√fck) + 0.15·σcp)·b·d      k = min(1 + √(200 mm/d), 2)
VRd,s   = Asw/s·z·fyd·(cot θ + cot α)·sin α
VRd,max = αcw·b·z·ν·fcd·(cot θ + cot α)/(1 + cot²θ)
"""

import math
from typing import NamedTuple

from ...core.jit import inline
from ...core.packmath import clip, cube_root
from ...core.simd import Pack, broadcast, maximum, minimum, sqrt, where
from ...core.variant import Variant
from .materials import Materials
from .stresses import Shape, bar_count, bars, concrete_area, web_width

_NO_STEEL = 1e-30  # a ratio whose cube root is still found


class Shear(NamedTuple):
    resistance: Pack  # the greater of the truss's and the plain section's
    concrete: Pack  # with no shear reinforcement
    steel: Pack  # of the truss's ties
    strut: Pack
    cot_theta: Pack


@inline
def _tension_steel(v: Variant, shape: Shape) -> tuple[Pack, Pack]:
    """The area of the bars beyond mid-depth, and the effective depth d, to their centroid; with none, to the cover."""
    outermost = shape.depth - v.section.cover
    total = broadcast(0.0)
    shortfall = broadcast(0.0)
    for index in range(1, bar_count(v)):
        depth, area = bars(v, shape, index)
        area = where(depth > 0.5 * shape.depth, area, 0.0)
        total += area
        shortfall += area * (outermost - depth)
    return total, outermost - where(total > 0.0, shortfall / total, 0.0)


@inline
def _without_reinforcement(v: Variant, m: Materials, tension_steel: Pack, effective: Pack, stress: Pack) -> Pack:
    area = web_width(v) * effective
    fck = v.section.fck * v.units.megapascal
    size = minimum(1.0 + sqrt(0.2 / (effective * v.units.metre)), 2.0)
    root = cube_root(100.0 * fck * clip(tension_steel / area, _NO_STEEL, 0.02))
    strength = size * maximum(0.18 / v.section.gamma_c * root, 0.035 * sqrt(size * fck)) * (1.0 / v.units.megapascal)
    return maximum(strength + 0.15 * minimum(stress, 0.2 * m.fcd), 0.0) * area


@inline
def shear_of(v: Variant, m: Materials, shape: Shape, compression: Pack) -> Shear:
    """The strut takes the best angle with 1 ≤ cot θ ≤ 2.5, unless the model sets it.

    Where stirrups and bent bars are mixed, the strut is checked as for stirrups, the weaker case.
    """
    tension_steel, effective = _tension_steel(v, shape)
    stress = compression / concrete_area(v, shape)
    arm = 0.9 * effective
    plain = _without_reinforcement(v, m, tension_steel, effective, stress)
    stirrups = v.section.stirrup_area / v.section.stirrup_spacing if v.section.stirrup_area else 0.0
    bent = v.section.bent_area / v.section.bent_spacing if v.section.bent_area else 0.0
    per_cot = stirrups
    constant = 0.0
    slant = 0.0
    if bent:
        angle = math.radians(v.section.bent_angle)
        per_cot = stirrups + bent * math.sin(angle)
        constant = bent * math.cos(angle)
        slant = 0.0 if stirrups else 1.0 / math.tan(angle)
    level = stress * (1.0 / m.fcd)
    chord_factor = maximum(minimum(1.0 + clip(level, 0.0, 0.25), 2.5 * (1.0 - level)), 0.0)
    web = chord_factor * (web_width(v) * v.section.strut_factor * m.fcd)
    cot = broadcast(v.section.cot_theta if v.section.cot_theta > 0.0 else 2.5)
    if per_cot and not v.section.cot_theta > 0.0:
        rounds = 40 if stirrups and bent else 1
        for _ in range(rounds):  # the angle at which ties and strut are equally strong
            cot = sqrt(clip(web * (cot + slant) / (m.fyd * (per_cot * cot + constant)) - 1.0, 1.0, 6.25))
    steel = arm * m.fyd * (per_cot * cot + constant)
    strut = arm * web * (cot + slant) / (1.0 + cot * cot)
    return Shear(maximum(plain, minimum(steel, strut)), plain, steel, strut, cot)
