"""The loads that a road brings to the bed: the fill above each panel, patches, point loads and axles."""

from ...core.jit import Table, apart, inline
from ...core.packmath import GAUSS_PLACES, GAUSS_WEIGHTS, on_parabola
from ...core.simd import NARROW, broadcast, fetch, store
from ...core.variant import AXLE_LOAD, BOUSSINESQ, PATCH_LOAD, Variant
from ...geometry.bed import Bed, bed_under, dispersal_slope
from ...geometry.cover import column_over, road_at
from ...geometry.table import BED_X, BED_Y, DEAD_MOMENT, LIVE_MOMENT, MIDDLE_X, MIDDLE_Y
from ..cases import SEISMIC_CASE, acts, local_acts
from ..forces import accumulate, clear_shares
from ..loading import Placing, axle_position, axles_of, local_force
from .dispersal import AT_A_POINT, Footprint, even_footprint, foot_of, land


@inline
def _add_fill(v: Variant, points: Table, t: Table, bed: Bed) -> None:
    """With its backing and its surfacing, as a column on each dx."""
    for j in range(1, bed.columns, NARROW):
        weight, times_x, times_y = broadcast(0.0), broadcast(0.0), broadcast(0.0)
        for node in range(3):
            x, run = on_parabola(fetch(t, BED_X, j - 1), fetch(t, MIDDLE_X, j), fetch(t, BED_X, j), GAUSS_PLACES[node])
            y = on_parabola(fetch(t, BED_Y, j - 1), fetch(t, MIDDLE_Y, j), fetch(t, BED_Y, j), GAUSS_PLACES[node])[0]
            column, its_height = column_over(v, road_at(v, points, bed.road.level, x), y)
            weight += GAUSS_WEIGHTS[node] * run * column
            times_x += GAUSS_WEIGHTS[node] * run * column * x
            times_y += GAUSS_WEIGHTS[node] * run * its_height
        store(t, DEAD_MOMENT, j, fetch(t, DEAD_MOMENT, j) + times_x)
        store(t, DEAD_MOMENT + 1, j, fetch(t, DEAD_MOMENT + 1, j) + weight)
        store(t, LIVE_MOMENT, j, fetch(t, LIVE_MOMENT, j) + v.loads.seismic * times_y)
        store(t, LIVE_MOMENT + 2, j, fetch(t, LIVE_MOMENT + 2, j) + v.loads.seismic * weight)


@inline
def footprint_of(v: Variant, t: Table, bed: Bed, x: float, length: float) -> Footprint:
    half = 0.5 * length if length > 0.0 else 0.0
    slope = dispersal_slope(v)
    if not slope:
        return even_footprint(x - half, x + half)
    left, right = foot_of(t, bed, x - half, -1, slope), foot_of(t, bed, x + half, 1, slope)
    return Footprint(left, right, x - half, x + half, v.fill.dispersal == BOUSSINESQ)


@inline
def add_load(v: Variant, t: Table, bed: Bed, f: Footprint, vertical: float, horizontal: float, dead: float) -> None:
    land(t, bed, DEAD_MOMENT if dead else LIVE_MOMENT, f, vertical, horizontal, v.arch.span)
    if dead and v.loads.seismic:
        land(t, bed, LIVE_MOMENT, f, 0.0, v.loads.seismic * vertical, v.arch.span)


@apart
def add_axles(v: Variant, placing: Placing, points: Table, t: Table, bed: Bed) -> None:
    near = AT_A_POINT * v.arch.span
    for index in axles_of(v):
        x = axle_position(v, placing, index)
        vertical, horizontal = local_force(v, placing, index)
        if vertical and bed.road.start - near <= x <= bed.road.stop + near:
            under = bed_under(v, points, bed, x)
            footprint = footprint_of(v, t, under, x, v.vehicle.contact)
            land(t, under, LIVE_MOMENT, footprint, vertical, horizontal, v.arch.span)


@apart
def stretch_under(v: Variant, placing: Placing, points: Table, t: Table, bed: Bed) -> tuple[float, float]:
    """Between which x the axles stand and land."""
    left = right = placing.at
    for index in axles_of(v):
        x = min(max(axle_position(v, placing, index), bed.road.start), bed.road.stop)
        footprint = footprint_of(v, t, bed_under(v, points, bed, x), x, v.vehicle.contact)
        left, right = min(left, footprint.left), max(right, footprint.right)
    return left, right


@apart
def add_road_loads(v: Variant, placing: Placing, points: Table, t: Table, bed: Bed, case: int) -> None:
    if v.fill.is_given and acts(SEISMIC_CASE, case):
        _add_fill(v, points, t, bed)
    for index in range(int(v.loads.local_count)):
        local = v.loads.local[index]
        if not local_acts(v, index, case):
            continue
        if local.type == AXLE_LOAD:
            add_axles(v, placing, points, t, bed)
            break
        f = even_footprint(local.start, local.stop)
        times = local.stop - local.start
        under = bed_under(v, points, bed, local.start)
        if local.type != PATCH_LOAD:
            f = footprint_of(v, t, under, local.start, local.length)
            times = 1.0
        add_load(v, t, under, f, times * local.vertical, times * local.horizontal, local.dead)


@apart
def stand_vehicle(v: Variant, placing: Placing, points: Table, t: Table, bed: Bed) -> None:
    """Make the live forces of a table, which still has all its columns, those of the axles alone."""
    clear_shares(t, LIVE_MOMENT, 3, bed.columns)
    add_axles(v, placing, points, t, bed)
    accumulate(t, LIVE_MOMENT, bed.columns, v.arch.span)
