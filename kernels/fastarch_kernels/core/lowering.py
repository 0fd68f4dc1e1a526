"""From a typed kernel to LLVM, in far fewer instructions than numba takes.

A structure is a named tuple of some hundred words. numba copies all of them to the stack and back for each use, and
LLVM then spends most of its time on undoing that. Kernels count no references, so none of it is needed.
"""

import collections
import functools
import operator
from typing import Any

from llvmlite import ir as llvm
from numba.core import cgutils, ir, lowering, types
from numba.core.analysis import compute_cfg_from_blocks
from numba.np import arrayobj

from . import calls
from .calls import part_of_array

FAILING: set[str] = set()  # the kernels that may return an error, by their names in LLVM
_ONLY_FOR_THEIR_VALUE = (llvm.InsertValue, llvm.ExtractValue, llvm.GEPInstr, calls.Stored)


def _drop_unused_tuples(function: Any) -> None:
    """Most are only ever taken apart again, and each line that builds one spells out its whole type."""
    used = collections.Counter[int]()
    for block in function.blocks:
        for instruction in block.instructions:
            operands = [value for value, _ in getattr(instruction, "incomings", ())] or instruction.operands
            used.update(map(id, operands))
    for block in reversed(function.blocks):
        kept = []
        for instruction in reversed(block.instructions):
            if isinstance(instruction, _ONLY_FOR_THEIR_VALUE) and not used[id(instruction)]:
                used.subtract(map(id, instruction.operands))
            else:
                kept.append(instruction)
        block.instructions[:] = reversed(kept)


def _is_cell(array: Any, index: Any) -> bool:
    """Whether the index picks one number or one record of a C-ordered array."""
    parts = tuple(index) if isinstance(index, types.BaseTuple) else (index,)
    is_whole = all(isinstance(part, types.Integer) for part in parts)
    return isinstance(array, types.Array) and array.layout == "C" and is_whole and len(parts) == array.ndim


@functools.cache
def _operator_for(typing: Any, operation: Any, operands: Any) -> tuple[Any, Any]:
    function = typing.resolve_value_type(operation)
    return function, function.get_call_type(typing, operands, {})


class Lower(lowering.Lower):
    def init(self) -> None:
        self._held: dict[str, Any] = {}

    @property
    def _is_entry(self) -> bool:
        """Python calls it, and so in numba's way."""
        return not self.flags.no_cpython_wrapper

    def setup_function(self, description: Any) -> None:
        if self._is_entry:
            self.function = self.context.declare_function(self.module, description)
        else:
            kind = calls.kernel_type(self.context, description.argtypes)
            self.function = llvm.Function(self.module, kind, description.mangled_name)
        if description.inline:
            self.function.attributes.add("alwaysinline")
        self.entry_block = self.function.append_basic_block("entry")
        self.builder = calls.Builder(self.entry_block)
        self.call_helper = self.call_conv.init_call_helper(self.builder)

    def extract_function_arguments(self) -> Any:
        if self._is_entry:
            self.fnargs = [*map(self.builder.in_memory, super().extract_function_arguments())]
        else:
            self.fnargs = calls.arguments_of(self.context, self.builder, self.fndesc.argtypes, self.fndesc.inline)
        return self.fnargs

    def lower_inst(self, statement: Any) -> None:
        if isinstance(statement, ir.Return) and not self._is_entry:
            calls.give_result(self.builder, self.loadvar(statement.value.name))
        else:
            super().lower_inst(statement)

    def post_lower(self) -> None:
        super().post_lower()
        _drop_unused_tuples(self.function)
        if calls.may_fail(self.function):
            FAILING.add(self.function.name)

    def pre_block(self, block: Any) -> None:
        pass

    @functools.cached_property
    def _needs_no_slot(self) -> set[str]:
        """The variables that are set once, in a block that is run and lowered before every use."""
        dominators = compute_cfg_from_blocks(self.func_ir.blocks).dominators()
        homes: dict[str, int] = {}
        others = set()
        for label, block in self.blocks.items():
            for statement in block.body:
                target = statement.target.name if isinstance(statement, ir.Assign) else None
                names = {variable.name for variable in statement.list_vars()} - {target}
                others |= {name for name in names if homes.get(name) not in dominators.get(label, ())}
                if target in homes:
                    others.add(target)
                elif target:
                    homes[target] = label
        return homes.keys() - others

    def loadvar(self, name: str) -> Any:
        return self._held[name] if name in self._held else self.builder.load(self._slot(name))

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        if name in self._needs_no_slot:
            self._held[name] = value
        else:
            self.builder.store(value, self._slot(name))

    def _slot(self, name: str) -> Any:
        if name not in self.varmap:
            self.varmap[name] = self.alloca(name, self.typeof(name))
        return self.varmap[name]

    def lower_binop(self, result: Any, expression: Any, operation: Any) -> Any:
        """With no search for a form that takes a constant. Only a power has one."""
        if operation is operator.pow:
            return super().lower_binop(result, expression, operation)
        typing = self.context.typing_context
        function, signature = _operator_for(typing, operation, self.fndesc.calltypes[expression].args)
        operands = tuple(map(self._cast_var, (expression.lhs, expression.rhs), signature.args))
        value = self.context.get_function(function, signature)(self.builder, operands)
        return self.context.cast(self.builder, value, signature.return_type, result)

    def _lower_call_normal(self, function: Any, call: Any, signature: Any) -> Any:
        """numba would first print the signature, and throw that away."""
        values = self.fold_call_args(function, signature, call.args, call.vararg, call.kws)
        receiver = [self.loadvar(call.func.name)] if signature.recvr else []
        return self.context.get_function(function, signature)(self.builder, [*receiver, *values], self.loc)

    def _cell(self, array: Any, index: Any) -> Any:
        """Only a constant index counts from the end."""
        context, builder = self.context, self.builder
        kind, whole = self.typeof(array.name), self.loadvar(array.name)
        kinds, values = [self.typeof(index.name)], [self.loadvar(index.name)]
        if isinstance(kinds[0], types.BaseTuple):
            kinds, values = list(kinds[0]), cgutils.unpack_tuple(builder, values[0], kind.ndim)
        offset = None
        for axis, (value, own) in enumerate(zip(values, kinds, strict=True)):
            length = builder.extract_value(part_of_array(context, builder, kind, whole, "shape"), axis)
            place = context.cast(builder, value, own, types.intp)
            if isinstance(place, llvm.Constant) and (place.constant or 0) < 0:
                place = builder.add(place, length)
            if context.enable_boundscheck:
                cgutils.do_boundscheck(context, builder, place, length, axis)
            offset = place if offset is None else builder.add(builder.mul(offset, length), place)
        return builder.gep(part_of_array(context, builder, kind, whole, "data"), [offset], inbounds=True)

    def lower_getitem(self, result: Any, expression: Any, array: Any, index: Any, signature: Any) -> Any:
        kind = self.typeof(array.name)
        if not _is_cell(kind, self.typeof(index.name)):
            return super().lower_getitem(result, expression, array, index, signature)
        value = arrayobj.load_item(self.context, self.builder, kind, self._cell(array, index))
        return self.context.cast(self.builder, value, signature.return_type, result)

    def lower_setitem(self, array: Any, index: Any, given: Any, signature: Any) -> Any:
        kind = self.typeof(array.name)
        if not _is_cell(kind, self.typeof(index.name)):
            return super().lower_setitem(array, index, given, signature)
        value = self.context.cast(self.builder, self.loadvar(given.name), self.typeof(given.name), kind.dtype)
        return arrayobj.store_item(self.context, self.builder, kind, value, self._cell(array, index))
