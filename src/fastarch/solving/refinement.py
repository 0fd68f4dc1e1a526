"""How the multiplier depends on the count of segments: its limit, its error, and the count that is enough.

Hinges jump between sections, so the error is a saw whose teeth shrink. No two counts reveal its order, but the envelope
of many bounds it. `values` has a row for each count, and a column for each variant.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.geometry.axis import plain_axis
from fastarch_kernels.geometry.division import panels_needed

from ..analyses import Analysis
from ..batch.bridge import MOST_IN_ALL, MOST_VOUSSOIRS, is_of_blocks
from ..batch.cases import check_not_set
from ..batch.columns import Columns, Indices
from ..batch.flat import Flat
from ..batch.variants import Variants
from ..errors import InputError
from ..model.document import Document
from .columns import analyse, multipliers

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]

_PER_OCTAVE = 8  # counts tried between one and its double
_FIRST_FINEST = 80  # under it, too few counts lie between an eighth and a half to show the saw's teeth
_ERROR_SHARE = 0.25  # of the tolerance, that the limit's own error may take
_BLOCK = 8192  # variants, whose multipliers at all counts are held at once


def refined_parameters(model: Document) -> list[str]:
    """`segments`, and that of each span which has a count of its own."""
    spans = model.viaduct.each if model.viaduct else ()
    return ["segments", *(f"span{number}_segments" for number, span in enumerate(spans, 1) if span.segments)]


def check_refinable(model: Document, flat: Flat) -> None:
    if not model.arch:
        raise InputError("there is no [arch] to refine; add one")
    if model.arch.division == "points":
        raise InputError('arch.division: "points" fixes the segments, so there is nothing to refine; remove it')
    check_not_set(flat, refined_parameters(model))


def count_limits(variants: Variants, analysis: Analysis) -> tuple[Counts, Counts]:
    """For each variant: the least mesh that the analysis ever uses, and the count that stands for the limit."""
    v, count = variants.v, variants.count
    of_blocks = np.minimum(MOST_VOUSSOIRS, MOST_IN_ALL // np.maximum(v.viaduct.spans, 1.0))
    finest = np.where(analysis.uses_resistance & is_of_blocks(v), of_blocks, analysis.finest)
    finest = np.broadcast_to(finest, count).astype(np.int64)
    if not analysis.mesh:
        return np.full(count, 2), finest
    outlines = zip(*np.broadcast_arrays(v.arch.shape, v.arch.span, v.arch.rise, v.arch.offset, finest)[:4], strict=True)
    needed = [math.ceil(panels_needed(plain_axis(int(shape), x, y, dy, 0, 0))) for shape, x, y, dy in outlines]
    return np.minimum(needed, finest // 8), finest


def error_of_finest(counts: Counts, values: Floats) -> Floats:
    """Twice the worst that any count from an eighth to a half of the finest implies, were the error first order."""
    finest, near = counts[-1], (counts >= counts[-1] / 8) & (counts <= counts[-1] / 2)
    implied = np.abs(values[near] - values[-1]) * (counts[near] / (finest - counts[near]))[:, None]
    return np.asarray(2.0 * implied.max(axis=0) + 1e-10 * values[-1])


def last_miss(counts: Counts, values: Floats, limit: Any, allowed: Any) -> Counts:
    """The greatest count that is further from the limit than is allowed; 0 if none is."""
    return np.asarray(np.max(counts[:, None] * ~(np.abs(values - limit) <= allowed), axis=0))


def _ladder(finest: int) -> list[Counts]:
    """Its rungs, an octave at a time after the first few. Neighbours share few divisors, and so few sections."""
    tops = [top for top in finest // 2 ** np.arange(20)[::-1] if top >= min(_FIRST_FINEST, finest)]
    counts = np.unique(np.rint(finest * 2.0 ** (-np.arange(20 * _PER_OCTAVE) / _PER_OCTAVE)).astype(np.int64))
    counts = np.unique([*counts[counts >= 2], *tops])
    return np.split(counts, np.searchsorted(counts, tops[:-1], "right"))


def _enough(counts: Counts, values: Floats, allowed: Floats, coarsest: Counts) -> Counts:
    """The first count tried that is clear of the saw. Between the counts, a tooth may be as high as their envelope."""
    missed = last_miss(counts, values, values[-1], allowed)
    near = (counts[:, None] >= missed / 2) & (counts[:, None] <= 2 * missed)
    teeth = counts[:, None] * np.sqrt(np.abs(values - values[-1]) / allowed)
    reach = np.max(np.nan_to_num(teeth, posinf=0.0) * near, axis=0)
    first = np.searchsorted(counts, np.max([missed + 1, reach, coarsest], axis=0))
    return np.append(counts, 0)[first]


def _refine(variants: Variants, analysis: Analysis, tolerance: float, finest: int, coarsest: Counts) -> Floats:
    """Rows of limits, errors and counts. Each variant climbs the ladder until its own error is small enough."""
    found, names = np.full((3, variants.count), np.nan), refined_parameters(variants.model)
    rows, counts, values = np.arange(variants.count), np.empty(0, np.int64), np.empty((0, variants.count))
    for rungs in _ladder(finest):
        pairs = variants.some(np.tile(rows, rungs.size), **dict.fromkeys(names, np.repeat(rungs, rows.size) * 1.0))
        added = multipliers(pairs, analysis.name).reshape(rungs.size, -1)
        counts, values = np.append(counts, rungs), np.vstack([values, added])
        limit, error = values[-1], error_of_finest(counts, values)
        is_settled = (error <= _ERROR_SHARE * tolerance * limit) & (counts[-1] >= 8 * coarsest[rows])
        found[:, rows] = limit, error, _enough(counts, values, tolerance * limit - error, coarsest[rows])
        going = ~is_settled & ~np.isnan(added[-_PER_OCTAVE:]).all(axis=0)
        rows, values = rows[going], values[:, going]
        if not rows.size:
            break
    return found


def refinement_columns(variants: Variants, analysis: Analysis, tolerance: float) -> Columns:
    """A row depends on its variant alone, and not on its own count of segments."""
    message: Any = analyse(variants, analysis.name)["message"]
    valid, found = np.flatnonzero(message.codes < 0), np.full((3, variants.count), np.nan)
    for start in range(0, valid.size, _BLOCK):
        block = valid[start : start + _BLOCK]
        coarsest, finest = count_limits(variants.some(block), analysis)
        for top in np.unique(finest):
            rows = block[finest == top]
            with np.errstate(all="ignore"):
                found[:, rows] = _refine(variants.some(rows), analysis, tolerance, int(top), coarsest[finest == top])
    segments = np.nan_to_num(found[2]).astype(np.int64)
    return {"extrapolated": found[0], "error": found[1], "segments": Indices(segments, segments == 0)}
