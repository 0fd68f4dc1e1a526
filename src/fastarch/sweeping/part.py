"""One Parquet file of a folder: how it is made, and how it is known to be whole.

Its footer holds its tallies and a checksum of all its bytes. The checksum starts from the sweep's id and the
part's number, so a part that was renamed counts as damaged too. The footer also names both, so that a whole part of
another sweep can be told from a damaged one, and is never overwritten.
"""

import itertools
import json
import re
import zlib
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ..batch.columns import Column, Columns, Indices, Labels
from ..batch.flat import Flat
from ..batch.rows import Rows
from ..batch.variants import Variants
from ..errors import InputError
from ..readers.grid import know_pandas_types
from ..readers.variant_columns import FILLED
from ..solving.model import Model
from ..solving.notices import notices_in
from ..solving.rows import result_columns
from .design import design_rows
from .folder import MANIFEST, Folder, part_name
from .kept import kept_columns
from .labels import name_rows, schema_metadata
from .tally import Tally, tally_of

_MARK, _BLANK = b"fastarch-crc32:", b"00000000"
_OWNER = re.compile(rb"fastarch-part:(\w+) (\d+);")
_runs_seen: set[str] = set()


class Job(NamedTuple):
    """All that a worker needs, besides the number of a part."""

    model: Model
    flat: Flat
    folder: Folder
    identity: str
    variants: int
    chunk: int
    token: str  # of this run
    naming: list[str] | None  # the labels that name a row of a table
    marks_rows: bool  # false in a folder that an earlier release began, so that all its parts have one schema

    def bounds(self, index: int) -> tuple[int, int]:
        return index * self.chunk, min((index + 1) * self.chunk, self.variants)


class Done(NamedTuple):
    rows: int
    tallies: dict[str, Tally]
    kept: int  # of the rows, that were there
    was_damaged: bool = False


def _as_arrow(column: Column | Any) -> Any:
    if isinstance(column, Labels):
        codes = pa.array(column.codes, mask=column.codes < 0 if column.codes.min() < 0 else None)
        return pa.DictionaryArray.from_arrays(codes, pa.array(column.names or [""], pa.string()), safe=False)
    if isinstance(column, Indices):
        return pa.array(column.values, mask=column.missing if column.missing.any() else None)
    if not isinstance(column, np.ndarray):
        return column
    # Null, not NaN: SQL engines rank NaN above every number.
    return pa.array(column, from_pandas=column.dtype.kind == "f" and bool(np.isnan(column.min())))


def _checksum(content: memoryview, place: int, identity: str, index: int) -> bytes:
    running = zlib.crc32(content[:place], zlib.crc32(f"{identity} {index}".encode()))
    return b"%08x" % zlib.crc32(content[place + len(_BLANK) :], running)


def _checksum_place(content: memoryview) -> int:
    footer = max(len(content) - 8 - int.from_bytes(content[-8:-4], "little"), 0)
    return footer + bytes(content[footer:]).rfind(_MARK) + len(_MARK)


def _encode(table: Any, tallies: dict[str, Tally], job: Job, index: int) -> memoryview:
    # A dictionary of floats, or compression, would cost more than the solve.
    repetitive = [
        field.name for field in table.schema if not pa.types.is_floating(field.type) and field.name != "variant"
    ]
    sink = pa.BufferOutputStream()
    with pq.ParquetWriter(
        sink,
        table.schema,
        compression="none",
        use_dictionary=repetitive,
        column_encoding={"variant": "DELTA_BINARY_PACKED"},
        write_statistics=["variant"],
        store_schema=False,
        write_batch_size=8192,
    ) as writer:
        writer.write_table(table)
        footer = {name: tally.footer() for name, tally in tallies.items()}
        marks = [f"fastarch-part:{job.identity} {index};", (_MARK + _BLANK).decode()]
        types = schema_metadata(table.schema) if job.marks_rows else {}
        writer.add_key_value_metadata(types | {"fastarch": json.dumps([footer, *marks])})
    content = memoryview(sink.getvalue()).cast("B")
    place = _checksum_place(content)
    content[place : place + len(_BLANK)] = _checksum(content, place, job.identity, index)
    return content


def whole_part(content: bytes, identity: str, index: int) -> Any | None:
    """The part as a ParquetFile, or None if it is damaged."""
    view = memoryview(content)
    place = _checksum_place(view)
    if content[place : place + len(_BLANK)] != _checksum(view, place, identity, index):
        return None
    if b"ARROW:schema" in content[-8 - int.from_bytes(view[-8:-4], "little") :]:
        know_pandas_types()
    return pq.ParquetFile(pa.BufferReader(content))


def tallies_in(part: Any, naming: list[str] | None) -> dict[str, Tally]:
    tallies = {
        name: Tally.from_footer(fields) for name, fields in json.loads(part.metadata.metadata[b"fastarch"])[0].items()
    }
    if naming is not None:
        wanted = ["variant", *naming, *(f"{name}_status" for name in tallies)]
        name_rows(tallies, part.read(wanted, use_threads=False), naming)
    return tallies


def _filled_column(rows: Rows) -> Labels:
    """The parameters that each row takes from the model, as its cells are empty."""
    patterns, codes = np.unique(np.packbits(list(rows.empty.values()), axis=0), axis=1, return_inverse=True)
    names = [", ".join(itertools.compress(rows.empty, np.unpackbits(pattern))) for pattern in patterns.T]
    return Labels(np.where(np.array(names)[codes] != "", codes, -1).astype(np.int32), names)


def _filled_notices(rows: Rows) -> dict[str, int]:
    counts = {name: int(np.count_nonzero(empty)) for name, empty in rows.empty.items()}
    return {f"The table leaves {name} empty, and the model's is used.": n for name, n in counts.items() if n}


def _is_of_another_sweep(content: bytes, identity: str) -> bool:
    owner = _OWNER.search(content, max(_checksum_place(memoryview(content)) - 100, 0))
    return bool(owner and owner[1].decode() != identity and whole_part(content, owner[1].decode(), int(owner[2])))


def _check_view(job: Job) -> None:
    """Once in each process, that it sees the same folder as the one that started the run."""
    if job.token not in _runs_seen:
        if job.folder.read(MANIFEST) is None:
            raise InputError(
                f"{job.folder.name}: a worker cannot see this folder; give a folder on a file system that all workers "
                "share, or the URL of an object store"
            )
        job.folder.check_owner(job.identity)
        _runs_seen.add(job.token)


def _solved(job: Job, start: int, stop: int, rows: Rows | None) -> tuple[Any, dict[str, Tally]]:
    """These variants as a table, and their tallies."""
    if rows is None:
        assert job.model.sweep
        rows = design_rows(job.model.sweep, job.flat, start, stop)
    variants = Variants(job.model, job.flat, rows.given, rows.empty, rows.size)
    marks = {FILLED: _filled_column(rows)} if rows.empty and job.marks_rows else {}
    columns: Columns = {"variant": np.arange(start, stop), **rows.labels, **marks, **result_columns(variants)}
    tallies = {
        name: tally_of(columns, name, [*variants.columns], said | (_filled_notices(rows) if marks else {}))
        for name, said in notices_in(variants).items()
    }
    columns = kept_columns(job.model, columns, [*rows.labels, *marks, *variants.columns])
    return pa.table({name: _as_arrow(column) for name, column in columns.items()}), tallies


def _grown(job: Job, part: Any, start: int, stop: int) -> tuple[Any, dict[str, Tally], int]:
    """What was the last part of a sweep that has grown, with the count of rows that it keeps."""
    old, before = part.read(use_threads=False), tallies_in(part, None)
    table, tallies = _solved(job, start + old.num_rows, stop, None)
    if table.column_names != old.column_names:  # an earlier release wrote fewer
        return *_solved(job, start, stop, None), 0
    joined = pa.concat_tables([old, table.cast(old.schema)]).combine_chunks()
    return joined, {name: before[name] + tally for name, tally in tallies.items()}, old.num_rows


def ensure_part(job: Job, index: int, rows: Rows | None, may_exist: bool) -> Done:
    """Keep the part if it is whole; or else make its variants, solve them and write it."""
    _check_view(job)
    start, stop = job.bounds(index)
    found = job.folder.read(part_name(index)) if may_exist else None
    part = None if found is None else whole_part(found, job.identity, index)
    if part and part.metadata.num_rows >= stop - start:
        return Done(stop - start, tallies_in(part, job.naming), stop - start)
    if found is not None and _is_of_another_sweep(found, job.identity):
        raise InputError(f"{job.folder.name}: {part_name(index)} is of another sweep; move it, or give a new folder")
    table, tallies, kept = _grown(job, part, start, stop) if part else (*_solved(job, start, stop, rows), 0)
    job.folder.write(part_name(index), _encode(table, tallies, job, index))
    if job.naming is not None:
        name_rows(tallies, table, job.naming)
    return Done(stop - start, tallies, kept, found is not None and not part)
