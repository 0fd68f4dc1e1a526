"""A point load that stands on a crown hinge.

Where loads land on the extrados, such a load has a lever about the hinge, and it matters which half carries it. Nothing
says which, so both are tried.
"""

from typing import Any

import numpy as np

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant

from ..model.faults import anywhere, no
from .variants import Variants

_ON_THE_HINGE, _BESIDE = 1e-9, 1e-8  # of the span


def _loads_on_hinge(v: Variant) -> dict[str, Any]:
    """By the cell of each one's place, the variants in which it is there."""
    is_hinged = (v.arch.supports == code.ONE_HINGED) | (v.arch.supports == code.THREE_HINGED)
    has_lever, found = is_hinged & ((v.fill.is_given > 0.0) | (v.arch.measured > 0.0)), dict[str, Any]()
    for index in range(int(v.loads.local_count) if anywhere(has_lever) else 0):
        load, cell = v.loads.local[index], f"loads.local.{index}.start"
        x: Any = load.start
        length = load.length
        if load.type == code.AXLE_LOAD:
            cell, length = "vehicle.at", v.vehicle.contact
            x = v.vehicle.at + np.where(v.vehicle.reversed, v.vehicle.length - load.start, load.start)
        is_there = has_lever & (abs(x - 0.5 * v.arch.span) < _ON_THE_HINGE * v.arch.span) & no(length > 0.0)
        if load.type != code.PATCH_LOAD and anywhere(is_there):
            found[cell] = found.get(cell, False) | is_there
    return found


def sides_of(variants: Variants) -> list[Variants]:
    """The same variants with each such load just left of the hinge, and just right of it; or none."""
    if variants.sides is None:
        found, step = _loads_on_hinge(variants.v), _BESIDE * variants.v.arch.span
        variants.sides = [
            variants.with_cells(
                {cell: variants.cells[cell] + sense * step * is_there for cell, is_there in found.items()}
            )
            for sense in (-1.0, 1.0)
            if found
        ]
        for side in variants.sides:
            side.mechanisms = dict(variants.mechanisms)
    return variants.sides
