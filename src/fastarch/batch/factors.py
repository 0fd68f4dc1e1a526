"""The load factors, which go into the loads' own cells before a kernel reads them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fastarch_kernels.core.variant import Variant

from ..model.faults import absent, anywhere, present, varies

# By cell: the factors on it. The seismic load follows the factored weight.
_FACTORS = {
    **dict.fromkeys(("loads.dead.scale", "loads.spread", "loads.shrinkage"), ("dead",)),
    **dict.fromkeys(("section.unit_weight", "deck.section.unit_weight", "deck.post_weight"), ("dead", "weight")),
    "fill.unit_weight": ("dead", "fill"),
    "fill.surfacing_unit_weight": ("dead", "surfacing"),
    **dict.fromkeys(("loads.vertical.scale", "loads.horizontal.scale", "loads.seismic", "loads.pressure"), ("live",)),
    "loads.lane": ("live", "lane"),
    "vehicle.scale": ("live",),  # which reaches its lane too
    "vehicle.lane": ("lane",),
    **dict.fromkeys(("loads.temperature.low", "loads.temperature.high"), ("temperature",)),
}
_GAINS = {"fill.weight_gain": ("dead", "fill"), "fill.surfacing_gain": ("dead", "surfacing")}
KINDS = ("dead", "live", "weight", "fill", "surfacing", "lane", "temperature")
FACTOR_CELLS = tuple(f"loads.{kind}_factor" for kind in KINDS)


def factored(cells: Mapping[str, Any]) -> dict[str, Any]:
    """The cells that the factors change."""
    of = {kind: cells.get(cell, 1.0) for kind, cell in zip(KINDS, FACTOR_CELLS, strict=True)}
    if anywhere(absent(of["temperature"])):
        of["temperature"] = np.where(absent(of["temperature"]), of["live"], of["temperature"])[()]
    factors = {cell: math.prod(map(of.__getitem__, kinds)) for cell, kinds in _FACTORS.items()}
    for index in range(int(cells["loads.local_count"] - cells.get("vehicle.axle_count", 0))):
        own = of["dead" if cells[f"loads.local.{index}.dead"] else "live"]
        factors |= {f"loads.local.{index}.{part}": own for part in ("vertical", "horizontal")}
    changed = {
        cell: cells[cell] * factor
        for cell, factor in factors.items()
        if (varies(factor) or factor != 1.0) and (varies(cells.get(cell)) or abs(cells.get(cell, 0.0)) > 0.0)
    }
    for cell, kinds in _GAINS.items() if cells.get("fill.is_given") else ():
        changed[cell] = math.prod(np.maximum(of[kind], 1.0) for kind in kinds) - 1.0
    return changed


def has_factors(v: Variant) -> bool:
    loads = v.loads
    plain = loads.dead_factor, loads.live_factor, loads.weight_factor, loads.fill_factor, loads.surfacing_factor
    is_held = varies(loads.temperature_factor) or present(loads.temperature_factor)
    return is_held or any(varies(factor) or factor != 1.0 for factor in (*plain, loads.lane_factor))
