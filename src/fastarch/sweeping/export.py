"""The rows of a result folder as a spreadsheet, a part at a time."""

import fnmatch
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from .. import analyses
from ..batch.notices import log
from ..errors import InputError, suggest
from ..files import whole_file
from ..readers.saving import check_new
from ..showing.dimensions import unit_of
from ..solving.model import Model, keys_set_in
from .folder import Folder
from .labels import as_text
from .manifest import model_of
from .spreadsheets import MOST_ROWS, write_csv, write_workbook
from .summary import Summary, read_parts, shared_columns, status


def _chosen(names: list[str], wanted: Sequence[str] | None) -> list[str]:
    found = [] if wanted else names
    for pattern in [wanted] if isinstance(wanted, str) else wanted or ():
        if not (matches := [pattern] if pattern in names else fnmatch.filter(names, pattern)):
            raise InputError(f"columns: the folder has no {pattern!r}; {suggest(pattern, names)}")
        found += matches
    return list(dict.fromkeys(found))


def _ranking(model: Model, names: list[str], analysis: str | None) -> list[str]:
    kept = [
        name for name in model.analysis.run if analyses.named(name).has_multiplier and f"{name}_multiplier" in names
    ]
    if not kept:
        raise InputError("the folder has no multiplier to rank its rows by; export them all")
    if analysis is not None and analysis not in kept:
        raise InputError(f"analysis: the folder has no multiplier of {analysis!r}; {suggest(analysis, kept)}")
    return [analysis] if analysis else kept


def multipliers_in(table: Any, names: Sequence[str]) -> Any:
    """The least of some analyses in each row: −1 if the dead load is too much, infinite with no limit, or else NaN."""
    least = np.full(table.num_rows, np.inf)
    for name in names:
        state, value = table[f"{name}_status"].cast(pa.string()).to_numpy(), table[f"{name}_multiplier"].to_numpy()
        unlimited = (state == "no_mechanism") | (state == "no_compression")
        least = np.minimum(least, np.select([unlimited, state == "fails_under_dead_load"], [np.inf, -1.0], value))
    return least


def _first_rows(tables: Iterator[Any], ranking: list[str], sense: float, count: int, said: list[str]) -> Iterator[Any]:
    """What is left out is added to `said`."""
    kept, scores, seen, unranked = None, np.empty(0), 0, 0
    for table in tables:
        own = sense * multipliers_in(table, ranking)
        seen, unranked = seen + own.size, unranked + int(np.isnan(own).sum())
        rivals = np.flatnonzero(own < scores[-1] if scores.size == count else ~np.isnan(own))
        kept = table.take(rivals) if kept is None else pa.concat_tables([kept, table.take(rivals)])
        order = np.argsort(scores := np.append(scores, own[rivals]), kind="stable")[:count]
        kept, scores = kept.take(order), scores[order]
    if seen > scores.size:
        said.append(f"{seen - scores.size:,} of {seen:,} rows are left out.")
    if unranked:
        said.append(
            f"{unranked:,} of those have no multiplier to rank them by, as they are invalid, excluded or did not "
            "converge. They may be weaker than any that is written: export all rows to see them."
        )
    yield from [] if kept is None else [kept]


def _is_numeric(kind: Any) -> bool:
    return bool(pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_boolean(kind))


def _cast(table: Any, schema: Any) -> Any:
    columns = (table[field.name] if _is_numeric(field.type) else as_text(table[field.name]) for field in schema)
    return pa.table(list(columns), schema.names).cast(schema)


def _about(model: Model, summary: Summary, names: list[str], left_out: list[str]) -> Iterator[Sequence[Any]]:
    yield "column", "unit"
    for name in names:
        analysis, _, field = name.partition("_")
        yield name, summary.units.get(name) or unit_of(field, model.units) * (analysis in model.analysis.run)
    yield from [(), *((line,) for line in summary.notice_lines())]
    yield from [(f"{summary.missing:,} variants are missing.",)] * bool(summary.missing)
    yield from ((text,) for text in left_out)
    yield from [(), *keys_set_in(model).rows]


def _check_target(target: Path, place: Folder, rows: int) -> None:
    if target.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"{target}: its ending is not known; end it in .xlsx or .csv")
    if target.suffix.lower() == ".xlsx" and rows > MOST_ROWS:
        mend = "write a .csv, or keep the weakest or the strongest rows"
        raise InputError(f"{target}: {rows:,} rows are more than the {MOST_ROWS:,} that a sheet holds; {mend}")
    check_new(target)
    place.check_outside(target)


def export(
    folder: str | os.PathLike[str],
    out: str | os.PathLike[str],
    columns: Sequence[str] | None = None,
    *,
    weakest: int | None = None,
    strongest: int | None = None,
    analysis: str | None = None,
) -> int:
    """Write the rows of a sweep as a spreadsheet, in the model's units.

    Args:
        folder: A path or an fsspec URL that `sweep` wrote to.
        out: A new .xlsx or .csv file.
        columns: Their names, in which `*` matches any letters. By default, all.
        weakest: Keep only so many rows, from the weakest on. One that fails under its dead load comes first.
            The run says how many are left out, and how many of those have no multiplier.
        strongest: The same from the other end.
        analysis: The one whose multiplier ranks the rows. By default, the least of the model's counts.

    Returns:
        The number of rows written.

    >>> import fastarch
    >>> summary = fastarch.sweep(fastarch.example(), "results")
    >>> fastarch.export("results", "weakest.xlsx", ["rise", "collapse_multiplier"], weakest=10)
    10
    """
    most = weakest if strongest is None else strongest
    if (weakest is not None and strongest is not None) or not (most is None or (isinstance(most, int) and most > 0)):
        raise InputError("weakest, strongest: give one of them, as a whole number above zero")
    if analysis is not None and most is None:
        raise InputError("analysis: it ranks the weakest or the strongest rows; give their count too")
    place, target = Folder.at(folder), Path(out)
    manifest, summary = place.manifest(), status(folder)
    _check_target(target, place, min(summary.done, most or summary.done))
    model, fields = model_of(place, manifest), {field.name: field.type for field in shared_columns(place, manifest)}
    if not fields:
        raise InputError(f"{place.name}: it has no rows yet; run the sweep's command first")
    names, ranking, written = _chosen(list(fields), columns), _ranking(model, list(fields), analysis) if most else [], 0
    needed = list(
        dict.fromkeys([*names, *(f"{name}_{column}" for name in ranking for column in ("status", "multiplier"))])
    )
    schema = pa.schema((name, fields[name] if _is_numeric(fields[name]) else pa.string()) for name in needed)

    left_out: list[str] = []

    def rows() -> Iterator[Any]:
        nonlocal written
        tables = (_cast(part.read(needed, use_threads=False), schema) for part in read_parts(place, manifest) if part)
        for table in _first_rows(tables, ranking, 1.0 if weakest else -1.0, most, left_out) if most else tables:
            written += table.num_rows
            yield table.select(names)

    if summary.missing:
        log.warning("%s", f"The sweep is not complete: {summary.missing:,} variants are missing from the export.")
    shown = pa.schema(map(schema.field, names))
    with whole_file(target) as file:
        if target.suffix.lower() == ".csv":
            write_csv(file, shown, rows())
        else:
            write_workbook(file, shown, rows(), _about(model, summary, names, left_out))
    for text in left_out:
        log.warning("%s", text)
    return written
