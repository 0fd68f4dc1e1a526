"""Sobol indices with their intervals."""

from typing import Any

import numpy as np

from ..solving.model import Model
from ..studies.sobol import SobolIndices
from .figure import BLUE, GREY, legend_below, literal


def height(model: Model, result: SobolIndices) -> float:
    return 1.6 + 0.5 * len(result.indices)


def draw(panel: Any, model: Model, result: SobolIndices) -> None:
    axes, places = panel.subplots(), np.arange(len(result.indices))
    for field, shift, colour in (("first_order", -0.2, GREY), ("total", 0.2, BLUE)):
        values, reach = ([getattr(index, key) for index in result.indices] for key in (field, f"{field}_interval"))
        axes.barh(places + shift, values, 0.38, xerr=reach, color=colour, label=field.replace("_", " "))
    axes.set_yticks(places, [literal(index.parameter) for index in result.indices])
    axes.invert_yaxis()
    used = f"{result.samples - result.samples_left_out:,} of {result.samples:,} samples"
    axes.set(title=f"Sobol indices of {result.analysis}, from {used}", xlabel="share of the variance of λ")
    legend_below(axes)
