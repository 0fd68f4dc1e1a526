"""What every table of the model file has: known keys, and a description of them."""

import difflib
import functools
import inspect
import math
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationInfo, model_validator

from ..errors import suggest
from .fields import Choices, Key, Limits, declaration_of, plain_name
from .units import Dimension

_TOP_TABLES = {"arch", "section", "loads", "actions", "creep", "analysis", "prices", "service", "fill", "viaduct"}
_TOP_TABLES |= {"deck", "rating", "sheet"}
DRAFT = {"draft": True}  # the context of tables that may lack the numbers that links will give


class Table(BaseModel):
    """A table of the model file."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, ser_json_inf_nan="strings")

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        lines = [f"{name} ({'; '.join(filter(None, facts))}): {meaning}" for name, *facts, meaning in described(cls)]
        keys = "\n    ".join(["Keys, with their default and their unit in kN-m:", *lines])
        cls.__doc__ = f"{inspect.cleandoc(cls.__doc__ or '')}\n\n{keys}"

    def uses(self, name: str) -> bool:
        """Whether a key has any meaning beside the others. One that has none is no parameter."""
        return True

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, dict) or (given.keys() <= keys_of(cls).keys() and info.context is not DRAFT):
            return given
        cleaned = {}
        for key, value in given.items():
            name = plain_name(key)
            if name not in keys_of(cls):
                raise ValueError(f"unknown key {key!r}; {cls._mend(name)}")
            if name in cleaned:
                raise ValueError(f"the key {name!r} is given twice; remove one")
            cleaned[name] = value
        return dict.fromkeys(_needed_numbers(cls), math.nan) | cleaned if info.context is DRAFT else cleaned

    @classmethod
    def _mend(cls, name: str) -> str:
        homes = ({_home_of(table) for table in all_tables() if name in keys_of(table)} - {_home_of(cls)}) & _TOP_TABLES
        near = difflib.get_close_matches(name, keys_of(cls), cutoff=0.8)
        return f"it belongs in [{min(homes)}]" if homes and not near else suggest(name, keys_of(cls))


def _needed_numbers(table: type[Table]) -> list[str]:
    numbers = (
        name for name, key in keys_of(table).items() if isinstance(key.accepts, Limits) and not key.accepts.whole
    )
    return [name for name in numbers if table.model_fields[name].is_required()]


def _home_of(table: type[Table]) -> str:
    return "section" if ".sections." in table.__module__ else table.__module__.rpartition(".")[2]


def all_tables(parent: type[Table] = Table) -> list[type[Table]]:
    return [table for child in parent.__subclasses__() for table in (child, *all_tables(child))]


@functools.cache
def keys_of(table: type[Table]) -> dict[str, Key]:
    return {name: declaration_of(name, field) for name, field in table.model_fields.items()}


def _shown_default(field: Any) -> str:
    if field.is_required():
        return "required"
    value = field.default
    if isinstance(value, bool | float):
        return str(value).lower() if isinstance(value, bool) else f"{value:g}"
    return (
        str(list(value) if isinstance(value, tuple) else value)
        if value and isinstance(value, str | int | tuple)
        else ""
    )


def described(table: type[Table]) -> list[tuple[str, str, str, str]]:
    """For each key: its name, its default, its unit in kN-m, and its meaning."""
    rows = []
    for name, key in keys_of(table).items():
        meaning = key.meaning
        if isinstance(key.accepts, Choices) and "true" not in key.accepts.names:
            meaning += f". One of {', '.join(f'`{choice}`' for choice in key.accepts.names)}"
        meaning += ". A law" * (isinstance(key.accepts, Limits) and key.accepts.law)
        rows.append((name, _shown_default(table.model_fields[name]), key.dimension.label("kN-m"), meaning))
    return rows


def law_dimensions() -> dict[str, Dimension]:
    """Of each key that takes a law."""
    keys = ((name, key) for table in all_tables() for name, key in keys_of(table).items())
    return {name: key.dimension for name, key in keys if isinstance(key.accepts, Limits) and key.accepts.law}
