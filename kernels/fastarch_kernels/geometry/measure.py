"""Which line of the ring its shape describes, and on which line its loads land: the *bed*.

In a bare arch both are the axis. Once the shape is that of a face, or there is fill, loads come down on the extrados.
Sections are normal to the measured line, and laws are read at its x.
"""

from ..core.jit import Table, inline
from ..core.simd import Pack, broadcast
from ..core.variant import EXTRADOS, INTRADOS, Variant
from .gross import edge_distances, outline_of


@inline
def has_road(v: Variant) -> bool:
    """Whether loads are brought down to a bed, and are not simply put on the axis."""
    found = v.fill.is_given != 0.0 or v.arch.measured != 0.0 or v.vehicle.contact > 0.0
    for index in range(int(v.loads.local_count - v.vehicle.axle_count)):
        found |= v.loads.local[index].length > 0.0
    return found


@inline
def measured_side(v: Variant) -> float:
    """1 if the axis lies outside the measured line, and −1 if inside."""
    return 1.0 if v.arch.measured == INTRADOS else -1.0 if v.arch.measured == EXTRADOS else 0.0


@inline
def offsets(v: Variant, points: Table, s: Pack) -> tuple[Pack, Pack]:
    """Outward from the measured line: to the axis, and to the bed."""
    if v.section.is_stated or not (v.fill.is_given or v.arch.measured):
        return broadcast(0.0), broadcast(0.0)
    top, bottom = edge_distances(outline_of(v), points, s)
    to_axis = measured_side(v) * (bottom if v.arch.measured == INTRADOS else top)
    return to_axis, to_axis + top


@inline
def fill_width(v: Variant) -> float:
    return v.fill.width if v.fill.width > 0.0 else v.section.width
