"""The least volume, steel, weight or cost that reaches a multiplier.

A Sobol sample finds the promising choices, differential evolution searches the ranges for each, and SLSQP polishes.
"""

import functools
import itertools
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar
from warnings import catch_warnings

import numpy as np

from ..analyses import TAKE_OFF, named
from ..analyses.quantities import QUANTITIES
from ..batch.columns import row_at
from ..batch.notices import name_warnings
from ..errors import InputError, naming, suggest
from ..model.fields import plain_name
from ..readers.saving import check_new, save
from ..showing.results import Shown
from ..solving.columns import analyse
from ..solving.model import Model, flat_of, variants_of
from ..solving.requirements import judgements_of
from ..sweeping.workers import threads_for
from . import Progress, passed_on, with_target
from .space import MARGIN, Floats, Space

OnBest = Callable[[float], None] | None

_SAMPLE_MICROSECONDS, _SEARCH_MICROSECONDS = 5e6, 3e7
_FINALISTS = 4  # combinations of choices that get a search of their own
_ACTIVE = 1e-3  # of the target, or of a range


@dataclass(frozen=True)
class Check:
    """`multiplier` is None if any is carried. That of "shear" is the target over the utilisation."""

    analysis: str
    load_case: str | None
    multiplier: float | None
    active: bool
    target: float | None = None


@dataclass(frozen=True)
class Bound:
    """One of `[analysis] require`, or `[sweep] where`."""

    text: str
    met: bool
    active: bool


@dataclass(frozen=True)
class Optimum(Shown):
    """`status` is "ok", or "unreachable" with no `values`; then `note` and `checks` are of the nearest design.

    `active_bounds` has "start" or "stop" for each parameter at an end of its range, and `model` is the optimum.
    """

    status: str
    minimise: str
    target: float
    objective: float | None
    values: dict[str, Any]
    checks: tuple[Check, ...]
    active_bounds: dict[str, str]
    note: str
    evaluations: int
    notices: tuple[str, ...]
    model: Model | None = field(default=None, repr=False, metadata={"json": False})
    warnings: tuple[str, ...] = ()
    requirements: tuple[Bound, ...] = ()

    BY_PARAMETER: ClassVar = ("values",)


def _evolve(
    space: Space, start: Floats, free: Any, seed: int, generations: int, on_step: Callable[[int], None]
) -> None:
    """Search the free coordinates, from a first population; the others stay those of its first member."""
    from scipy.optimize import differential_evolution

    generation = itertools.count()

    def merit(units: Floats) -> Floats:
        on_step(min(next(generation), generations))
        points = np.repeat(start[:, :1], units.shape[1], axis=1)
        points[free] = units
        return space.appraise(points).merit

    options = {"init": start[free].T, "maxiter": generations, "tol": 0.0, "atol": 1e-6, "recombination": 0.9}
    differential_evolution(
        merit, [(0.0, 1.0)] * int(free.sum()), rng=seed, polish=False, vectorized=True, updating="deferred", **options
    )


def _polish(space: Space) -> None:
    """SLSQP ends a hair to either side of its constraints, so the way back to the best design is searched too."""
    from scipy.optimize import minimize

    start, free = space.best.copy(), space.smooth
    step, own = max(1e-7, *(each.precision**0.5 for each in space.analyses)), space.appraise(start[:, None])

    @functools.cache
    def linearised(units: tuple[float, ...]) -> tuple[Floats, Floats]:
        """The objective and then each constraint, with their slopes."""
        points, steps = np.repeat(start[:, None], len(units) + 1, axis=1), np.where(np.array(units) > 0.5, -step, step)
        points[free] = np.c_[units, np.c_[list(units)] + np.diag(steps)]
        objective, scores, _ = space.appraise(points)
        room = np.minimum(scores / (space.target or 1.0), 1e3) - bool(space.target) * (1.0 + 10.0 * MARGIN)
        rows = np.nan_to_num(np.vstack([objective / (own.objective or 1.0), room]), nan=2.0)
        return rows[:, 0], (rows[:, 1:] - rows[:, :1]) / steps

    def part(order: int, rows: Any) -> Any:
        return lambda units: linearised(tuple(np.clip(units, 0.0, 1.0)))[order][rows].copy()

    constraints = {"type": "ineq", "fun": part(0, slice(1, None)), "jac": part(1, slice(1, None))}
    with catch_warnings(action="ignore"):  # of steps that rounding takes past a bound
        found = minimize(
            part(0, 0),
            start[free],
            jac=part(1, 0),
            method="SLSQP",
            bounds=[(0.0, 1.0)] * int(free.sum()),
            constraints=constraints,
            options={"ftol": 1e-12, "maxiter": 40},
        )
    end = start.copy()
    end[free] = np.nan_to_num(found.x)
    space.appraise(end[:, None] + np.outer(start - end, [0.0, *np.geomspace(1e-8, 1.0, 40)]))
    space.appraise(
        np.where(free & (np.abs(space.best - 0.5) > 0.5 - _ACTIVE), np.round(space.best), space.best)[:, None]
    )


def _search(space: Space, seed: int, progress: Progress, on_best: OnBest) -> None:
    from scipy.stats import qmc

    size, smooth = 15 * max(space.smooth.size, 2), space.smooth
    power = int(np.clip(np.log2(_SAMPLE_MICROSECONDS / space.cost), np.log2(4 * size) + 1, 16))
    sample = qmc.Sobol(smooth.size, rng=seed).random_base2(power).T
    sample = sample[:, np.argsort(space.appraise(sample).merit, kind="stable")]
    choices = space.choices(sample)
    _, firsts, group = np.unique(np.vstack([choices, 0 * sample[:1]]), axis=1, return_index=True, return_inverse=True)
    runs = [(sample[:, :size], smooth | True)] * (firsts.size > _FINALISTS)
    for first in np.sort(firsts)[: _FINALISTS * bool(smooth.any())]:
        own_first = np.argsort(group.ravel() != group.ravel()[first], kind="stable")
        runs.append((sample[:, own_first[:size]], smooth))
    generations = int(np.clip(_SEARCH_MICROSECONDS / (max(len(runs), 1) * space.cost * size), 30, 400))
    steps = len(runs) * generations + 1

    def report(before: int, generation: int) -> None:
        if on_best and space.least is not None:
            on_best(space.least)
        if progress:
            progress(before + generation, steps)

    for number, run in enumerate(runs):
        _evolve(space, *run, seed, generations, functools.partial(report, number * generations))
    report(steps - 1, 0)
    if space.is_met and smooth.any():
        _polish(space)
    report(steps, 0)


def _broken_nearby(space: Space) -> list[str]:
    """The rules that a small step from the best design breaks."""
    steps = 0.1 * _ACTIVE * np.eye(space.smooth.size)[:, space.smooth]
    points = np.clip(space.best[:, None] + np.c_[0.0 * space.best, steps, -steps], 0.0, 1.0)
    message: Any = analyse(variants_of(space.measured, space.values(points), points.shape[1]), TAKE_OFF)["message"]
    return [message.names[code] for code in np.unique(message.codes) if code >= 0]


def _described(model: Model, space: Space) -> Optimum:
    best, target = space.best[:, None], space.target
    objective, scores, _ = space.appraise(best)
    scores, of_conditions = np.split(scores, [len(space.checks)])
    columns = variants_of(model, space.values(best)).columns
    values = row_at({parameter.name: columns[parameter.name] for parameter in space.spreads})
    bounds = tuple(
        Bound(text, score >= target, score < target + _ACTIVE * (target or 1.0))
        for text, score in zip(space.conditions, of_conditions[:, 0].tolist(), strict=True)
    )
    checks = tuple(
        Check(
            *check,
            score * (own / target if target else 1.0) if 0.0 <= score < np.inf else None,
            score < target + _ACTIVE * (target or 100.0),
            own,
        )
        for check, own, score in zip(space.checks, space.targets, scores[:, 0].tolist(), strict=True)
    )
    ends = {
        name: "start" if unit < 0.5 else "stop"
        for name, unit, smooth in zip(values, space.best, space.smooth, strict=True)
        if smooth and abs(unit - 0.5) > 0.5 - _ACTIVE
    }
    said = passed_on(variants_of(model, space.values(best)))
    said["requirements"] = bounds
    notes = [
        f"{name} has no multiplier, and is not checked"
        for name in model.analysis.run
        if named(name).is_structural and name not in (*dict(space.checks), *space.required)
    ]
    if not space.is_met:
        nearest = ", ".join(
            f"{name} {value:.6g}" if isinstance(value, float) else f"{name} {value}" for name, value in values.items()
        )
        reached = (
            f"the nearest reaches {checks[scores.argmin()].multiplier or scores.min():.6g}, with {nearest}"
            if scores.min() >= 0.0
            else "none that was tried stands"
        )
        reached += ", and fails in shear" * (scores.min() >= 0.0 and space.checks[scores.argmin()][0] == "shear")
        reached += "".join(f", and breaks {each.text}" for each in bounds if not each.met)
        note = "; ".join([f"nothing within the ranges will do: {reached}", *notes])
        return Optimum("unreachable", space.quantity, target, None, {}, checks, ends, note, space.evaluations, **said)
    active = [check.analysis + f" under {check.load_case}" * bool(check.load_case) for check in checks if check.active]
    active += [each.text for each in bounds if each.active]
    active += [f"the {end} of the range of {name}" for name, end in ends.items()]
    active += [f"a rule ({text})" for text in _broken_nearby(space)]
    note = "; ".join([f"it is held by {', '.join(active)}" if active else "no check or bound holds it", *notes])
    return Optimum(
        "ok",
        space.quantity,
        target,
        objective.item(),
        values,
        checks,
        ends,
        ". ".join(filter(None, [note, name_warnings(said["notices"]).removesuffix(".")])),
        space.evaluations,
        model=model.replace(**values),
        **said,
    )


def optimise(
    model: Model,
    minimise: str,
    target: float | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    progress: Progress = None,
    workers: int | None = None,
    on_best: OnBest = None,
) -> Optimum:
    """Find the design with the least of a quantity, such that every analysis reaches a multiplier in every load case.

    Args:
        model: Its `[sweep.vary]` gives the ranges and the choices, and `[sweep] seed` the random numbers. The design
            meets `[analysis] require` and `[sweep] where`.
        minimise: "volume", "steel_volume", "weight" or "cost".
        target: The multiplier to reach, if not the model's; a load case keeps its own. 0 asks that the arch just
            stand under its dead load.
        out: A new model file to write the optimum to.
        progress: Called with the steps done and their count. A search that settles early skips some.
        workers: How many threads; by default, the cores of the job. The result does not depend on it.
        on_best: Called after each step with the least objective so far, once a design meets the target.

    Returns:
        The `values` by parameter and their `objective`, in the model's units, with the `checks` and the bounds that
        are active. It is the best that a search found, and is not proved to be the best.

    >>> import fastarch
    >>> best = fastarch.optimise(fastarch.example(), "volume", 6)
    >>> best.status, round(best.objective), best.active_bounds["depth_crown"]
    ('ok', 1170, 'start')
    """
    with naming(model.source):
        flat_of(model)
        model, target = with_target(model, target)
        with naming("minimise"):
            quantity = _quantity_named(minimise)
        if not (model.sweep and model.sweep.vary):
            raise InputError("sweep.vary: nothing varies; give the ranges and the choices in a [sweep.vary] table")
        if quantity == "cost" and not model.prices:
            raise InputError("[prices] is missing, and the cost needs it; add it")
        space = Space(model, quantity, target, threads_for(workers))
        list(judgements_of(variants_of(model, count=0)))  # which refuses a column that the model does not have
    check_new(out)
    with np.errstate(all="ignore"):
        _search(space, model.sweep.seed, progress, on_best)
        found = _described(model, space)
    if out is not None and found.model:
        save(found.model, out)
    return found


def _quantity_named(name: str) -> str:
    if (plain := "steel_volume" if plain_name(name) == "steel" else plain_name(name)) not in QUANTITIES:
        raise InputError(f"{name!r} is no quantity; {suggest(plain, QUANTITIES)}")
    return plain
