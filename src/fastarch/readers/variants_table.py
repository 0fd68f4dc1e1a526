"""The user's own table of variants: a file or a DataFrame."""

import difflib
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from ..errors import InputError, naming
from ..model.arch import Arch
from ..model.fields import Choices, plain_name
from ..model.model import Model
from ..model.section import SECTIONS
from ..parameters import Flat
from ..sweeping.design import Rows
from .grid import Grid, arrow_grid, is_blank, read_grid
from .numbers import Parsed, cells_of, parse_columns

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
        except pa.ArrowException:  # numbers mixed with text
            arrays.append(pa.array([None if pd.isna(cell) else str(cell) for cell in column], pa.string()))
    return arrow_grid(pa.table(arrays, names=list(map(str, frame.columns))))


def _label_column(column: Any) -> Any:
    if hasattr(column, "to_pylist"):
        return column.dictionary_decode() if pa.types.is_dictionary(column.type) else column
    return pa.array([None if is_blank(cell) else str(cell).strip() for cell in column], pa.string())


def _label_name(header: str, position: int, model: Model) -> str:
    """Its own, unless a result column could have it."""
    name = header or f"column_{position + 1}"
    taken = name.lower() == "variant" or name.lower().startswith(tuple(f"{run}_" for run in model.analysis.run))
    return f"label_{name}" if taken else name


def _check_first_and_last_rows(grid: Grid, parsed: dict[int, Parsed]) -> None:
    """A row of units under the header, or of totals at the foot, is not a variant."""
    first = [str(cells_of(grid.columns[k][:1])[0] or "").strip().lower() for k in parsed]
    if any(first) and all(not cell or _UNIT.fullmatch(cell) for cell in first):
        raise InputError(f"line {grid.lines[0]} looks like a row of units; remove it, and use the model's units")
    if any(_TOTAL.fullmatch(str(cells_of(column[-1:])[0]).strip().lower()) for column in grid.columns):
        raise InputError(f"line {grid.lines[-1]} looks like a row of totals; remove it, or give it another label")


def _rows_of(grid: Grid, model: Model, flat: Flat) -> Rows:
    parameters: dict[str, int] = {}
    labels: dict[str, Any] = {}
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
            labels[label] = _label_column(grid.columns[k])
    if not parameters:
        raise InputError(f"no column is headed with a parameter; use some of: {', '.join(known)}")
    if not grid.lines:
        raise InputError("it has a header but no rows; add one for each variant")
    numeric = [k for name, k in parameters.items() if not isinstance(flat.parameters[name].accepts, Choices)]
    parsed = dict(zip(numeric, parse_columns(grid, numeric), strict=True))
    _check_first_and_last_rows(grid, parsed)
    given, empty = {}, {}
    for name, k in parameters.items():
        if k in parsed:
            given[name], blank = parsed[k]
        else:
            given[name] = np.array(["" if is_blank(cell) else str(cell).strip() for cell in cells_of(grid.columns[k])])
            blank = given[name] == ""
        if blank.any():
            empty[name] = blank
    return Rows(len(grid.lines), given, empty, labels)


def read_variants(source: Any, model: Model, flat: Flat) -> Rows:
    known = flat.names

    def score(row: Sequence[Any]) -> float:
        """A title may name a parameter, but a header names more of them, or has more cells."""
        names = [plain_name(cell) for cell in row if isinstance(cell, str) and cell.strip()]
        exact = sum(name in known for name in names)
        near = sum(name not in known and _resembled(name, known) is not None for name in names[:64])
        return (exact + 0.01 * near) and exact + 0.01 * near + 1e-4 * len(names)

    if isinstance(source, str | os.PathLike):
        with naming(source):
            return _rows_of(read_grid(Path(source), score), model, flat)
    with naming("variants"):
        return _rows_of(_frame_grid(source), model, flat)
