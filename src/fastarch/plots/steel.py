"""The least steel along the span."""

from typing import Any

from ..showing.dimensions import units_of
from ..solving.model import Model
from ..studies.steel import SteelLayout
from .figure import BLUE, INK, legend_below


def height(model: Model, result: SteelLayout) -> float:
    return 3.6


def draw(panel: Any, model: Model, result: SteelLayout) -> None:
    axes, length = panel.subplots(), units_of(model)[1]
    axes.fill_between(*result.points.T, facecolor="#e3edf6", edgecolor=BLUE)
    axes.axhline(result.least_area, color=INK, linestyle="--", linewidth=0.8, label="least area")
    outcome = result.status if result.steel_volume is None else f"{result.steel_volume:.5g} {length}³"
    axes.set(
        title=f"Least steel for λ = {result.target:g}: {outcome}",
        xlabel=f"x ({length})",
        ylabel=f"steel in each slab ({length}²)",
    )
    legend_below(axes)
