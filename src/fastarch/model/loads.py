"""[loads]: what acts on the arch."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fastarch_kernels.core.variant import MAX_LOCAL_LOADS

from .fields import HUGE, Finite, FiniteLaw, FiniteRange, NotNegative, Numbers, Switch, Whole, choice, key, whole
from .standards import MOST_AXLES, STANDARDS
from .table import Table
from .units import FORCE, KELVIN, LENGTH, LINE_LOAD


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


class Vehicle(Table):
    """Live axle loads, your own or a standard's. Without `at`, it crosses the span, and its worst place is found.

    >>> import fastarch
    >>> fastarch.Vehicle(axles=[60, 100], spacings=[2.5]).axles, fastarch.Vehicle(standard="lm1").standard
    ((60.0, 100.0), 'LM1')
    """

    axles: Annotated[Numbers, Field(min_length=1)] | None = key("Vertical loads, from left to right", FORCE, None)
    spacings: Numbers = key("Between the axles", LENGTH, ())
    standard: Annotated[str, *choice(*STANDARDS)] | None = key(
        "In the place of axles, with its lane load", default=None
    )
    at: Finite | None = key("The x of the leftmost axle, which parks the vehicle", LENGTH, None)
    scale: NotNegative = key("A factor on the axles, and on a standard's lane load", default=1.0)
    reversed: Switch = key("The axles stand from right to left", default=False)
    both_ways: Switch | None = key("It crosses in both directions; by default only a standard one does", default=None)
    positions: Annotated[Whole, whole(3, 100_000)] = key(
        "The fewest places that a search tries, and that a plot shows", default=201
    )
    length: NotNegative | None = key(
        "Along the span, over which each axle stands, if not on a point", LENGTH, None, cell="contact"
    )

    def uses(self, name: str) -> bool:
        return name != "standard" or self.standard is not None

    @model_validator(mode="after")
    def _one_spacing_between_axles(self) -> Self:
        if self.standard and (self.axles or self.spacings):
            raise ValueError("standard: it has its own axles and spacings; remove it, or them")
        if self.axles is None:
            if not self.standard:
                raise ValueError(f"axles is missing; add it, or a standard: {', '.join(STANDARDS)}")
            return self
        if len(self.spacings) != len(self.axles) - 1:
            raise ValueError(f"spacings: {len(self.axles)} axles need {len(self.axles) - 1} of them")
        if not all(0.0 < gap < HUGE for gap in self.spacings):
            raise ValueError("spacings: each must be a finite number above zero")
        if not all(abs(axle) < HUGE for axle in self.axles):
            raise ValueError("axles: each must be a finite number")
        return self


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
    dead_factor: NotNegative = key("On every dead load, own weight included", default=1.0)
    live_factor: NotNegative = key("On every live load", default=1.0)
    point: tuple[PointLoad, ...] = key("A list of point loads", default=())
    patch: tuple[PatchLoad, ...] = key("A list of patches", default=())
    vehicle: Vehicle | None = key("A vehicle", default=None)

    @model_validator(mode="after")
    def _not_too_many(self) -> Self:
        count = (
            len(self.point) + len(self.patch) + (len(self.vehicle.axles or range(MOST_AXLES)) if self.vehicle else 0)
        )
        if count > MAX_LOCAL_LOADS:
            raise ValueError(f"there are {count} point loads, patches and axles; merge them into {MAX_LOCAL_LOADS}")
        return self
