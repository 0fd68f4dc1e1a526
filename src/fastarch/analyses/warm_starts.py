"""Where each variant's search starts. That depends on the model and the variant alone, never on its neighbours."""

import math
from collections.abc import Callable

import numpy as np

from fastarch_kernels.analyses import output
from fastarch_kernels.core.variant import slot_of
from fastarch_kernels.programs.four import warm_start
from fastarch_kernels.programs.four.warm_start import WarmStarts
from fastarch_kernels.sections.domain import COMPRESSED, HOGGING, SLIDING

from ..batch.cells import view_of
from ..batch.parameters import Parameter
from ..batch.variants import Variants
from . import Floats, Valid, named

Runner = Callable[[Variants, Valid, WarmStarts], output.Output]

_PROBE_FACTOR = 1.4
_FURTHEST_SHIFT = 0.2  # of the arch: a hinge that moves further belongs to another mechanism


def starting_from(hinges: Floats) -> WarmStarts:
    return WarmStarts(hinges, np.empty((0, warm_start.TREND_WIDTH)))


COLD = starting_from(np.zeros((1, warm_start.START_WIDTH)))


def hinges_found(out: output.Output) -> Floats:
    """The hinges of each result, in the form that starts another search."""
    sections, codes = out.counts[output.HINGE_SECTION :], out.labels[output.HINGE_CODE : output.HINGE_MEMBER]
    places = np.maximum(sections, 0) / np.maximum(out.counts[output.SECTIONS] - 1, 1)
    turns = np.where((codes < 0) | (codes >= SLIDING), 0.0, np.where(codes & HOGGING, -1.0, 1.0))
    return np.vstack([places, turns, np.where(codes & COMPRESSED, -turns, turns)]).T.copy()


def _probes(variants: Variants, moved: list[Parameter], segments: int) -> Variants:
    """The model itself, then for each parameter the model with more of it and with less, and no link following."""
    flat, rows = variants.flat.unlinked(), np.arange(1 + 2 * len(moved))
    given = {each.name: flat.value(each) * np.where(rows % 2, _PROBE_FACTOR, 1 / _PROBE_FACTOR) for each in moved}
    empty = {each.name: (rows - 1) // 2 != k for k, each in enumerate(moved)}
    cells, own = {"arch.segments": float(segments)}, view_of(flat.cells)
    if own.vehicle.axle_count and math.isnan(own.vehicle.at):
        cells["vehicle.at"] = 0.25 * own.arch.span - 0.5 * own.vehicle.length
    return Variants(variants.model, flat, given, empty, rows.size).with_cells(cells)


def _forecast(name: str, run: Runner, variants: Variants) -> WarmStarts:
    """The model's own hinges, and a parabola through their places for each varied parameter that has a scale."""
    flat, analysis = variants.flat, named(name)
    varied = [each for each in flat.parameters.values() if each in variants.varied and each.continuous]
    moved = [each for each in varied if abs(flat.value(each)) > 0.0 and not each.is_variable]
    probes = _probes(variants, moved, analysis.finest // 8)  # fine enough to place a hinge between usual sections
    hinges = hinges_found(
        run(probes, probes.judged(analysis.faults(probes.model, probes.v, probes.points)).codes < 0, COLD)
    )
    shifts = hinges[1:, : warm_start.TURNS] - hinges[0, : warm_start.TURNS]
    alike = (hinges[1:, warm_start.TURNS :] == hinges[0, warm_start.TURNS :]).all(axis=1, keepdims=True)
    shifts = np.where(alike & (np.abs(shifts) < _FURTHEST_SHIFT), shifts, np.nan)
    more, less = shifts[::2], shifts[1::2]
    more, less = np.where(np.isnan(more), -less, more), np.where(np.isnan(less), -more, less)
    owns = np.array([flat.value(each) for each in moved]).reshape(-1, 1)
    far = np.sign(owns) * warm_start.distance(_PROBE_FACTOR, 1.0)
    curves = np.nan_to_num(np.hstack([(more - less) / (2.0 * far), (more + less) / (2.0 * far**2)]))
    trends = np.column_stack([curves, [slot_of(each.cells[0]) for each in moved], owns])
    return WarmStarts(hinges[:1], np.ascontiguousarray(trends[curves.any(axis=1)]))


def run_warm(name: str, run: Runner, variants: Variants, valid: Valid) -> output.Output:
    """Start each variant from its known mechanism, or else from a forecast of it."""
    known = variants.mechanisms.get(name)
    with np.errstate(all="ignore"):
        start = _forecast(name, run, variants) if known is None else starting_from(hinges_found(known))
    out = run(variants, valid, start)
    variants.mechanisms.setdefault(name, out)
    return out
