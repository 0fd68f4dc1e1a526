"""The table in an xlsx workbook."""

import itertools
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from ..errors import InputError
from .cells import HEADER_SEARCH, Block, Grid, NumberedRow, Score, block_of, is_blank, names_in, trimmed

_BLOCK_ROWS, _NEAR = 2**14, 64


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, KeyError, ValueError, OSError, SyntaxError):
        raise InputError("it is not a workbook that can be read; save it as .xlsx or CSV") from None


def _visible_sheets(file: BinaryIO, values: bool) -> dict[str, Any]:
    import openpyxl

    book = openpyxl.load_workbook(file, read_only=True, data_only=values)
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in visible:
        sheet.reset_dimensions()  # some programs record a wrong size
    return {sheet.title: sheet for sheet in visible}


def _filled(row: tuple[Any, ...]) -> tuple[Any, ...]:
    """A cell that is only formatted pads its row, by up to 16,384 cells."""
    near, far = row[:_NEAR], row[_NEAR:]
    return tuple(trimmed(near if far.count(None) == len(far) else row))


def _rows(sheet: Any) -> Iterator[NumberedRow]:
    for line, row in enumerate(map(_filled, map(tuple, sheet.values)), 1):
        remark = len(row) == 1 and str(row[0]).lstrip().startswith("#") and " " in str(row[0]).strip()
        if row and not remark:
            yield line, row


def _header_of(sheet: Any, score: Score) -> tuple[float, NumberedRow] | None:
    head = [(score(row), (line, row)) for line, row in itertools.islice(_rows(sheet), HEADER_SEARCH)]
    return max(head, key=lambda entry: entry[0], default=None)


def _check_formulas(values: Any, formulas: Any) -> None:
    for line, (row, written) in enumerate(zip(values.values, formulas.values, strict=False), 1):
        if tuple(row).count(None) != tuple(written).count(None) and any(
            value is None and not is_blank(formula) and '""' not in str(formula)
            for value, formula in zip(row, written, strict=False)
        ):
            raise InputError(f"row {line} has a formula with no saved value; open and save it in a spreadsheet")


def read_workbook(file: BinaryIO, score: Score, limit: int) -> Grid:
    with _readable():
        if sum(entry.file_size for entry in zipfile.ZipFile(file).infolist()) > limit:
            raise InputError(f"it unpacks to more than {limit // 2**20} MB, the most that is read of a table; split it")
        sheets = _visible_sheets(file, values=True)
        headers = {title: found for title, sheet in sheets.items() if (found := _header_of(sheet, score))}
        best = [title for title, found in headers.items() if found[0] == max(merit for merit, _ in headers.values())]
        if not best:
            raise InputError("it is empty; give a header and at least one row")
        merit, (header_line, header) = headers[best[0]]
        if len(best) > 1 and merit:
            raise InputError(f"the sheets {best[0]!r} and {best[1]!r} could each be the table; keep only one")
        _check_formulas(sheets[best[0]], _visible_sheets(file, values=False)[best[0]])
        # Rows are kept as their filled cells, so that one far cell costs no more than a near one.
        names, body = names_in(header) if merit else [], []
        for line, row in _rows(sheets[best[0]]):
            if not merit or (line > header_line and row != header):
                body.append((line, {k: cell for k, cell in enumerate(row) if not is_blank(cell)}))
    kept = sorted({k for _, cells in body for k in cells}.union(k for k, name in enumerate(names) if name))

    def blocks() -> Iterator[Block]:
        for start in range(0, len(body), _BLOCK_ROWS):
            rows = [(line, list(map(cells.get, kept))) for line, cells in body[start : start + _BLOCK_ROWS]]
            yield block_of(rows, range(len(kept)))

    return Grid([names[k] if k < len(names) else "" for k in kept], blocks)
