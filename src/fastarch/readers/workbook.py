"""The table in an xlsx workbook: its sheet, its header of one row or two, and its merged cells."""

import bisect
import itertools
import logging
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from ..errors import InputError
from .cells import HEADER_SEARCH, Block, Grid, Score, block_of, is_blank, names_in
from .numbers import is_number
from .xlsx import Book, Cells, Formula, Merge

log = logging.getLogger("fastarch")

Rows = dict[int, Cells]  # by their number; as filled cells, so that a far cell costs no more than a near one
_BLOCK_ROWS = 2**14
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, SyntaxError, RuntimeError, StopIteration)


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, LookupError, ValueError, TypeError):
        raise InputError("it is damaged, or is not an xlsx workbook; save it again as .xlsx or CSV") from None


def _without_blanks(cells: Cells) -> Cells:
    """None are left of a remark."""
    filled = {k: cell for k, cell in cells.items() if not is_blank(cell)}
    first = str(filled.get(0, "")).strip()
    return {} if len(filled) == 1 and first.startswith("#") and " " in first else filled


def _sheet(book: Book, part: str, most: int | None = None) -> tuple[Rows, list[Merge]]:
    rows, merges = Rows(), []
    for item in book.contents(part):
        if isinstance(item, Merge):
            merges.append(item)
        elif cells := _without_blanks(item[1]):
            rows[item[0]] = cells
        if len(rows) == most:
            break
    return rows, merges


def _listed(cells: Cells) -> list[Any]:
    row = [cells.get(k) for k in range(max(cells, default=-1) + 1)]
    return [cell.value if isinstance(cell, Formula) else cell for cell in row]


def _likeliest_header(rows: Rows, score: Score) -> tuple[float, int]:
    """Its merit and its line."""
    head = itertools.islice(rows.items(), HEADER_SEARCH)
    return max(((score(_listed(cells)), line) for line, cells in head), key=lambda entry: entry[0])


def _chosen_sheet(book: Book, score: Score) -> str:
    sheets = book.open()
    heads = {title: _sheet(book, part, HEADER_SEARCH)[0] for title, part in sheets.items()}
    merits = {title: _likeliest_header(rows, score)[0] for title, rows in heads.items() if rows}
    best = [title for title, merit in merits.items() if merit == max(merits.values())]
    if not best:
        raise InputError("it is empty; give a header and at least one row")
    if len(best) > 1 and merits[best[0]]:
        raise InputError(f"the sheets {best[0]!r} and {best[1]!r} could each be the table; keep only one")
    if len(merits) > 1:
        others = ", ".join(repr(title) for title in merits if title != best[0])
        log.warning("The table is read from the sheet %r, and not from %s.", best[0], others)
    return sheets[best[0]]


def _settle_formulas(rows: Rows, first: int) -> None:
    """A program that cannot calculate saves nothing for a formula, or a zero, unless it is told the value."""
    trusted = 0
    for line, cells in rows.items():
        for k in [k for k, cell in cells.items() if isinstance(cell, Formula)]:
            cells[k] = cells[k].value
            if line >= first and not cells[k]:
                raise InputError(
                    f"row {line} has a formula that was never calculated; open the file in a spreadsheet, "
                    "recalculate it and save it, or write values in the place of formulas"
                )
            trusted += line >= first
    if trusted:
        log.warning("The workbook asks to be recalculated. The values that it saved for %d formulas are used.", trusted)


def _tier(rows: Rows, merges: list[Merge], line: int, columns: list[int]) -> Cells:
    """A row of a header, with each merged cell in all of its columns."""
    cells = dict(rows.get(line, {}))
    for merge in merges:
        if merge.top <= line <= merge.bottom and (name := rows.get(merge.top, {}).get(merge.left)) is not None:
            cells |= {k: name for k in columns if merge.left <= k <= merge.right}
    return cells


def _last_tier(rows: Rows, merges: list[Merge], line: int, score: Score) -> int:
    """The line on which a header ends, if it starts on this one."""
    below = rows.get(line + 1, {})
    if not all(isinstance(cell, str) and not is_number(cell) for cell in below.values()):
        return line
    groups = _tier(rows, merges, line, list(below))
    joined = [f"{groups[k]} {cell}" for k, cell in below.items() if k in groups]
    goes_on = max(score(_listed(below)), score(joined)) >= 1.0
    return max([line + goes_on, *(merge.bottom for merge in merges if merge.top == line)])


def _with_groups(rows: Rows, merges: list[Merge], line: int, columns: list[int], score: Score) -> Cells:
    """The names on a header's last line. Under a group's name, such as `depth` over `crown`, one may take both."""
    tall = [merge for merge in merges if merge.top < line <= merge.bottom and merge.left in rows.get(merge.top, {})]
    names = rows.get(line, {}) | {merge.left: rows[merge.top][merge.left] for merge in tall}
    if not tall and len(rows.get(line - 1, {})) < 2 and not any(merge.bottom == line - 1 for merge in merges):
        return names
    wide = {k for merge in merges if merge.bottom == line - 1 for k in columns if merge.left <= k <= merge.right}
    for k, group in _tier(rows, merges, line - 1, columns).items():
        if k in columns and isinstance(group, str) and group != names.get(k) and (k not in names or wide or tall):
            joined = f"{group} {names[k]}" if k in names else group
            # Under a parameter's name, a word that makes no parameter must not pass for a label.
            is_of_parameter = k in wide and len(wide) < len(columns) and score([group]) >= 1.0
            if is_of_parameter or score(_listed(names | {k: joined})) > score(_listed(names)) + 0.5:
                names[k] = joined
    return names


def _header(rows: Rows, merges: list[Merge], line: int, score: Score) -> tuple[Cells, int]:
    """Its names and its last line."""
    columns = sorted({k for own, cells in rows.items() if own >= line for k in cells})
    merges = [merge for merge in merges if merge.top <= line + 1 and merge.bottom >= line - 1]
    line = _last_tier(rows, merges, line, score)
    names, index = _with_groups(rows, merges, line, columns, score), rows.get(line + 1, {})
    # pandas puts the names of an index on a row of their own, under a header of two rows.
    if line - 1 in rows and 0 < len(index) < len(columns) and list(index) == columns[: len(index)]:
        is_blank_above = all(k not in names and k not in rows[line - 1] for k in index)
        is_text = all(isinstance(cell, str) for cell in index.values())
        if is_text and (is_blank_above or score(_listed(names | index)) > score(_listed(names)) + 0.5):
            return names | index, line + 1
    return names, line


def _spread(rows: Rows, merges: list[Merge], named: set[int]) -> None:
    """A merged cell's value is that of each row, and of each column with a name, that it covers."""
    lines = list(rows)
    for merge in merges:
        if (value := rows.get(merge.top, {}).get(merge.left)) is not None:
            covered = {k: value for k in (merge.left, *named) if merge.left <= k <= merge.right}
            for line in lines[bisect.bisect_left(lines, merge.top) : bisect.bisect_right(lines, merge.bottom)]:
                rows[line] |= covered


def read_workbook(file: BinaryIO, score: Score, limit: int) -> Grid:
    with _readable():
        book = Book(file)
        if sum(entry.file_size for entry in book.archive.infolist()) > limit:
            raise InputError(f"it unpacks to more than {limit // 2**20} MB, the most that is read of a table; split it")
        rows, merges = _sheet(book, _chosen_sheet(book, score))
    merit, line = _likeliest_header(rows, score)
    _settle_formulas(rows, line if merit else 0)
    header, last = _header(rows, merges, line, score) if merit else ({}, 0)
    names, repeated = dict(zip(header, names_in(list(header.values())), strict=True)), rows[line] if merit else None
    rows = {own: cells for own, cells in rows.items() if own > last and cells != repeated}
    named = {k for k, name in names.items() if name}
    _spread(rows, merges, named)
    kept, body = sorted(named.union(*rows.values())), list(rows.items())

    def blocks() -> Iterator[Block]:
        for start in range(0, len(body), _BLOCK_ROWS):
            listed = [(own, list(map(cells.get, kept))) for own, cells in body[start : start + _BLOCK_ROWS]]
            yield block_of(listed, range(len(kept)))

    return Grid([names.get(k, "") for k in kept], blocks)
