"""Where the segments of an axis end: at equal steps of its own parameter, of x or of length, or at surveyed points."""

from ..core.jit import Table, apart, inline, kernel
from ..core.packmath import GAUSS_PLACES, GAUSS_WEIGHTS
from ..core.simd import element, pack, sqrt, total
from ..core.variant import AT, AT_POINTS, CIRCLE, ELLIPSE, EQUAL_LENGTH, EQUAL_X, POINTED, POINTS, SINE, Variant
from .axis import Axis, parameter_at, point_at
from .table import DIVISION_U

PANELS, MAX_PANELS = 64.0, 4096
ROAD_PANELS = 0.45  # of those will do under a road, whose bed of parabolas is good to six digits


@inline
def panels_needed(axis: Axis) -> float:
    """Enough three-point Gauss panels for about ten digits: more where the tangent turns fast."""
    steepness = axis.rise / axis.span
    if axis.shape == ELLIPSE:
        steepness = max(2.0 * steepness, 0.5 / steepness)
    elif axis.shape == SINE:
        steepness *= 1.5
    elif axis.shape in (CIRCLE, POINTED):
        steepness = 1.0
    return min(PANELS * max(1.0, steepness), MAX_PANELS)


def panels_bound(steepness: float) -> int:
    """No shape of this rise/span needs more."""
    return int(min(PANELS * max(2.0 * steepness, 0.5 / steepness if steepness else 0.0, 1.0), MAX_PANELS)) + 1


@inline
def segments_of(v: Variant) -> int:
    return int(v.survey.joints - 1.0 if v.arch.division == AT_POINTS else v.arch.segments)


@inline
def has_equal_steps(v: Variant) -> bool:
    """Whether the segments are simply equal in u."""
    return v.arch.division < 0.0 and v.arch.shape != POINTS


@kernel
def _length(axis: Axis, points: Table, start: float, stop: float) -> tuple[float, float]:
    """∫ds between two u within one panel, and ds/du at the second."""
    p = point_at(axis, points, start + (stop - start) * pack(*GAUSS_PLACES))
    speed = sqrt(p.dx * p.dx + p.dy * p.dy)
    return (stop - start) * total(speed * pack(*GAUSS_WEIGHTS)), element(speed, 3)


@apart
def _divide_by_length(axis: Axis, points: Table, t: Table, segments: int) -> None:
    panels = 2 * (int(panels_needed(axis)) + 2 * axis.knots)  # even, so that none spans a pointed crown
    whole = 0.0
    for k in range(panels):
        whole += _length(axis, points, k / panels, (k + 1) / panels)[0]
    index = 1
    before = 0.0
    for k in range(panels):
        start = k / panels
        own = _length(axis, points, start, (k + 1) / panels)[0]
        while index < segments and whole * index / segments <= before + own:
            wanted = whole * index / segments - before
            u = start + wanted / (own * panels)
            for _ in range(3):
                length, speed = _length(axis, points, start, u)
                u += (wanted - length) / speed
            t[DIVISION_U, index] = u
            index += 1
        before += own


@kernel
def divide(v: Variant, axis: Axis, points: Table, t: Table) -> None:
    """Fill DIVISION_U."""
    segments = segments_of(v)
    if v.arch.division == EQUAL_LENGTH:
        _divide_by_length(axis, points, t, segments)
    else:
        by_x = v.arch.division == EQUAL_X or axis.shape == POINTS
        for index in range(1, segments):
            u = index / segments
            if v.arch.division == AT_POINTS:
                u = points[AT, int(v.survey.first_joint) + index]
            elif by_x:
                u = parameter_at(axis, points, u * axis.span)
            t[DIVISION_U, index] = u
    t[DIVISION_U, 0], t[DIVISION_U, segments] = 0.0, 1.0
