"""What every reader of tables returns: named columns of cells, a block of rows at a time."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..errors import InputError

Score = Callable[[Sequence[Any]], float]  # how much a row looks like the header; 0 if not at all
NumberedRow = tuple[int, Sequence[Any]]
HEADER_SEARCH = 50  # rows
_TOTAL = re.compile(r"(grand )?(totals?|totale|sum|summe):?")


class Block(NamedTuple):
    columns: list[Any]  # sequences of cells, or Arrow arrays
    lines: Sequence[int]  # where each row is in the file, for messages


class Grid(NamedTuple):
    """Without a header the names are empty, and the rows start at the top."""

    names: list[str]
    blocks: Callable[[], Iterator[Block]]  # each call reads them again, so that a large file is never held whole
    delimiter: str = ""


class RemarkMisfit(InputError):
    """A header behind a comment's mark has more or fewer `names` than a row has cells."""

    names: Sequence[str] = ()


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def trimmed(row: Sequence[Any]) -> Sequence[Any]:
    """Without the empty cells at its end."""
    end = len(row)
    while end and is_blank(row[end - 1]):
        end -= 1
    return row[:end]


def cells_of(column: Any) -> Sequence[Any]:
    return column.to_pylist() if hasattr(column, "to_pylist") else column


def names_in(header: Sequence[Any]) -> list[str]:
    return ["" if is_blank(cell) else str(cell).strip() for cell in header]


def block_of(rows: Sequence[NumberedRow], chosen: Iterable[int]) -> Block:
    return Block([[row[k] if k < len(row) else None for _, row in rows] for k in chosen], [line for line, _ in rows])


def check_no_totals(block: Block) -> None:
    if any(_TOTAL.fullmatch(str(cells_of(column[-1:])[0]).strip().lower()) for column in block.columns):
        raise InputError(f"line {block.lines[-1]} looks like a row of totals; remove it, or give it another label")


def too_long(line: int, cells: int, names: int) -> str:
    return (
        f"line {line} has {cells} cells under a header of {names}; "
        "if numbers have decimal commas, separate the cells with semicolons"
    )
