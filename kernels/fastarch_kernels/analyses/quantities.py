"""What an arch is made of: V = ∫A ds and V_steel = ∫A_steel ds along its axis, by three Gauss points a panel.

The axis runs through the centroids, so the first is the exact volume of the gross section.
"""

from ..batch import Batch, is_wanted, select
from ..core.jit import Table, entry
from ..core.packmath import gauss_rule
from ..core.simd import NARROW, broadcast, fetch, sqrt, total
from ..geometry.axis import axis_of, point_at
from ..geometry.crown import is_mitred, mitre_of, wedge_of
from ..geometry.division import panels_needed
from ..geometry.gross import area_and_inertia, outline_of
from ..geometry.laws import fraction
from ..geometry.measure import offsets
from ..geometry.table import U
from ..sections.kinds import steel_area_at
from ..structure.frame.bars import place_bars
from ..structure.frame.tables import DECK, Bar, count_of_bars
from ..structure.loading import given_placing
from ..structure.mesh import PLAIN_MESH, place_columns


@entry
def volumes(batch: Batch, t: Table, out: Table) -> None:
    """`out` has a row for the volumes, and one for those of the steel."""
    points = batch.points
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v = select(batch, index)
            axis = axis_of(v)
            outline = outline_of(v)
            gross = broadcast(0.0)
            steel = broadcast(0.0)
            for j in range(
                1, place_columns(v, given_placing(v), axis, points, t, panels_needed(axis), PLAIN_MESH, 0.0)[0], NARROW
            ):
                start = fetch(t, U, j - 1)
                width = fetch(t, U, j) - start
                for node in range(3):
                    place, weight = gauss_rule(node)
                    p = point_at(axis, points, start + place * width)
                    length = weight * width * sqrt(p.dx * p.dx + p.dy * p.dy)
                    s = fraction(p.x, axis.span)
                    if v.arch.measured:
                        turn = weight * width * (p.dy * p.ddx - p.dx * p.ddy) / (p.dx * p.dx + p.dy * p.dy)
                        length += offsets(v, points, s)[0] * turn
                    gross += length * area_and_inertia(outline, points, s)[0]
                    steel += length * steel_area_at(v, points, s)
            if is_mitred(v):
                gross += v.section.width * wedge_of(v, axis, points, mitre_of(v, axis, points)).area
            out[0, index], out[1, index] = total(gross), total(steel)


@entry
def bar_lengths(batch: Batch, bars: list[Bar], out: Table) -> None:
    """`out` has a row for the length of all posts, and one for that of the tie."""
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v = select(batch, index)
            place_bars(v, batch.points, bars)
            out[0, index] = out[1, index] = 0.0
            for k in range(count_of_bars(v)):
                out[int(bars[k].on != DECK), index] += bars[k].length
