"""What an arch is made of: V = ∫A ds and V_steel = ∫A_steel ds along its axis, by three Gauss points a panel.

The axis runs through the centroids, so the first is the exact volume of the gross section.
"""

from .arch.axis import axis_of, point_at
from .arch.crown import is_mitred, mitre_of, wedge_of
from .arch.division import panels_needed
from .arch.gross import area_and_inertia, outline_of
from .arch.laws import fraction
from .arch.measure import offsets
from .arch.mesh import place_columns
from .arch.panels import gauss_rule
from .arch.table import U
from .batch import Batch, is_wanted, select
from .core.jit import Table, entry
from .core.simd import LANES, load, spread, sqrt, total
from .sections.kinds import steel_area_at


@entry
def volumes(batch: Batch, t: Table, out: Table) -> None:
    """`out` has a row for the volumes, and one for those of the steel."""
    points = batch.points
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            v = select(batch, index)
            axis, outline, gross, steel = axis_of(v), outline_of(v), spread(0.0), spread(0.0)
            for j in range(1, place_columns(v, axis, points, t, panels_needed(axis), 1, 0.0)[0], LANES):
                start = load(t, U, j - 1)
                width = load(t, U, j) - start
                for node in range(3):
                    place, weight = gauss_rule(node)
                    p = point_at(axis, points, start + place * width)
                    length, s = weight * width * sqrt(p.dx * p.dx + p.dy * p.dy), fraction(p.x, axis.span)
                    if v.arch.measured:
                        turn = weight * width * (p.dy * p.ddx - p.dx * p.ddy) / (p.dx * p.dx + p.dy * p.dy)
                        length += offsets(v, points, s)[0] * turn
                    gross += length * area_and_inertia(outline, points, s)[0]
                    steel += length * steel_area_at(v, points, s)
            if is_mitred(v):
                gross += v.section.width * wedge_of(v, axis, points, mitre_of(v, axis, points)).area
            out[0, index], out[1, index] = total(gross), total(steel)
