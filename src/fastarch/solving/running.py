"""Run an analysis on a batch, and gather what must be said of it."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastarch_kernels.variant import Variant

from .. import analyses
from ..batch.columns import Columns
from ..batch.flat import Flat
from ..batch.interrupts import interruptible
from ..batch.notices import Notice, counted, law_notices, survey_notices, warned
from ..batch.variants import Variants
from ..model.document import Document
from ..model.units import LENGTH

Floats = NDArray[np.float64]


def notices_for(model: Document, flat: Flat, name: str, v: Variant) -> Iterator[Notice]:
    """Those about the input of one analysis."""
    analysis = analyses.named(name)
    yield from analysis.notices(model, v)
    yield from law_notices(flat)
    if flat.survey and "arch" in analysis.needs(model):
        yield from survey_notices(flat, v, LENGTH.label(model.units))
    if model.actions and not {"section", "column"} & set(model.analysis.run):
        acts = (v.actions.axial != 0.0) | (v.actions.moment != 0.0) | (v.actions.shear != 0.0)
        yield Notice(acts, f'The {name} analysis leaves out [actions]; add "section" to run, which checks them.')


def notices_of(variants: Variants, name: str, warning: Any = None, valid: Any = None) -> dict[str, int]:
    """What must be said of one analysis, with the count of variants for each. `warning` is that of its result."""
    found = [*notices_for(variants.model, variants.flat, name, variants.v), *warned(name, warning)]
    return counted(found, variants.faults.codes < 0 if valid is None else valid)


def notices_at(variants: Variants, name: str) -> dict[str, int]:
    """Those of an analysis on a batch, which is solved if it has not been."""
    columns: Any = analyse(variants, name)
    return notices_of(variants, name, columns.get("warning"), columns["message"].codes < 0)


def notices_in(variants: Variants) -> dict[str, dict[str, int]]:
    return {name: notices_at(variants, name) for name in variants.model.analysis.run}


def analyse(variants: Variants, name: str) -> Columns:
    """The columns of one analysis, by their bare names."""
    if name in variants.results:
        return analyses.solved(variants, name)
    return interruptible(partial(analyses.solved, variants, name), variants.count * analyses.named(name).cost(variants))


def multipliers(variants: Variants, name: str) -> NDArray[np.float64]:
    return np.asarray(analyse(variants, name)["multiplier"])
