"""The one choice among the quick paths to a collapse load. Each gives what the general path gives, only sooner.

The choice depends on the model and on what varies, and never on the values, so a variant's bits are the same in any
batch.
"""

import enum
import math
from typing import Any

from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant
from fastarch_kernels.structure.smooth.curves import STENCIL_STEPS

from ..batch.bridge import MOST_VOUSSOIRS, is_of_blocks, most_segments
from ..batch.frame import collapses_as_frame, has_bars
from ..batch.variants import Variants
from ..model.faults import varies


class Path(enum.Flag):
    """The kernels themselves pass over those from SHARED_STATICS on, for an arch that they cannot serve."""

    FOUR_UNKNOWNS = enum.auto()
    VARIANTS_ABREAST = enum.auto()
    WARM_START = enum.auto()
    SHARED_STATICS = enum.auto()
    SMOOTH_LAYOUT = enum.auto()
    RUNS_OF_PLACES = enum.auto()
    HALF_OF_A_SYMMETRIC_BRIDGE = enum.auto()
    HIGH_GAPS = enum.auto()
    AXLES_WITH_THE_LANE = enum.auto()
    MECHANISMS_AS_LINES = enum.auto()
    KEPT_MECHANISMS = enum.auto()
    WINDOW_OF_SPANS = enum.auto()


ALLOWED = ~Path(0)  # the tests take paths away, to compare them with the general one

_MOST_SEGMENTS = 256  # beyond these, the tables of variants abreast leave the cache
PINS = {
    code.FIXED: (),
    code.ONE_HINGED: (0.5,),
    code.TWO_HINGED: (0.0, 1.0),
    code.THREE_HINGED: (0.0, 0.5, 1.0),
    code.FIXED_HINGED: (1.0,),
}


def is_fixed_at(cell: Any, *values: float) -> bool:
    return not varies(cell) and cell in values


def _is_box_parabola(v: Variant) -> bool:
    arch, loads = v.arch, v.loads
    if any(map(varies, (arch.segments, v.analysis.scaling))) or not STENCIL_STEPS <= arch.segments <= _MOST_SEGMENTS:
        return False
    for load in (loads.local[index] for index in range(int(loads.local_count))):
        if (
            load.type != code.PATCH_LOAD
            or not is_fixed_at(load.horizontal, 0.0)
            or (load.dead and not is_fixed_at(loads.seismic, 0.0))
        ):
            return False
    return (
        v.section.kind == code.BOX
        and is_fixed_at(arch.shape, code.PARABOLA)
        and is_fixed_at(arch.supports, *PINS)
        and is_fixed_at(arch.division, -1, code.EQUAL_X)
        and is_fixed_at(v.analysis.scheme, code.EXACT)
        and is_fixed_at(loads.pressure, 0.0)
        and is_fixed_at(loads.lane, 0.0)
        and not v.law_points
        and not v.fill.is_given
        and is_fixed_at(arch.measured, code.AXIS)
    )


def crosses_fill(v: Variant) -> bool:
    """With four unknowns, the ring would be laid out anew for each place. Blocks keep their joints."""
    moves = bool(v.vehicle.axle_count) and not varies(v.vehicle.at) and math.isnan(v.vehicle.at)
    is_coarse = not varies(most_segments(v)) and most_segments(v) <= MOST_VOUSSOIRS
    return moves and is_coarse and bool(v.section.has_joints and v.fill.is_given) and not has_bars(v)


def may_take(variants: Variants, path: Path) -> bool:
    if path not in ALLOWED:
        return False
    if path is Path.FOUR_UNKNOWNS:
        return not (is_of_blocks(variants.v) or crosses_fill(variants.v))
    if path in Path.VARIANTS_ABREAST | Path.WARM_START and collapses_as_frame(variants.v):
        return False
    if path is Path.VARIANTS_ABREAST:
        return not variants.mechanisms.get("collapse") and _is_box_parabola(variants.v)
    return True


def kept_to_its_paths(variants: Variants) -> Variants:
    """With the cells that keep the kernels off the other paths."""
    cells = {
        "run.own_statics": Path.SHARED_STATICS,
        "run.general_layout": Path.SMOOTH_LAYOUT,
        "run.every_place": Path.RUNS_OF_PLACES,
        "run.both_halves": Path.HALF_OF_A_SYMMETRIC_BRIDGE,
        "run.every_gap": Path.HIGH_GAPS,
        "run.every_subset": Path.AXLES_WITH_THE_LANE,
        "run.place_by_place": Path.MECHANISMS_AS_LINES,
        "run.own_mechanisms": Path.KEPT_MECHANISMS,
        "run.whole_viaduct": Path.WINDOW_OF_SPANS,
    }
    barred = {cell: 1.0 for cell, path in cells.items() if not may_take(variants, path)}
    return variants.with_cells(barred) if barred else variants
