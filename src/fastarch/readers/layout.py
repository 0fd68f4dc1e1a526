"""How a text table is laid out: what parts its cells, and which line is its header."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..errors import InputError
from .cells import HEADER_SEARCH, NumberedRow, Score, is_blank, names_in, trimmed
from .numbers import is_number

DELIMITERS = ";\t,| "  # the comma is late, so that one column of decimal commas stays one column
_COMMENT = re.compile(r"\s*(#+|%+|//)")
_ERROR_VALUE = re.compile(r"\s*#(N/A|[A-Z/0]+[!?])\s*$")  # what a spreadsheet writes for a formula that failed


class Layout(NamedTuple):
    delimiter: str
    names: list[str]  # empty if there is no header
    header: Sequence[str]  # its cells as they stand, to know it if it comes again
    header_line: int
    fewest: int  # cells in a row: the columns after that hold only text, so nothing can slip into them
    labelled: bool  # the first column holds text


class _Header(NamedTuple):
    score: float
    fits: bool  # the row under it has as many cells
    earliness: int  # minus the line of that row
    line: int
    cells: int  # of that row, if it does not fit: the delimiter that parts it most makes the clearest error
    layout: Layout


def spaced(text: str) -> str:
    """With one space between cells, and none around them."""
    if "\t" not in text and "  " not in text and "\n " not in text and " \n" not in text and text == text.strip(" "):
        return text
    return re.sub(r"(?m)^ +| +$| +(?= )(?=[^\"\n]*(?:\"[^\"\n]*\"[^\"\n]*)*$)", "", text.replace("\t", " "))


def split(text: str, delimiter: str, lines_before: int = 0) -> Iterator[NumberedRow]:
    """The rows that are not empty."""
    source = io.StringIO(spaced(text) if delimiter == " " else text)
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    try:
        yield from ((lines_before + reader.line_num, row) for row in reader if not all(map(is_blank, row)))
    except csv.Error as error:
        line = lines_before + reader.line_num
        raise InputError(f"line {line}: {error}; look for a quote that is not closed") from None


def is_marked(row: Sequence[str]) -> bool:
    """Whether it starts as a comment does."""
    return bool(_COMMENT.match(row[0])) and not _ERROR_VALUE.match(row[0])


def is_comment(row: Sequence[str], layout: Layout) -> bool:
    """A label such as #3 is none."""
    return is_marked(row) and not (layout.labelled and len(row) == len(layout.names) > 1)


def _with_units_joined(row: Sequence[str]) -> list[str]:
    """Spaces part `x (mm)` in two, and `y (picture pixels)` in three."""
    cells: list[str] = []
    for cell in row:
        if cells and (cell.startswith(("(", "[")) or re.search(r"[(\[][^)\]]*$", cells[-1])):
            cell = f"{cells.pop()} {cell}"
        cells.append(cell)
    return cells


def _readings(row: Sequence[str], delimiter: str, body: Sequence[Sequence[str]]) -> Iterator[Sequence[str]]:
    """The ways to take a row as a header. numpy.savetxt comments it out, and parts it as the user did."""
    if not is_marked(row):
        yield _with_units_joined(row) if delimiter == " " else row
        return
    firsts = [cells[0].strip() for cells in body]
    counts = all(map(str.isdigit, firsts)) and all(int(a) + 1 == int(b) for a, b in itertools.pairwise(firsts))
    if row[0].strip() == "#" and (delimiter != " " or (counts and firsts[:1] in (["0"], ["1"]))):
        yield row  # a column of numbering is headed so
    text = _COMMENT.sub("", delimiter.join(row), count=1).strip()
    for mark in dict.fromkeys([delimiter, *DELIMITERS]):
        for _, cells in split(text.replace('"', ""), mark):
            if mark == delimiter or not any(other in text for other in DELIMITERS.partition(mark)[0]):
                yield _with_units_joined(cells) if mark == " " else cells


def _layout(delimiter: str, cells: Sequence[str], row: NumberedRow, body: Sequence[Sequence[str]]) -> Layout:
    names = names_in(cells)
    named = len(trimmed(names))
    numeric = [k for row in body for k, cell in enumerate(row[:named]) if is_number(cell)]
    fewest = max(numeric, default=0) + 1 if any(len(row) >= named for row in body) else named
    return Layout(delimiter, names, row[1], row[0], fewest, 0 not in numeric)


def _headers(rows: list[NumberedRow], delimiter: str, score: Score) -> Iterator[_Header]:
    for at, row in enumerate(rows[:HEADER_SEARCH]):
        below = [(line, cells) for line, cells in rows[at + 1 :] if not is_marked(cells) and cells != row[1]]
        body = [cells for _, cells in below]
        for cells in _readings(row[1], delimiter, body):
            if merit := score(cells):
                first = body[0] if body else ()
                fits = len(trimmed(cells)) <= len(first) and len(trimmed(first)) <= len(cells)
                fits = fits and not any(map(is_number, cells)) and (score(first) < 1.0 or any(map(is_number, first)))
                earliness = -below[0][0] if below else 0
                yield _Header(
                    merit, fits, earliness, row[0], len(first) * (not fits), _layout(delimiter, cells, row, body)
                )


def _numbers_in(rows: list[NumberedRow]) -> tuple[float, int]:
    """How well a delimiter parts rows that have no known header: the share of numbers in the last, and their count."""
    last = [trimmed(cells) for _, cells in rows if not is_marked(cells)][-8:]
    cells = [cell for row in last for cell in row]
    numbers = [cell for cell in cells if is_number(cell) and not cell.endswith(",")]
    if len(numbers) < 2 * len(last) or not last:
        return 0.0, 0
    # "1,5 2,5" parted at its commas has a cell with a space in it, which is unlikely to group thousands.
    return (len(numbers) - 0.5 * sum(" " in cell.strip() for cell in numbers)) / len(cells), -len(set(map(len, last)))


def layout_of(text: str, score: Score) -> Layout:
    """From the start of a file. A header that suits the rows beats a title above it that names more parameters."""
    declared = re.match(r'"?sep=(.)"?\s*?\n', text, re.IGNORECASE)
    text = "\n" + text[declared.end() :] if declared else text
    head = "\n".join(text.split("\n", 40 * HEADER_SEARCH)[: 40 * HEADER_SEARCH])
    rows = {mark: _first_rows(head, mark) for mark in (declared[1] if declared else DELIMITERS)}
    if not any(rows.values()):
        raise InputError("it is empty; give a header and at least one row")
    headers = [header for mark in rows for header in _headers(rows[mark], mark, score)]
    if not headers:
        return Layout(max(rows, key=lambda mark: _numbers_in(rows[mark])), [], (), 1 if declared else 0, 0, False)
    best = max(headers, key=lambda header: header[:5])
    suited = max((header for header in headers if header.fits), key=lambda header: header[:4], default=best)
    # `No. of spans` parted at its spaces names a parameter, but no longer suits the rows.
    parts_better = suited.line == best.line and best.layout.delimiter == " " and len(suited.layout.names) > 1
    return (suited if parts_better or (suited.line > best.line and suited.score >= 1.0) else best).layout


def _first_rows(head: str, delimiter: str) -> list[NumberedRow]:
    """Of a long run of comments, only the last few can be the header."""
    rows: list[NumberedRow] = []
    for marked, run in itertools.groupby(split(head, delimiter), lambda row: is_marked(row[1])):
        lines = list(itertools.islice(run, None if marked else 2 * HEADER_SEARCH))
        rows += lines[-HEADER_SEARCH // 2 :] if marked else lines
        if len(rows) >= 2 * HEADER_SEARCH:
            break
    return rows
