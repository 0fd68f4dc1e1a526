"""Whether an arch is likely to deflect so much that it falls a tenth short of its collapse load.

A parabola of rise f buckles under about the thrust K·EI/(l²·(1 + 4f²/l²)²), with K by its supports. Cracking and
yielding take most of EI before collapse, so the nonlinear analysis finds a tenth lost at only 3 % of that thrust.
"""

from ..core.jit import Table, inline
from ..core.simd import Pack, pack, total
from ..core.variant import Variant
from ..geometry.gross import area_and_inertia, outline_of
from ..sections.kinds import has_modulus, modulus_of

_BUCKLING_FACTORS = (80.0, 40.0, 39.0, 29.0, 55.0, 10.0)  # K, by the code of the supports
_SHARE = 0.03
SAMPLED = (0.125, 0.375, 0.625, 0.875)  # x/span


@inline
def thrust_beyond_limit(v: Variant, span: Pack, rise: Pack, modulus: Pack, softness: Pack, thrust: Pack) -> Pack:
    """Positive for a slender arch. `softness` is the sum of 1/I at the SAMPLED places."""
    stretched = span * span + 4.0 * rise * rise
    limit = _SHARE * _BUCKLING_FACTORS[int(v.arch.supports)] * modulus * span * span
    return 0.25 * softness * thrust * stretched * stretched - limit


@inline
def is_slender(v: Variant, points: Table, thrust: float) -> bool:
    if not has_modulus(v):
        return False
    softness = total(1.0 / area_and_inertia(outline_of(v), points, pack(*SAMPLED))[1])
    return thrust_beyond_limit(v, v.arch.span, v.arch.rise, modulus_of(v), softness, thrust) > 0.0
