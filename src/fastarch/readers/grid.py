"""The cells of a CSV, TSV, xlsx or Parquet file, under the row that names its columns."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import InputError
from .cells import Block, Grid, Score
from .delimited import read_delimited
from .text import opened
from .workbook import read_workbook

MAX_BYTES = 2**30


def arrow_grid(table: Any) -> Grid:
    kept = [k for k, name in enumerate(table.column_names) if not name.startswith("__index_level_")]
    block = Block([table.column(k).combine_chunks() for k in kept], range(1, table.num_rows + 1))
    return Grid([table.column_names[k].strip() for k in kept], lambda: iter([block] * bool(table.num_rows)))


def know_pandas_types() -> None:
    """pandas registers its periods and intervals with Arrow when it first converts one."""
    import pandas as pd
    import pyarrow as pa

    pa.array(pd.period_range("2000", periods=1))


def _read_parquet(file: Any) -> Grid:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        parquet = pq.ParquetFile(file)
        if 8 * parquet.metadata.num_rows * parquet.metadata.num_columns > 4 * MAX_BYTES:
            raise InputError(f"it unpacks to more than {4 * MAX_BYTES // 2**30} GB of numbers; split it")
        if any(field.metadata for field in parquet.schema_arrow):
            know_pandas_types()
            parquet = pq.ParquetFile(file)
        return arrow_grid(parquet.read(use_threads=False))
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"it is a damaged Parquet file ({error}); write it again") from None


@contextmanager
def grid_in(path: Path, score: Score) -> Iterator[Grid]:
    """The format is told from the content, whatever the file's name."""
    with opened(path, MAX_BYTES) as file:
        start = file.read(4)
        if start == b"\xd0\xcf\x11\xe0":
            raise InputError("it is an old .xls workbook, or one with a password; save it as .xlsx or CSV")
        if start == b"PAR1":
            yield _read_parquet(file)
        else:
            yield read_workbook(file, score, MAX_BYTES) if start == b"PK\x03\x04" else read_delimited(file, score)
