"""A tornado: the change in λ when each parameter moves 1 % down or up."""

from typing import Any

from ..solving.model import Model
from ..studies.sensitivity import Sensitivity
from .figure import BLUE, INK, RED, legend_below, literal

_MOST = 16


def _shown(result: Sensitivity) -> list[str]:
    return [
        name
        for name in result.principal
        if abs(result.elasticities[name]) > 1e-7 or (name in result.ties and result.values[name])
    ][:_MOST]


def height(model: Model, result: Sensitivity) -> float:
    return 1.6 + 0.3 * len(_shown(result))


def draw(panel: Any, model: Model, result: Sensitivity) -> None:
    axes, names = panel.subplots(), _shown(result)
    for side, sense, colour, label in (
        ("left", -1, RED, "parameter 1 % lower"),
        ("right", 1, BLUE, "parameter 1 % higher"),
    ):
        slopes = [result.ties.get(name, {}).get(side, result.derivatives[name]) for name in names]
        changes = [
            sense * slope * abs(result.values[name]) / (result.multiplier or 1.0)
            for name, slope in zip(names, slopes, strict=True)
        ]
        places = [k + 0.19 * sense * (name in result.ties) for k, name in enumerate(names)]
        axes.barh(places, changes, [0.36 if name in result.ties else 0.7 for name in names], color=colour, label=label)
    axes.set_yticks(range(len(names)), [literal(name) + " (tie)" * (name in result.ties) for name in names])
    axes.invert_yaxis()
    axes.axvline(0.0, color=INK, linewidth=0.7)
    outcome = result.status if result.multiplier is None else f"λ = {result.multiplier:.6g}"
    axes.set(title=f"Sensitivity of {result.analysis}: {outcome}", xlabel="change in λ (%)")
    if names:
        legend_below(axes)
