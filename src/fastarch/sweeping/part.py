"""One Parquet file of a folder: how it is made, and how it is known to be whole.

Its footer holds its tallies and a checksum of all its bytes. The checksum starts from the sweep's id and the
part's number, so a part that was renamed counts as damaged too. The footer also names both, so that a whole part of
another sweep can be told from a damaged one, and is never overwritten.
"""

import dataclasses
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
from ..solving.derivatives import result_columns
from ..solving.model import Model
from ..solving.running import notices_in
from .design import design_rows
from .folder import MANIFEST, Folder, part_name
from .kept import kept_columns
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

    def bounds(self, index: int) -> tuple[int, int]:
        return index * self.chunk, min((index + 1) * self.chunk, self.variants)


class Done(NamedTuple):
    rows: int
    tallies: dict[str, Tally]
    how: str  # "solved", "kept" or "redone"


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


def _encode(columns: Columns, tallies: dict[str, Tally], identity: str, index: int) -> memoryview:
    table = pa.table({name: _as_arrow(column) for name, column in columns.items()})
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
        footer = {name: dataclasses.asdict(tally) for name, tally in tallies.items()}
        marks = [f"fastarch-part:{identity} {index};", (_MARK + _BLANK).decode()]
        writer.add_key_value_metadata({"fastarch": json.dumps([footer, *marks])})
    content = memoryview(sink.getvalue()).cast("B")
    place = _checksum_place(content)
    content[place : place + len(_BLANK)] = _checksum(content, place, identity, index)
    return content


def whole_part(content: bytes, identity: str, index: int) -> Any | None:
    """The part as a ParquetFile, or None if it is damaged."""
    view = memoryview(content)
    place = _checksum_place(view)
    if content[place : place + len(_BLANK)] != _checksum(view, place, identity, index):
        return None
    return pq.ParquetFile(pa.BufferReader(content))


def tallies_in(part: Any) -> dict[str, Tally]:
    return {name: Tally(**fields) for name, fields in json.loads(part.metadata.metadata[b"fastarch"])[0].items()}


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


def ensure_part(job: Job, index: int, rows: Rows | None, may_exist: bool) -> Done:
    """Keep the part if it is whole; or else make its variants, solve them and write it."""
    _check_view(job)
    start, stop = job.bounds(index)
    found = job.folder.read(part_name(index)) if may_exist else None
    if found is not None:
        if part := whole_part(found, job.identity, index):
            return Done(stop - start, tallies_in(part), "kept")
        if _is_of_another_sweep(found, job.identity):
            raise InputError(
                f"{job.folder.name}: {part_name(index)} is of another sweep; move it, or give a new folder"
            )
    if rows is None:
        assert job.model.sweep
        rows = design_rows(job.model.sweep, job.flat, start, stop)
    variants = Variants(job.model, job.flat, rows.given, rows.empty, rows.size)
    columns: Columns = {"variant": np.arange(start, stop), **rows.labels, **result_columns(variants)}
    tallies = {name: tally_of(columns, name, [*rows.given], said) for name, said in notices_in(variants).items()}
    columns = kept_columns(job.model, columns, [*rows.labels, *rows.given])
    job.folder.write(part_name(index), _encode(columns, tallies, job.identity, index))
    return Done(stop - start, tallies, "solved" if found is None else "redone")
