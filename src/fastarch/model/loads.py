"""[loads]: what acts on the arch."""

from typing import Annotated, Self

from pydantic import model_validator

from fastarch_kernels.core.variant import MAX_LOCAL_LOADS

from .fields import (
    Finite,
    FiniteLaw,
    FiniteRange,
    NotNegative,
    Number,
    between,
    key,
)
from .table import Table
from .units import FORCE, KELVIN, LENGTH, LINE_LOAD
from .vehicle import Vehicle


class _LocalLoad(Table):
    name: str | None = key("Makes its numbers parameters, such as `truck_at`", default=None)
    dead: bool = key("It is a dead load, and not a live one", default=False)


class PointLoad(_LocalLoad):
    """A force at one place on the axis.

    >>> import fastarch
    >>> fastarch.PointLoad(name="truck", at=15, vertical=600).dead
    False
    """

    vertical: Finite = key("Downward", FORCE, 0.0)
    horizontal: Finite = key("Rightward", FORCE, 0.0)
    at: Finite = key("Its x", LENGTH, cell="start")
    length: NotNegative | None = key("Along the span, over which it stands, if not on a point", LENGTH, None)


class PatchLoad(_LocalLoad):
    """An even load on a part of the span, per unit horizontal length.

    >>> import fastarch
    >>> fastarch.PatchLoad(start=0, stop=30, vertical=50).horizontal
    0.0
    """

    vertical: Finite = key("Downward", LINE_LOAD, 0.0)
    horizontal: Finite = key("Rightward", LINE_LOAD, 0.0)
    start: Finite = key("The x of its left end", LENGTH)
    stop: Finite = key("The x of its right end", LENGTH)


class Loads(Table):
    """What acts on the arch. Distributed loads are per unit horizontal length, and act on the axis.

    >>> import fastarch
    >>> fastarch.Loads(dead=80, point=[{"at": 15, "vertical": 600}]).point[0].at
    15.0
    """

    dead: FiniteLaw = key("Dead, downward", LINE_LOAD, 0.0)
    vertical: FiniteLaw = key("Live, downward", LINE_LOAD, 0.0)
    horizontal: FiniteLaw = key("Live, rightward", LINE_LOAD, 0.0)
    seismic: Finite = key("Live: this fraction of every dead weight, rightward, where the weight acts", default=0.0)
    pressure: Finite = key("Live, per unit length of the axis, normal to it and inward", LINE_LOAD, 0.0)
    lane: Finite = key("Live, downward, on those parts of the span where it does most harm", LINE_LOAD, 0.0)
    temperature: FiniteRange | None = key("Live: a uniform change, `[low, high]`", KELVIN, None)
    spread: Finite = key("Dead: how far the springings move apart", LENGTH, 0.0)
    shrinkage: Annotated[Number, between(-0.01, 0.01)] = key("Dead: a strain, negative when it shortens", default=0.0)
    dead_factor: NotNegative = key("On every dead load, own weight included", default=1.0)
    live_factor: NotNegative = key("On every live load", default=1.0)
    weight_factor: NotNegative = key("On the own weight and the backing, besides `dead_factor`", default=1.0)
    fill_factor: NotNegative = key("On the fill's weight, besides `dead_factor`", default=1.0)
    surfacing_factor: NotNegative = key("On the surfacing, besides `dead_factor`", default=1.0)
    lane_factor: NotNegative = key("On the lane, a standard vehicle's too, besides `live_factor`", default=1.0)
    temperature_factor: NotNegative | None = key(
        "If given, the temperature takes this, and neither `live_factor` nor the multiplier", default=None
    )
    point: tuple[PointLoad, ...] = key("A list of point loads", default=())
    patch: tuple[PatchLoad, ...] = key("A list of patches", default=())
    vehicle: Vehicle | None = key("A vehicle", default=None)

    @model_validator(mode="after")
    def _not_too_many(self) -> Self:
        count = len(self.point) + len(self.patch) + (self.vehicle.local_loads if self.vehicle else 0)
        if count > MAX_LOCAL_LOADS:
            raise ValueError(
                f"there are {count} point loads, patches and axles or sleepers; merge them into {MAX_LOCAL_LOADS}"
            )
        return self
