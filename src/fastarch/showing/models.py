"""A model as it was stated: the keys that differ from their defaults."""

import json
from collections.abc import Iterator
from typing import Any

from ..model.document import Document
from ..model.table import Table, keys_of
from .grids import Grid

_LONGEST = 200  # characters of one value


def stated(model: Document) -> dict[str, Any]:
    """Its tables, as a file would have them."""

    def pruned(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: pruned(item) for key, item in value.items() if item is not None}
        return [pruned(item) for item in value] if isinstance(value, tuple | list) else value

    tables: dict[str, Any] = pruned(model.model_dump(exclude_defaults=True))
    if model.deck:
        tables["deck"]["section"] = {"kind": model.deck.section.kind} | tables["deck"]["section"]
    return tables | {"section": {"kind": model.section.kind} | tables["section"]} if model.section else tables


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [*map(_plain, value)]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def _text(value: Any) -> str:
    """With all its digits, as it is input."""
    text = value if isinstance(value, str) else json.dumps(_plain(value), ensure_ascii=False).replace('"', "")
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]} …"


def _rows(
    table: Table, given: dict[str, Any], path: str, units: str, of_parameters: dict[str, str]
) -> Iterator[tuple[str, Any, str]]:
    for key, value in given.items():
        own = getattr(table, key)
        if isinstance(own, Table):
            yield from _rows(own, value, f"{path}{key}.", units, of_parameters)
        elif isinstance(own, tuple) and own and isinstance(own[0], Table):
            for index, item in enumerate(own):
                yield from _rows(item, value[index], f"{path}{key}[{index}].", units, of_parameters)
        elif key in ("vary", "load_cases", "variables", "links"):
            for index, each in enumerate(value if key == "load_cases" else [value]):
                place = f"{path}{key}" + f"[{index}]" * (key == "load_cases")
                yield from (
                    (f"{place}.{name}", item, of_parameters.get(name, "") * (key != "links"))
                    for name, item in each.items()
                )
        else:
            yield path + key, value, keys_of(type(table))[key].dimension.label(units)


def input_of(model: Document, of_parameters: dict[str, str]) -> Grid:
    """`of_parameters` has the unit of each parameter. Long lists are cut."""
    rows = _rows(model, {"units": model.units} | stated(model), "", model.units, of_parameters)
    return Grid((), [(key, _text(value), unit) for key, value, unit in rows])
