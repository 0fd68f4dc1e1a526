"""Sections between the regular ones, under point loads.

A point load at u acts on the columns whose U is above u − SAME_PLACE. Its place has two columns, and the first has a U
just below that, so that the section is checked on both sides of the load.
"""

from ...core.jit import Table, apart, inline
from ...core.packmath import GAUSS_PLACES, GAUSS_WEIGHTS, broadcast_wide
from ...core.simd import WIDE, element, fetch, pack, store, total, wide
from ...core.variant import Variant
from ...geometry.axis import Axis, point_at
from ...geometry.laws import law_at
from ...geometry.table import COS, FRACTION, SIN, SWAY_Y, WEIGHT, WEIGHT_X, U, X, Y
from ..mesh import SAME_PLACE
from .curves import panels_of
from .rates import matter_of, node_of, rates_with, slowness_of, speed_at
from .stretched import next_break

PLACED_ROWS = (U, X, Y, FRACTION, COS, SIN, WEIGHT, WEIGHT_X, SWAY_Y)  # from which the forces follow


@inline
def column_at(t: Table, columns: int, u: float, near: int) -> int:
    """The last column that is not beyond u."""
    j = near
    while j > 0 and t[U, j] > u + SAME_PLACE:
        j -= 1
    while j < columns - 1 and t[U, j + 1] <= u + SAME_PLACE:
        j += 1
    return j


@inline
def is_doubled(t: Table, j: int) -> bool:
    """Whether this column and the one before it are the two sides of one place."""
    return j > 0 and t[U, j - 1] > t[U, j] - 3.0 * SAME_PLACE


@inline
def copy_place(t: Table, source: int, target: int) -> None:
    for row in PLACED_ROWS:
        t[row, target] = t[row, source]


@inline
def pad_places(t: Table, columns: int) -> None:
    for row in PLACED_ROWS:
        store(t, row, columns, broadcast_wide(t[row, columns - 1]))


@apart
def place_between(v: Variant, axis: Axis, points: Table, t: Table, left: int, u: float, target: int) -> None:
    """Fill a column with the section at u, from the column to its left. Three elements are Gauss nodes."""
    m = matter_of(v)
    start = t[U, left]
    longest = 1.0 / panels_of(axis)
    weight, times_x, sway = t[WEIGHT, left], t[WEIGHT_X, left], t[SWAY_Y, left]
    while True:
        stop = min(u, start + longest, next_break(axis, points, start))
        places, weights = pack(*GAUSS_PLACES), pack(*GAUSS_WEIGHTS)
        p = node_of(point_at(axis, points, start + (stop - start) * places))
        speed = speed_at(p)
        shares = (stop - start) * weights
        s = p.x * m.per_span
        rates = rates_with(m, p, speed, law_at(m.outline.depth, points, s), law_at(m.outline.slab, points, s))
        weight += total(shares * rates[0])
        times_x += total(shares * rates[1])
        sway += total(shares * rates[2])
        if not start < stop < u:
            break
        start = stop
    t[U, target] = u
    t[X, target] = element(p.x, 3)
    t[Y, target] = element(p.y, 3)
    t[FRACTION, target] = element(p.x, 3) * m.per_span
    t[COS, target], t[SIN, target] = element(p.dx * slowness_of(speed), 3), element(p.dy * slowness_of(speed), 3)
    t[WEIGHT, target], t[WEIGHT_X, target], t[SWAY_Y, target] = weight, times_x, sway


@inline
def _make_room(t: Table, first: int, columns: int, count: int) -> None:
    for j in range(first + (columns - 1 - first) // WIDE * WIDE, first - 1, -WIDE):
        for row in PLACED_ROWS:
            store(t, row, j + count, fetch(t, row, wide(j)))


@apart
def split_at(v: Variant, axis: Axis, points: Table, t: Table, columns: int, u: float) -> int:
    """Give a place its two columns, unless it is masonry with no joint there. Returns the new count of columns."""
    j = column_at(t, columns, u, int(u * (columns - 1)))
    on_section = t[U, j] >= u - SAME_PLACE
    if is_doubled(t, j) if on_section else v.section.has_joints != 0.0:
        return columns
    first, count = (j, 1) if on_section else (j + 1, 2)
    _make_room(t, first, columns, count)
    if not on_section:
        place_between(v, axis, points, t, j, u, first)
        copy_place(t, first, first + 1)
    t[U, first] -= 2.0 * SAME_PLACE
    return columns + count
