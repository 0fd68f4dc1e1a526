"""`Pack`: four floats in one vector register, with the arithmetic of a float.

LLVM gives up on loops that write many rows of one table, and leaves scalar tails that cost as much as the rest at
80 segments. Packs say what to vectorise, and LLVM maps them to whatever the processor has. A number that meets a
pack stands for four copies of itself.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Pack: TypeAlias = Any
LANES = 4
TAG_MASK = (1 << 23) - 1  # room for the index of any column of a table

_INDEX = ir.IntType(32)
_FLOATS = ir.VectorType(ir.DoubleType(), LANES)
_WORDS = ir.VectorType(ir.IntType(64), LANES)
_FUSED = ("contract",)


class _Vector(types.Type):
    pass


_pack, _mask = _Vector("Pack"), _Vector("PackMask")
_OPERANDS = (_Vector, types.Number)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS if kind == _pack else ir.VectorType(ir.IntType(1), LANES))


def _shuffle(builder: Any, a: Any, b: Any, order: tuple[int, ...]) -> Any:
    return builder.shuffle_vector(a, b, ir.VectorType(_INDEX, LANES)(list(order)))


def _repeat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, LANES)(ir.Undefined), value, _INDEX(0))
    return _shuffle(builder, first, first, (0, 0, 0, 0))


def _widen(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    return value if isinstance(kind, _Vector) else _repeat(builder, context.cast(builder, value, kind, types.float64))


def _lanewise(arity: int, emit: Callable[..., Any], *operators: Any, result: Any = _pack) -> Any:
    """Teach numba a function, or Python operators, whose arguments are widened to packs."""

    def named(*operands: Pack) -> Pack:
        raise TypeError("packs exist only inside kernels")

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *(_widen(context, builder, *pair) for pair in zip(values, signature.args, strict=True)))

    def accept(*kinds: Any) -> Any:
        ours = not operators or any(kind == _pack for kind in kinds)
        return result if ours and all(isinstance(kind, _OPERANDS) for kind in kinds) else None

    typers = [lambda a: accept(a), lambda a, b: accept(a, b), lambda a, b, c: accept(a, b, c)]
    patterns = [(_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)] if arity == 2 else [(_Vector,)]
    for function in operators or (named,):
        type_callable(function)(lambda context: typers[arity - 1])
        for pattern in patterns if operators else [(types.Any,) * arity]:
            lower_builtin(function, *pattern)(lower)
    return named


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, a: Any) -> Any:
        kind = ir.FunctionType(_FLOATS, [_FLOATS])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v4f64"), [a])

    return emit


def _reduce(combine: Callable[..., Any]) -> Callable[..., Any]:
    def emit(builder: Any, a: Any) -> Any:
        for order in ((2, 3, 0, 1), (1, 0, 3, 2)):
            a = combine(builder, a, _shuffle(builder, a, a, order))
        return builder.extract_element(a, _INDEX(0))

    return emit


def _add(builder: Any, a: Any, b: Any) -> Any:
    return builder.fadd(a, b, flags=_FUSED)


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _smaller(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


def _running_sum(builder: Any, a: Any) -> Any:
    for order in ((4, 0, 4, 2), (4, 4, 1, 1)):
        a = builder.fadd(a, _shuffle(builder, a, _FLOATS([0.0] * LANES), order))
    return a


_lanewise(2, _add, operator.add, operator.iadd)
_lanewise(2, lambda builder, a, b: builder.fsub(a, b, flags=_FUSED), operator.sub, operator.isub)
_lanewise(2, lambda builder, a, b: builder.fmul(a, b, flags=_FUSED), operator.mul, operator.imul)
_lanewise(2, lambda builder, a, b: builder.fdiv(a, b), operator.truediv)
_lanewise(2, lambda builder, a, b: builder.fcmp_ordered("<", a, b), operator.lt, result=_mask)
_lanewise(2, lambda builder, a, b: builder.fcmp_ordered(">", a, b), operator.gt, result=_mask)
_lanewise(1, lambda builder, a: builder.fneg(a), operator.neg)
_lanewise(1, _llvm("fabs"), abs)

spread = _lanewise(1, lambda builder, a: a)
sqrt, exp, log, floor = (_lanewise(1, _llvm(name)) for name in ("sqrt", "exp", "log", "floor"))
maximum, minimum = _lanewise(2, _larger), _lanewise(2, _smaller)
where = _lanewise(3, lambda builder, mask, a, b: builder.select(mask, a, b))
ramp = _lanewise(1, lambda builder, a: builder.fadd(a, _FLOATS([0.0, 1.0, 2.0, 3.0])))
running_sum = _lanewise(1, _running_sum)
total, greatest, least = (_lanewise(1, _reduce(how), result=types.float64) for how in (_add, _larger, _smaller))


def shuffler(*order: int) -> Any:
    """The function of two packs that picks these lanes; those of the second count from 4."""
    return _lanewise(2, lambda builder, a, b: _shuffle(builder, a, b, order))


def _address(context: Any, builder: Any, kind: Any, table: Any, row: Any, column: Any) -> Any:
    array = context.make_array(kind)(context, builder, table)
    width = builder.extract_value(array.shape, 1)
    return builder.gep(array.data, [builder.add(builder.mul(row, width), column)], inbounds=True)


@intrinsic
def pack(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = _FLOATS(ir.Undefined)
        for index, value in enumerate(values):
            result = builder.insert_element(result, value, _INDEX(index))
        return result

    return _pack(*[types.float64] * LANES), emit


@intrinsic
def lane(_: Any, values: Any, index: Any) -> Any:
    return types.float64(_pack, types.intp), lambda context, builder, signature, given: builder.extract_element(*given)


@intrinsic
def load(_: Any, table: Any, row: Any, column: Any) -> Any:
    """`table[row, column : column + 4]` of a C-ordered table."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(builder.bitcast(_address(context, builder, table, *values), _FLOATS.as_pointer()), align=8)

    return _pack(table, types.intp, types.intp), emit


@intrinsic
def store(_: Any, table: Any, row: Any, column: Any, content: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, table, *values[:3]), _FLOATS.as_pointer())
        builder.store(_widen(context, builder, values[3], content), address, align=8)
        return context.get_dummy_value()

    return types.none(table, types.intp, types.intp, content), emit


@intrinsic
def gather(_: Any, table: Any, row: Any, columns: Any) -> Any:
    """`table[row, columns]`, for a pack of whole numbers."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = _FLOATS(ir.Undefined)
        for index in map(_INDEX, range(LANES)):
            column = builder.fptosi(builder.extract_element(values[2], index), _WORDS.element)
            cell = builder.load(_address(context, builder, table, values[0], values[1], column))
            result = builder.insert_element(result, cell, index)
        return result

    return _pack(table, types.intp, _pack), emit


def _on_bits(combine: Callable[..., Any]) -> Callable[..., Any]:
    return lambda builder, *packs: builder.bitcast(
        combine(builder, *(builder.bitcast(a, _WORDS) for a in packs)), _FLOATS
    )


# A tag is a column's number in the lowest bits of a value, so that a plain maximum also tells where it lies.
with_tags = _lanewise(
    2, _on_bits(lambda builder, a, tags: builder.or_(builder.and_(a, _WORDS([~TAG_MASK] * LANES)), tags))
)
next_tags = _lanewise(1, _on_bits(lambda builder, tags: builder.add(tags, _WORDS([LANES] * LANES))))


@intrinsic
def tags_from(_: Any, column: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.bitcast(builder.add(_repeat(builder, given[0]), _WORDS(list(range(LANES)))), _FLOATS)

    return _pack(types.intp), emit


@intrinsic
def tag_of(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.and_(builder.bitcast(given[0], _WORDS.element), _WORDS.element(TAG_MASK))

    return types.int64(types.float64), emit
