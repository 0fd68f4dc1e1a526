"""The user's own table of variants: a file or a DataFrame."""

import logging
import os
import re
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..batch.columns import Labels
from ..batch.flat import Flat
from ..batch.rows import Rows
from ..errors import InputError, naming
from ..model.fields import Choices
from ..solving.model import Model
from .cells import Block, Grid, cells_of, check_no_totals, is_blank
from .grid import arrow_grid, grid_in
from .numbers import decimal_mark, parsed
from .variant_columns import FILLED, Roles, described, header_score, roles_of

log = logging.getLogger("fastarch")

_UNIT = re.compile(r"[(\[].*[)\]]|-|%|(k?n|t|[ckm]?m|[kmg]?pa|kg)[23²³]?([/·*.]?[cm]?m[23²³]?)?")


def _frame_grid(frame: Any) -> Grid:
    import pandas as pd

    if isinstance(frame, pa.Table):
        return arrow_grid(frame)
    try:
        frame = frame.to_pandas() if hasattr(frame, "to_pandas") else pd.DataFrame(frame)
    except (TypeError, ValueError):
        raise InputError("it is not a table; give a DataFrame or the name of a file") from None
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    arrays = []
    for _, column in frame.items():
        try:
            arrays.append(pa.array(column, from_pandas=True))
        except (pa.ArrowException, OverflowError, TypeError):  # numbers mixed with text, or a type that Arrow lacks
            cells = zip(column, column.isna(), strict=True)
            arrays.append(pa.array([None if missing else str(cell) for cell, missing in cells], pa.string()))
    return arrow_grid(pa.table(arrays, names=list(map(str, frame.columns))))


def _label_column(column: Any, is_text_file: bool) -> Any:
    """In a type that Parquet keeps, and gives back as it was."""
    if not hasattr(column, "to_pylist"):
        return pa.array([None if is_blank(cell) else str(cell).strip() for cell in column], pa.string())
    column = column.dictionary_decode() if pa.types.is_dictionary(column.type) else column
    if is_text_file:
        return pc.if_else(pc.equal(column, ""), None, column)
    if (
        pa.types.is_duration(column.type)
        or pa.types.is_interval(column.type)
        or pa.types.is_nested(column.type)
        or "view" in str(column.type)
    ):
        return pa.array([None if cell is None else str(cell) for cell in column.to_pylist()], pa.string())
    return column


def _words(column: Any) -> Any:
    """A column of choices as Arrow text, with nothing in its empty cells."""
    text = column if getattr(column, "type", None) == pa.string() else _label_column(cells_of(column), False)
    return pc.utf8_trim_whitespace(text).fill_null("")


def _check_first_row(block: Block, numeric: Sequence[int]) -> None:
    first = [str(cells_of(block.columns[k][:1])[0] or "").strip().lower() for k in numeric]
    if any(first) and all(not cell or _UNIT.fullmatch(cell) for cell in first):
        raise InputError(
            f"line {block.lines[0]} looks like a row of units; remove it, and put them in the header, as in span (m)"
        )


def _read_blocks(
    grid: Grid, numeric: list[int], choices: list[int], labels: list[int]
) -> tuple[int, dict[int, list[Any]]]:
    """The count of rows, and each column in pieces. Only numbers and labels are kept, never the text of the file."""
    mark, size = decimal_mark(grid, numeric), 0
    pieces: dict[int, list[Any]] = {k: [] for k in (*numeric, *choices, *labels)}
    for block in grid.blocks():
        if not size:
            _check_first_row(block, numeric)
        size += len(block.lines)
        for k, column in enumerate(block.columns):
            read = (
                parsed(column, mark)
                if k in numeric
                else _words(column)
                if k in choices
                else _label_column(column, bool(grid.delimiter))
            )
            pieces[k].append(read)
    if not size:
        raise InputError("it has a header but no rows; add one for each variant")
    check_no_totals(block)
    return size, pieces


def _rows_of(grid: Grid, roles: Roles, flat: Flat) -> Rows:
    parameters, labels = {name: own.position for name, own in roles.parameters.items()}, roles.labels
    choices = [k for name, k in parameters.items() if isinstance(flat.parameters[name].accepts, Choices)]
    size, pieces = _read_blocks(grid, [k for k in parameters.values() if k not in choices], choices, [*labels.values()])
    given: dict[str, Any] = {}
    empty = {}
    for name, k in parameters.items():
        if k in choices:
            words = pa.concat_arrays(pieces.pop(k)).dictionary_encode()
            given[name] = Labels(words.indices.to_numpy(), words.dictionary.to_pylist())
            blank = np.array([not word for word in given[name].names])[given[name].codes]
        else:
            given[name], blank = map(np.concatenate, zip(*pieces.pop(k), strict=True))
            given[name] /= roles.parameters[name].per_unit
        if blank.any():
            empty[name] = blank
    return Rows(size, given, empty, {name: pa.chunked_array(pieces.pop(k)) for name, k in labels.items()})


def _filled_in_words(table: Rows) -> str:
    counts = {name: int(np.count_nonzero(empty)) for name, empty in table.empty.items()}
    rows = np.count_nonzero(np.any(list(table.empty.values()), axis=0))
    each = ", ".join(f"{count:,} of {name}" for name, count in counts.items())
    return (
        f"Empty cells filled from the model: {sum(counts.values()):,} ({each}), in {rows:,} of {table.size:,} rows. "
        f"The column {FILLED} marks them."
    )


def read_variants(source: Any, model: Model, flat: Flat) -> Rows:
    """Says what it makes of each column, and of the empty cells."""
    is_file = isinstance(source, str | os.PathLike)
    name, score = source if is_file else "variants", partial(header_score, known=flat.names)
    with naming(name), grid_in(Path(source), score) if is_file else nullcontext(_frame_grid(source)) as grid:
        roles = roles_of(grid.names, model, flat)
        table = _rows_of(grid, roles, flat)
    log.warning("%s: %s", name, described(roles, flat, model.units))
    if table.empty:
        log.warning("%s: %s", name, _filled_in_words(table))
    return table
