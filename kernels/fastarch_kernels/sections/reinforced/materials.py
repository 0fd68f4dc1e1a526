"""Design strengths and strains: EN 1992-1-1, table 3.1 and clauses 3.1.6, 3.1.7 and 3.2.7."""

from typing import NamedTuple

from ...core.jit import Table, inline
from ...core.packmath import clip
from ...core.simd import Pack, where
from ...core.variant import Variant
from ...geometry.laws import law_at, law_of
from ..fibres import STEEL_MODULUS

_PER_MILLE = 1e-3
_STRONGEST_NORMAL = 50.0 * (1.0 + 1e-9)  # MPa: C50, with the rounding of its unit
_BASIC_MODULUS = 22e3  # MPa, in table 3.1 of EN 1992-1-1


class Materials(NamedTuple):
    fcd: float
    peak_strain: float  # εc2, where the parabola ends
    crushing_strain: float  # εcu2
    power: float  # of the parabola
    fyd: float
    steel_modulus: float
    yield_strain: float
    hardening_modulus: float


@inline
def materials_of(v: Variant) -> Materials:
    fck = v.section.fck * v.units.megapascal
    peak = 2.0 * _PER_MILLE
    crushing = 3.5e-3
    power = 2.0
    if fck > _STRONGEST_NORMAL:
        fading = ((90.0 - fck) / 100.0) ** 4
        crushing = (2.6 + 35.0 * fading) * _PER_MILLE
        power = 1.4 + 23.4 * fading
        peak = min((2.0 + 0.085 * (fck - 50.0) ** 0.53) * _PER_MILLE, crushing)
    fyd = v.section.fyk / v.section.gamma_s
    modulus = v.section.steel_modulus if v.section.steel_modulus > 0.0 else STEEL_MODULUS / v.units.megapascal
    hardening = (v.section.hardening - 1.0) * fyd / (v.section.steel_strain_limit - fyd / modulus)
    return Materials(
        v.section.alpha_cc * v.section.fck / v.section.gamma_c,
        peak,
        crushing,
        power,
        fyd,
        modulus,
        fyd / modulus,
        hardening,
    )


@inline
def secant_modulus(v: Variant) -> float:
    """Ecm."""
    return _BASIC_MODULUS * (0.1 * (v.section.fck * v.units.megapascal + 8.0)) ** 0.3 / v.units.megapascal


@inline
def steel_law(m: Materials, strain: Pack) -> tuple[Pack, Pack]:
    """The stress and the tangent modulus. With hardening, the stress reaches hardening·fyd at the strain limit."""
    elastic = clip(strain, -m.yield_strain, m.yield_strain)
    stress = m.steel_modulus * elastic + m.hardening_modulus * (strain - elastic)
    return stress, where(abs(strain) < m.yield_strain, m.steel_modulus, m.hardening_modulus)


@inline
def steel_area_at(v: Variant, points: Table, s: Pack) -> Pack:
    """All the bars that run along the axis."""
    area = law_at(law_of(v.section.steel_area), points, s) + law_at(law_of(v.section.steel_area_top), points, s)
    for index in range(int(v.section.layer_count)):
        area += v.section.layers[index].area
    return area


@inline
def tangent_at(v: Variant, stress: float) -> float:
    """The slope of the design curve σ = fcd·(1 − (1 − ε/εc2)ⁿ)."""
    m = materials_of(v)
    return float(m.power * m.fcd / m.peak_strain * max(1.0 - stress / m.fcd, 0.0) ** (1.0 - 1.0 / m.power))
