"""The spans of a viaduct. Each is laid out by writing its own values over the model's, which are then put back."""

import math
from typing import NamedTuple

from ..core.jit import inline
from ..core.variant import Variant


class Ring(NamedTuple):
    shape: float
    span: float
    rise: float
    radius: float
    segments: float
    depth: tuple[float, float, float, float, float]  # left, crown, right, scale, and the count of its points


@inline
def ring_of(v: Variant) -> Ring:
    arch, depth = v.arch, v.section.depth
    law = depth.left, depth.crown, depth.right, depth.scale, depth.count
    return Ring(arch.shape, arch.span, arch.rise, arch.radius, arch.segments, law)


@inline
def put_ring(v: Variant, ring: Ring) -> None:
    arch, depth = v.arch, v.section.depth
    arch.shape, arch.span, arch.rise, arch.radius, arch.segments = (
        ring.shape,
        ring.span,
        ring.rise,
        ring.radius,
        ring.segments,
    )
    depth.left, depth.crown, depth.right, depth.scale, depth.count = ring.depth


@inline
def _or(own: float, common: float) -> float:
    return own if own >= 0.0 else common


@inline
def take_span(v: Variant, model: Ring, span: int) -> None:
    put_ring(v, model)
    if span < v.viaduct.listed:
        own = v.viaduct.each[span]
        law = (
            model.depth
            if math.isnan(own.depth.crown)
            else (own.depth.left, own.depth.crown, own.depth.right, own.depth.scale * model.depth[3], 0.0)
        )
        sizes = _or(own.span, model.span), _or(own.rise, model.rise), _or(own.radius, model.radius)
        put_ring(
            v, Ring(_or(own.shape, model.shape), sizes[0], sizes[1], sizes[2], _or(own.segments, model.segments), law)
        )


@inline
def count_of_spans(v: Variant) -> int:
    return max(int(v.viaduct.spans), 1)


@inline
def has_buttresses(v: Variant) -> bool:
    return v.viaduct.abutment_height > 0.0
