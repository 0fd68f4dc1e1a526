"""Masonry: rigid blocks whose joints, of length h and width b, take no tension.

With a strength σ, a stress block gives |M| ≤ −N·(h + N/(σ·b))/2: a lens with the lever h/2, the tension limit 0 and
the crushing limit σ·b·h²/2. With none it opens into Heyman's wedge |M| ≤ −N·h/2.
"""

import math

from ..core.jit import Table, apart, inline
from ..core.packmath import broadcast_wide
from ..core.simd import NARROW, WIDE, Pack, broadcast, fetch, greatest, halves, maximum, store, wide
from ..core.variant import LawField, Variant
from ..geometry import chain
from ..geometry.crown import is_mitred
from ..geometry.laws import is_given, law_at, law_of, parabola_at, range_of
from ..geometry.table import FRACTION, JOINT_LENGTH, wide_part
from . import fibres
from .domain import Strength
from .fibres import Laws
from .lens import store_lens

_NEVER_CRUSHED = 1e6  # the strain at the peak, if there is no strength


@inline
def least_of(field: LawField, points: Table, otherwise: float) -> float:
    """Of a strength or a friction, which a pier takes, and backing."""
    return range_of(field, points)[0] if is_given(field) else otherwise


@inline
def _store_joints(t: Table, j: int, length: Pack, loss: Pack, crushing_force: Pack, friction: Pack) -> Pack:
    """That force is for a unit of length. Returns the crushing limit."""
    crushing = 0.5 * length * length * crushing_force
    store_lens(t, j, 0.5 * length, 0.0 * length, crushing, friction, 0.5 * loss)
    return crushing


@apart
def fill_strength(v: Variant, points: Table, t: Table, start: int, stop: int, thinning: float) -> Strength:
    section = v.section
    crushes, slides = (
        is_given(section.compressive_strength) and not thinning,
        is_given(section.friction) and not thinning,
    )
    share = 1.0 / thinning if thinning else 1.0
    depth, mortar_loss, width = law_of(section.depth), law_of(section.mortar_loss), section.width
    crushes_at, slides_at = law_of(section.compressive_strength), law_of(section.friction)
    is_slanted = is_mitred(v)
    strongest_wide = broadcast_wide(0.0)
    rest = start if v.law_points or is_slanted else start + wide_part(stop - start)
    for j in range(start, rest, WIDE):
        w = fetch(t, FRACTION, wide(j))
        losses = parabola_at(mortar_loss, w)
        strengths = parabola_at(crushes_at, w) if crushes else broadcast_wide(math.inf)
        frictions = parabola_at(slides_at, w) if slides else broadcast_wide(0.0)
        crushing = _store_joints(t, j, share * (parabola_at(depth, w) - losses), losses, width * strengths, frictions)
        strongest_wide = maximum(strongest_wide, crushing)
    strongest = maximum(*halves(strongest_wide))
    for j in range(rest, stop, NARROW):
        s = fetch(t, FRACTION, j)
        along = fetch(t, JOINT_LENGTH, j) if is_slanted else broadcast(1.0)
        loss = along * law_at(mortar_loss, points, s)
        length = share * (along * law_at(depth, points, s) - loss)
        strength = law_at(crushes_at, points, s) if crushes else broadcast(math.inf)
        friction = law_at(slides_at, points, s) if slides else broadcast(0.0)
        strongest = maximum(strongest, _store_joints(t, j, length, loss, width * strength, friction))
    return Strength(0.0, greatest(strongest) if crushes else 0.0)


@apart
def fill_fibres(v: Variant, points: Table, c: Table, nodes: int) -> Laws:
    """Linear up to the strength, if there is one. It can crack anywhere, and not only at its joints.

    So the ring is as thin all along as its joints are.
    """
    modulus, strength = v.section.modulus, v.section.compressive_strength
    for j in range(0, nodes, NARROW):
        s = fetch(c, chain.FRACTION, j)
        fibres.store_outline(v, points, c, j, modulus, _NEVER_CRUSHED)
        store(c, fibres.BOTTOM, j, fetch(c, fibres.BOTTOM, j) + law_at(law_of(v.section.mortar_loss), points, s))
        store(c, fibres.YIELD_STRAIN, j, 0.0)
        if is_given(strength):
            store(c, fibres.PEAK_STRAIN, j, law_at(law_of(strength), points, s) / modulus)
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
    strength = v.section.compressive_strength
    return 0.0 if stress >= strength.scale * min(strength.left, strength.crown, strength.right) else v.section.modulus
