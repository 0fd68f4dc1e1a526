"""[loads]: what acts on the arch."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from .fields import HUGE, Finite, FiniteLaw, FiniteRange, NotNegative, Numbers, Table, Whole, whole

MAX_LOCAL_LOADS = 200


class _LocalLoad(Table):
    name: str | None = None
    vertical: Finite = 0.0
    horizontal: Finite = 0.0
    dead: bool = False


class PointLoad(_LocalLoad):
    at: Finite


class PatchLoad(_LocalLoad):
    start: Finite
    stop: Finite


class Vehicle(Table):
    """Live axle loads, listed from left to right. Without `at`, the vehicle is moved across the span."""

    axles: Annotated[Numbers, Field(min_length=1)]
    spacings: Numbers = ()
    at: Finite | None = None
    scale: NotNegative = 1.0
    positions: Annotated[Whole, whole(3, 100_000)] = 201

    @model_validator(mode="after")
    def _one_spacing_between_axles(self) -> Self:
        if len(self.spacings) != len(self.axles) - 1:
            raise ValueError(f"spacings: {len(self.axles)} axles need {len(self.axles) - 1} of them")
        if not all(0.0 < gap < HUGE for gap in self.spacings):
            raise ValueError("spacings: each must be a finite number above zero")
        if not all(abs(axle) < HUGE for axle in self.axles):
            raise ValueError("axles: each must be a finite number")
        return self


class Loads(Table):
    dead: FiniteLaw = 0.0
    vertical: FiniteLaw = 0.0
    horizontal: FiniteLaw = 0.0
    seismic: Finite = 0.0
    pressure: Finite = 0.0
    lane: Finite = 0.0
    temperature: FiniteRange | None = None
    spread: Finite = 0.0
    point: tuple[PointLoad, ...] = ()
    patch: tuple[PatchLoad, ...] = ()
    vehicle: Vehicle | None = None

    @model_validator(mode="after")
    def _not_too_many(self) -> Self:
        count = len(self.point) + len(self.patch) + (len(self.vehicle.axles) if self.vehicle else 0)
        if count > MAX_LOCAL_LOADS:
            raise ValueError(f"there are {count} point loads, patches and axles; merge them into {MAX_LOCAL_LOADS}")
        return self
