"""The importance of each parameter, in each way to fail."""

from typing import Any

import numpy as np

from ..showing.dimensions import titled
from ..solving.model import Model, flat_of
from ..studies.reliability import Reliability
from .figure import BLUE, GREEN, GREY, RED, legend_below, literal

_COLOURS = (BLUE, RED, GREEN, GREY)


def height(model: Model, result: Reliability) -> float:
    return 1.8 + len(result.importance) * (0.2 + 0.2 * min(len(result.modes), len(_COLOURS)))


def draw(panel: Any, model: Model, result: Reliability) -> None:
    axes, names, modes = panel.subplots(), list(result.importance), result.modes[: len(_COLOURS)]
    places, units = np.arange(len(names)), flat_of(model).units(model.units)
    for k, (mode, colour) in enumerate(zip(modes, _COLOURS, strict=False)):
        shift, shares = 0.8 * ((k + 0.5) / len(modes) - 0.5), [mode.importance[name] for name in names]
        cause = "" if mode.status == "ok" else f", {mode.status.replace('_', ' ')}"
        label = literal(f"β = {mode.beta_form:.3g} by FORM{cause}" + f", {mode.load_case}" * bool(mode.load_case))
        bars = axes.barh(places + shift, shares, 0.76 / len(modes), color=colour, label=label)
        values = (mode.design_point[name] for name in names)
        axes.bar_label(bars, [f" at {value:.4g}" if isinstance(value, float) else f" at {value}" for value in values])
    axes.set_yticks(places, [literal(titled(name, units[name])) for name in names])
    axes.invert_yaxis()
    outcome = result.status.replace("_", " ")
    if result.probability is not None:
        outcome = f"{result.probability:.3g} ± {result.coefficient_of_variation:.1%}, β = {result.beta:.3g}"
    title = f"Probability of λ < {result.target:g} in {result.analysis}: {outcome}"
    axes.set(title=title, xlabel="importance at the design point", xlim=(0.0, 1.12))
    legend_below(axes, 4)
