"""The loads that a road brings to the bed: the fill above each panel, patches, point loads and axles."""

from ...core.jit import Table, apart, inline
from ...core.packmath import GAUSS_PLACES, GAUSS_WEIGHTS, on_parabola
from ...core.simd import LANES, load, maximum, spread, store
from ...core.variant import AXLE_LOAD, BOUSSINESQ, PATCH_LOAD, Variant
from ..cases import SEISMIC_CASE, acts, local_acts
from ..forces import accumulate, clear_shares
from ..measure import fill_weight
from ..table import BED_X, BED_Y, DEAD_MOMENT, LIVE_MOMENT, MIDDLE_X, MIDDLE_Y, ROAD, ROAD_LEVEL, ROAD_START, ROAD_STOP
from ..vehicle import axle_offset, axles_of
from .bed import dispersal_slope
from .dispersal import AT_A_POINT, Footprint, even_footprint, foot_of, land


@inline
def _add_fill(v: Variant, t: Table, columns: int) -> None:
    """A column of it weighs γ·b·(road − y)·dx, at half its height."""
    level, per_area = t[ROAD, ROAD_LEVEL], fill_weight(v)
    for j in range(1, columns, LANES):
        weight, times_x, times_y = spread(0.0), spread(0.0), spread(0.0)
        for node in range(3):
            x, run = on_parabola(load(t, BED_X, j - 1), load(t, MIDDLE_X, j), load(t, BED_X, j), GAUSS_PLACES[node])
            y = on_parabola(load(t, BED_Y, j - 1), load(t, MIDDLE_Y, j), load(t, BED_Y, j), GAUSS_PLACES[node])[0]
            column = (per_area * GAUSS_WEIGHTS[node]) * run * maximum(level - y, 0.0)
            weight, times_x, times_y = weight + column, times_x + column * x, times_y + 0.5 * column * (level + y)
        store(t, DEAD_MOMENT, j, load(t, DEAD_MOMENT, j) + times_x)
        store(t, DEAD_MOMENT + 1, j, load(t, DEAD_MOMENT + 1, j) + weight)
        store(t, LIVE_MOMENT, j, load(t, LIVE_MOMENT, j) + v.loads.seismic * times_y)
        store(t, LIVE_MOMENT + 2, j, load(t, LIVE_MOMENT + 2, j) + v.loads.seismic * weight)


@inline
def footprint_of(v: Variant, t: Table, columns: int, x: float, length: float) -> Footprint:
    half, slope = 0.5 * length if length > 0.0 else 0.0, dispersal_slope(v)
    if not slope:
        return even_footprint(x - half, x + half)
    left, right = foot_of(t, columns, x - half, -1, slope), foot_of(t, columns, x + half, 1, slope)
    return Footprint(left, right, x - half, x + half, v.fill.dispersal == BOUSSINESQ)


@inline
def add_load(v: Variant, t: Table, columns: int, f: Footprint, vertical: float, horizontal: float, dead: float) -> None:
    land(t, columns, DEAD_MOMENT if dead else LIVE_MOMENT, f, vertical, horizontal, v.arch.span)
    if dead and v.loads.seismic:
        land(t, columns, LIVE_MOMENT, f, 0.0, v.loads.seismic * vertical, v.arch.span)


@apart
def add_axles(v: Variant, t: Table, columns: int) -> None:
    near = AT_A_POINT * v.arch.span
    for index in axles_of(v):
        x, weight = v.vehicle.at + axle_offset(v, index), v.vehicle.scale * v.loads.local[index].vertical
        if t[ROAD, ROAD_START] - near <= x <= t[ROAD, ROAD_STOP] + near:
            land(t, columns, LIVE_MOMENT, footprint_of(v, t, columns, x, v.vehicle.contact), weight, 0.0, v.arch.span)


@apart
def add_road_loads(v: Variant, t: Table, columns: int, case: int) -> None:
    if v.fill.is_given and acts(SEISMIC_CASE, case):
        _add_fill(v, t, columns)
    for index in range(int(v.loads.local_count)):
        local = v.loads.local[index]
        if not local_acts(v, index, case):
            continue
        if local.type == AXLE_LOAD:
            add_axles(v, t, columns)
            break
        f, times = even_footprint(local.start, local.stop), local.stop - local.start
        if local.type != PATCH_LOAD:
            f, times = footprint_of(v, t, columns, local.start, local.length), 1.0
        add_load(v, t, columns, f, times * local.vertical, times * local.horizontal, local.dead)


@apart
def stand_vehicle(v: Variant, t: Table, columns: int, place: float) -> None:
    """Make the live forces of a table, which still has all its columns, those of the axles alone."""
    parked, v.vehicle.at = v.vehicle.at, place
    clear_shares(t, LIVE_MOMENT, 3, columns)
    add_axles(v, t, columns)
    accumulate(t, LIVE_MOMENT, columns, v.arch.span)
    v.vehicle.at = parked
