"""The domain, with the first-order actions and the design moment."""

from typing import Any

from ..analyses.column import Column
from ..solving.model import Model
from ..solving.solve import solve_quietly
from .figure import RED, legend_below
from .section import draw_domain


def height(model: Model, result: Column) -> float:
    return 4.2


def draw(panel: Any, model: Model, result: Column) -> None:
    axes = panel.subplots()
    draw_domain(axes, model, solve_quietly(model.replace(run=["section"])).section)
    axes.set_title(f"Column: {result.status.replace('_', ' ')}")
    if model.actions and result.design_moment is not None:
        moments = [model.actions.moment, result.design_moment]
        axes.plot([model.actions.axial] * 2, moments, "s:", color=RED, markevery=[1], label="with its eccentricities")
        axes.set_title(f"Column: slenderness {result.slenderness:.1f}, utilisation {result.utilisation:.3f}")
    legend_below(axes)
