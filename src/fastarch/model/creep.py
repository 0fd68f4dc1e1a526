"""[creep]: the kernel, and the case to follow through time. Times are in years from when the first concrete matures."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from .fields import (
    Choices,
    Finite,
    NotNegative,
    NotNegativeLaw,
    Number,
    Positive,
    Table,
    as_list,
    as_number,
    between,
    choice,
)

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
    ),
}
_REQUIRED = {"modular_ratio", "steel_ratio", "support_flexibility", "stages"}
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

    date: Date = 0.0
    stiffness: Positive
    load: NotNegative = 0.0
    creeps: bool = True


class Creep(Table):
    case: Annotated[str, BeforeValidator(lambda value: Choices(CASES)(value))]
    alpha: Annotated[Number, between(0.0, 1e6)] | None = None
    beta: Annotated[Number, between(1e-6, 1e6)] = 1.0
    final_coefficient: Annotated[Number, between(0.0, 100.0)] | None = None
    coefficient_age: Date = 0.0
    # JSON, and so a manifest, has no infinity.
    times: Annotated[
        tuple[float, ...],
        BeforeValidator(_as_times),
        PlainSerializer(lambda times: [t if t < math.inf else "inf" for t in times]),
    ] = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0)
    loading_time: Date | None = None
    closing_time: Date = 0.0
    shrinkage_rate: Rate = 5.0
    growth: Finite = 0.0
    growth_rate: Rate = 1.0
    support_flexibility: Annotated[Number, between(0.0, 1e9)] | None = None
    support_creep: Annotated[Number, between(0.0, 1e3)] = 0.0
    support_rate: Rate = 1.0
    modular_ratio: Positive | None = None
    steel_ratio: Annotated[Number, between(1e-9, 1.0)] | None = None
    eccentricity_ratio: Finite = 0.0
    force: Finite = 1.0
    stages: Annotated[tuple[Stage, ...], Field(min_length=1, max_length=8)] | None = None
    erection: Annotated[str, *choice("centring", "one-hinged", "two-hinged", "three-hinged", "cantilevers")] = (
        "centring"
    )
    cast_date: NotNegativeLaw = 0.0
    shrinkage_strain: Annotated[Number, between(-0.01, 0.0)] = 0.0
    spread_time: Date | None = None

    def uses(self, key: str) -> bool:
        return key in KEYS[self.case] or not any(key in keys for keys in KEYS.values())

    @model_validator(mode="after")
    def _fits_the_case(self) -> Self:
        for key in type(self).model_fields:
            if not self.uses(key) and getattr(self, key) != type(self).model_fields[key].default:
                raise ValueError(
                    f"{key}: the case {self.case!r} does not use it; its keys are {', '.join(KEYS[self.case])}"
                )
            if self.uses(key) and key in _REQUIRED and getattr(self, key) is None:
                raise ValueError(f"{key} is missing; the case {self.case!r} needs it")
        return self
