"""[sweep]: which variants to make."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from .distributions import Distribution
from .fields import HUGE, Condition, Number, Whole, as_list, as_number, choice, key, plain_name
from .table import Table

MAX_VARIANTS = 10**11
MAX_CHUNK = 2**20


class Range(Table):
    """From `start` to `stop`, ends included: `count` steps in a grid, uniform in a sampled design."""

    start: Number = key("One end")
    stop: Number = key("The other end")
    count: Annotated[Whole, Field(ge=1, le=MAX_VARIANTS)] | None = key("Of the steps in a grid", default=None)
    log: bool = key("Even in the logarithm", default=False)

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if not (abs(self.start) <= HUGE and abs(self.stop) <= HUGE):
            raise ValueError("start and stop must be finite numbers")
        if self.log and min(self.start, self.stop) <= 0.0:
            raise ValueError("log = true needs start and stop above zero")
        if self.count == 1 and self.start != self.stop:
            raise ValueError("count = 1 cannot hold both ends; raise it, or give a list of one value")
        return self


def _listed(given: Any) -> tuple[Any, ...]:
    given = as_list(given)
    values = tuple(given) if isinstance(given, list | tuple | range) else (given,)
    if not values:
        raise ValueError("the list is empty; give at least one value")
    return tuple(value if isinstance(value, str | bool) else as_number(value) for value in values)


def _names(given: Any) -> Any:
    names = [given] if isinstance(given, str) else as_list(given)
    return [plain_name(name) for name in names] if isinstance(names, list | tuple) else names


def _correlated_pair(given: Any) -> tuple[str, str, float]:
    if not (isinstance(given, list | tuple) and len(given) == 3):
        raise ValueError('it is not two names and a number; write correlation = [["depth", "rise", 0.5]]')
    if not -1.0 < (correlation := as_number(given[2])) < 1.0:
        raise ValueError(f"{correlation:g} is out of range; give a number between -1 and 1, or else a link")
    return plain_name(given[0]), plain_name(given[1]), correlation


def _form(given: Any) -> str:
    if isinstance(given, dict):
        return "<distribution>" if {"distribution", "mean", "std"} & set(map(plain_name, given)) else "<range>"
    return f"<{type(given).__name__.lower()}>" if isinstance(given, Table) else "<list>"


Spread = Annotated[
    Annotated[Range, Tag("<range>")]
    | Annotated[Distribution, Tag("<distribution>")]
    | Annotated[tuple[Any, ...], BeforeValidator(_listed), Tag("<list>")],
    Discriminator(_form),
]


def steps_in(spread: Spread) -> int:
    """How many values a parameter takes in a grid."""
    return len(spread) if isinstance(spread, tuple) else getattr(spread, "count", None) or 0


class Sweep(Table):
    """The variants that `sweep` makes.

    >>> import fastarch
    >>> fastarch.Sweep(vary={"rise": [20, 30], "span": {"start": 100, "stop": 150, "count": 6}}).size
    12
    """

    design: Annotated[str, *choice("grid", "random", "lhs", "sobol")] = key(
        "`lhs` is a Latin hypercube; `sobol` is scrambled, and best with a power of two of samples", default="grid"
    )
    samples: Annotated[Whole, Field(ge=1, le=MAX_VARIANTS)] | None = key("Of a design that is not a grid", default=None)
    seed: Annotated[Whole, Field(ge=0)] = key("Of its random numbers", default=0)
    chunk: Annotated[Whole, Field(ge=1, le=MAX_CHUNK)] | None = key(
        "Rows in a file, if not as the cost of a variant says; at most 2²⁰", default=None
    )
    derivatives: tuple[str, ...] = key("Parameters to make columns of dλ/dp for", default=())
    columns: Annotated[tuple[str, ...], BeforeValidator(_names)] | None = key(
        "The only results to keep, beside `variant`, the parameters and each status", default=None
    )
    where: Condition | None = key("Any variant of which this does not hold is `excluded`", default=None)
    tolerance: Annotated[Number, Field(gt=0.0, lt=1.0)] | None = key(
        "Adds each variant's converged multiplier, and the segments that bring it within this share", default=None
    )
    correlation: tuple[Annotated[tuple[str, str, float], BeforeValidator(_correlated_pair)], ...] = key(
        "Each is two sampled parameters, and the correlation of their standard normal variables", default=()
    )
    vary: dict[str, Spread] = key("For each parameter a list, a range or a distribution", default={})

    @property
    def size(self) -> int:
        """The number of variants."""
        return self.samples or math.prod(map(steps_in, self.vary.values()))

    @property
    def has_distribution(self) -> bool:
        return any(isinstance(spread, Distribution) for spread in self.vary.values())

    @model_validator(mode="after")
    def _fits_the_design(self) -> Self:
        grid = self.design == "grid"
        if grid and self.samples is not None:
            raise ValueError('samples: a grid takes its size from its counts; remove it, or set design = "random"')
        if not grid and self.samples is None:
            raise ValueError(f"samples is missing; a {self.design} design needs it")
        for name, spread in self.vary.items():
            if isinstance(spread, Range) and not grid and spread.count is not None:
                raise ValueError(f"vary.{name}: a sampled design takes no count; remove it")
        if self.size > MAX_VARIANTS:
            raise ValueError(f"vary: {self.size:,} variants are more than {MAX_VARIANTS:,}; lower the counts")
        return self
