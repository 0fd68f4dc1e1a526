"""Masonry: rigid blocks whose joints, of length h and width b, take no tension.

With a strength σ, a stress block gives |M| ≤ −N·(h + N/(σ·b))/2: a lens with the lever h/2, the tension limit 0 and
the crushing limit σ·b·h²/2. With none it opens into Heyman's wedge |M| ≤ −N·h/2.
"""

import math

from ..core.jit import Table, apart, inline
from ..core.simd import NARROW, Pack, broadcast, fetch, greatest, maximum
from ..core.variant import Variant
from ..geometry.crown import is_mitred
from ..geometry.laws import law_at, law_of
from ..geometry.table import FRACTION, JOINT_LENGTH
from . import fibres
from .domain import Strength
from .fibres import Laws
from .lens import store_lens

_NEVER_CRUSHED = 1e6  # the strain at the peak, if there is no strength


@inline
def _joint_length(v: Variant, points: Table, t: Table, j: int) -> Pack:
    depth = law_at(law_of(v.section.depth), points, fetch(t, FRACTION, j))
    return depth * fetch(t, JOINT_LENGTH, j) if is_mitred(v) else depth


@apart
def fill_strength(v: Variant, points: Table, t: Table, start: int, stop: int, thinning: float) -> Strength:
    width = v.section.width
    strength = v.section.compressive_strength
    strongest = broadcast(0.0)
    friction = v.section.friction if v.section.friction > 0.0 else 0.0
    share = 1.0
    if thinning:
        strength = math.nan
        friction = 0.0
        share = 1.0 / thinning
    for j in range(start, stop, NARROW):
        length = share * _joint_length(v, points, t, j)
        crushing = 0.5 * length * length * width * strength if strength > 0.0 else broadcast(math.inf)
        store_lens(t, j, 0.5 * length, broadcast(0.0), crushing, friction)
        strongest = maximum(strongest, crushing)
    return Strength(0.0, greatest(strongest) if strength > 0.0 else 0.0)


@apart
def fill_fibres(v: Variant, points: Table, c: Table, nodes: int) -> Laws:
    """Linear up to the strength, if there is one. It can crack anywhere, and not only at its joints."""
    modulus, strength = v.section.modulus, v.section.compressive_strength
    for j in range(0, nodes, NARROW):
        fibres.store_outline(v, points, c, j, modulus, strength / modulus if strength > 0.0 else _NEVER_CRUSHED)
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
