"""The cycle's hinges, and the envelopes with the residual moments against their limits."""

from typing import Any

import numpy as np

from ..analyses.shakedown import Shakedown
from ..showing.dimensions import units_of
from ..solving.model import Model
from .collapse import draw_hinges
from .figure import BLUE, GREY, INK, RED, legend_below
from .members import draw_bar_forces
from .ring import draw_ring, height_for, ring_of


def height(model: Model, result: Shakedown) -> float:
    return height_for(result) + 3.0 * (result.status == "ok") * (1 + bool(model.deck))


def _draw_envelope(axes: Any, model: Model, title: str, x: Any, residual: Any, envelope: Any, limits: Any) -> None:
    axes.fill_between(x, *envelope, color=BLUE, alpha=0.3, linewidth=0, label="envelope")
    axes.plot(x, residual, color=RED, label="residual")
    axes.plot(x, np.where(np.isfinite(limits), limits, np.nan).T, "--", color=INK, linewidth=0.9)
    axes.axhline(0.0, color=GREY, linewidth=0.5, zorder=0)
    _, length, moment = units_of(model)
    axes.set(title=f"{title} and its limits (dashed)", xlabel=f"x ({length})", ylabel=moment)


def draw_structure(axes: Any, model: Model, result: Shakedown) -> None:
    ring = ring_of(model, result)
    draw_ring(axes, model, result, ring)
    draw_hinges(axes, model, result, ring)
    legend_below(axes)
    outcome = result.status
    if result.status == "ok":
        value = (
            f"{result.lower:.6g} ≤ λ ≤ {result.upper:.6g}"
            if result.multiplier is None
            else f"λ = {result.multiplier:.6g}"
        )
        outcome = f"{value}, by {result.mode}"
    axes.set_title(f"Shakedown: {outcome.replace('_', ' ')}")


def draw(panel: Any, model: Model, result: Shakedown) -> None:
    rows = [["arch", "arch"]] + [["intrados", "extrados"]] * (result.status == "ok")
    rows += [["deck", "posts"]] * bool(result.status == "ok" and model.deck)
    axes = panel.subplot_mosaic(rows, height_ratios=[height_for(result), 2.4, 2.4][: len(rows)])
    draw_structure(axes["arch"], model, result)
    for face in rows[1] if result.status == "ok" else ():
        envelope, limits = result.envelopes[f"moment_{face}"], result.limits[f"moment_{face}"]
        _draw_envelope(
            axes[face],
            model,
            f"Moment about the {face}",
            result.x,
            getattr(result, f"residual_{face}"),
            envelope,
            limits,
        )
    if "deck" in axes:
        ends = [result.deck[f"moment_extrados_{end}"] for end in ("least", "greatest", "lower_limit", "upper_limit")]
        title = "The deck's moment about its top"
        _draw_envelope(
            axes["deck"], model, title, result.deck["x"], result.deck["residual_extrados"], ends[:2], ends[2:]
        )
        draw_bar_forces(axes["posts"], model, result, "The forces in the posts", "residual")
    if result.status == "ok":
        legend_below(axes["intrados"])
