"""A table of points: a surveyed axis, or a law."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..model.coordinates import plane_columns
from ..model.fields import MAX_POINTS, plain_name
from ..model.table import law_dimensions
from ..model.units import LENGTH, parse_unit, size_in
from .cells import HEADER_SEARCH, Block, Grid, cells_of, is_blank, names_in
from .grid import grid_in
from .numbers import decimal_mark, is_number, parsed

log = logging.getLogger("fastarch")

_WITH_UNIT = re.compile(
    r"(.*?)\s*[(\[](?:in\s+)?(.*)[)\]]|(.*?)(?:\s+in\s+|[\s_/]+)((?:[cm]?m|ft)[234²]?)", re.IGNORECASE
)


class Points(NamedTuple):
    values: NDArray[np.float64]  # a row each
    units: Sequence[str]  # of the two columns, as the file writes them; empty where it does not


def _stem_and_unit(name: Any) -> tuple[str, str]:
    """`X (m)` reads as `x` in `m`."""
    found = _WITH_UNIT.fullmatch(str(name).strip())
    return (plain_name(found[1] or found[3] or ""), found[2] or found[4] or "") if found else (plain_name(name), "")


def _whole(grid: Grid) -> Block:
    columns: list[list[Any]] = [[] for _ in grid.names]
    lines: list[int] = []
    for block in grid.blocks():
        if len(lines) + len(block.lines) > MAX_POINTS + HEADER_SEARCH:
            raise InputError(f"it has more than {MAX_POINTS:,} points; keep every few of them")
        lines += block.lines
        for column, more in zip(columns, block.columns, strict=True):
            column += cells_of(more)
    return Block(columns, lines)


def _units_above(names: list[str], above: Sequence[Sequence[Any]]) -> list[str]:
    """Those in the header, or in a row of their own under it."""
    units = [_stem_and_unit(name)[1] for name in names]
    for row in map(names_in, above):
        units = [
            _stem_and_unit(cell)[1] or (cell if parse_unit(cell) else unit)
            for cell, unit in zip(row, units, strict=True)
        ]
    return units


def _candidates(names: list[str], block: Block, key: str) -> list[int]:
    stems = [_stem_and_unit(name)[0] for name in names]
    named = [k for stem in ("x", "y", "z", "value", key) for k, own in enumerate(stems) if own == stem]
    if len(named) >= 2 and ("x" in stems or key == "points"):
        return named
    return [k for k, column in enumerate(block.columns) if any(map(is_number, column))]


def read_points(path: Path, key: str) -> Points:
    """The columns `x` and `y` (or `z`, `value` or the key's own name); or the only two, whatever their names."""

    def score(row: Sequence[Any]) -> float:
        stems = [_stem_and_unit(cell) for cell in row if not is_blank(cell)]
        named = len({stem for stem, _ in stems} & {"x", "y", "z", "value", key})
        with_units = sum(bool(stem and parse_unit(unit)) for stem, unit in stems)
        return float(named) if named >= 2 else 0.5 * (with_units >= 2)

    with grid_in(path, score) as grid:
        block = _whole(grid)
    rows = list(zip(*block.columns, strict=True))
    headed = any(grid.names)  # under a header only a row of units is passed over; without one, a title too
    first = next((k for k, row in enumerate(rows) if sum(map(is_number, row)) >= 2 - headed), 0)
    if headed and not (first == 1 and any(parse_unit(cell.strip("()[]")) for cell in names_in(rows[0]))):
        first = 0
    units, block = (
        _units_above(grid.names, rows[:first][-2:]),
        Block([column[first:] for column in block.columns], block.lines[first:]),
    )
    chosen = _candidates(grid.names, block, key)
    unclear = InputError("it is not clear which two columns hold the points; head them x and y, and no others so")
    if len(chosen) < 2 or (len(chosen) > 2 and key != "points"):
        raise unclear
    mark = decimal_mark(grid._replace(blocks=lambda: iter([block])), chosen)
    values = np.array([parsed(block.columns[k], mark)[0] for k in chosen]).T
    if len(chosen) > 2 and not headed and np.isnan(values[:, 0]).any():  # point names such as 7a
        chosen, values = chosen[1:], values[:, 1:]
    for row, column in np.argwhere(np.isnan(values)):
        cell = block.columns[chosen[column]][row]
        raise InputError(f"line {block.lines[row]}: {cell or ''!r} is not a number; give every number of each point")
    if not len(values):
        raise InputError("it has a header but no rows; add one for each point")
    if not (plane := plane_columns(values)):
        raise unclear
    return Points(values[:, plane], [units[chosen[k]] for k in plane])


def in_model_units(points: Points, key: str, units: str) -> list[list[float]]:
    """Where only one coordinate of an axis has a unit, it is that of both."""
    values, stated = points.values.copy(), points.units
    if key == "points" and sum(map(bool, stated)) == 1:
        stated = [max(stated)] * 2
    for column, (text, wanted) in enumerate(zip(stated, (LENGTH, law_dimensions().get(key, LENGTH)), strict=True)):
        dimension, size = parse_unit(text) or (None, 1.0)
        if dimension == wanted:
            values[:, column] /= size_in(units, wanted) / size
        elif not wanted.other and text.strip(" -"):
            log.warning(
                "%s: the unit %r is not one that is known for it; its numbers are taken in %s.", key, text, units
            )
    return list(values.tolist())
