"""Write tables, one after another, to a file that a spreadsheet opens. Text is never taken for a formula."""

import errno
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

MOST_ROWS = 2**20 - 1  # of a sheet, under its header
_FORMULA = r"^([\s]*[=+\-@]|[\t\r])"
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_csv(file: BinaryIO, schema: Any, tables: Iterable[Any]) -> None:
    """A CSV cell has no type, so text that starts as a formula does gets an apostrophe in front."""
    from pyarrow import csv

    def guarded(column: Any) -> Any:
        return pc.replace_substring_regex(column, _FORMULA, r"'\1") if column.type == pa.string() else column

    names = guarded(pa.array(schema.names)).to_pylist()
    file.write(b"\xef\xbb\xbf")  # without this mark, Excel does not read UTF-8
    with csv.CSVWriter(file, pa.schema(zip(names, schema.types, strict=True))) as writer:
        for table in tables:
            writer.write(pa.table([*map(guarded, table.columns)], names))


@contextmanager
def _closed_on_failure(*sheets: Any) -> Iterator[None]:
    """Each is a temporary file. One that is left open on a full disk prints a traceback when it is collected."""
    try:
        yield
    except Exception as error:
        for sheet in sheets:
            with suppress(Exception):
                sheet.close()
        if type(error).__name__ == "SerialisationError":  # of lxml, which openpyxl uses where it is installed
            raise OSError(errno.EIO, str(error)) from None
        raise


def write_workbook(file: BinaryIO, schema: Any, tables: Iterable[Any], about: Iterable[Sequence[Any]]) -> None:
    """The rows, and a second sheet that says what they are."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.writer.excel import ExcelWriter

    book = Workbook(write_only=True)
    rows, notes = book.create_sheet("results"), book.create_sheet("about")
    rows.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if type(value) is float:
            return value if math.isfinite(value) else None if value != value else str(value)
        if not isinstance(value, str) and not (isinstance(value, int) and abs(value) >= 1e15):
            return value
        text = WriteOnlyCell(rows, _NOT_IN_XML.sub(" ", str(value)))
        text.data_type = "s"
        return text

    with _closed_on_failure(rows, notes):
        rows.append([*map(cell, schema.names)])
        for batch in (batch for table in tables for batch in table.to_batches(10_000)):
            for row in zip(*(column.to_pylist() for column in batch.columns), strict=True):
                rows.append([*map(cell, row)])
        for line in about:
            notes.append([*map(cell, line)])
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            ExcelWriter(book, archive).save()
