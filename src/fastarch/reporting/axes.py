"""What the report of a folder plots against: parameters, links, and labels that are numbers."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..errors import InputError, suggest
from ..model.fields import plain_name
from ..solving.model import Model, flat_of
from ..sweeping.folder import Folder
from ..sweeping.labels import is_a_name
from ..sweeping.manifest import parameters_in
from ..sweeping.summary import read_parts
from .bins import Scale

Reader = Callable[[Sequence[str]], Iterator[Any]]
_MOST_LABELS = 12  # that are plotted unasked
_NUMBER = r"^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$"
_THOUSANDS_OR_DECIMALS = r"^[+-]?[1-9]\d{0,2},\d{3}$"


def _as_numbers(column: Any) -> Any:
    """A label of a text file is text. None unless each cell is a number or is empty."""
    if pa.types.is_floating(column.type) or pa.types.is_integer(column.type) or pa.types.is_decimal(column.type):
        return column.cast(pa.float64(), safe=False)
    if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
        return None
    text = pc.utf8_trim_whitespace(column)
    if pc.all(pc.match_substring_regex(text, _NUMBER)).as_py() is False:
        return None
    return pc.replace_substring(text, ",", ".").cast(pa.float64())


def _numeric_labels(folder: Folder, manifest: dict[str, Any]) -> list[str]:
    """Not one whose commas could all be marks of thousands."""
    labels, commas, decimals = list(manifest["design"].get("labels", ())), set[str](), set[str]()
    for part in filter(None, read_parts(folder, manifest) if labels else ()):
        table = part.read(labels, use_threads=False)
        labels = [name for name in labels if _as_numbers(table[name]) is not None]
        for name in (name for name in labels if "string" in str(table[name].type)):
            with_comma = pc.utf8_trim_whitespace(table[name].filter(pc.match_substring(table[name], ",")))
            commas |= {name} if len(with_comma) else set()
            is_decimal = pc.invert(pc.match_substring_regex(with_comma, _THOUSANDS_OR_DECIMALS))
            decimals |= {name} if pc.any(is_decimal).as_py() else set()
    return [name for name in labels if name in decimals or name not in commas]


class Axes:
    """By default, the parameters that vary and the numeric labels that are no names."""

    def __init__(self, folder: Folder, manifest: dict[str, Any], model: Model, asked: Sequence[str] | None) -> None:
        self.folder, self.manifest, self.flat = folder, manifest, flat_of(model)
        self.parameters, self.labels = parameters_in(model, manifest), _numeric_labels(folder, manifest)
        self.links = [link.parameter.name for link in self.flat.stated_links(model)]
        self.units, self.are_chosen = self.flat.units(model.units), asked is not None
        self.names = [*self.parameters, *[name for name in self.labels if not is_a_name(name)][:_MOST_LABELS]]
        if asked is not None:
            self.names = list(dict.fromkeys(self._named(name.strip()) for name in asked or [""]))

    def _named(self, name: str) -> str:
        known = [*self.parameters, *self.links, *self.labels]
        for each in sorted(known, key=lambda each: each != name):
            aliases = self.flat.parameters[each].aliases if each not in self.labels else ()
            if plain_name(name) in (plain_name(each), *aliases):
                return each
        raise InputError(f"axes: {name!r} is no varied parameter, link or numeric label; {suggest(name, known)}")

    @property
    def are_scattered(self) -> bool:
        """Whether the rows are drawn as points. Bins of a table or of a link hold unlike variants, and give a saw."""
        kind = self.manifest["design"].get("kind")
        return kind == "table" or (kind == "grid" and not set(self.names) <= set(self.parameters))

    def read(self, columns: Sequence[str]) -> Iterator[Any]:
        for part in filter(None, read_parts(self.folder, self.manifest)):
            table = part.read(list(dict.fromkeys(columns)), use_threads=False)
            for name in set(self.labels).intersection(columns):
                table = table.set_column(table.column_names.index(name), name, _as_numbers(table[name]))
            yield table

    def scales(self, status: str, rows: int) -> list[Scale]:
        """Invalid variants may have wild values, and do not set the ranges."""
        scales = [Scale(name, "" if name in self.labels else self.units[name]) for name in self.names]
        for table in self.read([*self.names, status]):
            valid = table.filter(pc.not_equal(table[status], "invalid"))
            for scale in scales:
                scale.see(valid[scale.name])
        most = 60 if self.manifest["design"].get("kind") == "grid" else int(np.clip(math.sqrt(rows / 8), 4, 60))
        return [scale for scale in scales if len(scale.settle(most).centres)]
