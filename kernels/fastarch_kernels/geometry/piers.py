"""The sizes of each pier of a viaduct. Pier k stands after span k, counted from 1."""

from typing import NamedTuple

from ..core.jit import inline
from ..core.variant import Variant


class PierSize(NamedTuple):
    height: float
    thickness: float  # at its top
    base_thickness: float
    level: float


@inline
def own_or(own: float, common: float) -> float:
    return own if own >= 0.0 else common


@inline
def pier_number(v: Variant, number: int) -> PierSize:
    """Before the first span and after the last, it is a buttress, or nothing."""
    viaduct = v.viaduct
    if number == 0 or number >= viaduct.spans:
        return PierSize(viaduct.abutment_height, viaduct.abutment_thickness, viaduct.abutment_thickness, 0.0)
    if number > viaduct.listed_piers:
        return PierSize(viaduct.pier_height, viaduct.pier_thickness, viaduct.pier_thickness, 0.0)
    own = viaduct.piers[number - 1]
    thickness = own_or(own.thickness, viaduct.pier_thickness)
    return PierSize(
        own_or(own.height, viaduct.pier_height), thickness, own_or(own.base_thickness, thickness), own.level
    )


@inline
def whole_length(v: Variant) -> float:
    """From the first springing to the last."""
    length = 0.0 if v.viaduct.spans else v.arch.span
    for span in range(int(v.viaduct.spans)):
        length += own_or(v.viaduct.each[span].span, v.arch.span) if span < v.viaduct.listed else v.arch.span
        length += pier_number(v, span).thickness if span else 0.0
    return length
