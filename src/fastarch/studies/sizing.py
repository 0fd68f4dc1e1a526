"""The least value of one parameter that reaches a multiplier."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analyses import Analysis
from ..batch.cases import check_not_set
from ..batch.columns import row_at
from ..batch.flat import Flat
from ..batch.parameters import Parameter
from ..batch.variants import Variants
from ..errors import InputError, naming
from ..model.fields import Limits
from ..showing.results import Shown
from ..solving.columns import analyse, cost_of
from ..solving.model import Model, flat_of, variants_of
from . import (
    Progress,
    candidates,
    check_target,
    checks_shear,
    counting,
    passed_on,
    scores_of,
    shear_scores,
    shear_scores_at_target,
)

Floats = NDArray[np.float64]
Score = Callable[[Floats], Floats]
_BUDGET_MICROSECONDS = 2e6
_ZOOM = 9  # values tried at once inside a bracket
_PEAKS = 8
_MOST_COUNTED = 100  # a count with no more values than this is sized by trying them all


@dataclass(frozen=True)
class Sizing(Shown):
    """`status` is "ok", or "unreachable" with no `value`. `note` says what sets the value, or what comes nearest.

    `analysis` is the one that governs, and `multipliers` has that of each at the value. `tried_multipliers` are the
    least over the analyses.
    """

    analysis: str
    parameter: str
    target: float
    status: str
    value: float | None
    multiplier: float | None
    note: str
    tried_values: Floats
    tried_multipliers: Floats
    multipliers: dict[str, float | None] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    load_case: str | None = None
    warnings: tuple[str, ...] = ()


def _candidates(flat: Flat, parameter: Parameter, count: int) -> Floats:
    """Geometric steps over twelve decades around the model's value, of both signs if the parameter may have them."""
    assert isinstance(parameter.accepts, Limits)
    if parameter.accepts.whole:
        return np.arange(parameter.accepts.low, parameter.accepts.high + 1.0)
    own = [flat.cells[cell] for cell in parameter.cells if math.isfinite(flat.cells[cell])]
    middle = max(map(abs, own), default=0.0)
    steps = middle * np.logspace(-6, 6, count) if middle else np.logspace(-9, 9, count)
    values = np.unique([*-steps, 0.0, *steps, *own])
    return values[(values >= parameter.accepts.low) & (values <= parameter.accepts.high)]


def _climb(score: Score, low: float, high: float) -> float:
    """The top of a peak that lies between two values."""
    for _ in range(20):
        values = np.linspace(low, high, _ZOOM)
        best = int(np.argmax(score(values)))
        low, high = values[max(best - 1, 0)], values[min(best + 1, _ZOOM - 1)]
    return float(values[best])


def _narrow(score: Score, target: float, short: float, enough: float, precision: float) -> tuple[float, float]:
    for _ in range(30):
        if enough - short <= max(1e-13, precision) * abs(enough):
            break
        values = np.linspace(short, enough, _ZOOM)
        first = 1 + int(np.argmax([*(score(values[1:-1]) >= target), True]))
        short, enough = values[first - 1], values[first]
    return float(short), float(enough)


def _peaks(scores: Floats, target: float) -> list[int]:
    """The highest few before the first step that will do, as a peak between two steps may reach the target."""
    around = np.pad(scores, 1, constant_values=-1.0)
    tops = np.flatnonzero((scores >= 0.0) & (scores > around[:-2]) & (scores >= around[2:]))
    tops = tops[~np.maximum.accumulate(scores >= target)[tops]]
    return list(tops[np.argsort(-scores[tops])][:_PEAKS])


class _Checks:
    """The analyses that a value must satisfy."""

    def __init__(self, chosen: list[tuple[Model, Analysis]], vary: str, target: float) -> None:
        self.chosen, self.target, self.flat = chosen, target, flat_of(chosen[0][0])
        self.parameter = self.flat.find(vary)
        accepts = self.parameter.accepts
        if not (self.parameter.continuous or (isinstance(accepts, Limits) and accepts.high <= _MOST_COUNTED)):
            raise InputError(f"{vary}: it is a choice or a count; sweep it, and size a continuous parameter")
        check_not_set(self.flat, [vary])
        self.shear_at_collapse = True

    def can_check_shear_at_target(self) -> bool:
        """That check sets the scaling and the live loads' factor itself."""
        given = {self.parameter.name}.union(*self.chosen[0][0].load_cases)
        has_shear = any(checks_shear(*each, self.target) for each in self.chosen)
        return has_shear and given.isdisjoint({"scaling", "live_factor"})

    def at(self, values: Floats) -> Iterator[tuple[Variants, Analysis]]:
        for model, analysis in self.chosen:
            yield variants_of(model, {self.parameter.name: values}, values.size), analysis

    def scores(self, values: Floats) -> Floats:
        """A row for each analysis: its multiplier; infinite if any is carried, and −1 if it fails or is invalid.

        Where shear fails first, it is no more than the target over the utilisation.
        """
        rows = []
        for (variants, analysis), (model, _) in zip(self.at(values), self.chosen, strict=True):
            rows.append(scores_of(variants, analysis))
            if checks_shear(model, analysis, self.target):
                in_shear = (
                    shear_scores(variants, self.target)
                    if self.shear_at_collapse
                    else shear_scores_at_target(model, {self.parameter.name: values}, self.target)
                )
                rows[-1] = np.where(in_shear < self.target, np.minimum(rows[-1], in_shear), rows[-1])
        return np.array(rows)

    def least(self, values: Floats) -> Floats:
        return np.asarray(self.scores(values).min(axis=0))

    def rows(self, value: float) -> list[dict[str, Any]]:
        return [row_at(analyse(variants, analysis.name)) for variants, analysis in self.at(np.array([value]))]


def _fails_in_shear(row: dict[str, Any], target: float) -> bool:
    """Though its multiplier would do."""
    return bool(row.get("shear_utilisation", 0.0) > 1.0 and row["multiplier"] >= target > 0.0)


def _why_not_lower(row: dict[str, Any], score: float, target: float) -> str:
    if _fails_in_shear(row, target):
        return "a lower value fails in shear"
    if row["status"] == "invalid":
        return f"a lower value is invalid ({row['message']})"
    if row["status"] == "not_converged":
        return "a lower value does not converge"
    return "a lower value fails under the dead load" if score < 0.0 else "a lower value misses the target"


def size(model: Model, vary: str, target: float, analysis: str | None = None, *, progress: Progress = None) -> Sizing:
    """Find the least value of one parameter that reaches a multiplier.

    Args:
        model: The design that is changed.
        vary: The name of a continuous parameter, or the count of spans or courses.
        target: The multiplier to reach. 0 asks that the arch just stand under its dead load.
        analysis: By default, every one of the model's that has a multiplier.
        progress: Called with the steps done and their count.

    Returns:
        The `value`, in the model's units, with the `analysis` that governs and a `note` on what sets it.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> round(fastarch.size(model, "depth_crown", 6).value, 3)
    1.597
    """
    with naming(model.source):
        chosen = candidates(model, analysis)
        check_target(target)
        checks = _Checks(
            [(alone if target else alone.replace(scaling="live"), each) for alone, each in chosen], vary, target
        )
    found = _least_value(checks, progress)
    if found.status != "ok" and checks.can_check_shear_at_target():
        checks.shear_at_collapse = False  # no value holds in shear up to its mechanism, but one may up to the target
        found = _least_value(checks, progress)
    return found


def _least_value(checks: _Checks, progress: Progress) -> Sizing:
    chosen, target = checks.chosen, checks.target
    names, score = [each.name for _, each in chosen], checks.least
    cost = sum(cost_of(variants_of(alone), each.name) for alone, each in chosen)
    values = _candidates(checks.flat, checks.parameter, int(np.clip(_BUDGET_MICROSECONDS / cost, 121, 4801)))
    pieces = np.array_split(values, int(np.clip(cost * values.size / _BUDGET_MICROSECONDS, 1, values.size)))
    scores = np.concatenate([score(piece) for piece in counting(pieces, progress)])
    peaks = counting(_peaks(scores, target) if checks.parameter.continuous else [], progress)
    tops = np.array([_climb(score, values[max(k - 1, 0)], values[min(k + 1, values.size - 1)]) for k in peaks])
    values, kept = np.unique([*values, *tops], return_index=True)
    scores = np.append(scores, score(tops))[kept]
    tried, reached = (values, np.where(scores < 0.0, np.nan, scores)), (scores >= target).any()
    first = int(np.argmax(scores >= target if reached else scores))
    short = value = float(values[first])
    if reached and first and not checks.parameter.continuous:
        short = float(values[first - 1])
    elif reached and first:
        short, value = _narrow(score, target, values[first - 1], value, max(each.precision for _, each in chosen))
    below = checks.scores(np.array([short]))[:, 0]
    governing = int(np.argmin(below))
    together = variants_of(chosen[0][0].replace(run=names), {checks.parameter.name: np.array([value])})
    said = passed_on(together)
    given = names[governing], checks.parameter.name, target
    if not reached:
        best = f"; the best, {value:.7g}, gives {scores[first]:.7g}" if scores[first] >= 0.0 else ", as none stands"
        note = f"no value from {values[0]:.3g} to {values[-1]:.3g} will do{best}"
        note += " as it fails in shear" * _fails_in_shear(checks.rows(value)[governing], target)
        return Sizing(*given, "unreachable", None, None, note, *tried, {}, **said)
    note = _why_not_lower(checks.rows(short)[governing], below[governing], target)
    note = note + f" in {names[governing]}" * (len(names) > 1) if first else "even the least value tried will do"
    if (scores[first:] < target).any():
        note += f"; the target is missed again near {values[first + int(np.argmax(scores[first:] < target))]:.3g}"
    rows = checks.rows(value)
    found = [row["multiplier"] if row["status"] == "ok" else None for row in rows]
    note = ". ".join([note, *(text.removesuffix(".") for text in said["notices"])])
    return Sizing(
        *given,
        "ok",
        value,
        found[governing],
        note,
        *tried,
        dict(zip(names, found, strict=True)),
        load_case=rows[governing].get("load_case"),
        **said,
    )
