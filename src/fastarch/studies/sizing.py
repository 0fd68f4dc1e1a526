"""The least or the greatest value of one parameter that reaches a multiplier."""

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
from ..batch.requirements import requirements_of
from ..batch.variants import Variants
from ..errors import InputError, naming
from ..model.fields import Limits
from ..showing.results import Shown
from ..solving.columns import analyse, cost_of
from ..solving.model import Model, flat_of, variants_of
from ..solving.requirements import Judgement, judgements_of
from . import (
    Progress,
    candidates,
    checks_shear,
    counting,
    own_target,
    passed_on,
    requirement_scores,
    scores_of,
    shear_scores,
    shear_scores_at_target,
    with_target,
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
    least over the analyses. Where targets differ, `target` is the governing one, and the others are scaled to it.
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
    sought: str = "least"  # or "greatest"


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
    """The analyses and the requirements that a value must satisfy."""

    def __init__(self, model: Model, chosen: list[tuple[Model, Analysis]], vary: str, target: float) -> None:
        self.model, self.chosen, self.target, self.flat = model, chosen, target, flat_of(chosen[0][0])
        self.parameter = self.flat.find(vary)
        accepts = self.parameter.accepts
        if not (self.parameter.continuous or (isinstance(accepts, Limits) and accepts.high <= _MOST_COUNTED)):
            raise InputError(f"{vary}: it is a choice or a count; sweep it, and size a continuous parameter")
        check_not_set(self.flat, [vary])
        self.shear_at_collapse = True

    def can_check_shear_at_target(self) -> bool:
        """That check sets the scaling and the live loads' factor itself."""
        given = {self.parameter.name}.union(*self.chosen[0][0].load_cases)
        given |= {each for link in self.flat.links for each in (link.parameter.name, *link.formula.operands)}
        has_shear = any(checks_shear(*each, self.target) for each in self.chosen)
        return has_shear and given.isdisjoint({"scaling", "live_factor", "target"})

    def at(self, values: Floats) -> Iterator[tuple[Variants, Analysis]]:
        for model, analysis in self.chosen:
            yield variants_of(model, {self.parameter.name: values}, values.size), analysis

    def scores(self, values: Floats) -> Floats:
        """A row for each analysis: its multiplier; infinite if any is carried, and −1 if it fails or is invalid.

        Where shear fails first, it is no more than the target over the utilisation.
        """
        rows = []
        for (variants, analysis), (model, _) in zip(self.at(values), self.chosen, strict=True):
            rows.append(scores_of(variants, analysis, self.target))
            if checks_shear(model, analysis, self.target):
                in_shear = (
                    shear_scores(variants, self.target)
                    if self.shear_at_collapse
                    else shear_scores_at_target(model, {self.parameter.name: values}, self.target)
                )
                rows[-1] = np.where(in_shear < self.target, np.minimum(rows[-1], in_shear), rows[-1])
        return np.array(rows)

    def judged(self, values: Floats) -> list[Judgement]:
        if not self.model.analysis.require:
            return []
        return list(judgements_of(variants_of(self.model, {self.parameter.name: values}, values.size)))

    def unmet(self, value: float) -> list[str]:
        return [each.text for each in self.judged(np.array([value])) if not each.is_met[0]]

    def least(self, values: Floats) -> Floats:
        """It reaches the target where all is well."""
        least = np.asarray(self.scores(values).min(axis=0))
        for each in self.judged(values):
            least = np.where(each.is_met, least, np.minimum(least, requirement_scores(each, self.target)))
        return least

    def target_at(self, value: float, number: int) -> float:
        """That of the worst load case in one of the analyses."""
        variants, analysis = list(self.at(np.array([value])))[number]
        worst = row_at(analyse(variants, analysis.name)).get("load_case", "")
        own = own_target(variants.cases_for(analysis.name).get(worst, variants), analysis, self.target)
        return float(np.ravel(own)[0])

    def rows(self, value: float) -> list[dict[str, Any]]:
        return [row_at(analyse(variants, analysis.name)) for variants, analysis in self.at(np.array([value]))]


def _fails_in_shear(row: dict[str, Any], target: float) -> bool:
    """Though its multiplier would do."""
    return bool(row.get("shear_utilisation", 0.0) > 1.0 and row.get("passes", row["multiplier"] >= target) and target)


def _why_not(row: dict[str, Any], score: float, target: float) -> str:
    if _fails_in_shear(row, target):
        return "fails in shear"
    if row["status"] == "invalid":
        return f"is invalid ({row['message']})"
    if row["status"] == "not_converged":
        return "does not converge"
    return "fails under the dead load" if score < 0.0 else "misses the target"


def size(
    model: Model,
    vary: str,
    target: float | None = None,
    analysis: str | None = None,
    *,
    greatest: bool = False,
    progress: Progress = None,
) -> Sizing:
    """Find the least value of one parameter that reaches a multiplier, and meets `[analysis] require`.

    Args:
        model: The design that is changed.
        vary: The name of a continuous parameter, or the count of spans or courses.
        target: The multiplier to reach, if not the model's; a load case keeps its own. 0 asks that the arch just
            stand under its dead load.
        analysis: By default, every one of the model's that has a multiplier.
        greatest: Find the greatest value instead, as for a load.
        progress: Called with the steps done and their count.

    Returns:
        The `value`, in the model's units, with the `analysis` that governs and a `note` on what sets it.

    >>> import fastarch
    >>> model = fastarch.example()
    >>> round(fastarch.size(model, "depth_crown", 6).value, 3)
    1.597
    """
    with naming(model.source):
        model, target = with_target(model, target, analysis)
        chosen = candidates(model, analysis)
        checks = _Checks(
            model, [(alone if target else alone.replace(scaling="live"), each) for alone, each in chosen], vary, target
        )
        checks.judged(np.empty(0))  # which refuses a column that the model does not have
    sense = -1.0 if greatest else 1.0
    found = _first_value(checks, sense, progress)
    if found.status != "ok" and checks.can_check_shear_at_target():
        checks.shear_at_collapse = False  # no value holds in shear up to its mechanism, but one may up to the target
        found = _first_value(checks, sense, progress)
    return found


def _scan(checks: _Checks, sense: float, progress: Progress) -> tuple[Floats, Floats]:
    """Values times the sense, in rising order, with the tops of their peaks; and their scores."""

    def score(values: Floats) -> Floats:
        return checks.least(sense * values)

    solved = [*(alone for alone, _ in checks.chosen), *[checks.model] * bool(checks.model.analysis.require)]
    cost = sum(cost_of(variants_of(each), name) for each in solved for name in each.analysis.run)
    count = int(np.clip(_BUDGET_MICROSECONDS / cost, 121, 4801))
    values = np.sort(sense * _candidates(checks.flat, checks.parameter, count))
    pieces = np.array_split(values, int(np.clip(cost * values.size / _BUDGET_MICROSECONDS, 1, values.size)))
    scores = np.concatenate([score(piece) for piece in counting(pieces, progress)])
    peaks = counting(_peaks(scores, checks.target) if checks.parameter.continuous else [], progress)
    tops = np.array([_climb(score, values[max(k - 1, 0)], values[min(k + 1, values.size - 1)]) for k in peaks])
    values, kept = np.unique([*values, *tops], return_index=True)
    return values, np.append(scores, score(tops))[kept]


def _nearest_miss(checks: _Checks, value: float, governing: int) -> str:
    score, unmet = checks.scores(np.array([value]))[governing, 0], checks.unmet(value)
    if score < 0.0:
        return ", as none stands" + " and meets the requirements" * bool(unmet)
    score *= checks.target_at(value, governing) / checks.target if checks.target else 1.0
    in_shear = " as it fails in shear" * _fails_in_shear(checks.rows(value)[governing], checks.target)
    return f"; the best, {value:.7g}, gives {score:.7g}{in_shear}" + "".join(f", and breaks {text}" for text in unmet)


def _first_value(checks: _Checks, sense: float, progress: Progress) -> Sizing:
    """The least value that will do; or, with the sense −1, the greatest."""
    chosen, target = checks.chosen, checks.target
    names, (steps, scores) = [each.name for _, each in chosen], _scan(checks, sense, progress)
    reached = (scores >= target).any()
    first = int(np.argmax(scores >= target if reached else scores))
    short, value = steps[first - 1 if reached and first else first], steps[first]
    if short != value and checks.parameter.continuous:
        precision = max(each.precision for _, each in chosen)
        short, value = _narrow(lambda values: checks.least(sense * values), target, short, value, precision)
    short, value, values = float(sense * short + 0.0), float(sense * value + 0.0), sense * steps + 0.0
    below = checks.scores(np.array([short]))[:, 0]
    governing = int(np.argmin(below))
    said = passed_on(variants_of(_all_checked(checks), {checks.parameter.name: np.array([value])}))
    said["sought"], beyond = ("least", "lower") if sense > 0.0 else ("greatest", "higher")
    shown = checks.scores(values).min(axis=0) if checks.model.analysis.require else scores
    own = checks.target_at(value, governing)
    tried = (
        values[:: int(sense)],
        np.where(shown < 0.0, np.nan, shown * (own / target if target else 1.0))[:: int(sense)],
    )
    given = names[governing], checks.parameter.name, own
    if not reached:
        note = f"no value from {values.min():.3g} to {values.max():.3g} will do"
        return Sizing(
            *given, "unreachable", None, None, note + _nearest_miss(checks, value, governing), *tried, {}, **said
        )
    if not first:
        note = f"even the {said['sought']} value tried will do"
    elif below[governing] >= target:
        note = f"a {beyond} value breaks {' and '.join(checks.unmet(short))}"
    else:
        why = _why_not(checks.rows(short)[governing], below[governing], target)
        note = f"a {beyond} value {why}" + f" in {names[governing]}" * (len(names) > 1)
    if (misses := first + np.flatnonzero(scores[first:] < target)).size:
        missed = "a requirement" if shown[misses[0]] >= target else "the target"
        note += f"; {missed} is missed again near {values[misses[0]]:.3g}"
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


def _all_checked(checks: _Checks) -> Model:
    """The model with each analysis that has a say in the value."""
    required = (name for each in requirements_of(checks.model, flat_of(checks.model)) for name in sorted(each.analyses))
    run = [*(each.name for _, each in checks.chosen), *required]
    return checks.model.replace(run=run, **{} if checks.target else {"scaling": "live"})
