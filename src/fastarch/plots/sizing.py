"""The multiplier against the sized parameter."""

from typing import Any

import numpy as np

from ..showing.dimensions import titled
from ..solving.model import Model, flat_of
from ..studies.sizing import Sizing
from .figure import BLUE, INK, RED, legend_below, literal


def height(model: Model, result: Sizing) -> float:
    return 4.0


def draw(panel: Any, model: Model, result: Sizing) -> None:
    axes, values, multipliers = panel.subplots(), result.tried_values, result.tried_multipliers
    finite, unit = np.isfinite(multipliers), flat_of(model).units(model.units)[result.parameter]
    centre = result.value or values[np.argmax(np.where(finite, multipliers, -1.0))] or 1.0
    near = np.abs(values) <= 4.0 * abs(centre)
    axes.plot(values[near], np.where(finite, multipliers, np.nan)[near], color=BLUE)
    axes.axhline(result.target, color=INK, linestyle="--", linewidth=0.8, label="target")
    if result.value is not None:
        axes.plot(
            result.value,
            result.multiplier or result.target,
            "o",
            color=RED,
            label=f"{result.sought}: {result.value:.6g} {unit}",
        )
    axes.set(
        xlabel=literal(titled(result.parameter, unit)),
        ylabel="λ",
        title=f"Sizing for {result.analysis}: {result.status}",
    )
    legend_below(axes)
