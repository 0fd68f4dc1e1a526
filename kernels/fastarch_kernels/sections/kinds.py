"""The one place where a kernel asks which kind a section is."""

from ..core.jit import Table, inline
from ..core.simd import WIDE, Pack, broadcast
from ..core.variant import BOX, MASONRY, PARABOLIC, PLASTIC, RC, Variant
from ..geometry.laws import is_given
from . import box, masonry, plastic
from .domain import Strength
from .effects import CHORDS, MOST_LIMITED, set_polygon_effects
from .fibres import Laws
from .reinforced import domain as reinforced
from .reinforced import fibres as reinforced_fibres
from .reinforced import materials
from .reinforced.effects import set_reinforced_effects


@inline
def fill_strength(v: Variant, points: Table, t: Table, start: int, stop: int, thinning: float) -> Strength:
    """Fill the strength rows of these columns.

    Unless `thinning` is 0, masonry's joints are that many times shorter, and neither crush nor slide.
    """
    if v.section.kind == BOX:
        return box.fill_strength(v, points, t, start, stop)
    if v.section.kind == MASONRY:
        return masonry.fill_strength(v, points, t, start, stop, thinning)
    if v.section.kind == PLASTIC:
        return plastic.fill_strength(v, points, t, start, stop)
    return reinforced.fill_strength(v, points, t, start, stop)


@inline
def set_limit_effects(v: Variant, points: Table, s: Table, columns: int, g: Table) -> tuple[int, float]:
    """The first two are the moments about the extrados and the intrados. Returns their number, and their size."""
    if v.section.kind == RC:
        return MOST_LIMITED, set_reinforced_effects(v, points, s, columns, g)
    size = fill_strength(v, points, s, 0, columns, 0.0).size
    curved = is_given(v.section.compressive_strength) or v.section.interaction == PARABOLIC
    return set_polygon_effects(v, s, columns, g, CHORDS if curved else 0), size


@inline
def fill_fibres(v: Variant, points: Table, c: Table, nodes: int) -> Laws:
    """Fill the fibre rows of a chain, its padding included."""
    if v.section.kind == BOX:
        return box.fill_fibres(v, points, c, nodes + WIDE)
    if v.section.kind == MASONRY:
        return masonry.fill_fibres(v, points, c, nodes + WIDE)
    if v.section.kind == PLASTIC:
        return plastic.fill_fibres(v, points, c, nodes + WIDE)
    return reinforced_fibres.fill_fibres(v, points, c, nodes + WIDE)


@inline
def modulus_of(v: Variant) -> float:
    """Reinforced concrete has its own. Elsewhere it may be absent, as forces from loads do not depend on it."""
    return (
        v.section.modulus if v.section.modulus > 0.0 else materials.secant_modulus(v) if v.section.kind == RC else 1.0
    )


@inline
def has_modulus(v: Variant) -> bool:
    return v.section.modulus > 0.0 or v.section.kind == RC


@inline
def steel_area_at(v: Variant, points: Table, s: Pack) -> Pack:
    """Of the reinforcement."""
    if v.section.kind == BOX:
        return box.steel_area_at(v, points, s)
    return materials.steel_area_at(v, points, s) if v.section.kind == RC else broadcast(0.0)


@inline
def tangent_at(v: Variant, compression: float, area: float) -> float:
    """The slope of the material's own curve under an axial force. Bars are left out, which is on the safe side."""
    stress = max(compression, 0.0) / area
    if v.section.kind == BOX:
        return box.tangent_at(v, stress)
    if v.section.kind == MASONRY:
        return masonry.tangent_at(v, stress)
    return plastic.tangent_at(v, compression) if v.section.kind == PLASTIC else materials.tangent_at(v, stress)
