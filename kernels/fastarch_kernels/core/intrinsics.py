"""What numba cannot do well with records, named tuples and parts of a table."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic


@intrinsic
def copy_record(_: Any, source: Any, target: Any) -> Any:
    """An assignment of a record would move it byte by byte."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cgutils.raw_memmove(builder, values[1], values[0], ir.IntType(64)(source.size), 1)
        return context.get_dummy_value()

    return (types.none(source, target), emit) if source == target else None


@intrinsic(prefer_literal=True)
def replaced(_: Any, values: Any, name: Any, value: Any) -> Any:
    """A named tuple with one field changed. A kernel could not return one that holds a record."""
    if not isinstance(name, types.StringLiteral):
        return None
    place = values.fields.index(name.literal_value)

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.insert_value(given[0], given[2], place)

    return values(values, name, values[place]), emit


@intrinsic
def from_column(_: Any, table: Any, column: Any) -> Any:
    """`table[:, column:]`, but still C-ordered to the compiler. Its shape stays, and so says nothing of its room."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(table)(context, builder, values[0])
        array.data = builder.gep(array.data, [values[1]])
        return array._getvalue()

    return table(table, types.intp), emit
