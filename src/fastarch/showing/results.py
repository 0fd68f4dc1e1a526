"""A result is a dataclass. Its scalars and its NAMED dictionaries make one table, and each list of records another.

TABLES names the arrays that go together, by what a row of them is.
"""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from .dimensions import titled, unit_of
from .grids import Brief, Grid

_MOST_BRIEF = 12  # rows


def trailing() -> Any:
    """A field of a base class that is None by default, and is shown after the result's own."""
    return dataclasses.field(default=None, metadata={"trailing": True})


def _fields(result: Any) -> dict[str, Any]:
    fields = sorted(dataclasses.fields(result), key=lambda field: "trailing" in field.metadata)
    return {field.name: getattr(result, field.name) for field in fields if field.name != "model"}


def _heading(name: str, unit: str) -> str:
    return titled(name.replace("_", " "), unit)


def scalars_of(result: Any, units: str, own: Mapping[str, str] | None = None) -> Grid:
    """`own` has the units of fields that take theirs from something else, such as a sized value."""
    values = _fields(result)
    values |= {key: value for field in getattr(result, "NAMED", ()) for key, value in values[field].items()}
    rows = [
        (key.replace("_", " "), value, (own or {}).get(key) or unit_of(key, units) * isinstance(value, float))
        for key, value in values.items()
        if isinstance(value, str | int | float)
    ]
    return Grid((), rows)


def _records(label: str, names: Iterable[Any], records: Sequence[Any], units: str, own: Mapping[str, str]) -> Grid:
    rows = [vars(record) for record in records]
    always = [key for key in ("x", "passes") if any(row.get(key) is not None for row in rows)]
    keys = [key for key in rows[0] if key in always or any(row[key] or type(row[key]) is int for row in rows)]
    keys = [key for key in keys if key != "member" or any(row[key] != "arch" for row in rows)]
    header = [_heading(key, own.get(key) or unit_of(key, units) * (key != "span")) for key in keys]
    return Grid(
        [label.replace("_", " "), *header],
        [(name, *(row[key] for key in keys)) for name, row in zip(names, rows, strict=True)],
    )


def records_of(result: Any, units: str, own: Mapping[str, str] | None = None) -> Iterator[Grid]:
    for key, value in _fields(result).items():
        if isinstance(value, tuple) and value and dataclasses.is_dataclass(value[0]):
            yield _records(key, range(1, len(value) + 1), value, units, own or {})
        elif dataclasses.is_dataclass(value) and all(map(dataclasses.is_dataclass, vars(value).values())):
            yield _records(key, vars(value), list(vars(value).values()), units, {})
        elif key == "other_cases" and value:
            yield Grid(
                ("value", "is that of the load case"), [(name.replace("_", " "), case) for name, case in value.items()]
            )
        elif key == "lane_loaded" and value:
            yield Grid([_heading(name, unit_of("x", units)) for name in ("lane from x", "to x")], value)


def arrays_of(result: Any, units: str) -> Iterator[Grid]:
    for label, keys in getattr(result, "TABLES", {}).items():
        columns: dict[str, Any] = {}
        for key in keys:
            columns |= value if isinstance(value := getattr(result, key), dict) else {key: value}
        if count := min(map(len, columns.values()), default=0):
            rows = zip(range(count), *(column.tolist() for column in columns.values()), strict=True)
            yield Grid([label, *(_heading(key, unit_of(key, units)) for key in columns)], list(rows))


class Shown(Brief):
    """A result that shows its numbers, and not its arrays. BY_PARAMETER names dictionaries that it shows too."""

    units = ""  # those of its model, where they are known

    def _brief(self) -> Iterator[tuple[str, Sequence[Grid]]]:
        records = (grid for grid in records_of(self, self.units) if len(grid.rows) <= _MOST_BRIEF)
        named = [
            Grid(("parameter", key), list(getattr(self, key).items())) for key in getattr(self, "BY_PARAMETER", ())
        ]
        yield type(self).__name__, [scalars_of(self, self.units), *records, *(grid for grid in named if grid.rows)]
