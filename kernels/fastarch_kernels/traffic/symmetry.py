"""Whether a bridge with its other loads is its own mirror image. Traffic then need cross only half of it."""

import math

from ..core.jit import apart, inline
from ..core.variant import FUNICULAR, POINTS, LawField, Section, Span, Variant
from ..geometry.laws import is_given, is_zero, law_of
from ..geometry.supports import releases_of
from ..structure.forms import mirror_of
from ..structure.loading import ABSENT, Placing

NEEDLESS, MIRRORS_ITSELF, CROSSES = range(3)  # an arrangement of the vehicle need not cross, or halfway, or all the way


@inline
def _is_even(law: LawField) -> bool:
    """An absent one is NaN throughout."""
    return law.count == 0.0 and not (law.left < law.right or law.left > law.right)


@inline
def _are_alike(a: float, b: float) -> bool:
    return a == b or (math.isnan(a) and math.isnan(b))


@inline
def _is_even_or_absent(law: LawField) -> bool:
    return not is_given(law) or _is_even(law)


@inline
def _are_mirrored(a: Span, b: Span) -> bool:
    same_arch = _are_alike(a.shape, b.shape) and _are_alike(a.span, b.span) and _are_alike(a.rise, b.rise)
    same_mesh = _are_alike(a.radius, b.radius) and _are_alike(a.segments, b.segments)
    same_depth = _are_alike(a.depth.crown, b.depth.crown) and _are_alike(a.depth.left, b.depth.right)
    return not a.survey.knots and same_arch and same_mesh and same_depth and _are_alike(a.depth.scale, b.depth.scale)


@inline
def _has_mirrored_spans(v: Variant) -> bool:
    """A span that is not listed has nothing of its own, and is compared only with another such."""
    spans = int(v.viaduct.spans)
    if spans > v.viaduct.listed:
        for span in range(int(v.viaduct.listed)):
            if _has_own_values(v.viaduct.each[span]):
                return False
        return True
    for span in range(spans):
        if not _are_mirrored(v.viaduct.each[span], v.viaduct.each[spans - 1 - span]):
            return False
    return True


@inline
def _has_own_values(own: Span) -> bool:
    return (
        own.shape >= 0.0
        or own.span > 0.0
        or own.rise >= 0.0
        or own.radius > 0.0
        or own.segments > 0.0
        or own.depth.crown > 0.0
    )


@inline
def _is_even_section(s: Section) -> bool:
    outline = _is_even(s.depth) and _is_even(s.slab) and _is_even(s.area) and _is_even(s.inertia)
    joints = _is_even(s.mortar_loss) and _is_even_or_absent(s.compressive_strength) and _is_even_or_absent(s.friction)
    return outline and joints and _is_even(s.steel_area) and _is_even(s.steel_area_top) and _is_even(s.moment)


@inline
def _has_even_loads(v: Variant) -> bool:
    loads = v.loads
    sways = loads.seismic != 0.0 or not is_zero(law_of(loads.horizontal))
    return not sways and loads.local_count == v.vehicle.axle_count and _is_even(loads.dead) and _is_even(loads.vertical)


@apart
def is_symmetric(v: Variant) -> bool:
    releases = releases_of(v)
    if v.run.both_halves or v.arch.offset or v.arch.shape in (POINTS, FUNICULAR):
        return False
    if v.viaduct.listed_piers or not _is_even_or_absent(v.fill.road):
        return False
    held_alike = releases.left == releases.right and not releases.roller
    even_deck = not v.deck.is_listed and _is_even_section(v.deck.section)
    return held_alike and even_deck and _is_even_section(v.section) and _has_even_loads(v) and _has_mirrored_spans(v)


@inline
def standing_of(v: Variant, placing: Placing, is_mirrored: bool) -> int:
    """Of an arrangement. On a symmetric bridge, a vehicle that is turned does what it did the other way."""
    twin = mirror_of(v, placing.form) if is_mirrored and v.vehicle.is_symmetric else -1
    has_twin_tried = 0 <= twin < placing.form and not v.vehicle.has_one_form
    if placing.presence == ABSENT or has_twin_tried or (is_mirrored and placing.turned):
        return NEEDLESS
    return MIRRORS_ITSELF if twin == placing.form else CROSSES
