"""Whether the parts of a bridge fit together, which only its geometry can tell."""

import math

from ..arch.axis import Axis, axis_of, overhangs, point_at
from ..arch.gross import edge_distances, outline_of
from ..arch.laws import fraction
from ..arch.measure import offsets
from ..arch.road.bed import bed_point, crown_height
from ..batch import Batch, is_wanted, select
from ..core.jit import Array, Table, entry, inline
from ..core.simd import LANES, greatest, lane, maximum, minimum, pack, ramp, spread, sqrt
from ..core.variant import EXTRADOS, Variant
from .spans import count_of_spans, has_buttresses, put_ring, ring_of, take_span

FITS, FOLDS, ABOVE_THE_ROAD, HORSESHOE, OVERLAPS, OVERHANGS = range(6)
_SAMPLES = 31


@inline
def _survey_ring(v: Variant, axis: Axis, points: Table) -> tuple[float, float]:
    """The greatest height of its bed; and of its depth over its radius, if that is measured at the extrados."""
    highest, tightest = spread(-math.inf), spread(0.0)
    for j in range(0, _SAMPLES + 1, LANES):
        p = point_at(axis, points, minimum(ramp(j) / _SAMPLES, 1.0))
        s, slowness = fraction(p.x, axis.span), 1.0 / sqrt(p.dx * p.dx + p.dy * p.dy)
        highest = maximum(highest, p.y + offsets(v, points, s)[1] * p.dx * slowness)
        if v.arch.measured == EXTRADOS:
            top, bottom = edge_distances(outline_of(v), points, s)
            tightest = maximum(
                tightest, (top + bottom) * (p.dy * p.ddx - p.dx * p.ddy) * slowness * slowness * slowness
            )
    return greatest(highest), greatest(tightest)


@inline
def _misfit(v: Variant, points: Table) -> int:
    model, spans, crown, highest, before = ring_of(v), count_of_spans(v), -math.inf, -math.inf, 0.0
    found, hair = FITS, 1e-9 * v.arch.span
    for span in range(spans):
        take_span(v, model, span)
        axis = axis_of(v)
        top, tightness = _survey_ring(v, axis, points)
        crown, highest = max(crown, crown_height(v, axis, points)), max(highest, top)
        found = FOLDS if tightness >= 1.0 else found
        if v.viaduct.spans:
            ends = bed_point(v, axis, points, pack(0.0, 1.0, 1.0, 1.0))[0]
            left, right = -lane(ends, 0), lane(ends, 1) - axis.span  # how far the ring reaches past its springings
            if span and before + left > v.viaduct.pier_thickness + hair:
                found = OVERLAPS
            outer = max(left if span == 0 else 0.0, right if span == spans - 1 else 0.0)
            if has_buttresses(v) and outer > v.viaduct.abutment_thickness + hair:
                found = OVERHANGS
            found, before = HORSESHOE if overhangs(axis, -1.0) else found, right
    put_ring(v, model)
    return ABOVE_THE_ROAD if not found and v.fill.is_given and highest > crown + v.fill.depth + hair else found


@entry
def find_misfits(batch: Batch, out: Array) -> None:
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            out[index] = _misfit(select(batch, index), batch.points)
