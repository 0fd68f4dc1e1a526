"""numba's arrays, in compiled code. One is nine words, of which a call need pass only its address and its shape."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import types

_Change = Callable[[Any, Any, Any, Any], Any]
_IMPLIED = ("meminfo", "parent", "nitems", "itemsize", "strides")


def _position(context: Any, kind: Any, name: str) -> int:
    return int(context.data_model_manager[kind].get_field_position(name))


def part_of_array(context: Any, builder: Any, kind: Any, array: Any, name: str) -> Any:
    return builder.extract_value(array, _position(context, kind, name))


def _is_c_ordered(kind: Any) -> bool:
    return isinstance(kind, types.Array) and not isinstance(kind, types.NestedArray) and kind.layout == "C"


def _has_array(kind: Any) -> bool:
    return any(map(_has_array, kind)) if isinstance(kind, types.BaseTuple) else _is_c_ordered(kind)


def _changed(context: Any, builder: Any, kind: Any, value: Any, change: _Change) -> Any:
    """With each array in it changed, however deep in tuples."""
    if _is_c_ordered(kind):
        return change(context, builder, kind, value)
    if not _has_array(kind):
        return value
    parts = [_changed(context, builder, own, builder.extract_value(value, k), change) for k, own in enumerate(kind)]
    return context.make_tuple(builder, kind, parts)


def _with_parts(context: Any, builder: Any, kind: Any, array: Any, parts: dict[str, Any]) -> Any:
    for name, part in parts.items():
        array = builder.insert_value(array, part, _position(context, kind, name))
    return array


def _strip(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    unset = {name: ir.Constant(array.type.elements[_position(context, kind, name)], ir.Undefined) for name in _IMPLIED}
    return _with_parts(context, builder, kind, array, unset)


def _restore(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    strides = shape = part_of_array(context, builder, kind, array, "shape")
    count = context.get_constant(types.intp, 1)
    size = context.get_constant(types.intp, context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    for axis in reversed(range(kind.ndim)):
        strides = builder.insert_value(strides, builder.mul(count, size), axis)
        count = builder.mul(count, builder.extract_value(shape, axis))
    return _with_parts(context, builder, kind, array, {"nitems": count, "itemsize": size, "strides": strides})


def stripped(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """The arguments of a call, with no value for what the callee can work out."""
    return [_changed(context, builder, kind, value, _strip) for kind, value in zip(kinds, values, strict=True)]


def restored(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    return [_changed(context, builder, kind, value, _restore) for kind, value in zip(kinds, values, strict=True)]
