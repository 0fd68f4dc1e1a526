"""The user's own table of variants: a file or a DataFrame."""

import difflib
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..batch.columns import Labels
from ..batch.flat import Flat
from ..batch.rows import Rows
from ..errors import InputError, naming
from ..model.arch import Arch
from ..model.fields import Choices, plain_name
from ..model.sections import SECTIONS
from ..solving.model import Model
from .cells import Block, Grid, cells_of, is_blank
from .grid import arrow_grid, grid_in
from .numbers import decimal_mark, parsed

_OTHER_KEYS = {key for table in (Arch, *SECTIONS) for key in table.model_fields} | {"units"}
_UNIT = re.compile(r"[(\[].*[)\]]|-|%|(k?n|t|[ckm]?m|[kmg]?pa|kg)[23²³]?([/·*.]?[cm]?m[23²³]?)?")
_TOTAL = re.compile(r"(grand )?(totals?|totale|sum|summe):?")
_LABEL_WORDS = {"label", "name", "id", "note", "notes", "comment", "case", "variant"}


def _resembled(name: str, parameters: Sequence[str]) -> str | None:
    """The parameter that a header is probably meant to be: misspelt, with its words swapped, or with a unit."""
    words = re.findall(r"[^\W_]+", name)
    if _LABEL_WORDS.intersection(words):
        return None
    for parameter in sorted(parameters, key=len, reverse=True):
        own = parameter.split("_")
        if sorted("".join(words)) == sorted("".join(own)):
            return parameter
    nearest = difflib.get_close_matches(name, parameters, n=1, cutoff=0.75)
    extended = [parameter for parameter in parameters if set(parameter.split("_")) <= set(words)]
    return nearest[0] if nearest else max(extended, key=len, default=None)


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
        except (pa.ArrowException, OverflowError):  # numbers mixed with text, or too large for Arrow
            arrays.append(pa.array([None if pd.isna(cell) else str(cell) for cell in column], pa.string()))
    return arrow_grid(pa.table(arrays, names=list(map(str, frame.columns))))


def _label_column(column: Any, is_text_file: bool) -> Any:
    """In a type that Parquet keeps, and gives back as it was."""
    if not hasattr(column, "to_pylist"):
        return pa.array([None if is_blank(cell) else str(cell).strip() for cell in column], pa.string())
    column = column.dictionary_decode() if pa.types.is_dictionary(column.type) else column
    if is_text_file:
        return pc.if_else(pc.equal(column, ""), None, column)
    if pa.types.is_duration(column.type) or pa.types.is_nested(column.type) or "view" in str(column.type):
        return pa.array([None if cell is None else str(cell) for cell in column.to_pylist()], pa.string())
    return column


def _words(column: Any) -> Any:
    """A column of choices as Arrow text, with nothing in its empty cells."""
    text = column if getattr(column, "type", None) == pa.string() else _label_column(cells_of(column), False)
    return pc.utf8_trim_whitespace(text).fill_null("")


def _label_name(header: str, position: int, model: Model) -> str:
    """Its own, unless a result column could have it."""
    name = header or f"column_{position + 1}"
    taken = name.lower() == "variant" or name.lower().startswith(tuple(f"{run}_" for run in model.analysis.run))
    return f"label_{name}" if taken else name


def _check_first_row(block: Block, numeric: Sequence[int]) -> None:
    first = [str(cells_of(block.columns[k][:1])[0] or "").strip().lower() for k in numeric]
    if any(first) and all(not cell or _UNIT.fullmatch(cell) for cell in first):
        raise InputError(f"line {block.lines[0]} looks like a row of units; remove it, and use the model's units")


def _check_last_row(block: Block) -> None:
    if any(_TOTAL.fullmatch(str(cells_of(column[-1:])[0]).strip().lower()) for column in block.columns):
        raise InputError(f"line {block.lines[-1]} looks like a row of totals; remove it, or give it another label")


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
    _check_last_row(block)
    return size, pieces


def _rows_of(grid: Grid, model: Model, flat: Flat) -> Rows:
    parameters: dict[str, int] = {}
    labels: dict[str, int] = {}
    known = flat.names
    for k, header in enumerate(grid.names):
        name, label = plain_name(header), _label_name(header, k, model)
        if name in parameters or label.lower() in map(str.lower, labels):
            raise InputError(f"the column {header!r} is there twice; remove one")
        if name in known:
            parameters[name] = k
        elif name in _OTHER_KEYS:
            raise InputError(f"the column {header!r} is no parameter of this model; remove it, or head it label_{name}")
        elif meant := _resembled(plain_name(label), known):
            raise InputError(
                f"the column {header!r} is not a parameter; did you mean {meant!r}? If not, head it label_{name}"
            )
        else:
            labels[label] = k
    if not parameters:
        raise InputError(f"no column is headed with a parameter; use some of: {', '.join(known)}")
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
        if blank.any():
            empty[name] = blank
    return Rows(size, given, empty, {name: pa.chunked_array(pieces.pop(k)) for name, k in labels.items()})


def read_variants(source: Any, model: Model, flat: Flat) -> Rows:
    known = flat.names

    def score(row: Sequence[Any]) -> float:
        """A title may name a parameter, but a header names more of them, or has more cells."""
        names = [plain_name(cell) for cell in row if isinstance(cell, str) and cell.strip()]
        exact = sum(name in known for name in names)
        near = sum(name not in known and _resembled(name, known) is not None for name in names[:64])
        return (exact + 0.01 * near) and exact + 0.01 * near + 1e-4 * len(names)

    if isinstance(source, str | os.PathLike):
        with naming(source), grid_in(Path(source), score) as grid:
            return _rows_of(grid, model, flat)
    with naming("variants"):
        return _rows_of(_frame_grid(source), model, flat)
