"""The thrust lines of least and greatest thrust."""

from typing import Any

import numpy as np

from ..analyses.thrust import Thrust
from ..showing.dimensions import units_of
from ..solving.model import Model
from .figure import BLUE, RED, legend_below
from .ring import draw_ring, height_for, ring_of, trace


def height(model: Model, result: Thrust) -> float:
    return height_for(result)


def draw_structure(axes: Any, model: Model, result: Thrust) -> None:
    ring = ring_of(model, result)
    draw_ring(axes, model, result, ring)
    for name, colour in (("least", RED), ("greatest", BLUE)):
        if np.isfinite(eccentricity := getattr(result, f"eccentricity_{name}")).any():
            label = f"{name} thrust: {getattr(result, name):.5g} {units_of(model)[0]}"
            label += " in another load case" * (name in result.other_cases)
            trace(axes, ring.axis + eccentricity * ring.normal, color=colour, linewidth=1.2, label=label)
            legend_below(axes)
    factors = f"{result.geometric_factor:.4g}"
    if result.geometric_factor_live != result.geometric_factor:
        factors += f", and {result.geometric_factor_live:.4g} with the live loads"
    axes.set_title(f"Dead load: {result.status.replace('_', ' ')}; geometric factor of safety {factors}")


def draw(panel: Any, model: Model, result: Thrust) -> None:
    draw_structure(panel.subplots(), model, result)
