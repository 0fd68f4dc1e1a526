"""The quantities, in one line."""

from typing import Any

from ..analyses.quantities import Quantities
from ..showing.dimensions import units_of
from ..solving.model import Model


def height(model: Model, result: Quantities) -> float:
    return 0.7


def draw(panel: Any, model: Model, result: Quantities) -> None:
    force, length, _ = units_of(model)
    text = f"Volume {result.volume:.5g} {length}³, steel {result.steel_volume:.5g} {length}³"
    text += f", weight {result.weight:.5g} {force}"
    for name, whole in (("posts", result.post_length), ("tie", result.tie_length)):
        text += "" if whole is None else f", {name} {whole:.5g} {length}"
    panel.text(0.5, 0.4, text if result.cost is None else f"{text}, cost {result.cost:,.0f}", ha="center", fontsize=10)
