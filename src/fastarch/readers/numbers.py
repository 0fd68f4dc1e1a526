"""Numbers as people type them. A table has one decimal mark, which is read from its cells and never guessed."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .grid import Grid, is_blank

Parsed = tuple[NDArray[np.float64], NDArray[np.bool_]]  # the values, NaN if unreadable; and which cells are empty

_PLAIN = str.maketrans({"−": "-", "–": "-", "\u200b": "", "\ufeff": ""})
_SPACED = re.compile(r"[+-]?\d{1,3}([\s'’]\d{3})+([.,]\d*)?")
_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}


def _tidy(cell: str) -> str:
    if not cell.isascii() and any(unicodedata.category(character) == "No" for character in cell):
        return cell  # 10² is not 102
    text = unicodedata.normalize("NFKC", cell).translate(_PLAIN).strip().removeprefix("'")
    return re.sub(r"[\s'’]", "", text) if _SPACED.fullmatch(text) else text


def _mark_in(text: str) -> str | None:
    """The decimal mark that a cell proves, "?" if its one mark could group thousands, or None if it has none."""
    last = max(".,", key=text.rfind)
    if last not in text or not _NUMBER.fullmatch(text):
        return None
    if _GROUPED[last].fullmatch(text):
        return "?" if text.count(last) == 1 else _OTHER[last]
    return last if text.count(last) == 1 else None


def _decimal_mark(grid: Grid, columns: Sequence[Sequence[Any]]) -> str:
    seen: dict[str, str] = {}
    for column in columns:
        for line, cell in zip(grid.lines, column, strict=True):
            if isinstance(cell, str) and (mark := _mark_in(text := _tidy(cell))):
                seen.setdefault(
                    mark if mark != "?" else "?," if "," in text else "?.", f"{cell.strip()!r} on line {line}"
                )
    if "." in seen and "," in seen:
        raise InputError(f"{seen['.']} has a decimal point and {seen[',']} a decimal comma; use one throughout")
    if "." in seen or "," in seen:
        return "." if "." in seen else ","
    doubtful = seen.get("?,") or (seen.get("?.") if grid.delimiter == ";" and len(grid.names) > 1 else None)
    if doubtful:
        raise InputError(
            f"{doubtful} could be decimals or thousands; drop the thousands mark, or add a zero to the decimals"
        )
    return "."


def number_in(cell: Any, mark: str) -> float:
    if not isinstance(cell, str):
        return float(cell) if hasattr(cell, "__float__") and not isinstance(cell, bool) else math.nan
    whole, point, rest = _tidy(cell).partition(mark)
    if _GROUPED[_OTHER[mark]].fullmatch(whole):
        whole = whole.replace(_OTHER[mark], "")
    text = whole + ("." if point else "") + rest
    readable = _NUMBER.fullmatch(text) and _OTHER[mark] not in whole + rest and text.count(".") <= 1
    return float(text) if readable else math.nan


def _typed(column: Any) -> Parsed | None:
    """An Arrow column that already holds numbers. NaN is how pandas leaves a cell empty."""
    import pyarrow as pa

    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type) or pa.types.is_null(column.type):
        values = column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        return values, np.isnan(values)
    return None


def parse_columns(grid: Grid, chosen: Sequence[int]) -> list[Parsed]:
    typed = {k: _typed(grid.columns[k]) if hasattr(grid.columns[k], "to_pylist") else None for k in chosen}
    cells = {k: cells_of(grid.columns[k]) for k in chosen if typed[k] is None}
    mark = _decimal_mark(grid, list(cells.values()))
    return [
        typed[k]
        or (np.array([number_in(cell, mark) for cell in cells[k]]), np.array(list(map(is_blank, cells[k])), bool))
        for k in chosen
    ]


def cells_of(column: Any) -> Sequence[Any]:
    return column.to_pylist() if hasattr(column, "to_pylist") else column
