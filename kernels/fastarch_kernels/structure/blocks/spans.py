"""The spans of a viaduct. Each is laid out as a variant of its own."""

import math

from ...core.jit import copy_record, inline
from ...core.variant import Variant
from ...geometry.piers import own_or, pier_number


@inline
def variant_of_span(v: Variant, span: int, room: list[Variant]) -> Variant:
    """The model with what this span has of its own. It holds until `room` is used again."""
    if span >= v.viaduct.listed and not v.viaduct.listed_piers:
        return v
    own = v.viaduct.each[span]
    copy_record(v, room[0])
    arch = room[0].arch
    arch.offset += pier_number(v, span + 1).level - pier_number(v, span).level
    if span >= v.viaduct.listed:
        return room[0]
    if own.survey.knots:
        copy_record(own.survey, room[0].survey)
    arch.shape = own_or(own.shape, arch.shape)
    arch.span = own_or(own.span, arch.span)
    arch.rise = own_or(own.rise, arch.rise)
    arch.radius = own_or(own.radius, arch.radius)
    arch.segments = own_or(own.segments, arch.segments)
    if not math.isnan(own.depth.crown):
        depth = room[0].section.depth
        depth.left, depth.crown, depth.right = own.depth.left, own.depth.crown, own.depth.right
        depth.scale *= own.depth.scale
        depth.count = 0.0
    return room[0]


@inline
def count_of_spans(v: Variant) -> int:
    return max(int(v.viaduct.spans), 1)


@inline
def has_buttresses(v: Variant) -> bool:
    return v.viaduct.abutment_height > 0.0
