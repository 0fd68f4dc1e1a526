"""How one compiled kernel calls another.

numba passes each word of a tuple on its own, and a structure has some hundred. Here a large tuple or an array is passed
by its address. It never changes, so each part is read where it is used, and handing it on costs one register.

A kernel takes the address of its result, that of an exception, and then its arguments. It returns 0 unless it fails.
"""

import functools
from typing import Any

from llvmlite import ir
from numba.core import callconv, cgutils
from numba.core.registry import cpu_target

_LARGEST_BY_VALUE = 48  # bytes
_BYTE, _WORD, _ADDRESS = ir.IntType(8), ir.IntType(64), ir.PointerType()
_FIRST_ARGUMENT = 2
SUCCESS = callconv.RETCODE_OK


class Stored(ir.LoadInstr):
    """A value in memory that nothing writes to while the kernel runs."""


@functools.cache
def _size_of(kind: Any) -> int:
    return int(kind.get_abi_size(cpu_target.target_context.target_data))


@functools.cache
def _part_of(kind: Any, index: int) -> tuple[Any, int]:
    """Its type and its offset."""
    if isinstance(kind, ir.ArrayType):
        return kind.element, index * _size_of(kind.element)
    return kind.elements[index], kind.get_element_offset(cpu_target.target_context.target_data, index)


def _goes_by_address(kind: Any) -> bool:
    return isinstance(kind, ir.Aggregate) and _size_of(kind) > _LARGEST_BY_VALUE


class Builder(ir.IRBuilder):
    def stored(self, address: Any, kind: Any) -> Stored:
        self._insert(value := Stored(self.block, address, typ=kind))
        return value

    def extract_value(self, whole: Any, index: Any, name: str = "") -> Any:
        """A part that was put there in this function is taken as it was given, and one in memory is read alone."""
        first, *rest = index if isinstance(index, tuple | list) else [index]
        while isinstance(whole, ir.InsertValue) and len(whole.indices) == 1 and whole.indices[0] != first:
            whole = whole.aggregate
        if isinstance(whole, ir.InsertValue) and len(whole.indices) == 1:
            part = whole.value
        elif isinstance(whole, Stored):
            kind, offset = _part_of(whole.type, first)
            start = whole.operands[0]
            part = self.stored(self.gep(start, [_WORD(offset)], True, source_etype=_BYTE) if offset else start, kind)
        else:
            part = super().extract_value(whole, first, name)
        return self.extract_value(part, rest) if rest else part

    def in_memory(self, value: Any) -> Any:
        """The same value, with an address if a call would need one."""
        if isinstance(value, Stored) or not _goes_by_address(value.type):
            return value
        room = cgutils.alloca_once(self, value.type)
        self.store(value, room)
        return self.stored(self.bitcast(room, _ADDRESS), value.type)


def part_of_array(context: Any, builder: Any, kind: Any, array: Any, name: str) -> Any:
    return builder.extract_value(array, context.data_model_manager[kind].get_field_position(name))


def kernel_type(context: Any, arguments: Any) -> Any:
    kinds = map(context.get_value_type, arguments)
    passed = [_ADDRESS if _goes_by_address(kind) else kind for kind in kinds]
    return ir.FunctionType(callconv.errcode_t, [_ADDRESS, callconv.excinfo_ptr_t.as_pointer(), *passed])


def _unchanged(kind: Any) -> Any:
    """What lets LLVM keep the parts of an argument in registers, across stores and calls."""
    promises = ir.ArgumentAttributes(("noalias", "captures(none)"))
    set.add(promises, "readonly")  # llvmlite does not list this one
    promises.dereferenceable = _size_of(kind)
    return promises


def arguments_of(context: Any, builder: Builder, kinds: Any, is_merged: bool) -> list[Any]:
    """Of the kernel that is being built. One that is merged gets its promises from its caller."""
    values = []
    for given, kind in zip(builder.function.args[_FIRST_ARGUMENT:], map(context.get_value_type, kinds), strict=True):
        if _goes_by_address(kind) and not is_merged:
            given.attributes = _unchanged(kind)
        values.append(builder.stored(given, kind) if _goes_by_address(kind) else given)
    return values


def give_result(builder: Builder, value: Any) -> None:
    builder.store(value, builder.function.args[0])
    builder.ret(SUCCESS)


def may_fail(function: Any) -> bool:
    ends = (block.terminator for block in function.blocks)
    return any(isinstance(end, ir.Ret) and end.return_value is not SUCCESS for end in ends)


def call_kernel(context: Any, builder: Builder, callee: Any, signature: Any, values: Any, can_fail: bool) -> Any:
    result = cgutils.alloca_once(builder, context.get_value_type(signature.return_type))
    passed, promises = [result, builder.function.args[1]], {}
    for value in map(builder.in_memory, values):
        if _goes_by_address(value.type) and not isinstance(callee, ir.Function):
            promises[len(passed)] = _unchanged(value.type)
        passed.append(value.operands[0] if _goes_by_address(value.type) else value)
    status = builder.call(callee, passed)
    status.arg_attributes = promises
    if can_fail:
        with cgutils.if_unlikely(builder, builder.icmp_signed("!=", status, SUCCESS)):
            builder.ret(status)
    return builder.load(result)
