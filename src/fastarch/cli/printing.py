"""Results on the terminal."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..showing.grids import Grid, as_text
from ..showing.results import arrays_of, records_of, scalars_of
from ..solving.strict_json import plain

SHORT_TABLE = 21  # rows


def print_json(value: Any) -> None:
    print(json.dumps(plain(value), allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    print(f"\n{as_text(Grid(header, list(rows)))}")


def print_result(
    name: str, result: Any, units: str, own: Mapping[str, str] | None = None, every_row: bool = False
) -> None:
    print(f"\n{name}\n{as_text(scalars_of(result, units, own))}")
    for grid in (
        *records_of(result, units, own),
        *(grid for grid in arrays_of(result, units) if every_row or len(grid.rows) <= SHORT_TABLE),
    ):
        print_table(*grid)
