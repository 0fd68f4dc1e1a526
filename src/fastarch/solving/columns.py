"""Run an analysis on a batch, under each of its loadings."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import analyses
from ..batch.columns import Columns, Labels
from ..batch.hinge_sides import sides_of
from ..batch.interrupts import interruptible
from ..batch.variants import Variants
from .targets import has_target, reaches_target
from .worst import worst_of


def cost_of(variants: Variants, name: str) -> float:
    """Rough microseconds a variant, over all load cases."""
    return sum(map(analyses.named(name).cost, variants.loadings_for(name)))


def worst_loading(variants: Variants, name: str) -> tuple[Columns, Any, dict[str, Any]]:
    """Of its load cases, or else of the sides of its hinge."""
    loadings = variants.loadings_for(name) if variants.cases else sides_of(variants)
    return worst_of(variants, loadings, [_worst_columns(own, name) for own in loadings], analyses.named(name))


def as_solved(variants: Variants, name: str) -> Variants:
    """One variant with no load cases, with a load that is on its crown hinge moved to the worse side."""
    sides = sides_of(variants)
    return sides[worst_loading(variants, name)[1].item()] if sides else variants


def _worst_columns(variants: Variants, name: str) -> Columns:
    if name not in variants.results and (variants.cases or sides_of(variants)):
        variants.results[name], worst, _ = worst_loading(variants, name)
        if variants.cases:
            variants.results[name]["load_case"] = Labels(worst.astype(np.int16), list(variants.cases_for(name)))
    if name in variants.results:
        return analyses.solved(variants, name)
    return interruptible(partial(analyses.solved, variants, name), variants.count * cost_of(variants, name))


def analyse(variants: Variants, name: str) -> Columns:
    """The columns of one analysis, by their bare names; with load cases, those of the worst."""
    columns, analysis, loadings = _worst_columns(variants, name), analyses.named(name), variants.loadings_for(name)
    if has_target(loadings, analysis):
        each = [reaches_target(own, analysis, _worst_columns(own, name)) for own in loadings]
        columns["passes"] = np.logical_and.reduce(each)
    return columns


def multipliers(variants: Variants, name: str) -> NDArray[np.float64]:
    return np.asarray(analyse(variants, name)["multiplier"])
