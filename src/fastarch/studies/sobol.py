"""Which parameters move the multiplier over the whole of their ranges: Sobol indices."""

import os
import tempfile
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..batch.columns import Labels
from ..errors import InputError, naming
from ..showing.results import Shown
from ..solving.model import Model, flat_of
from ..sweeping.design import quantiles
from ..sweeping.folder import Folder
from ..sweeping.run import sweep
from ..sweeping.summary import read_parts
from . import candidates

MAX_SAMPLES = 2**18
_FEWEST_GROUPS = 8


@dataclass(frozen=True)
class Index:
    """A share of the variance of λ, with the half-width of its 95 % bootstrap interval."""

    parameter: str
    first_order: float
    first_order_interval: float
    total: float
    total_interval: float


@dataclass(frozen=True)
class SobolIndices(Shown):
    """A failure under dead load counts as λ = 0. A sample whose variants include any other status is left out."""

    analysis: str
    samples: int
    samples_left_out: int
    statuses: dict[str, int]
    indices: tuple[Index, ...]  # by falling total; empty if λ is constant or too few samples remain
    notices: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def sobol_indices(
    model: Model,
    samples: int | None = None,
    analysis: str | None = None,
    out: str | os.PathLike[str] | None = None,
    **engine: Any,
) -> SobolIndices:
    """Find which parameters move the multiplier over the whole of their ranges.

    Args:
        model: Its `[sweep.vary]` gives the ranges, distributions and choices.
        samples: Rounded up to a power of two; samples·(parameters + 2) variants are solved.
        analysis: By default the model's first that has a multiplier.
        out: A folder to keep the rows in, so that the call can be resumed.
        **engine: `client`, `workers` and `progress`, as for `sweep`.

    Returns:
        For each parameter its `first_order` and `total` share of the variance of λ, with 95 % intervals.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> fastarch.sobol_indices(model, samples=256).indices[0].parameter
    'rise'
    """
    import pandas as pd
    from SALib.analyze.sobol import analyze
    from SALib.sample.sobol import sample

    with naming(model.source):
        model, chosen = candidates(model, analysis)[0]
        if not (model.sweep and model.sweep.vary):
            raise InputError("sweep.vary: nothing varies; give the ranges of the parameters in a [sweep.vary] table")
        if model.sweep.correlation:
            raise InputError("sweep.correlation: Sobol indices are of independent parameters; remove it")
        samples = samples if samples is not None else model.sweep.samples or 1024
        if not _FEWEST_GROUPS <= samples <= MAX_SAMPLES:
            raise InputError(f"samples: {samples:,} is out of range; give from {_FEWEST_GROUPS} to {MAX_SAMPLES:,}")
    samples, flat, seed = 1 << (samples - 1).bit_length(), flat_of(model), model.sweep.seed
    spreads = {flat.find(name): spread for name, spread in model.sweep.vary.items()}
    names = [parameter.name for parameter in spreads]
    problem = {"num_vars": len(names), "names": names, "bounds": [[1e-12, 1.0 - 1e-12]] * len(names)}
    units = sample(problem, samples, calc_second_order=False, seed=seed + 1).T
    table = {}
    for (parameter, spread), row in zip(spreads.items(), units, strict=True):
        values = quantiles(parameter, spread, row)
        table[parameter.name] = np.array(values.names, str)[values.codes] if isinstance(values, Labels) else values

    kept = None if model.sweep.columns is None else (f"{chosen.name}_multiplier",)  # they may be another analysis's
    model = model.model_copy(update={"sweep": model.sweep.model_copy(update={"columns": kept, "tolerance": None})})
    with tempfile.TemporaryDirectory() as scratch:
        summary = sweep(model, out or scratch, variants=pd.DataFrame(table), **engine)
        folder, columns = Folder.at(out or scratch), [f"{chosen.name}_status", f"{chosen.name}_multiplier"]
        rows = pd.concat(part.read(columns).to_pandas() for part in read_parts(folder, folder.manifest()) if part)
    outcomes = np.where(rows[columns[0]] == "fails_under_dead_load", 0.0, rows[columns[1]]).reshape(samples, -1)
    usable = outcomes[np.isfinite(outcomes).all(axis=1)]
    indices = []
    if len(usable) >= _FEWEST_GROUPS and np.ptp(usable) > 1e-10 * usable.max():
        found = analyze(problem, usable.ravel(), calc_second_order=False, seed=seed + 1)
        fields = [found[key].tolist() for key in ("S1", "S1_conf", "ST", "ST_conf")]
        indices = sorted(map(Index, names, *fields), key=lambda index: -index.total)
    statuses = summary.analyses[chosen.name].statuses
    said = tuple(summary.notices), tuple(summary.warnings)
    return SobolIndices(chosen.name, samples, samples - len(usable), statuses, tuple(indices), *said)
