"""Results as text. A result is a dataclass: its scalars, its NAMED dictionaries and its TABLES are printed."""

import dataclasses
import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

from ..solving.plain import plain

SHORT_TABLE = 21  # rows


def print_json(value: Any) -> None:
    print(json.dumps(plain(value), allow_nan=False))


def shown(value: Any, digits: int = 7) -> str:
    if isinstance(value, float):
        return "-" if math.isnan(value) else f"{value + 0.0:.{digits}g}"
    if isinstance(value, tuple):
        return "  ".join(shown(item, 5) for item in value)
    text = "-" if value is None else str(value)
    return "".join(character if character.isprintable() else " " for character in text)


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Never folded or cut to the terminal's width: a number with digits missing would be a wrong one."""
    from rich.console import Console
    from rich.table import Table

    table = Table(box=None, padding=(0, 0, 0, 2), header_style="bold")
    for name in header:
        table.add_column(name.replace("_", " "), justify="right")
    for row in rows:
        table.add_row(*map(shown, row))
    print()
    Console(width=1000, markup=False, emoji=False, highlight=False).print(table)


def _print_records(label: str, names: Iterable[Any], records: Sequence[Any]) -> None:
    rows = [vars(record) for record in records]
    keys = [key for key in rows[0] if key in ("section", "x") or any(row[key] for row in rows)]
    if keys:
        print_table(
            [label, *keys], ([name, *(row[key] for key in keys)] for name, row in zip(names, rows, strict=True))
        )


def print_result(name: str, result: Any, every_row: bool = False) -> None:
    values = {field.name: getattr(result, field.name) for field in dataclasses.fields(result) if field.name != "model"}
    every = values | {key: value for field in getattr(result, "NAMED", ()) for key, value in values[field].items()}
    scalars = {key: value for key, value in every.items() if isinstance(value, str | int | float)}
    print(f"\n{name}")
    for key, value in scalars.items():
        print(f"  {key.replace('_', ' '):<{max(map(len, scalars))}}  {shown(value, 12)}")
    for key, value in values.items():
        if isinstance(value, tuple) and value and dataclasses.is_dataclass(value[0]):
            _print_records(key, range(1, len(value) + 1), value)
        elif dataclasses.is_dataclass(value) and all(map(dataclasses.is_dataclass, vars(value).values())):
            _print_records(key, vars(value), list(vars(value).values()))
        elif key == "lane_loaded" and value:
            print_table(["lane from x", "to x"], value)
    for label, keys in getattr(result, "TABLES", {}).items():
        columns: dict[str, Any] = {}
        for key in keys:
            columns |= values[key] if isinstance(values[key], dict) else {key: values[key]}
        count = min(map(len, columns.values()))
        if 0 < count <= SHORT_TABLE or (count and every_row):
            print_table(
                [label, *columns], zip(range(count), *(column.tolist() for column in columns.values()), strict=True)
            )
