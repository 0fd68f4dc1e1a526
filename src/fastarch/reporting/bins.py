"""Reduce any number of rows to small tables: statistics over bins of one parameter, or of two."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

_MOST_LEVELS = 120
Integers = NDArray[np.int64]


def floats(column: Any) -> NDArray[np.float64]:
    return np.asarray(column.cast(pa.float64(), safe=False).to_numpy())


class Points:
    """Every so many of the rows themselves, for a design whose bins would hold a few rows each, or none."""

    def __init__(self, stride: int) -> None:
        self.stride, self.seen, self.pieces = stride, 0, list[Any]()

    def add(self, places: NDArray[np.float64], values: NDArray[np.float64], modes: tuple[Integers, list[str]]) -> None:
        rows = np.arange(-self.seen % self.stride, values.size, self.stride)
        rows, self.seen = rows[np.isfinite(places[:, rows]).all(axis=0)], self.seen + values.size
        self.pieces.append((places[:, rows], values[rows], np.array(modes[1], object)[modes[0][rows]]))

    def columns(self) -> tuple[Any, Any, Any]:
        """A row of places for each scale, the values, and the names of the modes."""
        places, values, modes = (np.concatenate(pieces, axis=-1) for pieces in zip(*self.pieces, strict=True))
        return places, values, modes


class Scale:
    """The bins of one parameter: its own values if they are few, or else equal steps. `see` all rows, then `settle`."""

    def __init__(self, name: str, unit: str) -> None:
        self.name, self.unit, self.text, self.log = name, unit, False, False
        self.levels: set[Any] | None = set()
        self.low, self.high, self.rows, self.sum = np.inf, -np.inf, 0, 0.0
        self.centres: Any = np.empty(0)
        self.edges: Any = np.empty(0)

    def see(self, column: Any) -> None:
        self.text = not (pa.types.is_floating(column.type) or pa.types.is_integer(column.type))
        if self.text:
            values = np.array(pc.unique(column.cast(pa.string())).drop_null().to_pylist(), object)
        else:
            values = floats(column)
            values = values[np.isfinite(values)]
            self.low, self.high = values.min(initial=self.low), values.max(initial=self.high)
            self.rows, self.sum = self.rows + values.size, self.sum + values.sum()
        if self.levels is not None:
            self.levels.update(np.unique(values)[: _MOST_LEVELS + 1].tolist())
            self.levels = self.levels if self.text or len(self.levels) <= _MOST_LEVELS else None

    def settle(self, most: int) -> "Scale":
        if self.text:
            self.centres = sorted(self.levels or ())[:_MOST_LEVELS]
            self.edges = np.arange(len(self.centres) + 1) - 0.5
            return self
        mean = self.sum / max(self.rows, 1)
        self.log = 0.0 < 20.0 * self.low < self.high and mean < 0.35 * self.high
        to, back = (np.log, np.exp) if self.log else (np.asarray, np.asarray)
        if self.levels is None or len(self.levels) > max(most, np.sqrt(self.rows)):
            steps = np.linspace(to(self.low), to(self.high), most + 1)
            self.edges, self.centres = back(steps), back(0.5 * (steps[1:] + steps[:-1]))
        elif self.levels:
            self.centres = np.array(sorted(self.levels))
            steps = np.pad(to(self.centres), 1, "reflect", reflect_type="odd")
            self.edges = (
                back(0.5 * (steps[1:] + steps[:-1])) if len(self.levels) > 1 else np.add(self.centres, [-0.5, 0.5])
            )
        return self

    @property
    def is_exact(self) -> bool:
        """Whether each bin holds one value."""
        return self.levels is not None and len(self.levels) == len(self.centres)

    def places(self, column: Any) -> NDArray[np.float64]:
        """Along an axis; NaN for a row that has no value, or a wild one."""
        if self.text:
            return np.where((index := self.index(column)) >= 0, index, np.nan)
        return np.where(((values := floats(column)) >= self.low) & (values <= self.high), values, np.nan)

    def index(self, column: Any) -> Integers:
        """−1 for a row with no value."""
        if self.text:
            found = pc.index_in(column.cast(pa.string()), pa.array(self.centres, pa.string()))
            return np.asarray(found.fill_null(-1).to_numpy(), np.int64)
        values = floats(column)
        return np.where(np.isfinite(values), np.searchsorted(self.edges[1:-1], values), -1)


class Statistics:
    """Of one result, in each bin of one parameter or each cell of two."""

    def __init__(self, scales: Sequence[Scale], points: Points | None = None) -> None:
        self.points = points
        self.scales, self.shape = scales, tuple(len(scale.centres) for scale in scales)
        size = int(np.prod(self.shape))
        self.count, self.sum = np.zeros(size), np.zeros(size)
        self.least, self.greatest = np.full(size, np.inf), np.full(size, -np.inf)
        self.modes: dict[str, Integers] = defaultdict(lambda: np.zeros(size, np.int64))

    def add(self, indices: dict[str, Integers], values: NDArray[np.float64], modes: tuple[Integers, list[str]]) -> None:
        chosen = [indices[scale.name] for scale in self.scales]
        inside, size = np.all([index >= 0 for index in chosen], axis=0), self.count.size
        cells, values = np.ravel_multi_index([index[inside] for index in chosen], self.shape), values[inside]
        counts = np.bincount(modes[0][inside] * size + cells, minlength=len(modes[1]) * size)
        for name, row in zip(modes[1], counts.reshape(-1, size), strict=True):
            self.modes[name] += row
        cells, values = cells[np.isfinite(values)], values[np.isfinite(values)]
        self.count += np.bincount(cells, minlength=size)
        self.sum += np.bincount(cells, values, minlength=size)
        np.minimum.at(self.least, cells, values)
        np.maximum.at(self.greatest, cells, values)

    @property
    def mean(self) -> NDArray[np.float64]:
        return np.divide(self.sum, self.count, out=np.full(self.sum.size, np.nan), where=self.count > 0).reshape(
            self.shape
        )

    @property
    def influence(self) -> float:
        """The sum of squares that the bins explain."""
        overall = self.sum.sum() / max(self.count.sum(), 1)
        return float(np.nansum(self.count * (self.mean.ravel() - overall) ** 2))


def modes_of(table: Any, status: str, columns: Sequence[str]) -> tuple[Integers, list[str]]:
    """A code for each row and a name for each code: the words in these columns, or the status if it is not ok."""
    key, names = np.zeros(table.num_rows, np.int64), [status, *columns]
    for name in names:
        encoded = table[name].combine_chunks().dictionary_encode()
        key = key * (len(encoded.dictionary) + 1) + encoded.indices.fill_null(-1).to_numpy() + 1
    _, first, codes = np.unique(key, return_index=True, return_inverse=True)

    def words(row: dict[str, Any]) -> str:
        if row[status] != "ok":
            return str(row[status]).replace("_", " ") if status.endswith("_status") else str(row[status])
        groups = defaultdict(list)
        for name in columns:
            if row[name] is not None:
                groups[name.rpartition("_")[0]].append(str(row[name]).replace("_", " "))
        return ", ".join(map(" ".join, groups.values())) or "ok"

    return codes, [words(row) for row in table.select(names).take(first).to_pylist()]
