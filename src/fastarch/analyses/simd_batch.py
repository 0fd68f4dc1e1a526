"""Collapse of four or eight variants abreast, one in each lane of a vector."""

from typing import Any

import numpy as np

from fastarch_kernels.analyses.output import Output
from fastarch_kernels.analyses.simd_batch import collapse as kernel
from fastarch_kernels.analyses.simd_batch import exchange, table
from fastarch_kernels.core.native import NATIVE
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.programs.four import warm_start
from fastarch_kernels.programs.four.warm_start import WarmStarts

from ..batch.variants import Variants
from . import Floats, Valid
from .paths import PINS, is_fixed_at
from .scratch import aligned


def _plan(v: Variant, hinges: Floats) -> Any:
    """Regions end midway between the model's own plastic hinges. None if those make no plain mechanism."""
    segments, pins = int(v.arch.segments), np.array(PINS[int(v.arch.supports)]) * v.arch.segments
    places = hinges[warm_start.PLACES + np.flatnonzero(hinges[warm_start.TURNS : warm_start.SIDES])] * segments
    if places.size + pins.size != 4 or (pins % 1.0).any() or (np.diff(places) < 2.0).any():
        return None
    ends = [0, *np.ceil(0.5 * (places[1:] + places[:-1])), segments + 1]
    rows = [*((ends[k], ends[k + 1], k) for k in range(places.size)), *((pin, pin, -1) for pin in pins)]
    return np.array(rows, np.int64)


def solve_abreast(variants: Variants, valid: Valid, starts: WarmStarts, out: Output) -> bool:
    """Whether it took the batch. If so, the variants whose status is not `ok` are still to be solved."""
    v = variants.v
    if (plan := _plan(v, starts.hinges[0])) is None:
        return False
    batch, rows, law = variants.batch(valid), int(v.arch.segments) + 2 * table.MARGIN, v.loads.horizontal
    sways = not all(is_fixed_at(cell, 0.0) for cell in (law.left, law.crown, law.right, v.loads.seismic))
    scratch = kernel.Scratch(
        cells=aligned(batch.cells.size, NATIVE),
        rates=aligned(table.RATE_ROWS, rows * NATIVE),
        table=aligned(rows, table.TABLE_WIDTH),
        hinges=aligned(4, exchange.HINGES_WIDTH),
        results=aligned(kernel.RESULT_ROWS, NATIVE),
    )
    scratch.cells[:] = batch.cells[:, None]
    kernel.collapse_abreast(
        batch, starts, plan, table.Needs(not is_fixed_at(v.section.unit_weight, 0.0), sways), scratch, out
    )
    return True
