"""What lies over the bed: backing up to its level, then fill, and last the surfacing, up to the road."""

import math

from ..core.jit import Table, inline, kernel
from ..core.packmath import clip
from ..core.simd import Pack, broadcast, maximum, minimum
from ..core.variant import Variant
from .laws import is_given, law_at, law_of, range_of
from .measure import fill_width
from .piers import whole_length


@inline
def is_plain_fill(v: Variant) -> bool:
    """Of one kind, up to a level road."""
    return not (is_given(v.fill.road) or v.fill.surfacing > 0.0 or has_backing(v))


@inline
def has_backing(v: Variant) -> bool:
    return v.fill.is_given != 0.0 and not math.isnan(v.fill.backing)


@inline
def highest_road(v: Variant, points: Table, crown: float) -> float:
    """`crown` is the height of the highest. A parabola passes its three values by an eighth of their range at most."""
    if not is_given(v.fill.road):
        return crown + v.fill.depth
    low, high = range_of(v.fill.road, points)
    return high if v.fill.road.count else high + 0.125 * (high - low)


@kernel
def _profile_at(v: Variant, points: Table, x: Pack) -> Pack:
    road = v.fill.road
    return law_at(law_of(road), points, x / v.arch.span if road.count else clip(x / whole_length(v), 0.0, 1.0))


@inline
def road_at(v: Variant, points: Table, level: float, x: Pack) -> Pack:
    """`level` is that of a road with no profile."""
    return _profile_at(v, points, x) if is_given(v.fill.road) else broadcast(level)


@inline
def _column_of(v: Variant, road: Pack, y: Pack, fill_weight: float, surfacing_weight: float) -> tuple[Pack, Pack]:
    top = maximum(road, y)
    backed = minimum(maximum(y, v.fill.backing), top) if has_backing(v) else y
    filled = maximum(top - v.fill.surfacing, backed)
    backing = v.section.unit_weight * (backed - y)
    fill = fill_weight * (filled - backed)
    surfacing = (surfacing_weight if v.fill.surfacing > 0.0 else 0.0) * (top - filled)
    times_y = backing * (backed + y) + fill * (filled + backed) + surfacing * (top + filled)
    return fill_width(v) * (backing + fill + surfacing), 0.5 * fill_width(v) * times_y


@inline
def column_over(v: Variant, road: Pack, y: Pack) -> tuple[Pack, Pack]:
    """The weight on a unit of length at the height y, and that times the height of its centroid."""
    return _column_of(v, road, y, v.fill.unit_weight, v.fill.surfacing_unit_weight)


@inline
def confining_weight(v: Variant, road: Pack, y: Pack) -> Pack:
    """The same above the backing, as it counts for the passive pressure: with no factor above 1."""
    fill = v.fill.unit_weight / (1.0 + v.fill.weight_gain)
    return _column_of(v, road, y, fill, v.fill.surfacing_unit_weight / (1.0 + v.fill.surfacing_gain))[0]
