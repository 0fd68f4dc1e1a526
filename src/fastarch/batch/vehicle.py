"""The cells of a vehicle, and the rules between them."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fastarch_kernels.core.variant import AXLE_LOAD, MAX_LOCAL_LOADS, Variant

from ..errors import InputError
from ..model.faults import Fault, anywhere, varies
from ..model.rating import RatedVehicle
from ..model.standards import MOST_AXLES, STANDARDS, Traffic
from ..model.table import keys_of
from ..model.vehicle import Vehicle, VehicleKeys

MOST_OMITTABLE = 12  # axles, as every subset of them is tried
_ON_SLEEPERS = ((-1.0, 0.25), (0.0, 0.5), (1.0, 0.25))  # each: where, in spacings from the axle, and its share
NO_VEHICLE_CELLS = {"vehicle.at": math.nan, "vehicle.checked.at": math.nan}


def traffic_of(vehicle: Vehicle, units: str) -> Traffic:
    if vehicle.standard:
        return STANDARDS[vehicle.standard].converted(units)
    return Traffic(vehicle.axles or (), vehicle.spacings)


def _rows(traffic: Traffic, spare: int, sleepers: Any) -> Iterator[dict[str, Any]]:
    """Any axles to spare weigh nothing, and stand with the first."""
    starts = itertools.accumulate(traffic.spacings, initial=0.0)
    axles = [(0, 0.0, 0.0)] * spare + list(zip(itertools.count(), starts, traffic.axles))
    is_spread = varies(sleepers) or sleepers > 0.0
    for axle, start, load in axles:
        for side, share in _ON_SLEEPERS if is_spread else [(0.0, 1.0)]:
            place = start + side * np.nan_to_num(sleepers) if side else start
            is_past_gap = float(0 <= traffic.gap < axle)
            yield {
                "type": AXLE_LOAD,
                "start": place,
                "vertical": share * load,
                "axle": axle,
                "is_past_gap": is_past_gap,
            }


def traffic_cells(traffic: Traffic, first: int, sleepers: Any, spare: int = 0) -> dict[str, Any]:
    """Its axles are the local loads from `first` on."""
    rows = list(_rows(traffic, spare, sleepers))
    if first + len(rows) > MAX_LOCAL_LOADS:
        count = f"with its {len(rows)} axles or sleepers there are over {MAX_LOCAL_LOADS} local loads"
        raise InputError(f"vehicle: {count}; merge some point loads or patches")
    cells = {
        f"loads.local.{index}.{part}": value for index, row in enumerate(rows, first) for part, value in row.items()
    }
    is_even = traffic.gap < 0 or 2 * traffic.gap == len(traffic.spacings) - 1
    is_even &= traffic.axles == traffic.axles[::-1] and traffic.spacings == traffic.spacings[::-1]
    facts = {
        "length": math.fsum(traffic.spacings),
        "axle_count": len(rows),
        "listed_axles": len(traffic.axles),
        "is_symmetric": float(is_even),
        "gap": traffic.spacings[traffic.gap] if traffic.gap >= 0 else 0.0,
        "omits_by_default": float(traffic.omits_relieving),
        **{name: getattr(traffic, name) for name in ("lane", "lane_gap", "most_stretch", "middle_stretch")},
    }
    return (
        cells | {f"vehicle.{name}": value for name, value in facts.items()} | {"loads.local_count": first + len(rows)}
    )


def _first_axle(cells: Mapping[str, Any]) -> int:
    return int(cells["loads.local_count"] - cells.get("vehicle.axle_count", 0))


def varied_vehicle(cells: Mapping[str, Any], vehicle: Vehicle, units: str) -> dict[str, Any]:
    """For variants that differ in their standard or their sleepers. A cell that all share stays a number."""
    first, sleepers = _first_axle(cells), cells["vehicle.sleepers"]
    if not varies(cells["vehicle.standard"]):
        return traffic_cells(traffic_of(vehicle, units), first, sleepers)
    each = [
        traffic_cells(traffic.converted(units), first, sleepers, MOST_AXLES - len(traffic.axles))
        for traffic in STANDARDS.values()
    ]
    chosen = np.clip(cells["vehicle.standard"], 0, len(each) - 1).astype(int)
    values = {cell: [own[cell] for own in each] for cell in each[0]}
    return {
        cell: row[0] if not varies(row[0]) and len(set(row)) == 1 else np.choose(chosen, row).astype(float)
        for cell, row in values.items()
    }


def rated_cells(cells: Mapping[str, Any], vehicle: RatedVehicle, units: str) -> dict[str, Any]:
    """Those that put one vehicle of a rating in the place of the model's."""
    own: dict[str, Any] = {"standard": -1.0, "reversed": float(vehicle.reversed), "both_ways": 1.0}
    for name, key in keys_of(VehicleKeys).items():
        value = getattr(vehicle, name)
        own[key.cell] = cells[f"rating.vehicle.{key.cell}"] if value is None else float(value)
    own["scale"] = vehicle.scale * cells["rating.vehicle.scale"]
    if vehicle.positions == VehicleKeys().positions:
        own["positions"] = cells["rating.vehicle.positions"]
    axles = traffic_cells(traffic_of(vehicle, units), _first_axle(cells), own["sleepers"])
    return NO_VEHICLE_CELLS | {f"vehicle.{name}": value for name, value in own.items()} | axles


def omits_axles(v: Variant) -> Any:
    vehicle = v.vehicle
    return (vehicle.omit_relieving > 0.0) | ((vehicle.omit_relieving < 0.0) & (vehicle.omits_by_default > 0.0))


def omittable_axles(v: Variant) -> Any:
    return v.vehicle.listed_axles * omits_axles(v)


def count_of_forms(v: Variant) -> Any:
    """At most, as the kernels' `forms_of` has it."""
    vehicle, axles = v.vehicle, v.vehicle.listed_axles
    lifts = 1.0 + 2.0 * ((vehicle.lift_off > 0.0) & (axles > 1.0))
    struck = 1.0 + (axles - 1.0) * (vehicle.impact > 1.0)
    return (1.0 + (vehicle.braking > 0.0)) * lifts * struck * 2.0 ** omittable_axles(v)


def vehicle_faults(v: Variant, prefix: str = "vehicle_") -> Iterator[Fault]:
    axles = v.vehicle.listed_axles
    if anywhere(axles > 3.0):
        mend = "it is for two or three axles; remove it, or give a longer vehicle lift_off = false"
        yield Fault((v.vehicle.lift_off > 0.0) & (axles > 3.0), f"{prefix}lift_off", mend)
        mend = f"every subset is tried, of at most {MOST_OMITTABLE} axles; remove it, or shorten the vehicle"
        yield Fault(omits_axles(v) & (axles > MOST_OMITTABLE), f"{prefix}omit_relieving", mend)
