"""A section given by its plastic moment Mp and its squash load Np.

`linear` is the rhombus |M|/Mp + |N|/Np ≤ 1, whose lever is Mp/Np, or 0 with no squash load. `parabolic` is the lens
|M|/Mp + (N/Np)² ≤ 1, whose tangents at the tips have the lever 2·Mp/Np and the limit 2·Mp.
"""

import math

from ..core.jit import Table, apart, inline
from ..core.simd import NARROW, broadcast, fetch, greatest, least, maximum, minimum, sqrt, store, where
from ..core.variant import PARABOLIC, Variant
from ..geometry import chain
from ..geometry.gross import RIGID, area_and_inertia, outline_of
from ..geometry.laws import law_at, law_of
from ..geometry.table import CRUSHING_LIMIT, FRACTION, LEVER, TENSION_LIMIT
from . import fibres
from .domain import Strength
from .fibres import Laws
from .lens import store_lens


@apart
def fill_strength(v: Variant, points: Table, t: Table, start: int, stop: int) -> Strength:
    law = law_of(v.section.moment)
    squash_load = v.section.squash_load
    weakest, strongest = broadcast(math.inf), broadcast(0.0)
    for j in range(start, stop, NARROW):
        moment = law_at(law, points, fetch(t, FRACTION, j))
        if v.section.interaction == PARABOLIC:
            store_lens(t, j, moment * (2.0 / squash_load), 2.0 * moment, 2.0 * moment, 0.0, 0.0)
        else:
            store(t, LEVER, j, (1.0 / squash_load if squash_load > 0.0 else 0.0) * moment)
            store(t, TENSION_LIMIT, j, moment)
            store(t, CRUSHING_LIMIT, j, moment)
        weakest = minimum(weakest, moment)
        strongest = maximum(strongest, fetch(t, CRUSHING_LIMIT, j))
    return Strength(least(weakest), greatest(strongest))


@apart
def fill_fibres(v: Variant, points: Table, c: Table, nodes: int) -> Laws:
    """A web of depth h with the share a of the area, and two thin flanges with the rest.

    With fy = Np/A, Z = Mp/fy = A·h·(2 − a)/4 and I = A·h²·(3 − 2a)/12, so ρ = I·A/Z² fixes a. It is 1 for flanges
    alone and 4/3 for a rectangle. Above that the rest of the area lies on the axis, as in a cross. No section has ρ
    below 1: flanges alone then keep A, I and Np, and have less than Mp.
    """
    section = v.section
    squashes = v.section.squash_load > 0.0
    for j in range(0, nodes, NARROW):
        s = fetch(c, chain.FRACTION, j)
        area, inertia = area_and_inertia(outline_of(v), points, s)
        area = where(area > 0.0, area, inertia * (RIGID / v.arch.span**2))
        moment = law_at(law_of(section.moment), points, s)
        squash_load = broadcast(section.squash_load) if squashes else moment * sqrt(area / (0.75 * inertia))
        ratio = maximum(inertia / area * (squash_load / moment) * (squash_load / moment), 1.0)
        crossed = ratio > 4.0 / 3.0
        web = where(crossed, 4.0 / (3.0 * ratio), 2.0 - (4.0 + sqrt(maximum(16.0 - 12.0 * ratio, 0.0))) / (3.0 * ratio))
        flanges = where(crossed, 0.0, 1.0 - web)
        half_depth = sqrt(inertia / (area * (web * (1.0 / 3.0) + flanges)))
        yield_strain = squash_load / (area * section.modulus)
        store(c, fibres.AXIAL_STIFFNESS, j, section.modulus * area)
        store(c, fibres.BENDING_STIFFNESS, j, section.modulus * inertia)
        store(c, fibres.TOP, j, half_depth)
        store(c, fibres.BOTTOM, j, -half_depth)
        store(c, fibres.WIDTH, j, 0.5 * web * area / half_depth)
        store(c, fibres.PEAK_STRAIN, j, yield_strain)
        store(c, fibres.YIELD_STRAIN, j, yield_strain)
        fibres.store_bars(c, j, 0, half_depth, 0.5 * flanges * area)
        fibres.store_bars(c, j, 1, -half_depth, 0.5 * flanges * area)
        fibres.store_bars(c, j, 2, broadcast(0.0), (1.0 - web - flanges) * area)
    return Laws(
        section.modulus,
        power=1.0,
        takes_tension=True,
        crushing_strain=math.inf,
        limits_uniform_strain=False,
        has_void=False,
        bars=3,
        bar_modulus=section.modulus,
        bar_hardening=0.0,
        bar_strain_limit=math.inf,
        axial_yields=squashes,
    )


@inline
def tangent_at(v: Variant, force: float) -> float:
    return 0.0 if abs(force) >= v.section.squash_load else v.section.modulus
