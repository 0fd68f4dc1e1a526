"""A table of points: a surveyed axis, or a law."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..model.coordinates import coordinates_among, in_plane, is_pen, is_upright
from ..model.fields import MAX_POINTS
from ..model.table import law_dimensions
from ..model.units import LENGTH, length_of, parse_unit, size_in
from .cells import HEADER_SEARCH, Block, Grid, RemarkMisfit, Score, cells_of, check_no_totals, is_blank, names_in
from .grid import grid_in
from .headings import stem_and_unit
from .numbers import decimal_mark, is_number, parsed

log = logging.getLogger("fastarch")

Floats = NDArray[np.float64]
_EASTINGS, _NORTHINGS = ("easting", "eastings", "east", "e"), ("northing", "northings", "north", "n")
_DISTANCES = ("distance", "dist", "chainage", "station", "offset")
_HEIGHTS = ("h", "height", "level", "elevation", "elev", "rl", "reduced_level", "altitude")
_UNCLEAR = "it is not clear which two columns hold the points; head them x and y, and no others so"


class Points(NamedTuple):
    values: Floats  # a row each
    units: Sequence[str]  # of the two columns, as the file writes them; empty where it does not


class _Table(NamedTuple):
    grid: Grid
    block: Block
    names: list[str]
    units: list[str]

    def numbers(self, chosen: Sequence[int]) -> Floats:
        """NaN where a cell is none."""
        mark = decimal_mark(self.grid._replace(blocks=lambda: iter([self.block])), chosen)
        return np.array([parsed(self.block.columns[k], mark)[0] for k in chosen]).T

    def checked(self, chosen: Sequence[int]) -> Floats:
        values = self.numbers(chosen)
        for row, column in np.argwhere(~np.isfinite(values)):
            line, cell = self.block.lines[row], self.block.columns[chosen[column]][row]
            raise InputError(f"line {line}: {cell or ''!r} is not a number; give every number of each point")
        return values

    @property
    def numeric(self) -> list[int]:
        return [k for k, column in enumerate(self.block.columns) if any(map(is_number, column))]


def _named(names: Sequence[Any], key: str) -> list[int]:
    """The columns whose names are those of coordinates, in the order across, across, up. None unless two are."""
    stems = [stem_and_unit(name)[0] for name in names]

    def headed(*wanted: str) -> list[int]:
        return [k for stem in wanted for k, own in enumerate(stems) if own == stem]

    plain = headed("x", "y", "z", "value", key)
    if key != "points":
        return plain if len(plain) >= 2 and "x" in stems else []
    heights = headed("z") or headed(*_HEIGHTS)
    if len(plain) < 2 and headed(*_EASTINGS) and headed(*_NORTHINGS):
        return [headed(*_EASTINGS)[0], headed(*_NORTHINGS)[0], *heights] if heights else []
    if len(plain) >= 2:
        return plain + heights * (plain == headed("x", "y"))
    across = headed("x", "y") or headed(*_DISTANCES)
    return across + heights if len(across) == len(heights) == 1 else []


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
    units = [stem_and_unit(name)[1] for name in names]
    for row in map(names_in, above):
        units = [
            stem_and_unit(cell)[1] or (cell if parse_unit(cell) else unit)
            for cell, unit in zip(row, units, strict=True)
        ]
    return units


def _table_in(path: Path, score: Score) -> _Table:
    with grid_in(path, score) as grid:
        block = _whole(grid)
    rows = list(zip(*block.columns, strict=True))
    headed = any(grid.names)  # under a header only a row of units is passed over; without one, a title too
    first = next((k for k, row in enumerate(rows) if sum(map(is_number, row)) >= 2 - headed), 0)
    if headed and not (first == 1 and any(parse_unit(cell.strip("()[]")) for cell in names_in(rows[0]))):
        first = 0
    if not rows:
        raise InputError("it has a header but no rows; add one for each point")
    check_no_totals(block)
    body = Block([column[first:] for column in block.columns], block.lines[first:])
    names = names_in(rows[first - 1]) if first and not headed else grid.names
    return _Table(grid, body, names, _units_above(grid.names, rows[:first][-2:]))


def _unnamed_coordinates(table: _Table, key: str, path: Path) -> list[int]:
    """By their numbers; but a column that is headed x is a coordinate, even if it counts 0, 1, 2."""
    chosen = table.numeric
    if len(chosen) < 2 or (len(chosen) > 2 and key != "points"):
        raise InputError(_UNCLEAR)
    if len(chosen) > 2 and np.isnan(table.numbers(chosen)[:, 0]).any() and not any(table.grid.names):
        chosen = chosen[1:]  # point names such as 7a
    stems = [stem_and_unit(table.names[k])[0] for k in chosen]
    if len(chosen) > 2 and "x" in stems[:-1]:
        chosen = chosen[stems.index("x") :]
        return [k for k, column in zip(chosen, table.checked(chosen).T, strict=True) if not is_pen(column)]
    return [chosen[k] for k in coordinates_among(table.checked(chosen), path)]


def _under_remark(path: Path, key: str, misfit: RemarkMisfit) -> tuple[_Table, list[int]]:
    """A comment that names the coordinates, and has more or fewer words than the rows have numbers."""
    table, named = _table_in(path, lambda row: 0.0), _named(misfit.names, key)
    chosen = _unnamed_coordinates(table, key, path)
    if len(chosen) != len(named):
        raise misfit
    chosen = [chosen[sorted(named).index(k)] for k in named]
    words = re.findall(r"\w+", " ".join(misfit.names[max(named) + 1 :]))
    remarked = next((word for word in words if word.lower() != "in" and length_of(word)), "")
    for k, own in zip(chosen, named, strict=True):
        table.names[k], table.units[k] = misfit.names[own], stem_and_unit(misfit.names[own])[1] or remarked
    return table, chosen


def _without_spare(table: _Table, chosen: list[int], path: Path) -> list[int]:
    """Beside an x and a y that are an arch, z may be a pen, and h the depth of the ring."""
    stems = [stem_and_unit(table.names[k])[0] for k in chosen]
    if len(chosen) < 3 or len(set(stems)) < len(stems) or stems[0] in _EASTINGS or stems[2] not in ("z", *_HEIGHTS):
        return chosen
    values, _ = _in_one_unit(table.numbers(chosen), [table.units[k] for k in chosen])
    if stems[2] == "z":
        spare = is_pen(values[:, 2])
    else:
        known = values[np.isfinite(values).all(axis=1)]
        spare = not any(len(known) > 2 and is_upright(known[:, :2], column) for column in known[:, 2:].T)
    for k in chosen[2:] if spare else ():
        log.warning("%s: the arch is taken in x and y, and the column %r is left out.", path, table.names[k])
    return chosen[:2] if spare else chosen


def _in_one_unit(values: Floats, units: Sequence[str]) -> tuple[Floats, str]:
    """Where only some coordinates have a unit, the first is that of the rest."""
    first = next((unit for unit in units if length_of(unit)), max(units))
    size = length_of(first) or 1.0
    return values * [(length_of(unit) or size) / size for unit in units], first


def read_points(path: Path, key: str) -> Points:
    """The columns that are headed as coordinates; or else the only ones that can be, whatever their names."""

    def score(row: Sequence[Any]) -> float:
        names = [cell for cell in row if not is_blank(cell)]
        stems = [stem_and_unit(cell) for cell in names]
        plain = len({stem for stem, _ in stems} & {"x", "y", "z", "value", key})
        named = max(plain, len({stems[k][0] for k in _named(names, key)}))
        with_units = sum(bool(stem and parse_unit(unit)) for stem, unit in stems)
        return float(named) if named >= 2 else 0.5 * (with_units >= 2)

    try:
        table = _table_in(path, score)
        chosen = _named(table.names, key) or _unnamed_coordinates(table, key, path)
    except RemarkMisfit as misfit:
        table, chosen = _under_remark(path, key, misfit)
    if key == "points":
        chosen = _without_spare(table, chosen, path)
    stems = [stem for k in chosen if (stem := stem_and_unit(table.names[k])[0])]
    if len(set(stems)) < len(stems) or not 2 <= len(chosen) <= 2 + (key == "points"):
        raise InputError(_UNCLEAR)
    if len(chosen) == 2 and key == "points" and {*stems} & {*_EASTINGS[:3]} and {*stems} & {*_NORTHINGS[:3]}:
        raise InputError("it has the plan of the arch alone; add its heights, in a column headed H or Level")
    values, units = table.checked(chosen), [table.units[k] for k in chosen]
    if len(chosen) == 2:
        return Points(values, units)
    names = [table.names[k] or f"column {k + 1}" for k in chosen]
    if len(set(filter(None, units))) > 1 and (flat := np.flatnonzero(np.ptp(values, axis=0) == 0.0)).size == 1:
        return Points(np.delete(values, flat[0], axis=1), [*units[: flat[0]], *units[flat[0] + 1 :]])
    values, unit = _in_one_unit(values, units)
    return Points(in_plane(values, names, path, unit), (unit, unit))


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


def in_stated_unit(points: Points, unit: str, path: Path) -> list[list[float]]:
    """`points_unit` comes before the file's own."""
    for own in dict.fromkeys(points.units):
        if length_of(own) and length_of(unit) and length_of(own) != length_of(unit):
            log.warning(
                "%s: it gives the unit %r, but its points are taken in %s, as points_unit says.", path, own, unit
            )
    return list(points.values.tolist())
