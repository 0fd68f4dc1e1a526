"""The arch with its supports and its loads, and no result."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from ..analyses.collapse import Collapse
from ..solving.model import Model
from .collapse import draw_arch
from .ring import height_for


class Layout(NamedTuple):
    collapse: Collapse  # which has the geometry, and the places of a vehicle and a lane
    load_case: str | None


def height(model: Model, result: Layout) -> float:
    return height_for(result.collapse) - 0.4


def draw(panel: Any, model: Model, result: Layout) -> None:
    axes, nothing = panel.subplots(), np.empty(0)
    draw_arch(
        axes, model, dataclasses.replace(result.collapse, hinges=(), structural_hinges=(), moment=nothing, push=nothing)
    )
    moves = result.collapse.vehicle_positions.size or result.collapse.lane_loaded
    axes.set_title("The traffic stands where it does most harm in collapse" if moves else "")
