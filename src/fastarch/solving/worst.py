"""The worst of several loadings of the same variants: their load cases, or the two sides of a hinge."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analyses import Analysis
from ..batch.cases import picked
from ..batch.columns import STATUSES, Columns
from ..batch.variants import Variants
from .targets import has_target, target_of

Floats = NDArray[np.float64]
_FAILURES = {"invalid": -4e301, "fails_under_dead_load": -3e301, "not_converged": -2e301, "outside_domain": -1e301}
_RANKS = np.array([_FAILURES.get(status, 0.0) for status in STATUSES])


def _severity(variants: Variants, analysis: Analysis, columns: Any, by_target: bool) -> Floats:
    """Least in the worst case. A status that leaves no number to compare comes before any number."""
    if by_target:
        number = analysis.carried(variants.v, columns) / target_of(variants, analysis)
    else:
        number = analysis.margin(variants.v, columns) if analysis.margin else columns["multiplier"]
    number = np.clip(number, -1e300, 1e300)
    status = columns["status"].codes
    return np.where(_RANKS[status] < 0.0, _RANKS[status], np.where(np.isnan(number), np.inf, number))


def _least(numbers: Sequence[Floats], is_unlike: Sequence[Any]) -> Any:
    """Multipliers on unlike scalings say alike only whether they reach 1. Beyond that, the model's own comes first."""
    values = np.array(numbers)
    if not any(map(np.any, is_unlike)):
        return values.argmin(axis=0)
    unlike = np.array([np.broadcast_to(each, values.shape[1]) for each in is_unlike])
    tiers = np.select([values < 0.0, values < 1.0, values < 1e300], [0, 1 + unlike, 3 + unlike], 5)
    return np.where(tiers == tiers.min(axis=0), np.minimum(values, 1e308), np.inf).argmin(axis=0)


def worst_of(
    whole: Variants, loadings: Sequence[Variants], each: Sequence[Any], analysis: Analysis
) -> tuple[Columns, Any, dict[str, Any]]:
    """From the columns of each loading: the worst, which loading that is, and which is that of each extreme value."""
    unlike = [own.v.analysis.scaling != whole.v.analysis.scaling for own in loadings]
    by_target = has_target(loadings, analysis)  # which puts all scalings on one footing
    severities = [_severity(own, analysis, columns, by_target) for own, columns in zip(loadings, each, strict=True)]
    worst = _least(severities, unlike * (analysis.follows_scaling and not by_target))
    apart: dict[str, Any] = {}
    is_invalid = np.min(severities, axis=0) == _FAILURES["invalid"]
    for fields, order, follows_scaling in analysis.extremes:
        if all(fields[0] in columns for columns in each):
            numbers = [order(columns) for columns in each]
            least = _least(numbers, unlike * follows_scaling)
            ties = np.take_along_axis(np.array(numbers), np.array([worst, least]), 0)
            apart |= dict.fromkeys(fields, np.where(is_invalid | (ties[0] == ties[1]), worst, least))
    choices = dict.fromkeys(itertools.chain(*each), worst) | apart
    return {field: picked([own.get(field) for own in each], choice) for field, choice in choices.items()}, worst, apart
