"""Masonry: rigid blocks whose joints, of length h and width b, take no tension.

With a strength σ, a stress block gives |M| ≤ −N·(h + N/(σ·b))/2: a lens with the lever h/2, the tension limit 0 and
the crushing limit σ·b·h²/2. With none it opens into Heyman's wedge |M| ≤ −N·h/2.
"""

import math

from ..arch.crown import is_mitred
from ..arch.laws import law_at, law_of
from ..arch.table import FRACTION, JOINT_LENGTH
from ..core.jit import Table, apart, inline
from ..core.simd import LANES, Pack, greatest, load, maximum, spread
from ..core.variant import Variant
from . import fibres
from .domain import Strength
from .fibres import Laws
from .lens import store_lens


@inline
def _joint_length(v: Variant, points: Table, t: Table, j: int) -> Pack:
    depth = law_at(law_of(v.section.depth), points, load(t, FRACTION, j))
    return depth * load(t, JOINT_LENGTH, j) if is_mitred(v) else depth


@apart
def fill_strength(v: Variant, points: Table, t: Table, start: int, stop: int) -> Strength:
    width, strength, strongest = v.section.width, v.section.compressive_strength, spread(0.0)
    friction, share = v.section.friction if v.section.friction > 0.0 else 0.0, 1.0
    if v.run.thinning:
        strength, friction, share = math.nan, 0.0, 1.0 / v.run.thinning
    for j in range(start, stop, LANES):
        length = share * _joint_length(v, points, t, j)
        crushing = 0.5 * length * length * width * strength if strength > 0.0 else spread(math.inf)
        store_lens(t, j, 0.5 * length, spread(0.0), crushing, friction)
        strongest = maximum(strongest, crushing)
    return Strength(0.0, greatest(strongest) if strength > 0.0 else 0.0)


@apart
def fill_fibres(v: Variant, points: Table, c: Table, nodes: int) -> Laws:
    """Linear up to the strength, if there is one. It can crack anywhere, and not only at its joints."""
    modulus, strength = v.section.modulus, v.section.compressive_strength
    for j in range(0, nodes, LANES):
        fibres.store_outline(v, points, c, j, modulus, strength / modulus if strength > 0.0 else 1e6)
    return Laws(
        modulus,
        power=1.0,
        takes_tension=False,
        crushing_strain=math.inf,
        limits_uniform_strain=False,
        has_void=False,
        bars=0,
        bar_modulus=0.0,
        bar_hardening=0.0,
        bar_strain_limit=math.inf,
        axial_yields=True,
    )


@inline
def tangent_at(v: Variant, stress: float) -> float:
    return 0.0 if stress >= v.section.compressive_strength else v.section.modulus
