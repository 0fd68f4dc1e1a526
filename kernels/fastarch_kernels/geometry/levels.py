"""Points of the true axis, which lies beside the line that is measured; and where it passes a level."""

from ..core.jit import Table, apart, inline, kernel
from ..core.simd import broadcast, element, sqrt
from ..core.variant import Variant
from .axis import Axis, parameter_at, point_at
from .laws import fraction
from .measure import offsets

ON_THE_END = 1e-5  # of u: a bar that ends nearer to a support ends in it
_BISECTIONS = 54


@kernel
def axis_point(v: Variant, axis: Axis, points: Table, u: float) -> tuple[float, float]:
    p = point_at(axis, points, broadcast(u))
    reach = offsets(v, points, fraction(p.x, axis.span))[0] / sqrt(p.dx * p.dx + p.dy * p.dy)
    return element(p.x - reach * p.dy, 0), element(p.y + reach * p.dx, 0)


@inline
def snapped(u: float) -> float:
    return 0.0 if u < ON_THE_END else 1.0 if u > 1.0 - ON_THE_END else u


@apart
def parameter_at_level(v: Variant, axis: Axis, points: Table, level: float, end: float) -> float:
    """Between midspan and one end, which is 0 or 1. That end itself, if there is no level or it lies above that."""
    if not axis_point(v, axis, points, end)[1] < level:
        return end
    below, above = end, parameter_at(axis, points, 0.5 * axis.span)
    for _ in range(_BISECTIONS):
        middle = 0.5 * (below + above)
        below, above = (middle, above) if axis_point(v, axis, points, middle)[1] < level else (below, middle)
    return snapped(below)
