"""dλ/dp from the left and from the right, for a batch of variants.

The neighbours of a variant start from its own mechanism. Away from a tie that is theirs too, so each costs one
work equation and one scan, with no search. At a tie the scan finds the other mechanism, on the side where it governs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import analyses
from ..batch.columns import Columns
from ..batch.parameters import Parameter
from ..batch.variants import Variants
from ..model.fields import Limits
from .columns import multipliers

Floats = NDArray[np.float64]


class Slopes(NamedTuple):
    """A side that is out of bounds, or has no multiplier, is NaN."""

    left: Floats
    right: Floats
    tie: NDArray[np.bool_]

    @property
    def mean(self) -> Floats:
        both = 0.5 * (self.left + self.right)
        return np.where(np.isnan(both), np.fmax(self.left, self.right), both)


def slopes(variants: Variants, parameter: Parameter, here: Floats, name: str) -> Slopes:
    """Of the analysis of this name, whose multipliers are `here`."""
    value, noise = variants.values(parameter), analyses.named(name).precision
    # Of the value; and the change in λ that a step is made to give where the value is no guide.
    share = max(1e-5, 2.0 * noise**0.5)

    def change(step: Floats) -> Floats:
        return multipliers(variants.nearby(parameter, value + step), name) - here

    signed = isinstance(parameter.accepts, Limits) and parameter.accepts.low < 0.0
    step = share * np.where(value == 0.0, 1.0, np.abs(value))
    ahead = change(step)
    with np.errstate(all="ignore"):
        for _ in range(4):
            effect = np.abs(ahead / here)
            too_small = (effect < 1e-3 * share) & ((value == 0.0) | (signed & (effect > 0.0))) & (step < 0.05)
            too_large = np.isfinite(effect) & (effect > 30.0 * share)
            if not (too_small | too_large).any():
                break
            step = step * np.where(too_large, share / effect, np.where(too_small, 30.0, 1.0))
            ahead = change(step)
        right = (2.0 * ahead - 0.5 * change(2.0 * step)) / step
        behind = change(-step)
        left = (0.5 * change(-2.0 * step) - 2.0 * behind) / step
        kink = np.abs(left - right) * step
        tie = (kink > max(1e-10, 20.0 * noise) * here) & (kink > 20.0 * share * (np.abs(ahead) + np.abs(behind)))
    return Slopes(left + 0.0, right + 0.0, tie)


def derivative_columns(variants: Variants, name: str, here: NDArray[np.float64]) -> Columns:
    asked = map(variants.flat.find, variants.model.sweep.derivatives if variants.model.sweep else ())
    found = {parameter.name: slopes(variants, parameter, here, name) for parameter in asked}
    columns: Columns = {f"d_{parameter}": slope.mean for parameter, slope in found.items()}
    return columns | {"tie": np.any([slope.tie for slope in found.values()], axis=0)} if found else {}
