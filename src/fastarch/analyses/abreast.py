"""Which batches the kernel for eight variants abreast takes, and its plan.

That depends on the model and on what varies, and never on the values, so a variant's bits are the same in any batch.
"""

from typing import Any

import numpy as np

from fastarch_kernels.abreast import collapse as kernel
from fastarch_kernels.abreast import exchange, table
from fastarch_kernels.arch.smooth.curves import STENCIL_STEPS
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.simd import WIDE
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.programs import seeds as seed
from fastarch_kernels.programs.output import Output
from fastarch_kernels.programs.seeds import Seeds

from ..batch.variants import Variants
from ..model.faults import varies
from . import Floats, Valid
from .scratch import aligned

_MOST_SEGMENTS = 256  # beyond these, eight tables leave the cache
_PINS = {
    code.FIXED: (),
    code.ONE_HINGED: (0.5,),
    code.TWO_HINGED: (0.0, 1.0),
    code.THREE_HINGED: (0.0, 0.5, 1.0),
    code.FIXED_HINGED: (1.0,),
}


def _is(cell: Any, *values: float) -> bool:
    return not varies(cell) and cell in values


def _suits(v: Variant) -> bool:
    arch, loads = v.arch, v.loads
    if any(map(varies, (arch.segments, v.analysis.scaling))) or not STENCIL_STEPS <= arch.segments <= _MOST_SEGMENTS:
        return False
    for load in (loads.local[index] for index in range(int(loads.local_count))):
        if load.type != code.PATCH_LOAD or not _is(load.horizontal, 0.0) or (load.dead and not _is(loads.seismic, 0.0)):
            return False
    return (
        v.section.kind == code.BOX
        and _is(arch.shape, code.PARABOLA)
        and _is(arch.supports, *_PINS)
        and _is(arch.division, -1, code.EQUAL_X)
        and _is(v.analysis.scheme, code.EXACT)
        and _is(loads.pressure, 0.0)
        and _is(loads.lane, 0.0)
        and not v.law_points
        and not v.fill.is_given
        and _is(arch.measured, code.AXIS)
    )


def _plan(v: Variant, hinges: Floats) -> Any:
    """Regions end midway between the model's own plastic hinges. None if those make no plain mechanism."""
    segments, pins = int(v.arch.segments), np.array(_PINS[int(v.arch.supports)]) * v.arch.segments
    places = hinges[seed.PLACES + np.flatnonzero(hinges[seed.TURNS : seed.SIDES])] * segments
    if places.size + pins.size != 4 or (pins % 1.0).any() or (np.diff(places) < 2.0).any():
        return None
    ends = [0, *np.ceil(0.5 * (places[1:] + places[:-1])), segments + 1]
    rows = [*((ends[k], ends[k + 1], k) for k in range(places.size)), *((pin, pin, -1) for pin in pins)]
    return np.array(rows, np.int64)


def solve_abreast(variants: Variants, valid: Valid, seeds: Seeds, out: Output) -> bool:
    """Whether it took the batch. If so, the variants whose status is not `ok` are still to be solved."""
    v = variants.v
    if variants.mechanisms.get("collapse") or not _suits(v) or (plan := _plan(v, seeds.hinges[0])) is None:
        return False
    batch, rows, law = variants.batch(valid), int(v.arch.segments) + 2 * table.MARGIN, v.loads.horizontal
    sways = not all(_is(cell, 0.0) for cell in (law.left, law.crown, law.right, v.loads.seismic))
    scratch = kernel.Scratch(
        cells=aligned(batch.cells.size, WIDE),
        rates=aligned(rows, table.RATES_WIDTH),
        table=aligned(rows, table.TABLE_WIDTH),
        hinges=aligned(4, exchange.HINGES_WIDTH),
        results=aligned(kernel.RESULT_ROWS, WIDE),
    )
    scratch.cells[:] = batch.cells[:, None]
    kernel.collapse_abreast(batch, seeds, plan, table.Needs(not _is(v.section.unit_weight, 0.0), sways), scratch, out)
    return True
