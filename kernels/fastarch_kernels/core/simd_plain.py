"""Packs in plain Python, lane by lane, with every index checked. This is what `simd_compiled.py` must do."""

import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

LANES, WIDE = 4, 8
TAG_MASK = (1 << 23) - 1  # room for the index of any column of a table


def _lanewise(function: Callable[..., Any]) -> Callable[..., Any]:
    """A number among the operands stands for a pack of copies."""

    def apply(*operands: Any) -> "Pack":
        result = function(*[each.lanes if type(each) is Pack else np.float64(each) for each in operands])
        return Pack(result if result.ndim else np.full(LANES, result))

    return apply


def _both_ways(function: Callable[..., Any]) -> tuple[Callable[..., Any], Callable[..., Any]]:
    return _lanewise(function), _lanewise(lambda a, b: function(b, a))


class Pack:
    """It is never changed, so `a += b` makes a new one, as it does with floats."""

    __slots__ = ("lanes",)
    __array_ufunc__ = None  # a NumPy scalar on the left leaves the operation to the pack

    def __init__(self, lanes: Any) -> None:
        self.lanes = lanes

    def __repr__(self) -> str:
        return f"Pack({self.lanes.tolist()})"

    def __bool__(self) -> bool:
        raise TypeError("a pack is neither true nor false; use `where`")

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __lt__, __gt__ = _both_ways(operator.lt)
    __neg__, __abs__ = _lanewise(operator.neg), _lanewise(abs)


class _WideColumn(int):
    pass


def _larger(a: Any, b: Any) -> Any:
    """As the processor's instruction does, it gives the second if either is NaN."""
    return np.where(a > b, a, b)


def _smaller(a: Any, b: Any) -> Any:
    return np.where(a < b, a, b)


spread = _lanewise(lambda a: a)
sqrt, exp, log, floor = map(_lanewise, (np.sqrt, np.exp, np.log, np.floor))
maximum, minimum, where = _lanewise(_larger), _lanewise(_smaller), _lanewise(np.where)
alike = _lanewise(lambda model, value: np.broadcast_arrays(model, value)[1])  # a number, as wide as another pack


def _lanes(values: Any) -> Any:
    return spread(values).lanes


def pack(*values: float) -> Pack:
    return Pack(np.array(values, float))


def lane(values: Pack, index: int) -> Any:
    return values.lanes[_checked(index, LANES)]


def ramp(start: Any) -> Pack:
    """Each lane gains its own number."""
    lanes = _lanes(start)
    return Pack(lanes + np.arange(lanes.size))


def running_sum(values: Pack) -> Pack:
    return Pack(np.cumsum(values.lanes))


def last(values: Pack) -> Pack:
    """The last lane, in all of them."""
    return Pack(np.full_like(values.lanes, values.lanes[-1]))


def _reduction(combine: Callable[[Any, Any], Any]) -> Callable[[Any], Any]:
    def reduce(values: Any) -> Any:
        lanes = _lanes(values)
        while half := lanes.size // 2:
            lanes = combine(lanes[:half], lanes[half:])
        return lanes[0]

    return reduce


total, greatest, least = _reduction(np.add), _reduction(_larger), _reduction(_smaller)


def joined(first: Any, second: Any) -> Pack:
    return Pack(np.concatenate([_lanes(first), _lanes(second)]))


def halves(values: Pack) -> tuple[Pack, Pack]:
    return Pack(values.lanes[:LANES]), Pack(values.lanes[LANES:])


def shuffler(*order: int) -> Callable[[Pack, Pack], Pack]:
    """The function of two packs that picks these lanes; those of the second count from 4."""
    return lambda first, second: Pack(joined(first, second).lanes[list(order)])


def shifted(before: Any, values: Pack) -> Pack:
    """The last lane of one pack, and all but the last of the next."""
    return Pack(np.concatenate([_lanes(before)[-1:], values.lanes[:-1]]))


def wide(column: int) -> int:
    """The same column, from which `load` reads a wide pack."""
    return _WideColumn(column)


def _checked(index: Any, size: int, count: int = 1) -> int:
    """Compiled code would not wrap a negative index, nor stop at the end of a row."""
    if not 0 <= operator.index(index) <= size - count:
        raise IndexError(f"{count} from index {index} do not lie within {size}")
    return int(index)


def _cells(table: Any, row: int, column: int, count: int) -> Any:
    first = _checked(column, table.shape[1], count)
    return table[_checked(row, len(table)), first : first + count]


def load(table: Any, row: int, column: int) -> Pack:
    return Pack(_cells(table, row, column, WIDE if type(column) is _WideColumn else LANES).copy())


def store(table: Any, row: int, column: int, content: Any) -> None:
    lanes = _lanes(content)
    _cells(table, row, column, lanes.size)[:] = lanes


def _picked(table: Any, places: Iterable[tuple[Any, Any]]) -> Pack:
    return Pack(np.concatenate([_cells(table, int(row), int(column), 1) for row, column in places]))


def gather(table: Any, row: int, columns: Pack) -> Pack:
    return _picked(table, ((row, column) for column in columns.lanes))


def gather_down(table: Any, rows: Pack, column: int) -> Pack:
    return _picked(table, ((row, column + k) for k, row in enumerate(rows.lanes)))


def tags_from(column: int) -> Pack:
    """A tag is a column's number in the lowest bits of a value, so that a plain maximum also tells where it lies."""
    return Pack(np.arange(column, column + LANES, dtype=np.int64).view(float))


def next_tags(tags: Pack) -> Pack:
    return Pack((tags.lanes.view(np.int64) + tags.lanes.size).view(float))


def with_tags(values: Any, tags: Pack) -> Pack:
    return Pack((_lanes(values).view(np.int64) & ~TAG_MASK | tags.lanes.view(np.int64)).view(float))


def tag_of(value: float) -> int:
    return int(np.float64(value).view(np.int64)) & TAG_MASK
