"""The deflected arch at its limit, its load path beside the collapse and the buckling load, and its strains."""

import contextlib
from typing import Any

import numpy as np

from ..analyses.nonlinear import Nonlinear
from ..batch.columns import on_one_scale
from ..errors import InputError
from ..showing.dimensions import units_of
from ..solving.columns import analyse
from ..solving.model import Model, variants_of
from .figure import BLUE, GREEN, GREY, INK, RED, legend_below
from .members import deck_of, draw_moved
from .ring import draw_axis, height_for

_LIMITS = {
    "peak": "the peak of its path",
    "concrete": "the concrete's strain limit",
    "steel": "the steel's strain limit",
}


def height(model: Model, result: Nonlinear) -> float:
    return height_for(result) + 3.0 if result.path.size else 0.8


def _linear_multipliers(model: Model, result: Nonlinear) -> dict[str, float]:
    """On the model's scaling, and with the vehicle where the result has it."""
    parked = {} if result.vehicle_at is None else {"vehicle_at": result.vehicle_at}
    model = model.replace(mobilisation=0.0) if model.fill else model  # as the path has no resistance of the fill
    found = {"collapse": on_one_scale(analyse(variants_of(model.replace(run=["collapse"])), "collapse"))[0]}
    with contextlib.suppress(InputError):  # buckling has rules of its own
        variants = variants_of(model.replace(run=["collapse", "buckling"], **parked))
        column = "multiplier_live" if model.analysis.scaling == "live" else "multiplier"
        found["buckling"] = np.asarray(analyse(variants, "buckling")[column])[0]
    return {name: value for name, value in found.items() if 0.0 < value < np.inf}


def _draw_path(axes: Any, model: Model, result: Nonlinear) -> None:
    axes.plot(*result.path.T, color=BLUE, label="load path")
    axes.plot(*result.path[-1], "o", color=BLUE)
    top, levels = result.path[:, 1].max(), _linear_multipliers(model, result)
    top = max([top, *(level for level in levels.values() if level < 6.0 * top)])
    for name, level in levels.items():
        label = f"{name}: {level:.4g}" + " (off the chart)" * bool(level > top)
        axes.axhline(level, color=RED if name == "collapse" else GREEN, linestyle="--", linewidth=0.9, label=label)
    axes.set(xlabel=f"greatest displacement ({units_of(model)[1]})", ylabel="λ", ylim=(0.0, 1.08 * top or 1.0))
    axes.set_title("Load path")
    legend_below(axes)


def draw_structure(axes: Any, model: Model, result: Nonlinear) -> None:
    if not result.path.size:
        return
    of_deck = np.abs(deck_of(result, "displacement_x", "displacement_y"))
    largest = of_deck.max(initial=np.hypot(result.displacement_x, result.displacement_y).max())
    times = max(float(f"{0.03 * np.ptp(result.x) / largest:.1g}"), 1.0) if largest else 1.0
    draw_axis(axes, model, result, color=GREY, label="unloaded, with its imperfection")
    draw_moved(axes, result, "displacement_x", "displacement_y", times, f"at the limit, displacements × {times:g}")
    legend_below(axes)


def draw(panel: Any, model: Model, result: Nonlinear) -> None:
    outcome = result.status.replace("_", " ")
    if result.status == "ok":
        outcome = f"λ = {result.multiplier:.5g}, at {_LIMITS[str(result.limit)]}"
    if not result.path.size:
        panel.text(0.5, 0.5, f"Nonlinear: {outcome}", ha="center", fontsize=10)
        return
    axes = panel.subplot_mosaic([["arch", "arch"], ["path", "strains"]], height_ratios=[height_for(result), 2.4])
    draw_structure(axes["arch"], model, result)
    axes["arch"].set_title(f"Nonlinear: {outcome}")
    _draw_path(axes["path"], model, result)
    for face, colour in (("extrados", INK), ("intrados", RED)):
        axes["strains"].plot(result.x, 1e3 * getattr(result, f"strain_{face}"), color=colour, linewidth=1.0, label=face)
        if result.deck:
            strains, label = 1e3 * result.deck[f"strain_{face}"], f"deck's {face}"
            axes["strains"].plot(result.deck["x"], strains, ":", color=colour, linewidth=1.0, label=label)
    axes["strains"].set(title="Strains at the limit", xlabel=f"x ({units_of(model)[1]})", ylabel="‰, tension positive")
    legend_below(axes["strains"], 2)
