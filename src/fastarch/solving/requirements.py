"""Whether variants meet `[analysis] require`. It reads a result as the row has it: over all load cases."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import analyses
from ..batch.columns import Indices, Labels, on_one_scale
from ..batch.links import formula_of
from ..batch.requirements import Requirement, requirements_of
from ..batch.variants import Variants
from ..errors import InputError, suggest
from ..showing.grids import Grid, shown
from .columns import analyse

_BOUNDS = ("multiplier", "lower", "upper")


class Judgement(NamedTuple):
    text: str
    is_met: NDArray[np.bool_]
    room: NDArray[np.float64]  # by how much, from −1 to 1
    values: dict[str, Any]


@dataclass(frozen=True)
class Condition:
    """One of `[analysis] require`, with the `values` that it read."""

    text: str
    met: bool
    values: dict[str, float]


def _column(variants: Variants, analysis: str, field: str) -> Any:
    """An arch that carries any multiple has an infinite multiplier here."""
    columns = analyse(variants, analysis)
    numeric = [name for name, column in columns.items() if not isinstance(column, Labels)]
    numeric = [name for name in numeric if name not in analyses.named(analysis).unlisted]
    if field not in numeric:
        mend = suggest(f"{analysis}_{field}", (f"{analysis}_{name}" for name in numeric))
        raise InputError(f"analysis.require: '{analysis}_{field}' is no column of numbers of this model; {mend}")
    column: Any = columns[field]
    if isinstance(column, Indices):
        return np.where(column.missing, np.nan, column.values)
    if field in _BOUNDS and analyses.named(analysis).has_multiplier:
        return np.where(on_one_scale(columns) == np.inf, np.inf, column)
    return np.asarray(column, float)


def _judgement(variants: Variants, requirement: Requirement) -> Judgement:
    values = requirement.formula.values(variants.cells)
    values |= {name: _column(variants, *column) for name, column in requirement.columns.items()}
    expression, shape = requirement.formula.expression, variants.count
    is_met = np.broadcast_to(expression(values) == 1.0, shape)
    return Judgement(requirement.text, is_met, np.broadcast_to(expression.room(values), shape), values)


def judgements_of(variants: Variants) -> Iterator[Judgement]:
    return (_judgement(variants, each) for each in requirements_of(variants.model, variants.flat))


def judgement_of_where(variants: Variants) -> Judgement:
    assert variants.model.sweep and variants.model.sweep.where
    return _judgement(variants, Requirement(formula_of(variants.flat.find, variants.model.sweep.where), {}))


def meets_requirements(variants: Variants) -> NDArray[np.bool_]:
    """A variant that is not solved meets none."""
    messages: Any = (analyse(variants, name)["message"] for name in variants.model.analysis.run)
    holds = [*(message.codes < 0 for message in messages), *(each.is_met for each in judgements_of(variants))]
    return np.asarray(np.logical_and.reduce(holds))


def requirements_grid(conditions: Sequence[Condition]) -> Grid:
    rows = [
        (
            each.text,
            ", ".join(f"{name} {shown(value)}" for name, value in each.values.items()),
            "yes" if each.met else "no",
        )
        for each in conditions
    ]
    return Grid(("requirement", "with", "met"), rows)


def conditions_of(variants: Variants) -> tuple[Condition, ...]:
    """Of one model."""
    return tuple(
        Condition(text, bool(is_met[0]), {name: float(np.ravel(value)[0]) for name, value in values.items()})
        for text, is_met, _, values in judgements_of(variants)
    )
