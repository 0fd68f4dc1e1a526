"""Run an analysis on a batch, and gather what must be said of it."""

import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.variant import Variant

from .. import analyses
from ..batch.cases import picked
from ..batch.columns import STATUSES, Columns, Labels
from ..batch.flat import Flat
from ..batch.interrupts import interruptible
from ..batch.notices import Notice, counted, funicular_notices, law_notices, resistance_left_out, survey_notices, warned
from ..batch.variants import Variants
from ..model.document import Document
from ..model.units import LENGTH

Floats = NDArray[np.float64]
_FAILURES = {"invalid": -4e301, "fails_under_dead_load": -3e301, "not_converged": -2e301, "outside_domain": -1e301}
_RANKS = np.array([_FAILURES.get(status, 0.0) for status in STATUSES])


def notices_for(model: Document, flat: Flat, name: str, v: Variant) -> Iterator[Notice]:
    """Those about the input of one analysis."""
    analysis = analyses.named(name)
    yield from analysis.notices(model, v)
    if model.fill and name != "quantities" and not analysis.uses_resistance:
        yield resistance_left_out(v, name)
    if model.fill and name == "quantities":
        yield Notice(True, "The quantities are those of the ring, without its fill.")
    yield from law_notices(flat)
    yield from funicular_notices(v)
    if flat.survey and "arch" in analysis.needs(model):
        yield from survey_notices(flat, v, LENGTH.label(model.units))
    if model.actions and not {"section", "column"} & set(model.analysis.run):
        acts = (v.actions.axial != 0.0) | (v.actions.moment != 0.0) | (v.actions.shear != 0.0)
        yield Notice(acts, f'The {name} analysis leaves out [actions]; add "section" to run, which checks them.')


def _in_case(variants: Variants, name: str, warning: Any) -> Iterator[Notice]:
    yield from notices_for(variants.model, variants.flat, name, variants.v)
    yield from warned(name, warning)


def notices_of(variants: Variants, name: str, warning: Any = None) -> dict[str, int]:
    """What must be said of one analysis of one model, without solving it. `warning` is that of its result."""
    found = (notice for case in variants.cases or [variants] for notice in _in_case(case, name, warning))
    return counted(found, variants.faults.codes < 0)


def notices_at(variants: Variants, name: str) -> dict[str, int]:
    """Those of an analysis on a batch, with the count of variants for each. It is solved if it has not been."""
    message: Any = analyse(variants, name)["message"]
    cases = variants.cases or [variants]
    return counted(
        (notice for case in cases for notice in _in_case(case, name, analyse(case, name).get("warning"))),
        message.codes < 0,
    )


def notices_in(variants: Variants) -> dict[str, dict[str, int]]:
    return {name: notices_at(variants, name) for name in variants.model.analysis.run}


def cost_of(variants: Variants, name: str) -> float:
    """Rough microseconds a variant, over all load cases."""
    return sum(map(analyses.named(name).cost, variants.cases or [variants]))


def _severity(variants: Variants, name: str, columns: Any) -> Floats:
    """Least in the worst case. A status that leaves no number to compare comes before any number."""
    margin = analyses.named(name).margin
    number = np.clip(margin(variants.v, columns) if margin else columns["multiplier"], -1e300, 1e300)
    status = columns["status"].codes
    return np.where(_RANKS[status] < 0.0, _RANKS[status], np.where(np.isnan(number), np.inf, number))


def _in_worst_case(variants: Variants, name: str) -> Columns:
    each: list[Any] = [analyse(case, name) for case in variants.cases]
    worst = np.argmin([_severity(case, name, own) for case, own in zip(variants.cases, each, strict=True)], axis=0)
    choices = dict.fromkeys(itertools.chain(*each), worst)
    for order, fields in analyses.named(name).worst_apart.items():
        if order in choices:
            least = np.argmin(np.nan_to_num([own[order] for own in each], nan=-np.inf), axis=0)
            choices |= dict.fromkeys(fields, least)
    columns = {field: picked([own.get(field) for own in each], choice) for field, choice in choices.items()}
    return columns | {"load_case": Labels(worst.astype(np.int16), [case.name for case in variants.flat.cases])}


def analyse(variants: Variants, name: str) -> Columns:
    """The columns of one analysis, by their bare names; with load cases, those of the worst."""
    if variants.cases and name not in variants.results:
        variants.results[name] = _in_worst_case(variants, name)
    if name in variants.results:
        return analyses.solved(variants, name)
    return interruptible(partial(analyses.solved, variants, name), variants.count * cost_of(variants, name))


def multipliers(variants: Variants, name: str) -> NDArray[np.float64]:
    return np.asarray(analyse(variants, name)["multiplier"])
