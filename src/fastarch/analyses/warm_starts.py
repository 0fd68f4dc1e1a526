"""Where each variant's search starts. That depends on the model and the variant alone, never on its neighbours."""

import math
from collections.abc import Callable

import numpy as np

from fastarch_kernels.analyses import output
from fastarch_kernels.programs.four import warm_start
from fastarch_kernels.programs.four.warm_start import WarmStarts
from fastarch_kernels.sections.domain import COMPRESSED, HOGGING, SLIDING

from ..batch.cells import view_of
from ..batch.variants import Variants
from . import Floats, Valid, named

Runner = Callable[[Variants, Valid, WarmStarts], output.Output]

COLD = np.zeros((1, warm_start.START_WIDTH))


def hinges_found(out: output.Output) -> Floats:
    """The hinges of each result, in the form that starts another search."""
    sections, codes = out.counts[output.HINGE_SECTION :], out.labels[output.HINGE_CODE :]
    places = np.maximum(sections, 0) / np.maximum(out.counts[output.SECTIONS] - 1, 1)
    turns = np.where((codes < 0) | (codes >= SLIDING), 0.0, np.where(codes & HOGGING, -1.0, 1.0))
    return np.vstack([places, turns, np.where(codes & COMPRESSED, -turns, turns)]).T.copy()


def _own_hinges(name: str, run: Runner, variants: Variants) -> WarmStarts:
    """Of the model as it stands, on a mesh that is fine enough to place a hinge between the usual sections."""
    analysis, v = named(name), view_of(variants.flat.cells)
    cells = {"arch.segments": float(analysis.finest // 8)}
    if v.vehicle.axle_count and math.isnan(v.vehicle.at):
        cells["vehicle.at"] = 0.25 * v.arch.span - 0.5 * v.vehicle.length
    own = Variants(variants.model, variants.flat, {}, {}, 1).with_cells(cells)
    return hinges_found(run(own, own.judged(analysis.faults(own.model, own.v, own.points)).codes < 0, COLD))


def run_warm(name: str, run: Runner, variants: Variants, valid: Valid) -> output.Output:
    """Start each variant from its known mechanism, or else from the model's own."""
    known = variants.mechanisms.get(name)
    with np.errstate(all="ignore"):
        start = _own_hinges(name, run, variants) if known is None else hinges_found(known)
    out = run(variants, valid, start)
    variants.mechanisms.setdefault(name, out)
    return out
