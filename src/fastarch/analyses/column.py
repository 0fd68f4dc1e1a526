"""A slender reinforced-concrete column."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fastarch_kernels.analyses import column as kernel
from fastarch_kernels.core import variant as code
from fastarch_kernels.core.variant import Variant

from ..batch.columns import Columns, known_values
from ..batch.notices import Notice, all_true, warning
from ..batch.variants import Variants
from ..model.document import Document
from ..model.faults import Fault, absent
from . import ONE, Analysis, Floats, Valid, Worst, section
from .results import fields_in, new_records, status_labels

_MOST_SLENDER = 140.0
_MOST_LOPSIDED = 0.2  # of the bars: their first moment about mid-depth, over that of their distances from it
_WARNINGS = (
    warning(
        "creep bows the column without end", "the axial force is at Euler's load, and creep bows the column without end"
    ),
    warning(
        "the column is too slender for its method",
        f"the slenderness is above {_MOST_SLENDER:g}, beyond which the model column is not to be trusted",
    ),
    warning(
        "the curvature's factor c may be too high",
        "the first-order moment is constant, for which EN 1992-1-1, 5.8.8.2(4), advises a factor c below 10 and down "
        "to 8; set curvature_factor",
    ),
    warning(
        "the section is too unsymmetrical for Kr",
        "the section is unsymmetrical, while the curvature and its factor Kr of EN 1992-1-1, 5.8.8.3, are for a "
        "symmetrical one, bars included",
    ),
)


@dataclass(frozen=True)
class Column(Worst):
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
    warning: str | None = None


def _columns(variants: Variants, valid: Valid) -> Columns:
    out = new_records(kernel.ColumnResult, variants.count)
    kernel.check_columns(variants.batch(valid), out)
    numbers = fields_in(out)
    status = status_labels(numbers.pop("status"))
    v, bows, lopsided = variants.v, numbers["second_order_eccentricity"] > 0.0, numbers.pop("lopsidedness")
    doubts = (
        np.isinf(numbers["creep_eccentricity"]),
        numbers["slenderness"] > _MOST_SLENDER,
        bows & (v.actions.moment != 0.0) & (v.actions.curvature_factor >= 10.0),
        bows & ((lopsided > _MOST_LOPSIDED) | (v.section.profile == code.TEE)),
    )
    return {"status": status, **numbers, "warning": all_true(_WARNINGS, *doubts)}


def _rules(model: Document, v: Variant, points: Floats) -> Iterator[Fault]:
    yield from section.rules(model, v, points)
    yield Fault(absent(v.actions.effective_length), "effective_length", "a column needs it; add it")


def _notices(model: Document, v: Variant) -> Iterator[Notice]:
    yield from section.notices("column", model, v)
    unchecked = "section" not in model.analysis.run and v.actions.shear != 0.0
    text = 'The column analysis leaves out actions.shear; add "section" to run, which checks it.'
    yield Notice(unchecked, warning("column leaves out actions.shear", text))


ANALYSIS = Analysis(
    "column",
    _columns,
    lambda variants: Column(**known_values(_columns(variants, ONE))),
    cost=lambda variants: 2.0,
    needs=lambda model: ("section", "actions"),
    assumption="Column: the method of nominal curvature of EN 1992-1-1, with equal end moments.",
    reads_actions=True,
    rules=_rules,
    notices=_notices,
    headline="utilisation",
    margin=lambda v, columns: -columns["utilisation"],
)
