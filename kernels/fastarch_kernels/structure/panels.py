"""The loads on each panel, the stretch of axis that ends at a column.

Until they are summed, the three force rows of a load hold each panel's own share: its first moment V·x + T·y, its
vertical force V and its horizontal force T. A scheme is a choice of nodes, each standing for part of its panel.
"""

import math

from ..core.jit import Table, apart, inline, kernel
from ..core.packmath import gauss_rule, on_parabola
from ..core.simd import NARROW, Pack, broadcast, element, fetch, maximum, sqrt, store, where
from ..core.variant import PATCH_LOAD, Variant
from ..geometry.axis import Axis, parameter_at, point_at
from ..geometry.bed import Bed
from ..geometry.crown import is_mitred, mitre_of, wedge_of
from ..geometry.gross import area_and_inertia, outline_of
from ..geometry.laws import fraction, is_zero, law_at, law_of
from ..geometry.measure import has_road, offsets
from ..geometry.table import (
    BED_X,
    BED_Y,
    DEAD_MOMENT,
    FRACTION,
    LIVE_MOMENT,
    MIDDLE_X,
    MIDDLE_Y,
    NODE_DX,
    NODE_DY,
    NODE_S,
    NODE_TURN,
    NODE_X,
    NODE_Y,
    U,
    X,
    Y,
)
from .cases import HORIZONTAL_CASE, PRESSURE_CASE, SEISMIC_CASE, VERTICAL_CASE, acts, local_acts
from .forces import clear_shares
from .loading import Placing, local_force
from .mesh import jump_column, load_position
from .road.loads import add_road_loads

_SHORTEST_NODE = 1e-100  # so that a panel of no length divides


@inline
def _put_node(t: Table, j: int, x: Pack, y: Pack, s: Pack, dx: Pack, dy: Pack, turn: Pack) -> None:
    store(t, NODE_X, j, x)
    store(t, NODE_Y, j, y)
    store(t, NODE_S, j, s)
    store(t, NODE_DX, j, dx)
    store(t, NODE_DY, j, dy)
    store(t, NODE_TURN, j, turn)


@kernel
def _place_gauss_nodes(axis: Axis, points: Table, t: Table, columns: int, node: int) -> None:
    place, weight = gauss_rule(node)
    for j in range(1, columns, NARROW):
        start = fetch(t, U, j - 1)
        width = fetch(t, U, j) - start
        p = point_at(axis, points, start + place * width)
        du = weight * width
        turn = du * (p.dy * p.ddx - p.dx * p.ddy) / (p.dx * p.dx + p.dy * p.dy)
        _put_node(t, j, p.x, p.y, fraction(p.x, axis.span), du * p.dx, du * p.dy, turn)


@kernel
def _place_chord_nodes(t: Table, columns: int, end: int) -> None:
    """AR1's scheme: the laws are read at a panel's ends, and their mean acts at the middle of its chord."""
    for j in range(1, columns, NARROW):
        dx = 0.5 * (fetch(t, X, j) - fetch(t, X, j - 1))
        dy = 0.5 * (fetch(t, Y, j) - fetch(t, Y, j - 1))
        _put_node(t, j, fetch(t, X, j) - dx, fetch(t, Y, j) - dy, fetch(t, FRACTION, j - end), dx, dy, broadcast(0.0))


@inline
def _increase(t: Table, row: int, j: int, amount: Pack) -> None:
    store(t, row, j, fetch(t, row, j) + amount)


@inline
def _add_force(t: Table, row: int, j: int, vertical: Pack, horizontal: Pack) -> None:
    _increase(t, row, j, vertical * fetch(t, NODE_X, j) + horizontal * fetch(t, NODE_Y, j))
    _increase(t, row + 1, j, vertical)
    _increase(t, row + 2, j, horizontal)


@inline
def _add_weight(t: Table, j: int, seismic: float, weight: Pack, times_x: Pack, times_y: Pack) -> None:
    _increase(t, DEAD_MOMENT, j, times_x)
    _increase(t, DEAD_MOMENT + 1, j, weight)
    if seismic:
        _increase(t, LIVE_MOMENT, j, seismic * times_y)
        _increase(t, LIVE_MOMENT + 2, j, seismic * weight)


@inline
def _run(t: Table, j: int) -> Pack:
    return maximum(fetch(t, NODE_DX, j), 0.0)  # the underside of a horseshoe is sheltered


@kernel
def _place_bed_nodes(t: Table, columns: int, node: int, span: float) -> None:
    place, weight = gauss_rule(node)
    for j in range(1, columns, NARROW):
        x, dx = on_parabola(fetch(t, BED_X, j - 1), fetch(t, MIDDLE_X, j), fetch(t, BED_X, j), place)
        y, dy = on_parabola(fetch(t, BED_Y, j - 1), fetch(t, MIDDLE_Y, j), fetch(t, BED_Y, j), place)
        _put_node(t, j, x, y, fraction(x, span), weight * dx, weight * dy, broadcast(0.0))


@kernel
def _add_laws(v: Variant, points: Table, t: Table, columns: int, case: int) -> None:
    dead = law_of(v.loads.dead)
    vertical = law_of(v.loads.vertical)
    horizontal = law_of(v.loads.horizontal)
    downward, rightward = acts(VERTICAL_CASE, case), acts(HORIZONTAL_CASE, case)
    if acts(SEISMIC_CASE, case) and not is_zero(dead):
        for j in range(1, columns, NARROW):
            weight = _run(t, j) * law_at(dead, points, fetch(t, NODE_S, j))
            _add_weight(t, j, v.loads.seismic, weight, weight * fetch(t, NODE_X, j), weight * fetch(t, NODE_Y, j))
    if is_zero(vertical) and is_zero(horizontal):
        return
    for j in range(1, columns, NARROW):
        run = _run(t, j)
        s = fetch(t, NODE_S, j)
        down = downward * law_at(vertical, points, s)
        across = rightward * law_at(horizontal, points, s)
        _add_force(t, LIVE_MOMENT, j, run * down, run * across)


@inline
def _node_length(t: Table, j: int) -> Pack:
    dx, dy = fetch(t, NODE_DX, j), fetch(t, NODE_DY, j)
    return maximum(sqrt(dx * dx + dy * dy), _SHORTEST_NODE)


@apart
def _add_pressure(v: Variant, points: Table, t: Table, columns: int) -> None:
    for j in range(1, columns, NARROW):
        longer = offsets(v, points, fetch(t, NODE_S, j))[0] * fetch(t, NODE_TURN, j) / _node_length(t, j)
        pressure = v.loads.pressure * (1.0 + longer)
        _add_force(t, LIVE_MOMENT, j, pressure * fetch(t, NODE_DX, j), pressure * fetch(t, NODE_DY, j))


@kernel
def _add_own_weight(v: Variant, points: Table, t: Table, columns: int) -> None:
    """A slice that turns by dθ has the volume A·(ds + e·dθ), with the axis e outside the measured line.

    Its outside is longer than its inside, so its first moment about that line is e times the volume, plus I·dθ.
    """
    outline = outline_of(v)
    unit_weight = v.section.unit_weight
    seismic = v.loads.seismic
    for j in range(1, columns, NARROW):
        area, inertia = area_and_inertia(outline, points, fetch(t, NODE_S, j))
        dx = fetch(t, NODE_DX, j)
        dy = fetch(t, NODE_DY, j)
        turn = fetch(t, NODE_TURN, j)
        length = _node_length(t, j)
        offset = offsets(v, points, fetch(t, NODE_S, j))[0] if v.arch.measured else broadcast(0.0)
        weight = unit_weight * area * (length + offset * turn)
        inertia = broadcast(0.0) if outline.stated else inertia  # a section with no outline is a line
        skew = (unit_weight * inertia * turn + offset * weight) / length
        times_x = weight * fetch(t, NODE_X, j) - skew * dy
        times_y = weight * fetch(t, NODE_Y, j) + skew * dx
        _add_weight(t, j, seismic, weight, times_x, times_y)


@apart
def _add_mitre_weight(v: Variant, axis: Axis, points: Table, t: Table, columns: int) -> None:
    """Each half's wedges go to its panel beside the crown, where no joint is checked."""
    wedge = wedge_of(v, axis, points, mitre_of(v, axis, points))
    crown = jump_column(t, columns, 0.5)
    per_area = v.section.unit_weight * v.section.width
    for face in range(4):
        j = crown - 1 if face < 2 else crown + 1
        weight = per_area * element(wedge.area, face)
        t[DEAD_MOMENT, j] += per_area * element(wedge.times_x, face)
        t[DEAD_MOMENT + 1, j] += weight
        t[LIVE_MOMENT, j] += v.loads.seismic * per_area * element(wedge.times_y, face)
        t[LIVE_MOMENT + 2, j] += v.loads.seismic * weight


@kernel
def _add_patch(v: Variant, index: int, t: Table, columns: int) -> None:
    start, stop = v.loads.local[index].start, v.loads.local[index].stop
    vertical = v.loads.local[index].vertical
    horizontal = v.loads.local[index].horizontal
    dead = v.loads.local[index].dead
    for j in range(1, columns, NARROW):
        x = fetch(t, NODE_X, j)
        run = where(x > start, where(x < stop, _run(t, j), 0.0), 0.0)
        _add_force(t, DEAD_MOMENT if dead else LIVE_MOMENT, j, run * vertical, run * horizontal)
        if dead:
            _add_force(t, LIVE_MOMENT, j, broadcast(0.0), run * v.loads.seismic * vertical)


@inline
def _add_point_force(t: Table, row: int, j: int, vertical: float, horizontal: float) -> None:
    t[row, j] += vertical * t[X, j] + horizontal * t[Y, j]
    t[row + 1, j] += vertical
    t[row + 2, j] += horizontal


@inline
def _add_point_load(v: Variant, placing: Placing, index: int, t: Table, j: int) -> None:
    vertical, horizontal = local_force(v, placing, index)
    _add_point_force(t, DEAD_MOMENT if v.loads.local[index].dead else LIVE_MOMENT, j, vertical, horizontal)
    _add_point_force(t, LIVE_MOMENT, j, 0.0, v.loads.local[index].dead * v.loads.seismic * vertical)


@kernel
def _add_on_the_axis(v: Variant, points: Table, t: Table, columns: int, case: int) -> None:
    if v.section.unit_weight and acts(SEISMIC_CASE, case):
        _add_own_weight(v, points, t, columns)
    if v.loads.pressure and acts(PRESSURE_CASE, case):
        _add_pressure(v, points, t, columns)


@apart
def load_ring(v: Variant, axis: Axis, points: Table, t: Table, columns: int, case: int) -> None:
    """Under a road: the loads that are the ring's own, as they are in each span of a viaduct."""
    clear_shares(t, DEAD_MOMENT, 6, columns)
    bare = is_zero(law_of(v.loads.dead)) and is_zero(law_of(v.loads.vertical)) and is_zero(law_of(v.loads.horizontal))
    for node in range(3):
        _place_gauss_nodes(axis, points, t, columns, node)
        _add_on_the_axis(v, points, t, columns, case)
        if not bare:
            _place_bed_nodes(t, columns, node, axis.span)
            _add_laws(v, points, t, columns, case)
    if is_mitred(v) and acts(SEISMIC_CASE, case):
        _add_mitre_weight(v, axis, points, t, columns)


@apart
def load_panels(
    v: Variant, placing: Placing, axis: Axis, points: Table, t: Table, bed: Bed, lumped: bool, case: int
) -> None:
    """With one live case, the dead rows are of no use: the dead load is found only if the case needs it."""
    columns = bed.columns
    if has_road(v):
        load_ring(v, axis, points, t, columns, case)
        add_road_loads(v, placing, points, t, bed, case)
        return
    clear_shares(t, DEAD_MOMENT, 6, columns)
    nodes = 2 if lumped else 3
    for node in range(nodes):
        if lumped:
            _place_chord_nodes(t, columns, node)
        else:
            _place_gauss_nodes(axis, points, t, columns, node)
        _add_laws(v, points, t, columns, case)
        _add_on_the_axis(v, points, t, columns, case)
        for index in range(int(v.loads.local_count)):
            if v.loads.local[index].type == PATCH_LOAD and local_acts(v, index, case):
                _add_patch(v, index, t, columns)
    if is_mitred(v) and acts(SEISMIC_CASE, case):
        _add_mitre_weight(v, axis, points, t, columns)
    for index in range(int(v.loads.local_count)):
        x = load_position(v, placing, index)
        if not math.isnan(x) and local_acts(v, index, case):
            _add_point_load(v, placing, index, t, jump_column(t, columns, parameter_at(axis, points, x)))
