"""The rows of a result folder as points, gathered a part at a time in flat memory.

Of many rows, those with the least hash of their number are kept. That sample is even, and is the same in any order
of the parts. The rows at the ends of both axes are kept too.
"""

import collections
import os
import threading
import time
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from pydantic import BaseModel, ConfigDict, Field

from .. import analyses
from ..errors import InputError, suggest
from ..showing.dimensions import unit_of
from ..solving.model import Model, flat_of
from ..sweeping.folder import Folder, part_name
from ..sweeping.labels import as_text
from ..sweeping.manifest import model_of, parameters_in
from ..sweeping.part import tallies_in, whole_part
from ..sweeping.summary import Summary
from ..sweeping.tally import Tally
from ..sweeping.variant import row_of

MOST_POINTS = 20_000
_SECONDS_A_TURN = 0.25  # after which the points so far are shown
_MOST_PLOTS = 4  # that are remembered
_LONGEST_TEXT = 60


class Filter(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    column: str
    low: float | None = None
    high: float | None = None
    text: str | None = None  # that a column of words equals


class Plot(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    x: str
    y: str
    filters: tuple[Filter, ...] = Field((), max_length=50)


def _is_number(kind: Any) -> bool:
    return bool(pa.types.is_floating(kind) or pa.types.is_integer(kind))


def _hashes(variants: Any) -> Any:
    """The mixing of SplitMix64, which breaks up the strides of a grid."""
    z = variants.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


def _numbers(column: Any) -> Any:
    return column.cast(pa.float64(), safe=False).to_numpy()


def _passes(column: Any, wanted: Filter) -> Any:
    if (wanted.low, wanted.high, wanted.text) == (None, None, None):
        return True
    if wanted.text is not None:
        return pc.equal(pc.utf8_lower(as_text(column)), wanted.text.lower()).fill_null(False).to_numpy(False)
    if not _is_number(column.type):
        raise InputError(f"{wanted.column}: it holds words; filter it by one of them")
    low, high = -np.inf if wanted.low is None else wanted.low, np.inf if wanted.high is None else wanted.high
    return (_numbers(column) >= low) & (_numbers(column) <= high)


def _has_value(column: Any) -> Any:
    return np.isfinite(_numbers(column)) if _is_number(column.type) else column.is_valid().to_numpy()


class _Gathering:
    """The points of one plot, from the parts so far."""

    def __init__(self, plot: Plot, status: str) -> None:
        self.plot, self.status, self.parts = plot, status, set[int]()
        self.columns = list(dict.fromkeys(["variant", plot.x, plot.y, status, *(each.column for each in plot.filters)]))
        self.read = self.plotted = 0
        self.unplotted = collections.Counter[str]()  # rows that pass the filters but lack a value, by status
        self.kept: Any = None
        self.highest_hash = np.iinfo(np.uint64).max

    def _chosen(self, table: Any, rows: Any) -> Any:
        """Of these rows, those that belong in the sample, or lie at an end."""
        hashes = _hashes(table["variant"].to_numpy()[rows])
        if np.count_nonzero(hashes <= self.highest_hash) > MOST_POINTS:
            self.highest_hash = np.partition(hashes, MOST_POINTS - 1)[MOST_POINTS - 1]
        is_chosen = hashes <= self.highest_hash
        for name in ("x", "y") if rows.size else ():
            if _is_number(table[name].type):
                values = _numbers(table[name])[rows]
                is_chosen[[values.argmin(), values.argmax()]] = True
        return table.take(rows[is_chosen])

    def add(self, table: Any) -> None:
        """A part of an earlier release may lack a column."""
        self.read += table.num_rows
        if not set(self.columns) <= set(table.column_names):
            self.unplotted["without these columns"] += table.num_rows
            return
        passes = np.ones(table.num_rows, bool)
        for wanted in self.plot.filters:
            passes &= _passes(table[wanted.column], wanted)
        x, y = table[self.plot.x], table[self.plot.y]
        is_known = _has_value(x) & _has_value(y)
        for each in as_text(table[self.status].filter(passes & ~is_known)).value_counts().to_pylist():
            self.unplotted[each["values"]] += each["counts"]
        rows = np.flatnonzero(passes & is_known)
        self.plotted += rows.size
        own = self._chosen(pa.table({"variant": table["variant"], "x": x, "y": y}), rows)
        own = pa.table({name: _plain(own[name]) for name in own.column_names})
        both = own if self.kept is None else pa.concat_tables([self.kept, own])
        self.kept = self._chosen(both, np.arange(both.num_rows)).combine_chunks()


def _plain(column: Any) -> Any:
    """Of one type in every part."""
    if _is_number(column.type):
        return column.cast(pa.float64(), safe=False)
    return pc.utf8_slice_codeunits(as_text(column), 0, _LONGEST_TEXT)


class WatchedFolder:
    """Each part is checked against its checksum once. One that a sweep has added since is found on the next call."""

    def __init__(self, location: str) -> None:
        self.folder, self._lock = Folder.at(location), threading.Lock()
        self.manifest = self.folder.manifest()
        self.model = model_of(self.folder, self.manifest)
        self._forget()

    def _forget(self) -> None:
        self._whole, self._damaged = set[int](), set[int]()
        self._tallies: dict[str, Tally] = {}
        self._plots: dict[Plot, _Gathering] = {}
        self._schema: dict[str, Any] = {}

    def _parts(self) -> list[int]:
        """In an order that spreads over the whole sweep from the start."""
        if (manifest := self.folder.manifest()) != self.manifest:  # it has grown, and so may its last part
            self.manifest, self.model = manifest, model_of(self.folder, manifest)
            self._forget()
        parts = np.array(sorted(self.folder.parts()), np.int64)
        return list(parts[np.argsort(_hashes(parts))].tolist())

    def _open(self, index: int) -> Any | None:
        if index in self._whole and self.folder.local:
            return pq.ParquetFile(os.path.join(self.folder.store.root, part_name(index)))
        content = self.folder.read(part_name(index))
        part = content and whole_part(content, self.manifest["id"], index)
        if not part:
            self._damaged.add(index)
            return None
        self._damaged.discard(index)
        self._schema |= {field.name: field.type for field in part.schema_arrow}
        if index not in self._whole and self._is_full(index, part):
            self._whole.add(index)
            for name, tally in tallies_in(part, None).items():
                self._tallies[name] = self._tallies.get(name, Tally()) + tally
        return part

    def _is_full(self, index: int, part: Any) -> bool:
        chunk = self.manifest["chunk"]
        return bool(part.metadata.num_rows == min(chunk, self.manifest["variants"] - index * chunk))

    def _unit_of(self, name: str) -> str:
        analysis, _, field = name.partition("_")
        own = flat_of(self.model).units(self.model.units).get(name)
        return own or unit_of(field, self.model.units) * (analysis in self.model.analysis.run)

    def described(self) -> dict[str, Any]:
        with self._lock:
            for index in self._parts():
                if self._schema or self._open(index):
                    break
            columns = [
                {"name": name, "unit": self._unit_of(name), "is_number": _is_number(kind)}
                for name, kind in self._schema.items()
            ]
        first = analyses.named(self.model.analysis.run[0])
        x = next(iter(parameters_in(self.model, self.manifest)), "variant")
        y = f"{first.name}_{first.headline}"
        title = self.model.title or self.folder.name
        return {"title": title, "columns": columns, "x": x, "y": y if y in self._schema else f"{first.name}_status"}

    def _gathering(self, plot: Plot) -> _Gathering:
        for name in (plot.x, plot.y, *(each.column for each in plot.filters)):
            if self._schema and name not in self._schema:
                raise InputError(f"the folder has no column {name!r}; {suggest(name, self._schema)}")
        run = self.model.analysis.run
        analysis = next((each for name in (plot.y, plot.x) for each in run if name.startswith(f"{each}_")), run[0])
        found = self._plots.pop(plot, None) or _Gathering(plot, f"{analysis}_status")
        self._plots = dict([*self._plots.items(), (plot, found)][-_MOST_PLOTS:])
        return found

    def points(self, plot: Plot) -> dict[str, Any]:
        """With those of as many further parts as a turn allows. `is_reading` says that some are left."""
        with self._lock:
            parts, began = self._parts(), time.monotonic()
            found = self._gathering(plot)
            waiting = [index for index in parts if index not in found.parts]
            waiting.sort(key=self._damaged.__contains__)
            while waiting and time.monotonic() - began < _SECONDS_A_TURN:
                if (part := self._open(index := waiting.pop(0))) and index in self._whole:
                    found.add(part.read([name for name in found.columns if name in part.schema_arrow.names], False))
                    found.parts.add(index)
            return {
                "points": found.kept.to_pydict() if found.kept else {"variant": [], "x": [], "y": []},
                "variants": self.manifest["variants"],
                "read": found.read,
                "plotted": found.plotted,
                "unplotted": dict(found.unplotted),
                "is_reading": not self._damaged.issuperset(waiting),
                "damaged_parts": len(self._damaged),
                "notices": Summary(0, False, analyses=self._tallies).notice_lines(),
            }

    def variant(self, number: int) -> tuple[Model, str]:
        """With the words that say which it is."""
        model, labels = row_of(self.folder, self.folder.manifest(), number)
        where = f"variant {number} of {os.path.basename(self.folder.name.rstrip('/'))}"
        return model, ", ".join([where, *(f"{name} {text}" for name, text in labels.items())])
