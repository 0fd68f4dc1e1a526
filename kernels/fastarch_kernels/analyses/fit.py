"""Whether the parts of a bridge fit together, which only its geometry can tell."""

import math

from ..batch import Batch, is_wanted, select
from ..core.jit import Array, Table, entry, inline
from ..core.simd import NARROW, broadcast, element, greatest, maximum, minimum, pack, ramp, sqrt
from ..core.variant import EXTRADOS, Variant
from ..geometry.axis import Axis, axis_of, overhangs, point_at
from ..geometry.bed import bed_point, crown_height
from ..geometry.gross import edge_distances, outline_of
from ..geometry.laws import fraction
from ..geometry.measure import offsets
from ..structure.blocks.spans import count_of_spans, has_buttresses, variant_of_span

FITS, FOLDS, ABOVE_THE_ROAD, HORSESHOE, OVERLAPS, OVERHANGS = range(6)
_SAMPLES = 31
_TOUCHING = 1e-9  # of the span: parts that overlap by less only touch


@inline
def _survey_ring(v: Variant, axis: Axis, points: Table) -> tuple[float, float]:
    """The greatest height of its bed; and of its depth over its radius, if that is measured at the extrados."""
    highest, tightest = broadcast(-math.inf), broadcast(0.0)
    for j in range(0, _SAMPLES + 1, NARROW):
        p = point_at(axis, points, minimum(ramp(j) / _SAMPLES, 1.0))
        s = fraction(p.x, axis.span)
        slowness = 1.0 / sqrt(p.dx * p.dx + p.dy * p.dy)
        highest = maximum(highest, p.y + offsets(v, points, s)[1] * p.dx * slowness)
        if v.arch.measured == EXTRADOS:
            top, bottom = edge_distances(outline_of(v), points, s)
            tightest = maximum(
                tightest, (top + bottom) * (p.dy * p.ddx - p.dx * p.ddy) * slowness * slowness * slowness
            )
    return greatest(highest), greatest(tightest)


@inline
def _misfit(v: Variant, points: Table, room: list[Variant]) -> int:
    spans = count_of_spans(v)
    crown = highest = -math.inf
    before = 0.0
    found = FITS
    hair = _TOUCHING * v.arch.span
    for span in range(spans):
        own = variant_of_span(v, span, room)
        axis = axis_of(own)
        top, tightness = _survey_ring(own, axis, points)
        crown, highest = max(crown, crown_height(own, axis, points)), max(highest, top)
        found = FOLDS if tightness >= 1.0 else found
        if v.viaduct.spans:
            ends = bed_point(own, axis, points, pack(0.0, 1.0, 1.0, 1.0))[0]
            left = -element(ends, 0)
            right = element(ends, 1) - axis.span  # how far the ring reaches past its springings
            if span and before + left > v.viaduct.pier_thickness + hair:
                found = OVERLAPS
            outer = max(left if span == 0 else 0.0, right if span == spans - 1 else 0.0)
            if has_buttresses(v) and outer > v.viaduct.abutment_thickness + hair:
                found = OVERHANGS
            found = HORSESHOE if overhangs(axis, -1.0) else found
            before = right
    return ABOVE_THE_ROAD if not found and v.fill.is_given and highest > crown + v.fill.depth + hair else found


@entry
def find_misfits(batch: Batch, room: list[Variant], out: Array) -> None:
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            out[index] = _misfit(select(batch, index), batch.points, room)
