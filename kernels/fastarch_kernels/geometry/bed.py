"""The axis and the bed of a ring under a road. In each panel the bed is the parabola through its ends and its middle.

Its x never falls: what lies under the bulge of a horseshoe is sheltered, and is drawn together at the widest place.
"""

import math
from typing import NamedTuple

from ..core.jit import Table, apart, inline, kernel
from ..core.simd import NARROW, Pack, broadcast, element, fetch, greatest, maximum, pack, sqrt, store, total, where
from ..core.variant import CIRCLE, POINTED, POINTS, STRAIGHT_DOWN, Variant
from .axis import Axis, parameter_at, point_at
from .cover import highest_road, road_at
from .crown import faces_at, is_mitred, mitre_of
from .laws import fraction
from .measure import offsets
from .table import (
    APEX,
    BED_X,
    BED_Y,
    COS,
    FRACTION,
    HAIR,
    JUMP,
    MIDDLE_X,
    MIDDLE_Y,
    ROLE,
    SIN,
    SPEED,
    Frame,
    Road,
    U,
    X,
    Y,
)

_BESIDE_A_KNOT = 2e-11  # of u: further than a column that stands for a knot may be from it
_ON_THE_END = 1e-11  # of the span: a line that misses the bed by less still meets it
_UPRIGHT = 1e-14  # of ds/du: a panel that is no wider is not seen from above


@kernel
def bed_point(v: Variant, axis: Axis, points: Table, u: Pack) -> tuple[Pack, Pack]:
    p = point_at(axis, points, u)
    reach = offsets(v, points, fraction(p.x, axis.span))[1] / sqrt(p.dx * p.dx + p.dy * p.dy)
    return p.x - reach * p.dy, p.y + reach * p.dx


@apart
def bed_parameter(v: Variant, axis: Axis, points: Table, x: float) -> float:
    """The u at which a vertical line from above meets the bed, or NaN if it misses. Each round keeps a fifth."""
    low, high = 0.0, 1.0
    if axis.shape == CIRCLE:
        low = max((-0.5 * math.pi - axis.start) / axis.sweep, 0.0)
        high = min((0.5 * math.pi - axis.start) / axis.sweep, 1.0)
    ends = bed_point(v, axis, points, pack(low, high, high, high))[0]
    if not element(ends, 0) - _ON_THE_END * axis.span <= x <= element(ends, 1) + _ON_THE_END * axis.span:
        return math.nan
    for _ in range(22):
        step = 0.2 * (high - low)
        low += step * total(where(bed_point(v, axis, points, low + step * pack(1.0, 2.0, 3.0, 4.0))[0] < x, 1.0, 0.0))
        high = low + step
    return low


@apart
def crown_height(v: Variant, axis: Axis, points: Table) -> float:
    """Of the bed. Where the axis has a corner there, that of the higher side."""
    if is_mitred(v):
        mitre = mitre_of(v, axis, points)
        return mitre.y + mitre.cos * max(element(mitre.heights, 0), element(mitre.heights, 2))
    u = 0.5 if axis.shape == POINTED else parameter_at(axis, points, 0.5 * axis.span)
    return greatest(bed_point(v, axis, points, u - pack(HAIR, 0.0, 0.0, 0.0))[1])


@apart
def _run_on_to_the_apex(v: Variant, axis: Axis, points: Table, t: Table, columns: int) -> None:
    """In pointed masonry, the panels beside the crown reach the mitre."""
    mitre = mitre_of(v, axis, points)
    j = 0
    while not int(t[ROLE, j]) & APEX:
        j += 1
    before = t[U, j - 1]
    after = t[U, j + 2]
    top = min(element(mitre.heights, 0), element(mitre.heights, 2))
    x, y = faces_at(v, axis, points, 0.5 * (mitre.ends + pack(before, before, after, after)))
    t[MIDDLE_X, j] = element(x, 0)
    t[MIDDLE_Y, j] = element(y, 0)
    t[MIDDLE_X, j + 2] = element(x, 2)
    t[MIDDLE_Y, j + 2] = element(y, 2)
    middle = 0.5 * (top + max(element(mitre.heights, 1), element(mitre.heights, 3))) if v.arch.measured else 0.0
    for column in (j, j + 1):
        t[BED_X, column], t[BED_Y, column] = mitre.x - top * mitre.sin, mitre.y + top * mitre.cos
        t[X, column], t[Y, column] = mitre.x - middle * mitre.sin, mitre.y + middle * mitre.cos


@inline
def straighten(t: Table, j: int) -> None:
    t[MIDDLE_X, j] = 0.5 * (t[BED_X, j - 1] + t[BED_X, j])
    t[MIDDLE_Y, j] = 0.5 * (t[BED_Y, j - 1] + t[BED_Y, j])


@inline
def _keep_what_is_seen_from_above(t: Table, columns: int) -> None:
    first = 0
    while first < columns - 1 and t[BED_X, first + 1] <= t[BED_X, first] + _UPRIGHT * t[SPEED, first]:
        first += 1
    t[BED_X, 0], t[BED_Y, 0] = t[BED_X, first], t[BED_Y, first]
    for j in range(1, columns):
        run = t[BED_X, j] - t[BED_X, j - 1]
        if j <= first or run < 0.0:
            t[BED_X, j] = t[BED_X, j - 1]
            t[BED_Y, j] = t[BED_Y, j - 1]
            run = 0.0
        if run == 0.0 or int(t[ROLE, j]) & JUMP:
            straighten(t, j)
        t[MIDDLE_X, j] = min(max(t[MIDDLE_X, j], t[BED_X, j - 1] + 0.25 * run), t[BED_X, j] - 0.25 * run)


@apart
def _even_out_knots(v: Variant, axis: Axis, points: Table, t: Table, columns: int) -> None:
    """A survey's curvature jumps at each knot, and with it the speed of an axis that lies beside the survey.

    A column takes the mean of its two sides, by the widths of their panels, as a rule of integration weighs them.
    """
    for j in range(1, columns - 1):
        before, after = t[U, j] - t[U, j - 1], t[U, j + 1] - t[U, j]
        p = point_at(axis, points, t[U, j] + pack(-_BESIDE_A_KNOT, _BESIDE_A_KNOT, 0.0, 0.0))
        square = p.dx * p.dx + p.dy * p.dy
        turning = (p.dy * p.ddx - p.dx * p.ddy) / square
        mean = (before * element(turning, 0) + after * element(turning, 1)) / (before + after)
        t[SPEED, j] = element(sqrt(square), 2) + element(offsets(v, points, broadcast(t[FRACTION, j]))[0], 0) * mean


@apart
def place_ring(v: Variant, axis: Axis, points: Table, t: Table, columns: int) -> float:
    """From U: the axis, the directions of the sections, and the bed. Returns the greatest |y|."""
    height = broadcast(0.0)
    for j in range(0, columns + 1, NARROW):
        p = point_at(axis, points, fetch(t, U, j))
        s = fraction(p.x, axis.span)
        speed = sqrt(p.dx * p.dx + p.dy * p.dy)
        to_axis, to_bed = offsets(v, points, s)
        slowness = 1.0 / speed
        cosine, sine = p.dx * slowness, p.dy * slowness
        store(t, X, j, p.x - to_axis * sine)
        store(t, Y, j, p.y + to_axis * cosine)
        store(t, FRACTION, j, s)
        store(t, COS, j, cosine)
        store(t, SIN, j, sine)
        store(t, SPEED, j, speed + to_axis * (sine * p.ddx - cosine * p.ddy) * slowness)
        store(t, BED_X, j, p.x - to_bed * sine)
        store(t, BED_Y, j, p.y + to_bed * cosine)
        height = maximum(height, abs(p.y) + abs(to_axis))
    for j in range(1, columns, NARROW):
        x, y = bed_point(v, axis, points, 0.5 * (fetch(t, U, j - 1) + fetch(t, U, j)))
        store(t, MIDDLE_X, j, x)
        store(t, MIDDLE_Y, j, y)
    if axis.shape == POINTS and v.arch.measured:
        _even_out_knots(v, axis, points, t, columns)
    if is_mitred(v) and (v.fill.is_given or v.arch.measured):
        _run_on_to_the_apex(v, axis, points, t, columns)
    _keep_what_is_seen_from_above(t, columns)
    return greatest(height)


@inline
def dispersal_slope(v: Variant) -> float:
    """How far a load spreads to each side, for each unit of depth."""
    spreads = v.fill.is_given and v.fill.dispersal != STRAIGHT_DOWN
    return math.tan(math.radians(v.fill.dispersal_angle)) if spreads else 0.0


@inline
def is_concentrated(v: Variant, length: float) -> bool:
    """Whether a load of this length lands on one point."""
    return not length > 0.0 and dispersal_slope(v) == 0.0


class Bed(NamedTuple):
    """The panels of a table on which loads land, and the road above them."""

    columns: int
    road: Road


@inline
def road_over(v: Variant, points: Table, t: Table, columns: int, crown: float) -> Road:
    level = highest_road(v, points, crown)
    half = 0.5 * v.vehicle.contact if v.vehicle.contact > 0.0 else 0.0
    slope = dispersal_slope(v)
    start = t[BED_X, 0] - half - slope * max(level - t[BED_Y, 0], 0.0)
    stop = t[BED_X, columns - 1] + half + slope * max(level - t[BED_Y, columns - 1], 0.0)
    return Road(level, start, stop)


@inline
def bed_of(frame: Frame) -> Bed:
    """Of a table that still has all its columns."""
    return Bed(frame.columns, frame.road)


@inline
def bed_under(v: Variant, points: Table, bed: Bed, x: float) -> Bed:
    """For a load at x, which spreads as if the road were level at its height there."""
    level = element(road_at(v, points, bed.road.level, broadcast(x)), 0)
    return Bed(bed.columns, Road(level, bed.road.start, bed.road.stop))
