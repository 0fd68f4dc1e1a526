"""[rating]: the levels of traffic that a bridge is tried under."""

import functools
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Discriminator, Tag, field_validator, model_validator

from .fields import Choices, Positive, as_list, key
from .standards import CS454, TONNE, Bogie, Traffic
from .table import Table
from .units import FORCE, LENGTH
from .vehicle import Vehicle, VehicleKeys

MAX_LEVELS, MAX_VEHICLES = 20, 100
NO_LEVEL = "none"


class RatedVehicle(Vehicle):
    """One that crosses both ways. Its `scale` multiplies that of `[rating] vehicle`, and its other keys win."""

    name: str | None = key("For the result; by default its standard, or its axles", default=None)

    @model_validator(mode="after")
    def _crosses(self) -> Self:
        if self.at is not None or self.both_ways is False:
            raise ValueError("at, both_ways: a rating's vehicle crosses the whole bridge, both ways; remove them")
        return self

    def title(self, units: str) -> str:
        axles, spacings = (", ".join(f"{value:g}" for value in each) for each in (self.axles or (), self.spacings))
        listed = f"{axles} {FORCE.label(units)}" + f" at {spacings} {LENGTH.label(units)}" * bool(spacings)
        return self.name or self.standard or listed


def _as_vehicles(given: Any) -> Any:
    """A standard may be given by its name alone."""
    if not isinstance(given := as_list(given), list | tuple):
        return given
    if not given:
        raise ValueError("it is empty; list a vehicle, such as { axles = [100] }")
    return [
        {"standard": each} if isinstance(each, str) else vars(each) if type(each) is Vehicle else each for each in given
    ]


class Level(Table):
    """A class of traffic."""

    name: str = key("For the result")
    vehicles: Annotated[tuple[RatedVehicle, ...], BeforeValidator(_as_vehicles)] = key(
        "A list, each a table as `[loads] vehicle` is, or the name of a standard"
    )


_Levels = Annotated[
    Annotated[str, BeforeValidator(lambda name: Choices(("CS454",))(name)), Tag("<name>")]
    | Annotated[tuple[Level, ...], Tag("<list>")],
    Discriminator(lambda given: "<name>" if isinstance(given, str) else "<list>"),
]


class Rating(Table):
    """Which lorries may cross. Each vehicle in turn replaces the model's, in every load case.

    >>> import fastarch
    >>> fastarch.Rating(levels="cs454", required=1.2, vehicle={"impact": 1.8}).levels
    'CS454'
    """

    levels: _Levels = key("`CS454`; or a list of `{ name, vehicles }`, the heaviest first")
    required: Positive = key("The collapse multiplier that a level must reach")
    vehicle: VehicleKeys = key("Keys that every vehicle takes", default=VehicleKeys())

    @field_validator("levels")
    @classmethod
    def _named_levels(cls, levels: str | tuple[Level, ...]) -> str | tuple[Level, ...]:
        if isinstance(levels, str):
            return levels
        if not 1 <= len(levels) <= MAX_LEVELS or sum(len(level.vehicles) for level in levels) > MAX_VEHICLES:
            raise ValueError(f"give from 1 to {MAX_LEVELS} levels, with at most {MAX_VEHICLES} vehicles in all")
        names = [level.name.strip() for level in levels]
        for number, name in enumerate(names):
            if name.lower() in ("", NO_LEVEL) or name in names[:number]:
                raise ValueError(f"level {number + 1} cannot be named {name!r}; give it a name of its own")
        return levels


def _as_vehicle(bogie: Bogie, units: str) -> RatedVehicle:
    count, tonnes, spacing = bogie
    traffic = Traffic((TONNE * tonnes,) * count, (spacing,) * (count - 1)).converted(units)
    name = f"{count} × {tonnes:g} t at {spacing:.1f} m" if count > 1 else f"{tonnes:g} t"
    return RatedVehicle(name=name, axles=traffic.axles, spacings=traffic.spacings)


@functools.cache
def _levels_of_cs454(units: str) -> tuple[Level, ...]:
    return tuple(
        Level(name=name, vehicles=tuple(_as_vehicle(bogie, units) for bogie in bogies))
        for name, bogies in CS454.items()
    )


def levels_of(rating: Rating, units: str) -> tuple[Level, ...]:
    return _levels_of_cs454(units) if isinstance(rating.levels, str) else rating.levels
