"""The rows of a batch, with all that `[sweep]` and `[analysis]` add to them."""

import numpy as np

from .. import analyses
from ..batch.columns import STATUSES, Columns, Labels
from ..batch.links import formula_of
from ..batch.requirements import MEETS
from ..batch.variants import Valid, Variants
from ..model.faults import Fault
from .columns import analyse
from .derivatives import derivative_columns
from .refinement import refinement_columns
from .requirements import meets_requirements


def exclude(variants: Variants) -> Valid | None:
    """Leave out those of which `[sweep] where` does not hold, and say which. One that it cannot judge is invalid."""
    if not (where := variants.model.sweep and variants.model.sweep.where):
        return None
    holds = np.broadcast_to(formula_of(variants.flat.find, where)(variants.cells), variants.count)
    for own in (variants, *variants.cases):
        own.faults = own.judged([Fault(np.isnan(holds), "sweep.where", "a value in it is missing or is no number")])
    variants.leave_out(Fault(holds == 0.0, "sweep.where", "it does not hold"))
    return np.asarray(holds == 0.0)


def _columns_of(variants: Variants, name: str, excluded: Valid | None) -> Columns:
    analysis, sweep = analyses.named(name), variants.model.sweep
    found = {field: column for field, column in analyse(variants, name).items() if field not in analysis.unlisted}
    if analysis.has_multiplier:
        found |= derivative_columns(variants, name, np.asarray(found["multiplier"]))
    if analysis.has_multiplier and sweep and sweep.tolerance:
        found |= refinement_columns(variants, analysis, sweep.tolerance)
    if excluded is not None and isinstance(status := found["status"], Labels):
        found["status"] = Labels(np.where(excluded, np.int8(STATUSES.index("excluded")), status.codes), STATUSES)
    return found


def result_columns(variants: Variants) -> Columns:
    """The varied and the linked parameters, then `<analysis>_<field>` for each analysis of the model."""
    columns, excluded = dict(variants.columns), exclude(variants)
    for name in variants.model.analysis.run:
        columns |= {f"{name}_{field}": column for field, column in _columns_of(variants, name, excluded).items()}
    return columns | {MEETS: meets_requirements(variants)} if variants.model.analysis.require else columns
