"""The axis that follows its load: y = rise·M(x)/M(span/2) above the chord, with M the moment of a simple beam.

Own weight depends on the axis in turn, so the two are found by turns. The axis is a cubic between each two knots, which
lie at even steps and wherever the load breaks. A dead point load makes a kink, which has two knots.
"""

from ..core.jit import Table, apart, inline, kernel
from ..core.packmath import GAUSS_PLACES, GAUSS_WEIGHTS
from ..core.simd import Pack, broadcast, element, maximum, pack, sqrt, total
from ..core.variant import ABSCISSA, ABSCISSA_SLOPE, AT, AXLE_LOAD, PATCH_LOAD, VALUE, VALUE_SLOPE, Variant
from ..geometry.axis import hermite
from ..geometry.breakpoints import sort_breakpoints
from ..geometry.cover import column_over, road_at
from ..geometry.gross import area_and_inertia, outline_of
from ..geometry.laws import fraction, law_at, law_of
from ..geometry.measure import offsets
from .loading import given_placing, is_moving, own_lane
from .mesh import load_position

STEPS = 128
_MOMENT, _SHEAR = ABSCISSA, ABSCISSA_SLOPE  # rows that this axis has no other use for
_IS_KINK = VALUE  # until the knots are sorted
_SAME_KNOT = 1e-12
_MOST_TURNS, _SETTLED = 400, 1e-13
_STEP = 1e-6  # of u, for a slope by differences
_WITHIN = 1e-9  # of an interval: just inside its ends, where a load may break
_NO_MOMENT = 1e-9  # of that at the held end


def knots_bound(law_points: int, loads: int) -> int:
    return STEPS + law_points + 2 * loads + 2


@inline
def _put_knot(points: Table, k: int, u: float, is_kink: bool) -> None:
    points[AT, k] = min(max(u, 0.0), 1.0)
    points[_IS_KINK, k] = is_kink


@inline
def _join_close_knots(points: Table, first: int, count: int) -> None:
    """Between knots that differ by rounding, a slope would be noise. They go to an end, or else to a kink."""
    start = first
    while start < first + count:
        stop = start
        u = points[AT, start]
        while stop < first + count and points[AT, stop] - points[AT, start] < _SAME_KNOT:
            if u > 0.0 and (points[_IS_KINK, stop] or points[AT, stop] == 1.0):
                u = points[AT, stop]
            stop += 1
        for k in range(start, stop):
            points[AT, k] = u
        start = stop


@inline
def _place_knots(v: Variant, laws: Table, points: Table, first: int) -> int:
    count = STEPS + 1
    span = v.arch.span
    for k in range(count):
        _put_knot(points, first + k, k / STEPS, False)
    for j in range(int(v.law_points)):
        _put_knot(points, first + count, laws[AT, j], False)
        count += 1
    for index in range(int(v.loads.local_count)):
        local = v.loads.local[index]
        is_point = v.loads.local[index].type != PATCH_LOAD
        if local.dead:
            _put_knot(points, first + count, local.start / span, is_point)
            _put_knot(points, first + count + 1, (local.start if is_point else local.stop) / span, is_point)
            count += 2
    sort_breakpoints(points, AT, _IS_KINK, first, count)
    _join_close_knots(points, first, count)
    while points[AT, first + count - 2] == 1.0:  # the last interval must have a width
        count -= 1
    return count


@inline
def _live_load(v: Variant, laws: Table, points: Table, first: int, count: int) -> float:
    """All that acts downward, over the span. Of a vehicle that moves, the axles that fit on it count."""
    whole = v.loads.pressure + v.loads.lane + own_lane(v)
    for k in range(first, first + count - 1):
        width = points[AT, k + 1] - points[AT, k]
        whole += width * total(
            pack(*GAUSS_WEIGHTS) * law_at(law_of(v.loads.vertical), laws, points[AT, k] + width * pack(*GAUSS_PLACES))
        )
    for index in range(int(v.loads.local_count)):
        local = v.loads.local[index]
        share = 1.0 - v.loads.local[index].dead
        if local.type == AXLE_LOAD:
            share = v.vehicle.scale * (
                local.start <= v.arch.span
                if is_moving(v)
                else load_position(v, given_placing(v), index) >= -v.arch.span
            )
        whole += share * local.vertical * (local.stop - local.start if local.type == PATCH_LOAD else 1.0) / v.arch.span
    return whole


@inline
def _local_forces(v: Variant, u: float, just_left: bool) -> tuple[float, float]:
    """The moment and the resultant of the dead patches and point loads to the left."""
    moment = vertical = 0.0
    for index in range(int(v.loads.local_count)):
        local = v.loads.local[index]
        beyond = u * v.arch.span - local.start
        start = local.start / v.arch.span
        if local.dead and local.type == PATCH_LOAD:
            run = min(max(beyond, 0.0), local.stop - local.start)
            moment += local.vertical * run * (0.5 * run - beyond)
            vertical += local.vertical * run
        elif local.dead and (start < u or (start == u and not just_left)):
            moment -= local.vertical * beyond
            vertical += local.vertical
    return moment, vertical


@inline
def _dead_patches(v: Variant, x: float) -> float:
    load = 0.0
    for index in range(int(v.loads.local_count)):
        local = v.loads.local[index]
        if local.dead and local.type == PATCH_LOAD and local.start < x < local.stop:
            load += local.vertical
    return load


@apart
def _loads_on_bed(
    v: Variant, laws: Table, u: Pack, y: Pack, slope: Pack, live: float, own: Pack, pliancy: float
) -> tuple[Pack, Pack]:
    """With fill, loads land on the extrados, which is longer than the axis and lies beside it. That makes a couple."""
    span = v.arch.span
    cosine = 1.0 / sqrt(1.0 + slope * slope)
    top = offsets(v, laws, u)[1]
    deepening = (offsets(v, laws, u + _STEP)[1] - offsets(v, laws, u - _STEP)[1]) / (2.0 * _STEP * span)
    road = v.arch.rise + 0.5 * v.arch.offset + offsets(v, laws, broadcast(0.5))[1] + v.fill.depth
    aside = -top * slope * cosine
    per_run = live + law_at(law_of(v.loads.dead), laws, fraction(u * span + aside, span))
    per_run += column_over(v, road_at(v, laws, element(road, 0), u * span + aside), y + top * cosine)[0]
    longer = top * pliancy * cosine * cosine * cosine  # for each unit of load, which curves the axis
    weight = per_run * (1.0 - deepening * slope * cosine + longer * own) / maximum(1.0 - longer * per_run, 0.2)
    return weight, weight * aside


@kernel
def _loads_in(
    v: Variant, laws: Table, points: Table, k: int, places: Pack, live: float, pliancy: float
) -> tuple[Pack, Pack]:
    """At places in the interval from knot k: the spread load and the couple of a curved slice, per unit of x.

    The curvature is taken from y″ = -load·pliancy, since that of the cubics would feed back and grow.
    """
    start = broadcast(float(k))
    width = points[AT, k + 1] - points[AT, k]
    span = v.arch.span
    value, slope, _ = hermite(points, VALUE, VALUE_SLOPE, start, broadcast(width), places)
    u = points[AT, k] + width * places
    slope = (v.arch.rise * slope + v.arch.offset) / span
    weight = live + law_at(law_of(v.loads.dead), laws, u)
    couple = broadcast(0.0)
    speed = sqrt(1.0 + slope * slope)
    area, inertia = area_and_inertia(outline_of(v), laws, u)
    own = v.section.unit_weight * area * speed if v.section.unit_weight else broadcast(0.0)
    if v.fill.is_given:
        weight, couple = _loads_on_bed(v, laws, u, v.arch.rise * value + v.arch.offset * u, slope, live, own, pliancy)
    if v.section.unit_weight:
        weight += own
        if not v.section.is_stated:
            bend = -pliancy * (weight + _dead_patches(v, (points[AT, k] + 0.5 * width) * span))
            couple += v.section.unit_weight * inertia * bend * slope / (speed * speed * speed)
    return weight, couple


@inline
def _fill_moments(v: Variant, laws: Table, points: Table, first: int, count: int, live: float, pliancy: float) -> None:
    """Of the arch that is held at its right end, with their slopes in u."""
    span = v.arch.span
    vertical = 0.0
    times_x = 0.0
    at_knot = 0.0
    for k in range(first, first + count):
        u = points[AT, k]
        width = points[AT, k + 1] - u if k < first + count - 1 else 0.0
        moment, resultant = _local_forces(v, u, width == 0.0)
        points[_MOMENT, k] = moment + times_x - vertical * span * u
        shear = -resultant - vertical
        at_next = at_knot
        if width:
            _, at_ends = _loads_in(v, laws, points, k, pack(_WITHIN, 0.0, 0.0, 1.0 - _WITHIN), live, pliancy)
            at_knot, at_next = element(at_ends, 0), element(at_ends, 3)
            weight, couple = _loads_in(v, laws, points, k, pack(*GAUSS_PLACES), live, pliancy)
            shares = span * width * pack(*GAUSS_WEIGHTS)
            vertical += total(shares * weight)
            times_x += total(shares * (weight * span * (u + width * pack(*GAUSS_PLACES)) + couple))
        points[_SHEAR, k] = span * (at_knot + shear)
        at_knot = at_next


@apart
def shape_funicular(v: Variant, points: Table, shaping: Variant, laws: Table) -> int:
    """Fill the knots of `v` in its table of points, and return their count. `laws` is the table of `shaping`."""
    first = int(v.funicular.first_knot)
    count = _place_knots(shaping, laws, points, first)
    live = shaping.arch.funicular_share * _live_load(shaping, laws, points, first, count)
    end = first + count - 1
    middle = first
    for k in range(first, end + 1):
        u = points[AT, k]
        points[VALUE, k] = 4.0 * u * (1.0 - u)
        points[VALUE_SLOPE, k] = 4.0 - 8.0 * u
        middle = k if u < 0.5 + _SAME_KNOT else middle
    pliancy = 0.0  # one over the thrust
    turns = _MOST_TURNS if shaping.section.unit_weight or shaping.fill.is_given else 1
    for _ in range(turns):
        _fill_moments(shaping, laws, points, first, count, live, pliancy)
        at_end = points[_MOMENT, end]
        change = 0.0
        crown = points[_MOMENT, middle] - 0.5 * at_end
        if not crown > _NO_MOMENT * abs(at_end):  # all stands on the supports, and any axis will do
            break
        pliancy = v.arch.rise / crown
        for k in range(first, end + 1):
            value = (points[_MOMENT, k] - points[AT, k] * at_end) / crown
            change = max(change, abs(value - points[VALUE, k]))
            points[VALUE, k] = value
            points[VALUE_SLOPE, k] = (points[_SHEAR, k] - at_end) / crown
        if change < _SETTLED:
            break
    return count
