"""[creep]: the kernel, and the case to follow through time. Times are in years from when the first concrete matures."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainSerializer, ValidationInfo, model_validator

from fastarch_kernels.core.variant import MAX_PROPS, MAX_STAGES

from .fields import (
    Choices,
    Finite,
    NotNegative,
    NotNegativeLaw,
    Number,
    Positive,
    as_list,
    as_number,
    between,
    choice,
    key,
)
from .table import DRAFT, Table
from .units import FORCE, LENGTH, PER_YEAR, YEARS, Dimension

_STEEL = ("loading_time", "modular_ratio", "steel_ratio", "force")
# The keys of each case, besides those of the kernel.
KEYS = {
    "shrinkage": ("loading_time", "shrinkage_rate"),
    "distortion": ("loading_time", "growth", "growth_rate"),
    "support": ("loading_time", "support_flexibility", "support_creep", "support_rate"),
    "transfer": _STEEL,
    "prestress": (*_STEEL, "eccentricity_ratio"),
    "restraint": ("closing_time",),
    "rings": ("closing_time",),
    "stages": ("stages",),
    "arch": (
        "erection",
        "cast_date",
        "loading_time",
        "closing_time",
        "shrinkage_strain",
        "shrinkage_rate",
        "spread_time",
        *("growth", "growth_rate", "early_modulus", "modulus_rate", "modular_ratio", "steel_ratio"),
    ),
    "props": ("loading_time", "props"),
    "stiffened": ("closing_time", "stiffening", "thrust_loss"),
    "layers": ("loading_time", "layer"),
}
_REQUIRED = {
    "modular_ratio",
    "steel_ratio",
    "support_flexibility",
    "stages",
    "props",
    "stiffening",
    "thrust_loss",
    "layer",
}
CASES = tuple(KEYS)
MAX_TIMES = 100_000

Rate = Annotated[Number, between(1e-6, 1e15)]
Date = Annotated[Number, between(0.0, 1e6)]


def _as_times(given: Any) -> tuple[float, ...]:
    values = as_list(given)
    values = values if isinstance(values, list | tuple) else [values]
    times = tuple(math.inf if value == "inf" else as_number(value) for value in values)
    if len(times) > MAX_TIMES or not all(time >= 0.0 for time in times):
        raise ValueError(f"give at most {MAX_TIMES:,} times, each zero or more; inf is the end of creep")
    return times


class Stage(Table):
    """A part of the section, which joins at `date`; then `load` is put on all the parts so far."""

    date: Date = key("When it joins, unstressed", YEARS, 0.0)
    stiffness: Positive = key("Axial, in any unit that the parts share")
    load: NotNegative = key("Put on all the parts so far, in any unit that they share", default=0.0)
    creeps: bool = key("False for steel", default=True)


class Prop(Table):
    """A support under the span, which yields."""

    at: Positive = key("Its x", LENGTH)
    flexibility: NotNegative = key("How far it settles at once under a unit force", Dimension(force=-1, length=1))
    creep: Annotated[Number, between(0.0, 1e3)] = key("Its final creep coefficient", default=0.0)
    rate: Rate = key("At which that is reached", PER_YEAR, 1.0)


class Creep(Table):
    """A case of linear creep, in which a unit stress at the age τ creeps at the rate α·exp(−β·τ).

    >>> import fastarch
    >>> fastarch.Creep(case="shrinkage", alpha=3).beta
    1.0
    """

    case: Annotated[str, BeforeValidator(lambda value: Choices(CASES)(value))] = key(
        f"One of {', '.join(f'`{name}`' for name in CASES)}"
    )
    alpha: Annotated[Number, between(0.0, 1e6)] | None = key("α, the rate of creep of fresh concrete", PER_YEAR, None)
    beta: Annotated[Number, between(1e-6, 1e6)] = key("β, the rate of ageing", PER_YEAR, 1.0)
    final_coefficient: Annotated[Number, between(0.0, 100.0)] | None = key(
        "In place of `alpha`: the final creep coefficient", default=None
    )
    coefficient_age: Date = key("The age at loading that `final_coefficient` is for", YEARS, 0.0)
    # JSON, and so a manifest, has no infinity.
    times: Annotated[
        tuple[float, ...],
        BeforeValidator(_as_times),
        PlainSerializer(lambda times: [t if t < math.inf else "inf" for t in times]),
    ] = key(
        "At which one solve gives its histories; `inf` is the end of creep", YEARS, (0.1, 0.3, 1.0, 3.0, 10.0, 30.0)
    )
    loading_time: Date | None = key(
        "When the load comes on: by default at 0, or for an arch at `closing_time`", YEARS, None
    )
    closing_time: Date = key(
        "When a restraint is added, a second ring matures, or an arch takes its final supports", YEARS, 0.0
    )
    shrinkage_rate: Rate = key("At which shrinkage nears its final value", PER_YEAR, 5.0)
    growth: Finite = key("The fraction by which an imposed movement, or the dead load of an arch, grows", default=0.0)
    growth_rate: Rate = key("At which it does", PER_YEAR, 1.0)
    support_flexibility: Annotated[Number, between(0.0, 1e9)] | None = key("Over that of the structure", default=None)
    support_creep: Annotated[Number, between(0.0, 1e3)] = key("The support's final creep coefficient", default=0.0)
    support_rate: Rate = key("At which that is reached", PER_YEAR, 1.0)
    modular_ratio: Positive | None = key("The steel's modulus over the concrete's", default=None)
    steel_ratio: Annotated[Number, between(1e-9, 1.0)] | None = key(
        "The steel's area over the concrete's", default=None
    )
    eccentricity_ratio: Finite = key("A tendon's eccentricity over the radius of gyration", default=0.0)
    force: Finite = key("On a member, or in a tendon", FORCE, 1.0)
    stages: Annotated[tuple[Stage, ...], Field(min_length=1, max_length=MAX_STAGES)] | None = key(
        "The parts of one section, in the order of their dates", default=None
    )
    erection: Annotated[str, *choice("centring", "one-hinged", "two-hinged", "three-hinged", "cantilevers")] = key(
        "How an arch stands until it is closed", default="centring"
    )
    cast_date: NotNegativeLaw = key("When each segment matures", YEARS, 0.0)
    shrinkage_strain: Annotated[Number, between(-0.01, 0.0)] = key(
        "The final one of an arch, which is negative", default=0.0
    )
    spread_time: Date | None = key("When `loads.spread` happens; by default at `closing_time`", YEARS, None)
    early_modulus: Annotated[Number, between(0.01, 1.0)] = key(
        "Of concrete that has just matured, over its final one", default=1.0
    )
    modulus_rate: Rate = key("At which the modulus nears its final value", PER_YEAR, 1.0)
    props: Annotated[tuple[Prop, ...], Field(min_length=1, max_length=MAX_PROPS)] | None = key(
        "Yielding supports under the span", default=None
    )
    stiffening: Annotated[Number, between(0.0, 1e9)] | None = key(
        "The later deck's bending stiffness, over the vault's", default=None
    )
    thrust_loss: Annotated[Number, between(1e-12, 0.99)] | None = key(
        "The share of its thrust that the vault alone loses by shortening", default=None
    )
    layer: Annotated[Number, between(1e-9, 1.0)] | None = key(
        "Its height in the ring, from 0 at the intrados to 1", default=None
    )

    def uses(self, name: str) -> bool:
        return name in KEYS[self.case] or not any(name in keys for keys in KEYS.values())

    @model_validator(mode="after")
    def _fits_the_case(self, info: ValidationInfo) -> Self:
        if info.context is DRAFT:
            return self
        for name in type(self).model_fields:
            if not self.uses(name) and getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(
                    f"{name}: the case {self.case!r} does not use it; its keys are {', '.join(KEYS[self.case])}"
                )
            if self.uses(name) and name in _REQUIRED and self.case != "arch" and getattr(self, name) is None:
                raise ValueError(f"{name} is missing; the case {self.case!r} needs it")
        return self
