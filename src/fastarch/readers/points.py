"""A table of points: a surveyed axis, or a law."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, naming
from ..model.fields import plain_name
from .grid import Grid, read_grid
from .numbers import cells_of, number_in, parse_columns


def _is_number(cell: Any) -> bool:
    return any(math.isfinite(number_in(cell, mark)) for mark in ".,")


def _stem(name: Any) -> str:
    """`X (m)` reads as `x`."""
    return plain_name(str(name).replace("[", "(").partition("(")[0]).removesuffix("_m").removesuffix("_mm")


def _from_first_numbers(grid: Grid) -> Grid:
    """Drop the title and the unknown header of a table whose columns are not named x and y."""
    rows = zip(*map(cells_of, grid.columns), strict=True)
    first = next((k for k, row in enumerate(rows) if any(map(_is_number, row))), 0)
    return grid._replace(columns=[column[first:] for column in grid.columns], lines=grid.lines[first:])


def read_points(path: Path, key: str) -> list[list[float]]:
    """The columns `x` and `y` (or `z`, `value` or the key's own name); or the only two, whatever their names."""
    ordinates = (key, "y", "z", "value")

    def score(row: Sequence[Any]) -> float:
        stems = set(map(_stem, row))
        return float("x" in stems and bool(stems.intersection(ordinates)))

    with naming(path):
        grid = read_grid(path, score)
        stems = list(map(_stem, grid.names))
        if score(grid.names):
            chosen = [stems.index("x"), *(k for k, stem in enumerate(stems) if stem in ordinates)]
        else:
            grid = _from_first_numbers(grid)
            chosen = [k for k, column in enumerate(grid.columns) if any(map(_is_number, cells_of(column)))]
        if len(chosen) != 2:
            raise InputError("it is not clear which two columns hold the points; head them x and y, and no others so")
        values = np.array([values for values, _ in parse_columns(grid, chosen)]).T
        for row, column in np.argwhere(np.isnan(values)):
            cell = cells_of(grid.columns[chosen[column]])[row]
            raise InputError(f"line {grid.lines[row]}: {cell or ''!r} is not a number; give both numbers of each point")
    return list(values.tolist())
