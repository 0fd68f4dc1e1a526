"""The names by which a model can be varied.

A *parameter* is a name that sets one cell or several: `depth` sets the three cells of its law, `depth_crown` one.
"""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..model.fields import FINITE, Choices, Key, Limits
from ..model.units import NUMBER, Dimension

PLACES, ENDS = ("left", "crown", "right"), ("low", "high")
VARIABLES = "variables"  # their table, and the group of their cells, which the kernels' record lacks
_SCALE = Limits(0.0, 1e12, "a finite number, zero or more")
_SIGNED_SCALE = Limits(-1e12, 1e12, "a finite number")

Route = tuple[str | int, ...]  # to a table or a key in the model file


@dataclass(frozen=True, eq=False)
class Parameter:
    name: str
    path: Route
    cells: tuple[str, ...]
    accepts: Limits | Choices
    dimension: Dimension
    strength: bool
    listed: bool = True  # False for an unnamed load, which is checked but cannot be varied
    law: str = ""  # the group of cells of the law that it belongs to

    @property
    def key(self) -> str:
        return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in self.path)[1:]

    @property
    def aliases(self) -> tuple[str, ...]:
        table = str(self.path[0])
        if self.path[:2] == ("rating", "vehicle"):
            return f"vehicle_{self.path[2]}", f"rating_{self.path[2]}"
        return (
            ()
            if len(self.path) > 2 or self.is_variable
            else (f"{table}_{self.name}", self.name.removeprefix(f"{table}_"))
        )

    @property
    def continuous(self) -> bool:
        return isinstance(self.accepts, Limits) and not self.accepts.whole

    @property
    def is_scale(self) -> bool:
        return bool(self.law) and self.cells[0].endswith(".scale")

    @property
    def is_variable(self) -> bool:
        return self.path[0] == VARIABLES

    @property
    def is_of_a_span(self) -> bool:
        return self.path[:2] == ("viaduct", "spans") and len(self.path) > 2

    @property
    def scales(self) -> tuple[str, ...]:
        """The cells that multiply it, if it is a law or a part of one."""
        laws = [self.law, *["section.depth"] * self.is_of_a_span] if self.law and not self.is_scale else []
        return tuple(f"{law}.scale" for law in laws)

    @property
    def is_whole_law(self) -> bool:
        return len(self.cells) == len(PLACES)


class Site(NamedTuple):
    """Where a table is: in the file, in the record, and among the names of parameters."""

    path: Route
    group: str
    prefix: str | None = ""  # None if it has no name
    taken: tuple[str, ...] = ()  # keys whose bare names are another table's, and get this one's in front


def variable_named(name: str) -> Parameter:
    return Parameter(name, (VARIABLES, name), (f"{VARIABLES}.{name}",), FINITE, NUMBER, strength=False)


def is_tabulated(law: Any) -> bool:
    return isinstance(law, tuple) and isinstance(law[0], tuple)


def parameters_of(site: Site, name: str, key: Key, form: str) -> tuple[Parameter, ...]:
    """Those of one key, a general one before those that override it. A law's form is "absent", "points" or "values"."""
    accepts, cell = key.accepts, f"{site.group}.{key.cell}"
    assert accepts
    stem = (
        f"{site.group}.{name}"
        if site.prefix is None
        else f"{site.group}_{name}"
        if name in site.taken
        else site.prefix + name
    )
    own = Parameter(stem, (*site.path, name), (cell,), accepts, key.dimension, key.strength, site.prefix is not None)
    if isinstance(accepts, Choices) or not (accepts.pair or accepts.law):
        return (own,)
    if accepts.pair:
        return tuple(dataclasses.replace(own, name=f"{stem}_{end}", cells=(f"{cell}.{end}",)) for end in ENDS)

    def part(suffix: str, places: Iterable[str], **changes: Any) -> Parameter:
        cells = tuple(f"{cell}.{place}" for place in places)
        return dataclasses.replace(own, name=stem + suffix, cells=cells, law=cell, **changes)

    found = [part("", PLACES)]
    if form == "values":
        found += [part("_springing", PLACES[::2]), *(part(f"_{place}", [place]) for place in PLACES)]
    if form != "absent":
        found.append(
            part("_scale", ["scale"], accepts=_SIGNED_SCALE if accepts.low < 0.0 else _SCALE, dimension=NUMBER)
        )
    return tuple(found)
