"""Scratch space for the kernels. No result may depend on what it holds at first."""

import math
from typing import Any

import numpy as np

from fastarch_kernels.core.records import layout_of
from fastarch_kernels.geometry.division import MAX_PANELS, panels_bound
from fastarch_kernels.sections.reinforced.pieces import REINFORCED_ROWS
from fastarch_kernels.structure.mesh import columns_bound
from fastarch_kernels.structure.smooth.stretched import PLAN_ROWS

from ..batch.bridge import is_viaduct, most_segments
from ..batch.variants import Variants
from ..model.faults import varies
from . import Floats, Valid

UNSET = 0.0  # the tests make it NaN, so that a kernel that reads what it has not written gives itself away
_CACHE_LINE = 64  # bytes


def blank(*shape: int) -> Floats:
    """Zeros cost nothing until they are touched."""
    return np.full(shape, UNSET) if UNSET else np.zeros(shape)


def blank_records(kind: type, count: int) -> Any:
    return blank(count * layout_of(kind).itemsize // 8).view(layout_of(kind))


def aligned(*shape: int) -> Floats:
    """It starts on a cache line."""
    memory = blank(math.prod(shape) + _CACHE_LINE // 8)
    start = -memory.__array_interface__["data"][0] % _CACHE_LINE // 8
    return memory[start : start + math.prod(shape)].reshape(shape)


def aligned_table(rows: int, columns: int) -> Floats:
    """Of a width that keeps its rows from sharing cache sets."""
    return aligned(rows, (columns + 7) // 16 * 16 + 8)


def _panels_for(steepness: Any) -> int:
    """The flattest arch and the steepest need most. One that is level or invalid may hide the flattest."""
    if not varies(steepness):
        return panels_bound(steepness)
    flattest, steepest = steepness.min(initial=1.0), steepness.max(initial=1.0)
    return max(panels_bound(flattest), panels_bound(steepest)) if 0.0 < flattest <= steepest < math.inf else MAX_PANELS


def scratch_table(
    variants: Variants, valid: Valid, rows: int, split: int = 1, any_shape: bool = False, least_panels: int = 0
) -> Floats:
    """With room for the columns of any of these variants."""
    v = variants.v
    panels = MAX_PANELS if any_shape or is_viaduct(v) else _panels_for(v.arch.rise / v.arch.span)
    columns = columns_bound(
        variants.greatest(most_segments(v), valid), variants.breakpoints(valid), int(v.loads.local_count), split
    )
    return aligned_table(rows, columns + max(panels, least_panels))


def limit_table(variants: Variants, valid: Valid, any_shape: bool = False) -> Floats:
    """Of the sections of a limit analysis. A survey or a law of points keeps its plan in the last rows."""
    has_plan = bool(variants.flat.survey or variants.v.law_points)
    return scratch_table(variants, valid, REINFORCED_ROWS + PLAN_ROWS * has_plan, 1, any_shape)
