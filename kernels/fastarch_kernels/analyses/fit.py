"""Whether the parts of a bridge fit together, which only its geometry can tell."""

import math

from ..batch import Batch, is_wanted, select
from ..core.jit import Array, Table, entry, inline
from ..core.simd import NARROW, broadcast, element, greatest, maximum, minimum, pack, ramp, sqrt
from ..core.variant import EXTRADOS, Variant
from ..geometry.axis import Axis, axis_of, is_horseshoe, point_at
from ..geometry.bed import bed_point, crown_height
from ..geometry.cover import road_at
from ..geometry.gross import edge_distances, outline_of
from ..geometry.laws import fraction, is_given
from ..geometry.measure import offsets
from ..geometry.piers import pier_number
from ..structure.blocks.spans import count_of_spans, has_buttresses, variant_of_span

FITS, FOLDS, ABOVE_THE_ROAD, HORSESHOE, OVERLAPS, OVERHANGS = range(6)
_SAMPLES = 31
_TOUCHING = 1e-9  # of the span: parts that overlap by less only touch


@inline
def _survey_ring(v: Variant, whole: Variant, axis: Axis, points: Table, origin: float) -> tuple[float, float]:
    """The greatest height of its bed, over the road if that has a profile.

    And the greatest of its depth over its radius, if it is measured at the extrados.
    """
    highest, tightest = broadcast(-math.inf), broadcast(0.0)
    for j in range(0, _SAMPLES + 1, NARROW):
        p = point_at(axis, points, minimum(ramp(j) / _SAMPLES, 1.0))
        s = fraction(p.x, axis.span)
        slowness = 1.0 / sqrt(p.dx * p.dx + p.dy * p.dy)
        reach = offsets(v, points, s)[1] * slowness
        highest = maximum(highest, p.y + reach * p.dx - road_at(whole, points, 0.0, origin + p.x - reach * p.dy))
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
    before = origin = 0.0
    found = FITS
    hair = _TOUCHING * v.arch.span
    for span in range(spans):
        own = variant_of_span(v, span, room)
        axis = axis_of(own)
        top, tightness = _survey_ring(own, v, axis, points, origin)
        pier = pier_number(v, span)
        crown, highest = max(crown, pier.level + crown_height(own, axis, points)), max(highest, pier.level + top)
        origin += axis.span + pier_number(v, span + 1).thickness
        found = FOLDS if tightness >= 1.0 else found
        if v.viaduct.spans:
            ends = bed_point(own, axis, points, pack(0.0, 1.0, 1.0, 1.0))[0]
            left = -element(ends, 0)
            right = element(ends, 1) - axis.span  # how far the ring reaches past its springings
            if span and before + left > pier.thickness + hair:
                found = OVERLAPS
            outer = max(left if span == 0 else 0.0, right if span == spans - 1 else 0.0)
            if has_buttresses(v) and outer > v.viaduct.abutment_thickness + hair:
                found = OVERHANGS
            found = HORSESHOE if is_horseshoe(axis) else found
            before = right
    road = 0.0 if is_given(v.fill.road) else crown + v.fill.depth
    return ABOVE_THE_ROAD if not found and v.fill.is_given and highest > road + hair else found


@entry
def find_misfits(batch: Batch, room: list[Variant], out: Array) -> None:
    for index in range(batch.valid.size):
        if is_wanted(batch, index):
            out[index] = _misfit(select(batch, index), batch.points, room)
