"""Packs in plain Python, element by element, with every index checked. This is what `simd_compiled.py` must do."""

import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

NARROW, WIDE = 4, 8
TAG_MASK = (1 << 23) - 1  # room for the index of any column of a table


def _elementwise(function: Callable[..., Any]) -> Callable[..., Any]:
    """A number among the operands stands for a pack of copies."""

    def apply(*operands: Any) -> "Pack":
        result = function(*[each.elements if type(each) is Pack else np.float64(each) for each in operands])
        return Pack(result if result.ndim else np.full(NARROW, result))

    return apply


def _both_ways(function: Callable[..., Any]) -> tuple[Callable[..., Any], Callable[..., Any]]:
    return _elementwise(function), _elementwise(lambda a, b: function(b, a))


class Pack:
    """It is never changed, so `a += b` makes a new one, as it does with floats."""

    __slots__ = ("elements",)
    __array_ufunc__ = None  # a NumPy scalar on the left leaves the operation to the pack

    def __init__(self, elements: Any) -> None:
        self.elements = elements

    def __repr__(self) -> str:
        return f"Pack({self.elements.tolist()})"

    def __bool__(self) -> bool:
        raise TypeError("a pack is neither true nor false; use `where`")

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __lt__, __gt__ = _both_ways(operator.lt)
    __neg__, __abs__ = _elementwise(operator.neg), _elementwise(abs)


class _WideColumn(int):
    pass


def _larger(a: Any, b: Any) -> Any:
    """As the processor's instruction does, it gives the second if either is NaN."""
    return np.where(a > b, a, b)


def _smaller(a: Any, b: Any) -> Any:
    return np.where(a < b, a, b)


broadcast = _elementwise(lambda a: a)
sqrt, exp, log, floor = map(_elementwise, (np.sqrt, np.exp, np.log, np.floor))
maximum, minimum, where = _elementwise(_larger), _elementwise(_smaller), _elementwise(np.where)
alike = _elementwise(lambda model, value: np.broadcast_arrays(model, value)[1])  # a number, as wide as another pack


def _elements(values: Any) -> Any:
    return broadcast(values).elements


def pack(*values: float) -> Pack:
    return Pack(np.array(values, float))


def element(values: Pack, index: int) -> Any:
    return values.elements[_checked(index, NARROW)]


def ramp(start: Any) -> Pack:
    """Each element gains its own number."""
    elements = _elements(start)
    return Pack(elements + np.arange(elements.size))


def running_sum(values: Pack) -> Pack:
    return Pack(np.cumsum(values.elements))


def last(values: Pack) -> Pack:
    """The last element, in all of them."""
    return Pack(np.full_like(values.elements, values.elements[-1]))


def _reduction(combine: Callable[[Any, Any], Any]) -> Callable[[Any], Any]:
    def reduce(values: Any) -> Any:
        elements = _elements(values)
        while half := elements.size // 2:
            elements = combine(elements[:half], elements[half:])
        return elements[0]

    return reduce


total, greatest, least = _reduction(np.add), _reduction(_larger), _reduction(_smaller)


def first_positive(values: Pack) -> int:
    """The number of that element, or the count of all."""
    return int(np.argmax([*(values.elements > 0.0), True]))


def joined(first: Any, second: Any) -> Pack:
    return Pack(np.concatenate([_elements(first), _elements(second)]))


def halves(values: Pack) -> tuple[Pack, Pack]:
    return Pack(values.elements[:NARROW]), Pack(values.elements[NARROW:])


def shuffler(*order: int) -> Callable[[Pack, Pack], Pack]:
    """The function of two packs that picks these elements; those of the second count from 4."""
    return lambda first, second: Pack(joined(first, second).elements[list(order)])


def shifted(before: Any, values: Pack) -> Pack:
    """The last element of one pack, and all but the last of the next."""
    return Pack(np.concatenate([_elements(before)[-1:], values.elements[:-1]]))


def wide(column: int) -> int:
    """The same column, from which `fetch` reads a wide pack."""
    return _WideColumn(column)


def _checked(index: Any, size: int, count: int = 1) -> int:
    """Compiled code would not wrap a negative index, nor stop at the end of a row."""
    if not 0 <= operator.index(index) <= size - count:
        raise IndexError(f"{count} from index {index} do not lie within {size}")
    return int(index)


def _cells(table: Any, row: int, column: int, count: int) -> Any:
    first = _checked(column, table.shape[1], count)
    return table[_checked(row, len(table)), first : first + count]


def fetch(table: Any, row: int, column: int) -> Pack:
    return Pack(_cells(table, row, column, WIDE if type(column) is _WideColumn else NARROW).copy())


def store(table: Any, row: int, column: int, content: Any) -> None:
    elements = _elements(content)
    _cells(table, row, column, elements.size)[:] = elements


def _picked(table: Any, places: Iterable[tuple[Any, Any]]) -> Pack:
    return Pack(np.concatenate([_cells(table, int(row), int(column), 1) for row, column in places]))


def gather(table: Any, row: int, columns: Pack) -> Pack:
    return _picked(table, ((row, column) for column in columns.elements))


def gather_down(table: Any, rows: Pack, column: int) -> Pack:
    return _picked(table, ((row, column + k) for k, row in enumerate(rows.elements)))


def tags_from(column: int) -> Pack:
    """A tag is a column's number in the lowest bits of a value, so that a plain maximum also tells where it lies."""
    return Pack(np.arange(column, column + NARROW, dtype=np.int64).view(float))


def next_tags(tags: Pack) -> Pack:
    return Pack((tags.elements.view(np.int64) + tags.elements.size).view(float))


def with_tags(values: Any, tags: Pack) -> Pack:
    return Pack((_elements(values).view(np.int64) & ~TAG_MASK | tags.elements.view(np.int64)).view(float))


def tag_of(value: float) -> int:
    return int(np.float64(value).view(np.int64)) & TAG_MASK
