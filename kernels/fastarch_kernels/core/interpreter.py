"""The marks of `jit.py` for kernels that run as plain Python, so that a debugger and coverage can follow them.

Compiled arithmetic never raises: 1/0 is infinite, and the root of −1 is NaN. So here every float is NumPy's.
"""

import functools
import math
import sys
import types
from collections.abc import Callable
from typing import Any

import numpy as np

from .variant import RECORD

_NUMPY_NAMES = {"atan": "arctan", "atan2": "arctan2", "asin": "arcsin", "acos": "arccos", "asinh": "arcsinh"}
_NUMPY_NAMES |= {"acosh": "arccosh", "atanh": "arctanh", "pow": "power"}
_NOT_FLOATS = ("ceil", "floor", "isnan", "isinf", "isfinite", "factorial")
_Function = Callable[..., Any]


class _Math(types.ModuleType):
    """Stands in for `math` in the kernels' modules."""

    def __getattr__(self, name: str) -> Any:
        found = getattr(math, name)
        if callable(found) and name not in _NOT_FLOATS:
            found = getattr(np, _NUMPY_NAMES.get(name, name))
        setattr(self, name, found)
        return found


_MATH = _Math("math")


class _Record:
    """The fields of a group of the record, as attributes. Each float is read from the batch's own memory."""

    def __init__(self, cells: Any, kind: Any, first: int) -> None:
        slots = {name: first + offset // 8 for name, (_, offset) in kind.fields.items()}
        vars(self).update(_cells=cells, _slots=slots, _kind=kind, _own=slice(first, first + kind.itemsize // 8))

    def __getattr__(self, name: str) -> Any:
        if name not in self._slots:
            raise AttributeError(name)
        kind = self._kind[name]
        first = self._slots[name]
        if kind.kind == "f":
            return self._cells[first]
        if kind.shape:
            firsts = range(first, first + kind.itemsize // 8, kind.base.itemsize // 8)
            vars(self)[name] = [_Record(self._cells, kind.base, each) for each in firsts]
        else:
            vars(self)[name] = _Record(self._cells, kind, first)
        return vars(self)[name]

    def __setattr__(self, name: str, value: float) -> None:
        self._cells[self._slots[name]] = value

    def __dir__(self) -> list[str]:
        return list(self._slots)


def _for_kernels(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype == RECORD:
        return [_Record(np.asarray(value).view(float), RECORD, k * RECORD.itemsize // 8) for k in range(len(value))]
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_for_kernels, value))
    return np.float64(value) if isinstance(value, float) else value


def kernel(function: _Function) -> _Function:
    if "math" in vars(home := sys.modules[function.__module__]):
        vars(home)["math"] = _MATH
    return function


inline = apart = kernel


def entry(function: _Function) -> _Function:
    @functools.wraps(kernel(function))
    def call(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*_for_kernels(arguments))

    return call


def bound(entry_point: _Function, arguments: tuple[Any, ...]) -> _Function:
    return functools.partial(entry_point, *arguments)


def generic(function: _Function) -> _Function:
    return functools.singledispatch(kernel(function))


def implements(name: Any, kind: type) -> Callable[[_Function], _Function]:
    return lambda function: name.register(kind, kernel(function))


def compile_reachable() -> int:
    return 0


def copy_record(source: Any, target: Any) -> None:
    if isinstance(source, _Record):
        target._cells[target._own] = source._cells[source._own]
    else:
        for name in source.dtype.names:
            target[name] = source[name]


def replaced(values: Any, name: str, value: Any) -> Any:
    return values._replace(**{name: value})


def from_column(table: Any, column: int) -> Any:
    return table[:, column:]
