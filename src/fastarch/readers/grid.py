"""The cells of a CSV, TSV, xlsx or Parquet file, under the row that names its columns."""

import csv
import io
import itertools
import re
import zipfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from .text import decode, read_bytes

_MAX_BYTES = 2**30
_HEADER_SEARCH = 50  # rows
_DELIMITERS = ";\t,|"  # the comma is late, so that one column of decimal commas stays one column

Score = Callable[[Sequence[Any]], float]  # how much a row looks like the header; 0 if not at all
NumberedRows = list[tuple[int, Sequence[Any]]]


class Grid(NamedTuple):
    names: list[str]
    columns: list[Any]  # sequences of cells, or Arrow arrays
    lines: Sequence[int]  # where each row is in the file, for messages
    delimiter: str = ""


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _filled(rows: Iterable[tuple[int, Sequence[Any]]]) -> Iterable[tuple[int, Sequence[Any]]]:
    for line, row in rows:
        remark = row and str(row[0]).lstrip().startswith("#") and " " in str(row[0]).strip() and len(row) == 1
        if not remark and not all(map(is_blank, row)):
            yield line, row


def _header_at(rows: NumberedRows, score: Score) -> tuple[float, int]:
    scores = [score(row) for _, row in rows[:_HEADER_SEARCH]] or [0.0]
    return max(scores), scores.index(max(scores))


def _under_header(rows: NumberedRows, score: Score, delimiter: str = "") -> Grid:
    """Without a header the names are empty, and the rows start at the top."""
    if not rows:
        raise InputError("it is empty; give a header and at least one row")
    best, at = _header_at(rows, score)
    names = ["" if is_blank(cell) else str(cell).strip() for cell in rows[at][1]] if best else []
    body = [(line, row) for line, row in rows[at + 1 :] if row != rows[at][1]] if best else rows
    for line, row in body if best else ():
        if len(row) > len(names) and not all(map(is_blank, row[len(names) :])):
            raise InputError(
                f"line {line} has {len(row)} cells under a header of {len(names)}; "
                "if numbers have decimal commas, separate the cells with semicolons"
            )
    columns: list[Any] = list(itertools.zip_longest(*(row for _, row in body)))
    names += [""] * (len(columns) - len(names))
    columns += [(None,) * len(body)] * (len(names) - len(columns))
    kept = [k for k, name in enumerate(names) if name or not all(map(is_blank, columns[k]))]
    return Grid([names[k] for k in kept], [columns[k] for k in kept], [line for line, _ in body], delimiter)


def _read_text(content: bytes, score: Score) -> Grid:
    text = decode(content)
    declared = re.match(r'"?sep=(.)"?\s*?\n', text, re.IGNORECASE)
    text = "\n" + text[declared.end() :] if declared else text

    def rows(delimiter: str, limit: int | None = None) -> NumberedRows:
        source = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " ")) if delimiter == " " else text
        reader = csv.reader(io.StringIO(source), delimiter=delimiter, skipinitialspace=True)
        try:
            return list(itertools.islice(_filled((reader.line_num, row) for row in reader), limit))
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: {error}; look for a quote that is not closed") from None

    def merit(delimiter: str) -> tuple[float, int]:
        head = rows(delimiter, _HEADER_SEARCH)
        best, at = _header_at(head, score)
        return best, len(head[at][1]) if best else len(head[-1][1]) > 1 if head else 0

    delimiter = declared[1] if declared else max(_DELIMITERS, key=merit)
    if not declared and merit(delimiter) == (0, 0):
        delimiter = " "
    found = rows(delimiter)
    for line, row in found if text.count('"') % 2 else ():
        if any("\n" in cell for cell in row):
            raise InputError(f"line {line}: a quote is opened and never closed; close it")
    return _under_header(found, score, delimiter)


def _read_workbook(content: bytes, score: Score) -> Grid:
    import openpyxl

    def sheets(data_only: bool) -> dict[str, list[Any]]:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in visible:
            sheet.reset_dimensions()  # some programs record a wrong size
        return {sheet.title: list(sheet.values) for sheet in visible}

    try:
        values, formulas = sheets(True), sheets(False)
    except (zipfile.BadZipFile, KeyError, ValueError, OSError, SyntaxError):
        raise InputError("it is not a workbook that can be read; save it as .xlsx or CSV") from None
    filled = {title: list(_filled(enumerate(rows, 1))) for title, rows in values.items()}
    merits = {title: _header_at(rows, score)[0] for title, rows in filled.items() if rows}
    best = [title for title, merit in merits.items() if merit == max(merits.values())]
    if len(best) > 1 and merits[best[0]]:
        raise InputError(f"the sheets {best[0]!r} and {best[1]!r} could each be the table; keep only one")
    for line, pair in enumerate(zip(values[best[0]], formulas[best[0]], strict=False) if best else (), 1):
        if any(
            value is None and not is_blank(formula) and '""' not in str(formula)
            for value, formula in zip(*pair, strict=False)
        ):
            raise InputError(f"row {line} has a formula with no saved value; open and save it in a spreadsheet")
    return _under_header(filled[best[0]] if best else [], score)


def arrow_grid(table: Any) -> Grid:
    names = [name for name in table.column_names if not name.startswith("__index_level_")]
    columns = [table.column(k).combine_chunks() for k, name in enumerate(table.column_names) if name in names]
    return Grid([name.strip() for name in names], columns, range(1, table.num_rows + 1))


def read_grid(path: Path, score: Score) -> Grid:
    """The format is told from the content, whatever the file's name."""
    content = read_bytes(path, _MAX_BYTES)
    if content.startswith(b"PAR1"):
        import pyarrow as pa
        import pyarrow.parquet as pq

        try:
            return arrow_grid(pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False))
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"it is a damaged Parquet file ({error}); write it again") from None
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old .xls workbook, or one with a password; save it as .xlsx or CSV")
    return _read_workbook(content, score) if content.startswith(b"PK\x03\x04") else _read_text(content, score)
