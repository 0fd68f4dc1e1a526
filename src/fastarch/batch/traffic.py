"""The vehicle's cells, and the load factors."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fastarch_kernels.core.variant import AXLE_LOAD, Variant

from ..model.faults import varies
from ..model.loads import Vehicle
from ..model.standards import MOST_AXLES, STANDARDS, Traffic

_DEAD_CELLS: tuple[str, ...] = ("loads.dead.scale", "loads.spread", "section.unit_weight", "fill.unit_weight")
_DEAD_CELLS += ("deck.section.unit_weight", "deck.post_weight", "fill.surfacing_unit_weight")
_LIVE_CELLS = (
    *("loads.vertical.scale", "loads.horizontal.scale", "loads.seismic", "loads.pressure", "loads.lane"),
    *("loads.temperature.low", "loads.temperature.high", "vehicle.scale"),
)


def traffic_of(vehicle: Vehicle, units: str) -> Traffic:
    return (
        STANDARDS[vehicle.standard].converted(units)
        if vehicle.standard
        else Traffic(vehicle.axles or (), vehicle.spacings)
    )


def traffic_cells(traffic: Traffic, first: int, count: int) -> dict[str, float]:
    """Its axles are `count` local loads from `first`. Any to spare weigh nothing, and stand with the first."""
    spare = [0.0] * (count - len(traffic.axles))
    rows = zip([*spare, *itertools.accumulate(traffic.spacings, initial=0.0)], [*spare, *traffic.axles], strict=True)
    cells = {
        f"loads.local.{index}.{part}": value
        for index, row in enumerate(rows, first)
        for part, value in zip(("type", "start", "vertical"), (AXLE_LOAD, *row), strict=True)
    }
    mirrored = traffic.axles == traffic.axles[::-1] and traffic.spacings == traffic.spacings[::-1]
    facts = {"length": math.fsum(traffic.spacings), "axle_count": count, "is_symmetric": float(mirrored)}
    facts |= {name: getattr(traffic, name) for name in ("lane", "lane_gap", "most_stretch")}
    return cells | {f"vehicle.{name}": value for name, value in facts.items()} | {"loads.local_count": first + count}


def varied_standards(cells: Mapping[str, Any], units: str) -> dict[str, Any]:
    """For variants that differ in `vehicle_standard`. A cell that all standards share stays a number."""
    first = int(cells["loads.local_count"] - cells["vehicle.axle_count"])
    each = [traffic_cells(traffic.converted(units), first, MOST_AXLES) for traffic in STANDARDS.values()]
    chosen = np.clip(cells["vehicle.standard"], 0, len(each) - 1).astype(int)
    values = {cell: [own[cell] for own in each] for cell in each[0]}
    return {cell: row[0] if len(set(row)) == 1 else np.array(row)[chosen] for cell, row in values.items()}


def factored(cells: Mapping[str, Any]) -> dict[str, Any]:
    """The cells that the load factors change. The seismic load follows the factored weight."""
    dead, live = cells.get("loads.dead_factor", 1.0), cells.get("loads.live_factor", 1.0)
    factors = dict.fromkeys(_DEAD_CELLS, dead) | dict.fromkeys(_LIVE_CELLS, live)
    for index in range(int(cells["loads.local_count"] - cells.get("vehicle.axle_count", 0))):
        own = dead if cells[f"loads.local.{index}.dead"] else live
        factors |= {f"loads.local.{index}.{part}": own for part in ("vertical", "horizontal")}
    return {
        cell: cells[cell] * factor
        for cell, factor in factors.items()
        if (varies(factor) or factor != 1.0) and (varies(cells.get(cell)) or abs(cells.get(cell, 0.0)) > 0.0)
    }


def has_factors(v: Variant) -> bool:
    return any(varies(factor) or factor != 1.0 for factor in (v.loads.dead_factor, v.loads.live_factor))
