"""The sections and the sums of an axis that is surveyed, or whose section is given by points.

Span, rise and offset only stretch such an axis. So a *plan* of its sections and its Gauss nodes is made once, for a
span and a rise of 1, and is kept from variant to variant in the last PLAN_ROWS rows of the table. Panels end at every
knot of the axis and at every point of a law.
"""

import math

from ...core.jit import Table, apart, inline, replaced
from ...core.packmath import gauss_rule, locate
from ...core.simd import NARROW, WIDE, Pack, broadcast, element, fetch, greatest, pack, store, wide
from ...core.variant import AT, ELLIPSE, PARABOLA, POINTS, SINE, Variant
from ...geometry.axis import Axis, parameter_at, plain_axis, point_at
from ...geometry.breakpoints import sort_breakpoints
from ...geometry.division import PANELS, divide, segments_of
from ...geometry.gross import outline_of
from ...geometry.laws import Law, law_at, parabola_at
from ...geometry.table import BREAKPOINT_ROLE, BREAKPOINT_U, DIVISION_U, RATES, SWAY_Y, WEIGHT, WEIGHT_X
from ..mesh import NO_FURTHER_PANEL, SAME_PLACE
from .curves import panels_of
from .rates import Node, carry_on, matter_of, no_sums, node_of, plus, rates_with, speed_at, store_section

# Counted from the first of those rows. A node has five rows, in the order of its fields; a Gauss node has two more, for
# the laws of the outline.
_MADE_FOR, _U, _PANELS_BEFORE, _PANEL_END, _SECTION, _GAUSS, PLAN_ROWS = 0, 1, 2, 3, 4, 9, 30
_LAWS, _NODE_ROWS = 5, 7
_COLUMNS, _CROWN = NARROW, NARROW + 1  # in the first row, after a pack that says what the plan was made for


@inline
def can_stretch(axis: Axis) -> bool:
    return axis.shape in (POINTS, PARABOLA, SINE, ELLIPSE)


@inline
def _keep(t: Table, row: int, j: int, p: Node, du: Pack) -> None:
    """Its derivatives are those in a parameter that runs `du` as fast, which puts the Gauss weight into its rates."""
    for part in range(5):
        store(t, row + part, j, (p.x, p.y, du * p.dx, du * p.dy, du * du * du * p.turn)[part])


@inline
def _stretched(axis: Axis, t: Table, row: int, j: int) -> Node:
    x = fetch(t, row, wide(j))
    y = fetch(t, row + 1, wide(j))
    dx = fetch(t, row + 2, wide(j))
    dy = fetch(t, row + 3, wide(j))
    span, rise, offset = axis.span, axis.rise, axis.offset
    return Node(
        span * x, rise * y + offset * x, span * dx, rise * dy + offset * dx, span * rise * fetch(t, row + 4, wide(j))
    )


@inline
def next_break(axis: Axis, points: Table, u: float) -> float:
    """The first knot beyond u, or else the end of the axis."""
    if not axis.knots:
        return 1.0
    return points[AT, int(element(locate(points, AT, axis.first, axis.knots, broadcast(u + SAME_PLACE)), 0)) + 1]


@inline
def _list_kinks(v: Variant, unit: Axis, points: Table, t: Table) -> None:
    """BREAKPOINT_U gets the points of the laws in order, and then one that is never reached."""
    kinks = int(v.law_points)
    for j in range(kinks):
        t[BREAKPOINT_U, j] = parameter_at(unit, points, points[AT, j])
        t[BREAKPOINT_ROLE, j] = 0.0
    sort_breakpoints(t, BREAKPOINT_U, BREAKPOINT_ROLE, 0, kinks)
    t[BREAKPOINT_U, kinks] = math.inf


@inline
def _add_panels(unit: Axis, points: Table, t: Table, panels: int, end: float, finest: float) -> int:
    """From the last one to this u. Returns their new count."""
    row = len(t) - PLAN_ROWS + _PANEL_END
    while t[row, panels] < end:
        u = t[row, panels]
        knot = next_break(unit, points, u)
        stop = knot if knot < end - SAME_PLACE else end
        steps = max(math.ceil((stop - u) * finest - NO_FURTHER_PANEL), 1)
        for step in range(1, steps):
            t[row, panels + step] = u + (stop - u) * step / steps
        panels += steps
        t[row, panels] = stop
    return panels


@inline
def _plan_sections(v: Variant, unit: Axis, points: Table, t: Table, finest: float) -> tuple[int, int]:
    """The regular ones, and but for masonry one at each kink. Returns their count, and that of the panels."""
    first = len(t) - PLAN_ROWS
    segments = segments_of(v)
    divide(v, unit, points, t)
    _list_kinks(v, unit, points, t)
    t[first + _PANEL_END, 0] = 0.0
    columns = panels = kink = regular = 0
    while regular <= segments:
        is_kink = t[BREAKPOINT_U, kink] < t[DIVISION_U, regular] - SAME_PLACE
        u = t[BREAKPOINT_U, kink] if is_kink else t[DIVISION_U, regular]
        while t[BREAKPOINT_U, kink] <= u + SAME_PLACE:
            kink += 1
        panels = _add_panels(unit, points, t, panels, u, finest)
        if not is_kink and regular == (segments + 1) // 2:
            t[first + _MADE_FOR, _CROWN] = columns
        if not (is_kink and v.section.has_joints):
            t[first + _U, columns], t[first + _PANELS_BEFORE, columns] = u, panels
            columns += 1
        regular += not is_kink
    return columns, panels


@inline
def _unscaled(law: Law, points: Table, s: Pack) -> Pack:
    return law_at(replaced(law, "scale", 1.0), points, s)


@inline
def _planned_law(law: Law, t: Table, row: int, j: int, s: Pack) -> Pack:
    return law.scale * fetch(t, row, wide(j)) if law.points else parabola_at(law, s)


@apart
def _plan(v: Variant, axis: Axis, points: Table, t: Table, finest: float) -> None:
    unit = plain_axis(axis.shape, 1.0, 1.0, 0.0, axis.first, axis.knots)
    first = len(t) - PLAN_ROWS
    outline = outline_of(v)
    columns, panels = _plan_sections(v, unit, points, t, finest)
    t[first + _MADE_FOR, _COLUMNS] = columns
    for j in range(0, columns, NARROW):
        _keep(t, first + _SECTION, j, node_of(point_at(unit, points, fetch(t, first + _U, j))), broadcast(1.0))
    for j in range(0, panels, NARROW):
        start = fetch(t, first + _PANEL_END, j)
        width = fetch(t, first + _PANEL_END, j + 1) - start
        for node in range(3):
            place, weight = gauss_rule(node)
            row = first + _GAUSS + _NODE_ROWS * node
            p = node_of(point_at(unit, points, start + place * width))
            _keep(t, row, j, p, weight * width)
            store(t, row + _LAWS, j, _unscaled(outline.depth, points, p.x))
            store(t, row + _LAWS + 1, j, _unscaled(outline.slab, points, p.x))


@apart
def place_stretched(v: Variant, axis: Axis, points: Table, t: Table) -> tuple[int, int]:
    """Returns the count of columns, and that of the middle section."""
    m = matter_of(v)
    first = len(t) - PLAN_ROWS
    finest = PANELS
    while finest < panels_of(axis):  # in steps, so that one plan serves many rises
        finest *= 2.0
    which_axis = float(axis.first if axis.shape == POINTS else -1 - axis.shape)
    wanted = pack(float(segments_of(v)), v.arch.division, which_axis, finest)
    if greatest(abs(wanted - fetch(t, first + _MADE_FOR, 0))):
        _plan(v, axis, points, t, finest)
        store(t, first + _MADE_FOR, 0, wanted)
    columns = int(t[first + _MADE_FOR, _COLUMNS])
    for j in range(0, columns, WIDE):
        p = _stretched(axis, t, first + _SECTION, j)
        store_section(t, j, fetch(t, first + _U, wide(j)), p, speed_at(p), m.per_span)
    panels = int(t[first + _PANELS_BEFORE, columns - 1])
    summed = WEIGHT if panels == columns - 1 else RATES  # with a panel for each segment, their sums are the sections'
    sums = no_sums()
    for j in range(0, panels, WIDE):
        shares = no_sums()
        for node in range(3):
            row = first + _GAUSS + _NODE_ROWS * node
            p = _stretched(axis, t, row, j)
            s = fetch(t, row, wide(j))
            depth = _planned_law(m.outline.depth, t, row + _LAWS, j, s)
            slab = _planned_law(m.outline.slab, t, row + _LAWS + 1, j, s)
            shares = plus(shares, 1.0, rates_with(m, p, speed_at(p), depth, slab))
        sums = carry_on(t, summed, j + 1, sums, shares, m.sways)
    t[summed, 0] = t[summed + 1, 0] = t[summed + 2, 0] = 0.0
    if summed == RATES:
        for j in range(columns):
            before = int(t[first + _PANELS_BEFORE, j])
            t[WEIGHT, j], t[WEIGHT_X, j] = t[RATES, before], t[RATES + 1, before]
            if m.sways:
                t[SWAY_Y, j] = t[RATES + 2, before]
    return columns, int(t[first + _MADE_FOR, _CROWN])
