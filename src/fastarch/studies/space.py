"""The designs that `[sweep.vary]` allows, as points of the unit cube, and how good each is."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analyses import TAKE_OFF
from ..batch.requirements import requirements_of
from ..errors import InputError
from ..model.distributions import Distribution
from ..model.sweep import Range
from ..solving.columns import analyse, cost_of
from ..solving.model import Model, flat_of, variants_of
from ..solving.requirements import judgement_of_where, judgements_of
from ..sweeping.design import quantiles
from . import candidates, checks_shear, own_target, requirement_scores, scores_of, shear_scores

Floats = NDArray[np.float64]
_MISSES = 1e3  # added to the merit of a design that misses its target, which is more than any logarithm
_WORTH_A_THREAD = 5e3  # microseconds of solving; less is lost in the Python around it
MARGIN = 1e-9  # on the target, for the last digits in which a second solve may differ


class Appraisal(NamedTuple):
    objective: Floats
    scores: Floats  # a row for each check, and then for each condition
    merit: Floats  # least for the best design: the logarithm of its objective, or else how far it misses


class Space:
    """A point is a column. It remembers the best point that it has appraised."""

    def __init__(self, model: Model, quantity: str, target: float, workers: int = 1) -> None:
        assert model.sweep
        self.workers = workers
        self.quantity, self.target, flat = quantity, target, flat_of(model)
        self.spreads = {flat.find(name): spread for name, spread in model.sweep.vary.items()}
        for parameter, spread in self.spreads.items():
            if isinstance(spread, Distribution):
                raise InputError(f"sweep.vary.{parameter.name}: a distribution has no ends; give start and stop")
        self.smooth = np.array([each.continuous and isinstance(spread, Range) for each, spread in self.spreads.items()])
        self.analyses = [analysis for _, analysis in candidates(model, None)]
        self.measured = model.replace(run=[TAKE_OFF])
        self.checked = [
            model.replace(run=[each.name], **{} if target else {"scaling": "live"}) for each in self.analyses
        ]
        self.has_shear = [checks_shear(model, each, target) for each in self.analyses]
        self.checks, self.targets = list[tuple[str, str | None]](), list[float]()
        for alone, each, has_shear in zip(self.checked, self.analyses, self.has_shear, strict=True):
            cases: Any = variants_of(alone).cases_for(each.name) or {None: variants_of(alone)}
            self.checks += [(name, case) for name in (each.name, *["shear"] * has_shear) for case in cases]
            self.targets += [float(own_target(own, each, target)) for own in cases.values()] * (1 + has_shear)
        self.model, self.where = model, model.sweep.where
        self.conditions = [*model.analysis.require, *filter(None, [self.where])]
        self.required = sorted({name for each in requirements_of(model, flat) for name in each.analyses})
        self.cost = sum(cost_of(variants_of(own), own.analysis.run[0]) for own in (self.measured, *self.checked))
        self.cost += sum(cost_of(variants_of(model), name) for name in self.required)
        self.best, self.best_merit, self.evaluations = np.full(self.smooth.size, 0.5), np.inf, 0

    def values(self, points: Floats) -> dict[str, Any]:
        given = {}
        for (parameter, spread), units in zip(self.spreads.items(), points, strict=True):
            given[parameter.name] = values = quantiles(parameter, spread, units)
            if isinstance(spread, Range):
                low, high = sorted((spread.start, spread.stop))
                given[parameter.name] = np.where(units < 1.0, np.clip(values, low, high), spread.stop)
        return given

    def choices(self, points: Floats) -> Floats:
        """A row of numbers for each parameter that is not smooth."""
        given = self.values(points).values()
        rows = [
            getattr(values, "codes", values) for values, smooth in zip(given, self.smooth, strict=True) if not smooth
        ]
        return np.array(rows, float).reshape(len(rows), points.shape[1])

    def _solved(self, points: Floats) -> Floats:
        """The objective, and then a row for each check."""
        given, count = self.values(points), points.shape[1]
        with np.errstate(all="ignore"):
            rows = [np.asarray(analyse(variants_of(self.measured, given, count), TAKE_OFF)[self.quantity])]
            for model, analysis, has_shear in zip(self.checked, self.analyses, self.has_shear, strict=True):
                variants = variants_of(model, given, count)
                rows += [scores_of(case, analysis, self.target) for case in variants.cases or [variants]]
                rows += [shear_scores(case, self.target) for case in variants.cases or [variants] if has_shear]
        return np.array([*rows, *self._condition_scores(given, count)])

    def _condition_scores(self, given: dict[str, Any], count: int) -> Iterator[Floats]:
        """One that is met with no room to spare, as by a value from a list, must not miss the margin."""
        if self.conditions:
            variants = variants_of(self.model, given, count)
            judged = [*judgements_of(variants), *([judgement_of_where(variants)] if self.where else [])]
            for each in judged:
                yield requirement_scores(each, self.target) + np.where(each.is_met, 2.0 * MARGIN * self.target, 0.0)

    def _solved_on_threads(self, points: Floats) -> Floats:
        """A design's numbers do not depend on its batch, so neither do they on the workers."""
        count = points.shape[1]
        threads = min(self.workers, count, int(count * self.cost / _WORTH_A_THREAD))
        if threads < 2:
            return self._solved(points)
        with ThreadPoolExecutor(threads) as pool:
            return np.hstack(list(pool.map(self._solved, np.array_split(points, threads, axis=1))))

    def appraise(self, points: Floats) -> Appraisal:
        points, count = np.clip(points, 0.0, 1.0), points.shape[1]
        rows = self._solved_on_threads(points)
        objective, scores = rows[0], rows[1:]
        misses = np.maximum(self.target * (1.0 + MARGIN) - scores, 0.0).sum(axis=0) / (1.0 + self.target)
        merit = np.where((misses > 0.0) | np.isnan(objective), _MISSES + misses, np.log(np.maximum(objective, 1e-300)))
        if merit.min() < self.best_merit:
            self.best, self.best_merit = points[:, merit.argmin()].copy(), merit.min()
        self.evaluations += count
        return Appraisal(objective, scores, merit)

    @property
    def is_met(self) -> bool:
        return bool(self.best_merit < _MISSES)

    @property
    def least(self) -> float | None:
        """The objective of the best design so far, if one meets the target."""
        return float(np.exp(self.best_merit)) if self.is_met else None
