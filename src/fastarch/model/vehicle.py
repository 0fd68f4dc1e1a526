"""[loads.vehicle]: axles that stand on the bridge, or cross it."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from .fields import HUGE, Finite, NotNegative, Number, Numbers, Switch, Whole, between, choice, key, whole
from .standards import STANDARDS
from .table import Table
from .units import FORCE, LENGTH


class VehicleKeys(Table):
    """What any vehicle can have, whatever its axles."""

    scale: NotNegative = key("A factor on the axles, and on a standard's lane load", default=1.0)
    positions: Annotated[Whole, whole(3, 100_000)] = key(
        "The fewest places that a search tries, and that a plot shows", default=201
    )
    length: NotNegative | None = key(
        "Along the span, over which each axle stands, if not on a point", LENGTH, None, cell="contact"
    )
    impact: Annotated[Number, between(1.0, 100.0)] | None = key(
        "A factor on one axle, whichever does most harm", default=None
    )
    lift_off: Switch | None = key(
        "Two axles are also tried at 1.5 and 0.5 times their loads, and three at 1.5, 1 and 0.5, either way round",
        default=None,
    )
    omit_relieving: Switch | None = key(
        "An axle that helps is left out; by default only in `LM71` and `HL93`", default=None
    )
    braking: Annotated[Number, between(0.0, 10.0)] | None = key(
        "This share of each axle acts horizontally, in the worse sense", default=None
    )
    sleepers: NotNegative | None = key("Their spacing. Each axle stands on three, as ¼, ½ and ¼", LENGTH, None)


class Vehicle(VehicleKeys):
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
    reversed: Switch = key("The axles stand from right to left", default=False)
    both_ways: Switch | None = key("It crosses in both directions; by default only a standard one does", default=None)

    @property
    def local_loads(self) -> int:
        return len(self.axles or STANDARDS[self.standard or ""].axles) * (3 if self.sleepers else 1)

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
