"""The buckling mode, and a shallow arch's path."""

from typing import Any

import numpy as np

from ..analyses.buckling import Buckling
from ..showing.dimensions import units_of
from ..solving.model import Model
from .figure import BLUE, GREY, INK, RED, legend_below
from .members import draw_moved
from .ring import draw_axis, height_for


def height(model: Model, result: Buckling) -> float:
    return height_for(result) + 3.0 * bool(result.path.size)


def _draw_path(axes: Any, model: Model, result: Buckling) -> None:
    axes.plot(*result.path.T, color=BLUE, label="symmetric path")
    levels = (
        (result.snap_through, RED, "snap-through"),
        (result.shallow_bifurcation, INK, "bifurcation"),
        (result.multiplier, GREY, "linear"),
    )
    for level, colour, label in levels:
        if level:
            axes.axhline(level, color=colour, linestyle="--", linewidth=0.9, label=f"{label}: {level:.4g}")
    axes.set(title="As a shallow arch", xlabel=f"crown deflection ({units_of(model)[1]})", ylabel="λ")
    legend_below(axes)


def draw_structure(axes: Any, model: Model, result: Buckling) -> None:
    draw_axis(axes, model, result, color=INK, linewidth=1.0, label="axis")
    title = f"Buckling: {result.status.replace('_', ' ')}"
    if result.mode:
        draw_moved(axes, result, "mode_x", "mode_y", 0.04 * np.ptp(result.x), "mode")
        title = f"Buckling: all loads × {result.multiplier:.5g}, {result.mode}"
    title += f"; {result.governs.replace('_', '-')} governs" if result.governs else ""
    title += f"\nWarning: {result.warning}" if result.warning else ""
    axes.set_title(title)
    legend_below(axes)


def draw(panel: Any, model: Model, result: Buckling) -> None:
    ratios = [height_for(result)] + [2.6] * bool(result.path.size)
    axes = panel.subplots(len(ratios), 1, height_ratios=ratios, squeeze=False)[:, 0]
    draw_structure(axes[0], model, result)
    if result.path.size:
        _draw_path(axes[1], model, result)
