"""The sections and the sums of a surveyed axis.

Span, rise and offset only stretch it. So its sections and its Gauss nodes are found once, for a span and a rise of 1,
and are kept from variant to variant in the last SURVEY_ROWS rows of the table. Panels end at every knot.
"""

import math

from ...core.jit import Table, apart, inline
from ...core.packmath import gauss_rule, locate
from ...core.simd import NARROW, TAG_MASK, WIDE, Pack, broadcast, element, fetch, greatest, pack, store, wide
from ...core.variant import AT, POINTS, Variant
from ...geometry.axis import Axis, plain_axis, point_at
from ...geometry.division import PANELS, divide, segments_of
from ...geometry.table import DIVISION_U, RATES, WEIGHT
from ..mesh import NO_FURTHER_PANEL, SAME_PLACE
from .curves import panels_of
from .rates import Node, carry_on, matter_of, no_sums, node_of, plus, rates_at, speed_at, store_section

# Counted from the first of those rows. A node has five rows, in the order of its fields.
_MADE_FOR, _U, _PANELS_BEFORE, _PANEL_END, _SECTION, _GAUSS, SURVEY_ROWS = 0, 1, 2, 3, 4, 9, 24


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


@apart
def _plan(v: Variant, points: Table, t: Table, finest: float) -> None:
    unit = plain_axis(POINTS, 1.0, 1.0, 0.0, int(v.survey.first_knot), int(v.survey.knots))
    first = len(t) - SURVEY_ROWS
    divide(v, unit, points, t)
    segments = segments_of(v)
    panels = 0
    u = 0.0
    t[first + _PANEL_END, 0] = 0.0
    for j in range(segments + 1):
        end = t[DIVISION_U, j]
        while u < end:
            knot = next_break(unit, points, u)
            stop = knot if knot < end - SAME_PLACE else end
            steps = max(math.ceil((stop - u) * finest - NO_FURTHER_PANEL), 1)
            for step in range(1, steps + 1):
                t[first + _PANEL_END, panels + step] = u + (stop - u) * step / steps
            panels += steps
            u = stop
        t[first + _U, j], t[first + _PANELS_BEFORE, j] = end, panels
    for j in range(0, segments + 1, NARROW):
        _keep(t, first + _SECTION, j, node_of(point_at(unit, points, fetch(t, first + _U, j))), broadcast(1.0))
    for j in range(0, panels, NARROW):
        start = fetch(t, first + _PANEL_END, j)
        width = fetch(t, first + _PANEL_END, j + 1) - start
        for node in range(3):
            place, weight = gauss_rule(node)
            _keep(
                t, first + _GAUSS + 5 * node, j, node_of(point_at(unit, points, start + place * width)), weight * width
            )


@apart
def place_survey(v: Variant, axis: Axis, points: Table, t: Table) -> int:
    """Returns the count of columns."""
    m = matter_of(v)
    segments = segments_of(v)
    first = len(t) - SURVEY_ROWS
    finest = PANELS
    while finest < panels_of(axis):  # in steps, so that one plan serves many rises
        finest *= 2.0
    wanted = pack(float(segments), v.arch.division, v.survey.first_knot, finest)
    if greatest(abs(wanted - fetch(t, first + _MADE_FOR, 0))):
        _plan(v, points, t, finest)
        store(t, first + _MADE_FOR, 0, wanted)
    for j in range(0, segments + 1, WIDE):
        p = _stretched(axis, t, first + _SECTION, j)
        store_section(t, j, fetch(t, first + _U, wide(j)), p, speed_at(p), m.per_span)
    sums = no_sums()
    for j in range(0, int(t[first + _PANELS_BEFORE, segments]), WIDE):
        shares = no_sums()
        for node in range(3):
            p = _stretched(axis, t, first + _GAUSS + 5 * node, j)
            shares = plus(shares, 1.0, rates_at(m, p, speed_at(p)))
        sums = carry_on(t, RATES, j + 1, sums, shares)
    t[RATES, 0] = t[RATES + 1, 0] = t[RATES + 2, 0] = 0.0
    for j in range(segments + 1):
        panels = int(t[first + _PANELS_BEFORE, j]) & TAG_MASK
        for part in range(3):
            t[WEIGHT + part, j] = t[RATES + part, panels]
    return segments + 1
