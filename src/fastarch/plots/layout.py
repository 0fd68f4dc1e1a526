"""The arch with its supports and its loads, and no result."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from ..analyses.collapse import Collapse
from ..solving.model import Model
from . import collapse
from .ring import height_for


class Layout(NamedTuple):
    collapse: Collapse  # which has the geometry, and the places of a vehicle and a lane
    load_case: str | None


def height(model: Model, result: Layout) -> float:
    return height_for(result.collapse) - 0.4


def draw_structure(axes: Any, model: Model, result: Layout) -> None:
    nothing = np.empty(0)
    bare = dataclasses.replace(result.collapse, hinges=(), structural_hinges=(), moment=nothing, push=nothing)
    collapse.draw_structure(axes, model, bare)
    moves = result.collapse.vehicle_positions.size or result.collapse.lane_loaded
    axes.set_title("The traffic stands where it does most harm in collapse" if moves else "")


def draw(panel: Any, model: Model, result: Layout) -> None:
    draw_structure(panel.subplots(), model, result)
