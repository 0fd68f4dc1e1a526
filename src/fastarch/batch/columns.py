"""Result columns, and their form in pandas."""

import functools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

STATUSES = (
    "ok",
    "no_mechanism",
    "fails_under_dead_load",
    "invalid",
    "not_converged",
    "no_compression",
    "outside_domain",
    "excluded",
)


@functools.cache
def _translation(meanings: tuple[str, ...]) -> tuple[tuple[str, ...], bytes]:
    """The distinct names, and a table for `bytes.translate`; NumPy's `take` would widen every code to 64 bits."""
    names = tuple(dict.fromkeys(meanings))
    return names, bytes(map(names.index, meanings)).ljust(256, b"\xff")


class Labels(NamedTuple):
    """A column of text, as positions in a short list; −1 is no value."""

    codes: NDArray[Any]
    names: Sequence[str]

    def at(self, index: int) -> str | None:
        code = self.codes.item(index)
        return self.names[code] if code >= 0 else None

    def recoded(self, meanings: Sequence[str]) -> "Labels":
        """The column in which code k reads meanings[k], which may repeat."""
        names, lookup = _translation(tuple(meanings))
        return Labels(
            np.frombuffer(bytearray(self.codes.astype(np.int8, copy=False).data).translate(lookup), np.int8), names
        )


class Indices(NamedTuple):
    """A column of whole numbers, some of which may be missing."""

    values: NDArray[Any]
    missing: NDArray[np.bool_]


Column = NDArray[Any] | Labels | Indices
Columns = dict[str, Column]


def row_at(columns: Mapping[str, Column], index: int = 0) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for name, column in columns.items():
        if isinstance(column, Labels):
            row[name] = column.at(index)
        elif isinstance(column, Indices):
            row[name] = None if column.missing[index] else int(column.values[index])
        else:
            row[name] = column[index].item()
    return row


def known_values(columns: Mapping[str, Column]) -> dict[str, Any]:
    """The first row, with None for NaN."""
    return {name: value if value == value else None for name, value in row_at(columns).items()}


@functools.lru_cache(maxsize=256)
def _categories(names: tuple[str, ...]) -> "pd.CategoricalDtype":
    """To check them takes as long as a small batch."""
    import pandas as pd

    return pd.CategoricalDtype(list(names))


def as_frame(columns: Mapping[str, Column]) -> "pd.DataFrame":
    """Shares the columns' memory. A status is plain text; other labels are categorical, which costs nothing."""
    import pandas as pd

    def convert(name: str, column: Column) -> Any:
        if isinstance(column, Labels):
            if name.endswith("_status"):
                return _categories(tuple(column.names)).categories.take(column.codes).array
            return pd.Categorical.from_codes(column.codes, dtype=_categories(tuple(column.names)), validate=False)
        if isinstance(column, Indices):
            return pd.arrays.IntegerArray(*column) if column.missing.any() else column.values
        return column

    return pd.DataFrame({name: convert(name, column) for name, column in columns.items()}, copy=False)


def first_true(names: Sequence[str], *conditions: Any) -> Labels:
    """In each row, the first name whose condition holds."""
    return Labels(np.select(conditions, range(len(names)), -1).astype(np.int8), names)


def on_one_scale(columns: Mapping[str, Any]) -> NDArray[np.float64]:
    """The multipliers: infinite with no limit, −1 where the dead load fails, and else NaN if there is none."""
    status = columns["status"].codes
    unlimited = (status == STATUSES.index("no_mechanism")) | (status == STATUSES.index("no_compression"))
    return np.select(
        [unlimited, status == STATUSES.index("fails_under_dead_load")], [np.inf, -1.0], columns["multiplier"]
    )


def _as_ranges(bits: int) -> str:
    """Such as "1-3, 5"."""
    edges = np.flatnonzero(np.diff([0, *(bits >> k & 1 for k in range(bits.bit_length())), 0])).reshape(-1, 2)
    return ", ".join(f"{first}-{stop - 1}" if stop - first > 1 else str(first) for first, stop in edges) or "none"


def sets_as_ranges(bits: NDArray[Any], is_known: Any) -> Labels:
    """Of sets of numbers, each of which is the sum of 2 to the power of its members."""
    sets, codes = np.unique(bits, return_inverse=True)
    return Labels(np.where(is_known, codes, -1).astype(np.int32), [_as_ranges(int(each)) for each in sets])


def set_in(ranges: str) -> int:
    """The same, backward."""
    ends = ([*map(int, part.split("-"))] for part in ranges.split(", ") if part != "none")
    return sum(1 << number for part in ends for number in range(part[0], part[-1] + 1))
