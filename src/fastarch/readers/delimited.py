"""The rows of a text table. pyarrow reads the regular stretches of a large one, and the csv module all else."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from typing import BinaryIO

from ..errors import InputError
from .cells import Block, Grid, NumberedRow, RemarkMisfit, Score, block_of, cells_of, is_blank, too_long, trimmed
from .layout import Layout, is_comment, is_marked, layout_of, spaced, split
from .text import BLOCK, encoding_of, pieces_of

_MOST_COLUMNS = 1000


def _misfit(layout: Layout, message: str) -> InputError:
    if not is_marked(layout.header):
        return InputError(message)
    error = RemarkMisfit(message)
    error.names = layout.names
    return error


def _checked_rows(text: str, layout: Layout, lines_before: int) -> Iterator[NumberedRow]:
    names, unclosed = len(layout.names), text.count('"') % 2
    for line, row in split(text, layout.delimiter, lines_before):
        if unclosed and any("\n" in cell for cell in row):
            raise InputError(f"line {line}: a quote is opened and never closed; close it")
        if line <= layout.header_line or row == layout.header or is_comment(row, layout):
            continue
        if names and len(row) > names and len(trimmed(row)) > names:
            raise _misfit(layout, too_long(line, len(row), names))
        if len(row) < layout.fewest:
            raise _misfit(
                layout,
                f"line {line} has {len(row)} cells under a header of {len(trimmed(layout.names))}; give each row a "
                "cell for each column, and if some are to be empty, separate the cells with commas or semicolons",
            )
        yield line, row


def _regular_block(text: str, layout: Layout, lines_before: int) -> Block | None:
    """None unless each line is one whole row, which both parsers read alike."""
    import pyarrow as pa
    import pyarrow.compute as pc
    from pyarrow import csv

    text = spaced(text) if layout.delimiter == " " else text
    names, lines = [str(k) for k in range(len(layout.names))], text.count("\n") + (not text.endswith("\n"))
    if lines_before < layout.header_line or not names or f'{layout.delimiter} "' in text or text.count('"') % 2:
        return None
    with contextlib.suppress(pa.ArrowInvalid):
        table = csv.read_csv(
            pa.BufferReader(text.encode()),
            csv.ReadOptions(use_threads=False, column_names=names, block_size=len(text) * 4 + 1),
            csv.ParseOptions(delimiter=layout.delimiter),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
        columns = [pc.utf8_trim_whitespace(column.combine_chunks()) for column in table.columns]
        empty = pc.equal(pc.binary_join_element_wise(*columns, ""), "")
        marked = any(mark in text for mark in ("#", "%", "//", '"'))
        irregular = pc.match_substring_regex(columns[0], r'^(#|%|//|")') if marked else empty
        repeated = pc.equal(columns[-1], layout.header[-1].strip()) if layout.header[-1].strip() else empty
        if table.num_rows == lines and not pc.any(pc.or_(pc.or_(empty, irregular), repeated)).as_py():
            return Block(columns, range(lines_before + 1, lines_before + lines + 1))
    return None


def _stretches(file: BinaryIO, encoding: str, header_line: int) -> Iterator[tuple[int, str]]:
    """Each with the number of lines before it. The header ends one."""
    before = 0
    for piece in pieces_of(file, encoding):
        head = re.match(rf"(?:.*\n){{{header_line}}}", piece) if not before and len(piece) > BLOCK // 2 else None
        for text in filter(None, (piece[: head.end()], piece[head.end() :]) if head else (piece,)):
            yield before, text
            before += text.count("\n")


def read_delimited(file: BinaryIO, score: Score) -> Grid:
    encoding = encoding_of(file)
    layout = layout_of(next(pieces_of(file, encoding)), score)

    def rows() -> Iterator[NumberedRow]:
        for before, text in _stretches(file, encoding, layout.header_line):
            yield from _checked_rows(text, layout, before)

    width = len(layout.names) or max((len(trimmed(row)) for _, row in rows()), default=0)
    if width > _MOST_COLUMNS and sum(map(bool, layout.names)) not in range(1, _MOST_COLUMNS):
        raise InputError(f"it has more than {_MOST_COLUMNS:,} columns; put each variant or point on a line of its own")

    def blocks(chosen: Sequence[int]) -> Iterator[Block]:
        for before, text in _stretches(file, encoding, layout.header_line):
            if len(text) > BLOCK // 8 and (block := _regular_block(text, layout, before)):
                yield Block([block.columns[k] for k in chosen], block.lines)
            elif found := list(_checked_rows(text, layout, before)):
                yield block_of(found, chosen)

    names = layout.names or [""] * width
    kept = [k for k, name in enumerate(names) if name]
    if unnamed := [k for k, name in enumerate(names) if not name]:
        filled = {
            k
            for block in blocks(unnamed)
            for k, column in zip(unnamed, block.columns, strict=True)
            if not all(map(is_blank, cells_of(column)))
        }
        kept = sorted([*kept, *filled])
    return Grid([names[k] for k in kept], lambda: blocks(kept), layout.delimiter)
