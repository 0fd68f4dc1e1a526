"""A slender reinforced-concrete column."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fastarch_kernels import variant as code
from fastarch_kernels.concrete import column as kernel

from ..columns import STATUSES, Columns, Labels, known_values
from ..model.model import Model
from ..notices import Notice
from ..parameters import Flat
from ..rules import Cells, Fault
from ..variants import Variants
from . import ONE, Analysis, Valid, section


@dataclass(frozen=True)
class Column:
    """`design_moment` and `moment_resistance` are those of the way of bowing that uses the section most."""

    status: str
    slenderness: float | None
    slenderness_limit: float | None
    first_order_eccentricity: float | None
    imperfection_eccentricity: float | None
    creep_eccentricity: float | None
    second_order_eccentricity: float | None
    design_moment: float | None
    moment_resistance: float | None
    utilisation: float | None


def _columns(variants: Variants, valid: Valid) -> Columns:
    status, out = np.full(variants.count, code.INVALID, np.int8), np.full((variants.count, len(kernel.COLUMNS)), np.nan)
    kernel.check_columns(variants.batch(valid), status, out)
    return {"status": Labels(status, STATUSES), **dict(zip(kernel.COLUMNS, out.T.copy(), strict=True))}


def _rules(flat: Flat, cells: Cells) -> Iterator[Fault]:
    yield from section.rules(flat, cells)
    yield Fault(np.isnan(cells["action_effective_length"]), "effective_length", "a column needs it; add it")


def _notices(model: Model, cells: Cells) -> Iterator[Notice]:
    yield from section.notices("column", model, cells)
    unchecked = "section" not in model.analysis.run and cells["action_shear"] != 0.0
    yield Notice(unchecked, 'The column analysis leaves out actions.shear; add "section" to run, which checks it.')


ANALYSIS = Analysis(
    "column",
    _columns,
    lambda variants: Column(**known_values(_columns(variants, ONE))),
    cost=lambda cells: 2.0,
    needs=lambda model: ("section", "actions"),
    rules=_rules,
    notices=_notices,
    headline="utilisation",
)
