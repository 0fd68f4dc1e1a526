"""The axles alone on a fine table, for an envelope that cannot read them from influence lines."""

from ..core.jit import Table, apart, inline
from ..core.simd import NARROW, broadcast, element, fetch, store, where
from ..core.variant import Variant
from ..geometry.axis import axis_of, parameter_at, point_at
from ..geometry.bed import bed_of
from ..geometry.measure import has_road
from ..geometry.table import COS, LIVE_AXIAL, LIVE_MOMENT, LIVE_SHEAR, SIN, Frame, U, X, Y
from ..structure.cases import VEHICLE_CASE
from ..structure.forces import accumulate, clear_shares
from ..structure.forms import brakes
from ..structure.loading import Placing, axle_position, axles_of, is_moving, local_force
from ..structure.panels import load_panels
from ..structure.road.loads import stand_vehicle
from .flexibility import next_interval


@inline
def follows_influence_lines(v: Variant) -> bool:
    """Whether the vehicle moves, and each axle is one vertical force on the axis."""
    return is_moving(v) and not (has_road(v) or brakes(v))


@inline
def add_force_at(t: Table, columns: int, u: float, at: tuple[float, float], force: tuple[float, float]) -> None:
    """To the live rows. `at` is its x and y, and `force` is downward and rightward."""
    for j in range(0, columns, NARROW):
        is_past = fetch(t, U, j) > u
        down, across = where(is_past, force[0], 0.0), where(is_past, force[1], 0.0)
        cos, sin = fetch(t, COS, j), fetch(t, SIN, j)
        moment = down * (at[0] - fetch(t, X, j)) + across * (at[1] - fetch(t, Y, j))
        store(t, LIVE_MOMENT, j, fetch(t, LIVE_MOMENT, j) + moment)
        store(t, LIVE_AXIAL, j, fetch(t, LIVE_AXIAL, j) + down * sin - across * cos)
        store(t, LIVE_SHEAR, j, fetch(t, LIVE_SHEAR, j) - down * cos - across * sin)


@inline
def add_force_within(
    t: Table, columns: int, j: int, u: float, at: tuple[float, float], force: tuple[float, float]
) -> None:
    """In the interval whose middle is column j. That is no section, and is set so that Simpson's rule is exact."""
    add_force_at(t, columns, u, at, force)
    beyond = (t[U, j + 1] - u) / (t[U, j + 1] - t[U, j - 1])
    arm = 0.25 * beyond * (3.0 * beyond - 1.0) - max(beyond - 0.5, 0.0)
    t[LIVE_MOMENT, j] -= arm * (force[0] * (t[X, j + 1] - t[X, j - 1]) + force[1] * (t[Y, j + 1] - t[Y, j - 1]))
    t[LIVE_AXIAL, j] += (force[0] * t[SIN, j] - force[1] * t[COS, j]) * (1.5 * beyond - 0.25 - (t[U, j] > u))


@inline
def _middle_about(t: Table, columns: int, u: float) -> int:
    j = next_interval(t, 0)
    while j + 4 < columns and t[U, j + 2] <= u:
        j = next_interval(t, j + 2)
    return j + 1


@apart
def stand_axles_alone(v: Variant, placing: Placing, points: Table, t: Table, frame: Frame) -> None:
    """As the live forces. A parked vehicle overwrites the dead ones."""
    axis = axis_of(v)
    if has_road(v):
        stand_vehicle(v, placing, points, t, bed_of(frame))
    elif is_moving(v):
        clear_shares(t, LIVE_MOMENT, 3, frame.columns)
        for index in axles_of(v):
            x = axle_position(v, placing, index)
            if 0.0 < x < v.arch.span:
                u = parameter_at(axis, points, x)
                y = element(point_at(axis, points, broadcast(u)).y, 0)
                middle = _middle_about(t, frame.columns, u)
                add_force_within(t, frame.columns, middle, u, (x, y), local_force(v, placing, index))
    else:
        load_panels(v, placing, axis, points, t, bed_of(frame), False, VEHICLE_CASE)
        accumulate(t, LIVE_MOMENT, frame.columns, v.arch.span)
