"""How the multiplier depends on the number of segments."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..batch.bridge import has_road
from ..batch.cases import check_not_set
from ..batch.columns import row_at
from ..batch.variants import Variants
from ..errors import InputError, naming
from ..showing.results import Shown
from ..solving.columns import analyse, cost_of, multipliers
from ..solving.model import Model, flat_of, variants_of
from ..solving.refinement import check_refinable, count_limits, error_of_finest, last_miss, refined_parameters
from . import Progress, counting, studied

_BUDGET_MICROSECONDS = 1e6


@dataclass(frozen=True)
class Rung:
    segments: int
    status: str
    multiplier: float | None
    relative_error: float | None
    hinges: tuple[float, ...]  # their x
    elements: int | None = None  # that were really used, in an analysis that divides the segments further


@dataclass(frozen=True)
class Convergence(Shown):
    """`extrapolated` ± `error` holds the limit. From `segments` on, every count tried meets the `tolerance`.

    An analysis that never uses fewer than some count of elements is tried from that count on, and `note` says so.
    """

    analysis: str
    scheme: str
    status: str
    extrapolated: float | None
    error: float | None
    tolerance: float
    segments: int | None
    ladder: tuple[Rung, ...]
    segments_by_scheme: dict[str, int | None]
    counts: NDArray[np.int64]
    multipliers: dict[str, NDArray[np.float64]]  # by scheme, at each count
    load_case: str | None = None  # the worst at the finest count
    note: str | None = None
    notices: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def _fewest(counts: NDArray[np.int64], values: NDArray[np.float64], limit: float, allowed: float) -> int | None:
    clear = counts[counts > last_miss(counts, values[:, None], limit, allowed)[0]]
    return int(clear[0]) if clear.size else None


def converge(
    model: Model, tolerance: float = 1e-3, analysis: str | None = None, *, progress: Progress = None
) -> Convergence:
    """Find the limit of the multiplier as the segments get shorter, and how many are enough.

    Args:
        model: Its own count of segments is tried among the others.
        tolerance: The relative error that is good enough.
        analysis: By default the model's first that has a multiplier.
        progress: Called with the steps done and their count.

    Returns:
        The limit, `extrapolated`, with its `error`; and the fewest `segments` that meet the tolerance.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> round(fastarch.converge(model).extrapolated, 4)
    6.4655
    """
    with naming(model.source):
        model, chosen, said = studied(model, analysis)
        check_refinable(model, flat_of(model))
        check_not_set(flat_of(model), ["scheme"])
        if not 0.0 < tolerance < 1.0:
            raise InputError(f"tolerance: {tolerance} is out of range; give a fraction between 0 and 1, such as 0.001")
    flat, scheme, v, refined = flat_of(model), model.analysis.scheme, variants_of(model).v, refined_parameters(model)
    coarsest, finest = (int(count[0]) for count in count_limits(variants_of(model), chosen))
    cost = cost_of(variants_of(model).with_cells({"arch.segments": finest}), chosen.name)
    tries = np.clip(9.0 * _BUDGET_MICROSECONDS / cost, 40, 400)
    rungs = np.unique([coarsest] * bool(chosen.mesh) + [5 * 2**k for k in range(20) if 5 * 2**k >= coarsest])
    rungs = np.unique([*rungs, flat.cells["arch.segments"]]).astype(np.int64)
    rungs = rungs[rungs <= finest]
    steps = np.rint(np.geomspace(2, finest, int(tries))).astype(np.int64)
    counts = np.unique([*steps, *range(2, min(int(tries), finest)), *rungs])
    counts = counts[counts >= coarsest]

    def variants(segments: NDArray[np.int64], scheme: str) -> Variants:
        return variants_of(
            model, dict.fromkeys(refined, segments) | {"scheme": np.full(segments.size, scheme)}, segments.size
        )

    schemes = (
        ("exact", "ar1") if chosen.uses_scheme and flat.cells["arch.division"] < 0 and not has_road(v) else (scheme,)
    )
    pieces = np.array_split(counts, int(np.clip(cost / 1e4, 1, counts.size)))
    jobs = counting([(piece, name) for name in schemes for piece in pieces], progress)
    solved = np.concatenate([multipliers(variants(*job), chosen.name) for job in jobs])
    values = dict(zip(schemes, solved.reshape(len(schemes), -1), strict=True))
    limit, error = float(values[scheme][-1]), float(error_of_finest(counts, values[scheme][:, None])[0])
    fewest = {name: _fewest(counts, values[name], limit, tolerance * limit - error) for name in schemes}

    def known(value: float) -> float | None:
        return None if math.isnan(value) else value

    columns, ladder = analyse(variants(rungs, scheme), chosen.name), []
    for index, segments in enumerate(rungs.tolist()):
        row = row_at(columns, index)
        hinges = tuple(x for name, x in row.items() if name.startswith("hinge") and name.endswith("_x") and x == x)
        miss = row["multiplier"] / limit - 1.0 if limit else math.nan
        used = int(row[chosen.mesh]) if row.get(chosen.mesh, 0.0) > 0.0 else None
        ladder.append(Rung(segments, row["status"], known(row["multiplier"]), known(miss), hinges, used))
    estimate = ladder[-1].status, known(limit), known(error)
    return Convergence(
        chosen.name,
        scheme,
        *estimate,
        tolerance,
        fewest[scheme],
        tuple(ladder),
        fewest,
        counts,
        values,
        row.get("load_case"),
        f"{chosen.name} never uses fewer than {coarsest} elements, and divides longer segments"
        if chosen.mesh
        else None,
        **said,
    )
