"""How a key is declared: its type gives its limits, and `key` its meaning and its dimension.

A key whose type has `Limits` or `Choices` is a parameter, and can be varied.
"""

import itertools
import math
import numbers
import re
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, get_args

import numpy as np
from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator

from ..errors import suggest
from .coordinates import as_two_columns
from .expressions import as_condition
from .units import NUMBER, Dimension

HUGE = 1e24  # beyond this a product of a few inputs could overflow
MAX_POINTS = 5000


@dataclass(frozen=True)
class Limits:
    low: float
    high: float
    wording: str
    whole: bool = False
    law: bool = False
    pair: bool = False


@dataclass(frozen=True)
class Choices:
    names: tuple[str, ...]

    def find(self, value: Any) -> int:
        """The position of a value, whatever its letter case and spacing; −1 if it is none of the choices."""
        if value is None or (isinstance(value, str) and value in self.names):
            return -1 if value is None else self.names.index(value)
        plain = re.sub(r"[\s_]+", "-", str(value).strip().lower())
        names = [name.lower().replace("_", "-") for name in self.names]
        return names.index(plain) if plain in names else -1

    def __call__(self, value: Any) -> str:
        if self.find(value) < 0:
            raise ValueError(f"{value!r} is not known; {suggest(str(value), self.names)}")
        return self.names[self.find(value)]


class Key(NamedTuple):
    """All that is declared of a key."""

    accepts: Limits | Choices | None
    meaning: str
    dimension: Dimension
    strength: bool
    cell: str  # its field in its group of the kernels' record


def key(
    meaning: str, dimension: Dimension = NUMBER, default: Any = ..., *, strength: bool = False, cell: str = ""
) -> Any:
    """`strength` promises that no load or geometry depends on it, so that variants may share their statics."""
    return Field(default, description=meaning, json_schema_extra={"declared": [list(dimension), strength, cell]})


def _accepted(annotations: Any) -> Limits | Choices | None:
    for annotation in annotations:
        if found := annotation if isinstance(annotation, Limits | Choices) else _accepted(get_args(annotation)):
            return found
    return None


def declaration_of(name: str, field: Any) -> Key:
    dimension, strength, cell = (field.json_schema_extra or {}).get("declared", (NUMBER, False, ""))
    accepts = _accepted([*field.metadata, field.annotation])
    return Key(accepts, field.description or "", Dimension(*dimension), strength, cell or name)


def plain_name(name: Any) -> str:
    if isinstance(name, str) and name.isidentifier() and name.islower():
        return name
    return re.sub(r"[\s\-]+", "_", str(name).strip().lower())


def as_number(value: Any) -> float:
    if type(value) is float:
        return value
    if isinstance(value, str) and re.fullmatch(r"\s*[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*", value):
        return float(value)
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            return float(value)
        except OverflowError:
            return math.inf
    raise ValueError(f"{value!r} is not a number; write one, with a decimal point and no unit")


def as_whole(value: Any) -> int:
    if not as_number(value).is_integer():
        raise ValueError(f"{value!r} is not a whole number; round it")
    return int(value)


def as_list(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


Pairs = tuple[tuple[float, float], ...]
LawValue = float | tuple[float, float, float] | Pairs


def _listed_pairs(value: Any) -> Pairs:
    """From a list in either direction."""
    rows = as_list(value)
    if not isinstance(rows, list | tuple) or not all(isinstance(row, list | tuple) and len(row) == 2 for row in rows):
        raise ValueError("points must be pairs; write [[x, value], [x, value], ...]")
    if not 2 <= len(rows) <= MAX_POINTS:
        raise ValueError(f"there are {len(rows)} points; give from 2 to {MAX_POINTS}")
    pairs = [(as_number(x), as_number(y)) for x, y in rows]
    if not all(abs(number) <= HUGE for pair in pairs for number in pair):
        raise ValueError("a point is not finite; give two finite numbers for each")
    return tuple(pairs[::-1] if pairs[0][0] > pairs[-1][0] else pairs)


def _as_survey(value: Any) -> Pairs:
    rows = as_list(value)
    if isinstance(rows, list | tuple) and all(isinstance(row, list | tuple) and len(row) == 3 for row in rows):
        table = np.array([list(map(as_number, row)) for row in rows]).reshape(-1, 3)
        rows = as_two_columns(table) if len(table) > 2 else rows
    return _listed_pairs(rows)


def as_pairs(value: Any) -> Pairs:
    """Points [x, value] whose x only rises."""
    pairs = _listed_pairs(value)
    for (x0, _), (x1, _) in itertools.pairwise(pairs):
        if not x0 < x1:
            raise ValueError(f"x goes from {x0:g} to {x1:g}; list the points in order, with no x twice")
    return pairs


def _as_law(value: Any) -> LawValue:
    value = as_list(value)
    if not isinstance(value, list | tuple):
        return as_number(value)
    if any(isinstance(item, list | tuple) for item in value):
        return as_pairs(value)
    if len(value) != 3:
        raise ValueError(f"{len(value)} values make no law; give one number, [left, crown, right] or [[x, value], ...]")
    return as_number(value[0]), as_number(value[1]), as_number(value[2])


def _as_range(value: Any) -> tuple[float, float]:
    value = as_list(value)
    if not isinstance(value, list | tuple):
        return min(as_number(value), 0.0), max(as_number(value), 0.0)
    if len(value) != 2:
        raise ValueError(f"{len(value)} values make no range; give [low, high]")
    return as_number(value[0]), as_number(value[1])


def choice(*names: str) -> tuple[Any, ...]:
    choices = Choices(names)
    return BeforeValidator(lambda value: choices(value)), choices


def between(low: float, high: float) -> Limits:
    return Limits(low, high, f"a number from {low:g} to {high:g}")


def whole(low: int, high: int) -> Limits:
    return Limits(low, high, f"a whole number from {low:,} to {high:,}", whole=True)


_FINITE = (-HUGE, HUGE, "a finite number")
_POSITIVE = (1.0 / HUGE, HUGE, "a finite number above zero")
_NOT_NEGATIVE = (0.0, HUGE, "a finite number, zero or more")
FINITE = Limits(*_FINITE)
_AS_IS = PlainSerializer(lambda value: value)

Number = Annotated[float, BeforeValidator(as_number)]
Whole = Annotated[int, BeforeValidator(as_whole)]
Condition = Annotated[str, BeforeValidator(as_condition)]
Numbers = Annotated[tuple[Number, ...], BeforeValidator(as_list)]
Points = Annotated[Pairs, PlainValidator(_as_survey), _AS_IS]
Finite = Annotated[Number, FINITE]
Positive = Annotated[Number, Limits(*_POSITIVE)]
NotNegative = Annotated[Number, Limits(*_NOT_NEGATIVE)]
FiniteRange = Annotated[tuple[float, float], PlainValidator(_as_range), _AS_IS, Limits(*_FINITE, pair=True)]
Switch = Annotated[bool, Choices(("false", "true"))]
_Law = Annotated[LawValue, PlainValidator(_as_law), _AS_IS]
FiniteLaw = Annotated[_Law, Limits(*_FINITE, law=True)]
PositiveLaw = Annotated[_Law, Limits(*_POSITIVE, law=True)]
NotNegativeLaw = Annotated[_Law, Limits(*_NOT_NEGATIVE, law=True)]
