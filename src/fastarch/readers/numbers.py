"""Numbers as people type them. A table has one decimal mark, which is read from its cells and never guessed."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .cells import Grid, cells_of, is_blank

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


def _is_text(column: Any) -> bool:
    return str(getattr(column, "type", "")) in ("string", "large_string")


def _all_plain(column: Any, mark: str) -> Parsed | None:
    """The usual column, of plain numbers and empty cells, which needs no pattern."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if mark == ",":
        if pc.any(pc.match_substring(column, ".")).as_py():
            return None
        column = pc.replace_substring(column, ",", ".")
    try:
        numbers = pc.if_else(pc.equal(column, ""), None, column).cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    return numbers.to_numpy(zero_copy_only=False), np.array(numbers.is_null())


def _telling_cells(column: Any) -> Iterable[tuple[int, Any]]:
    """The cells that may tell the decimal mark. Of an Arrow column's plain numbers, one of each form is enough."""
    if not _is_text(column):
        return () if _typed(column) else enumerate(cells_of(column))
    import pyarrow.compute as pc

    head = column[:64].to_pylist()
    for mark in ".," if len(column) > len(head) else "":
        if mark in map(_mark_in, filter(None, head)) and _all_plain(column, mark):
            return enumerate(head)
    unexplained, rows = ~_matches(column, r"[+-]?\d*"), []
    for mark in (r"\.", ","):
        plain, doubtful = _matches(column, _plain(mark)), _matches(column, rf"[+-]?[1-9]\d{{0,2}}{mark}\d{{3}}")
        marked = plain & pc.match_substring_regex(column, mark).fill_null(False).to_numpy(zero_copy_only=False)
        rows += [*np.flatnonzero(doubtful)[:1], *np.flatnonzero(marked & ~doubtful)[:1]]
        unexplained &= ~plain
    rows = sorted([*rows, *np.flatnonzero(unexplained)])
    return zip(rows, column.take(np.array(rows, np.int64)).to_pylist(), strict=True)


def decimal_mark(grid: Grid, chosen: Sequence[int]) -> str:
    seen: dict[str, str] = {}
    for block in grid.blocks():
        for row, cell in itertools.chain.from_iterable(_telling_cells(block.columns[k]) for k in chosen):
            if isinstance(cell, str) and (mark := _mark_in(text := _tidy(cell))):
                form = mark if mark != "?" else "?," if "," in text else "?."
                seen.setdefault(form, f"{cell.strip()!r} on line {block.lines[row]}")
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
        try:
            return float(cell) if hasattr(cell, "__float__") and not isinstance(cell, bool) else math.nan
        except OverflowError:
            return math.inf
    whole, point, rest = _tidy(cell).partition(mark)
    if _GROUPED[_OTHER[mark]].fullmatch(whole):
        whole = whole.replace(_OTHER[mark], "")
    text = whole + ("." if point else "") + rest
    readable = _NUMBER.fullmatch(text) and not set(whole + rest) & {".", ","}
    return float(text) if readable else math.nan


def is_number(cell: Any) -> bool:
    return any(math.isfinite(number_in(cell, mark)) for mark in ".,")


def _plain(mark: str) -> str:
    return rf"-?(\d+({mark}\d*)?|{mark}\d+)([eE][+-]?\d+)?"


def _matches(column: Any, pattern: str) -> NDArray[np.bool_]:
    import pyarrow.compute as pc

    return np.array(pc.match_substring_regex(column, f"^(?:{pattern})$").fill_null(False))


def _typed(column: Any) -> Parsed | None:
    """An Arrow column that already holds numbers. NaN is how pandas leaves a cell empty."""
    if not hasattr(column, "to_pylist"):
        return None
    import pyarrow as pa

    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type) or pa.types.is_null(column.type):
        values = column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        return values, np.isnan(values)
    return None


def _parsed_text(column: Any, mark: str) -> Parsed:
    """pyarrow converts the plain numbers, and leaves the rest to be read one by one."""
    import pyarrow as pa
    import pyarrow.compute as pc

    plain, blank = _matches(column, _plain(re.escape(mark))), _matches(column.fill_null(""), "")
    values, others = np.full(len(column), np.nan), ~plain & ~blank
    values[plain] = pc.replace_substring(column.filter(plain), ",", ".").cast(pa.float64()).to_numpy()
    values[others], blank[others] = parsed(column.filter(others).to_pylist(), mark)
    return values, blank


def parsed(column: Any, mark: str) -> Parsed:
    if _is_text(column):
        return _all_plain(column, mark) or _parsed_text(column, mark)
    if typed := _typed(column):
        return typed
    cells = cells_of(column)
    return np.array([number_in(cell, mark) for cell in cells], float), np.array(list(map(is_blank, cells)), bool)
