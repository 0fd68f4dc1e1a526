"""A *cell* is one number of the kernels' record, named by its path, such as `section.depth.crown`.

Python reads cells through a view with the record's own fields, so `v.section.depth.crown` is checked by mypy in a rule
as it is in a kernel. In a batch, a cell that varies is an array.
"""

import functools
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from fastarch_kernels.core.variant import RECORD, Variant, place_of


class _Field:
    """Finds a cell or a group on its first reading, after which that is a plain attribute of the view."""

    def __init__(self, name: str, path: str) -> None:
        self.name, self.path, self.is_group = name, path, place_of(path)[1].kind == "V"

    def __get__(self, view: Any, owner: type) -> Any:
        value = _view_class(self.path)(view.cells) if self.is_group else view.cells.get(self.path, 0.0)
        view.__dict__[self.name] = value
        return value


class _View:
    def __init__(self, cells: Mapping[str, Any]) -> None:
        self.cells = cells

    def __getitem__(self, index: int) -> Any:
        return getattr(self, str(index))


@functools.cache
def _view_class(path: str) -> type[_View]:
    kind = place_of(path)[1]
    names = map(str, range(kind.shape[0])) if kind.subdtype else kind.names
    return type("View", (_View,), {name: _Field(name, f"{path}.{name}".lstrip(".")) for name in names})


def view_of(cells: Mapping[str, Any]) -> Variant:
    """A cell that no key fills is 0."""
    return cast(Variant, _view_class("")(cells))


def holder_of(v: Variant, cell: str) -> tuple[dict[str, Any], str]:
    """Where a view keeps a cell, so that it can be changed in place."""
    *groups, name = cell.split(".")
    return vars(functools.reduce(getattr, groups, v)), name


def blank_variant(count: int = 1) -> Any:
    """Room for a kernel to make a variant of its own in."""
    return np.empty(count, RECORD)
