"""Each level against the required multiplier, and the bridge at collapse under the vehicle that governs the first."""

from typing import Any

import numpy as np

from ..analyses import LIMIT_LOAD
from ..analyses.rating import Rating, under
from ..model.table import keys_of
from ..model.vehicle import VehicleKeys
from ..solving.model import Model, variants_of
from . import collapse
from .figure import BLUE, INK, RED, literal
from .ring import height_for

_LONGEST_BAR = 8.0  # times the required multiplier


def _height_of_bars(result: Rating) -> float:
    return 0.5 + 0.27 * len(result.levels)


def height(model: Model, result: Rating) -> float:
    return height_for(result.collapse) + _height_of_bars(result) + 0.8


def crossed_model(model: Model, result: Rating) -> Model:
    """That of which the rating's proof is the collapse."""
    cells, own = under(variants_of(model), result.proved_for).cells, result.proved_for
    shared = {name: cells[f"vehicle.{key.cell}"] for name, key in keys_of(VehicleKeys).items()}
    vehicle = own.model_dump(exclude={"name"}) | {name: value for name, value in shared.items() if value >= 0.0}
    alone = Model(**vars(model) | {"sweep": None, "links": {}, "load_cases": ()}).replace(run=[LIMIT_LOAD])
    return Model(**vars(alone) | {"loads": vars(model.loads) | {"vehicle": vehicle | {"both_ways": True}}})


def draw_structure(axes: Any, model: Model, result: Rating) -> None:
    collapse.draw_structure(axes, crossed_model(model, result), result.collapse)
    axes.set_title(literal(f"Under {result.proved_for.title(model.units)[:40]}. ") + axes.get_title())


def draw(panel: Any, model: Model, result: Rating) -> None:
    bars, arch = panel.subplots(2, height_ratios=[_height_of_bars(result), height_for(result.collapse)])
    levels, required = result.levels, result.target or 1.0
    longest = max(_LONGEST_BAR * required, 1.5 * (result.multiplier or 0.0))
    values = np.array(
        [np.inf if level.multiplier is None and level.passes else level.multiplier or 0.0 for level in levels]
    )
    edge = 1.1 * min(max(values.max(), required), longest)  # a longer bar runs off the plot
    bars.barh(range(len(levels)), np.minimum(values, edge), color=[BLUE if each.passes else RED for each in levels])
    texts = (
        f"{level.multiplier:.4g} under {level.vehicle}" if level.vehicle else "no limit" if level.passes else "fails"
        for level in levels
    )
    figures = bars.secondary_yaxis("right")
    figures.set_yticks(range(len(levels)), [literal(text[:40]) for text in texts], fontsize=8)
    figures.tick_params(length=0)
    bars.set_yticks(range(len(levels)), [literal(level.name[:30]) for level in levels])
    bars.axvline(required, color=INK, linestyle="--", linewidth=0.8)
    title = f"Rating: {result.level}. The required multiplier is {required:g} (dashed)"
    bars.set(title=literal(title), xlabel="λ", xlim=(0.0, edge))
    bars.invert_yaxis()
    draw_structure(arch, model, result)
