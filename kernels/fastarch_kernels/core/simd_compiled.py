"""Packs as vectors of LLVM. `simd_plain.py` says in a line what each of these functions does."""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .calls import part_of_array
from .simd_plain import NARROW as NARROW
from .simd_plain import TAG_MASK as TAG_MASK
from .simd_plain import WIDE as WIDE

Pack: TypeAlias = Any

_INDEX, _WORD = ir.IntType(32), ir.IntType(64)
_FLOATS = ir.VectorType(ir.DoubleType(), NARROW)
_FUSED = ("contract",)


class _Vector(types.Type):
    def __init__(self, name: str, elements: int, is_mask: bool = False) -> None:
        super().__init__(name)
        self.elements, self.is_mask = elements, is_mask


class _WideColumn(types.Type):
    pass


PACK, _mask, _wide = _Vector("Pack", NARROW), _Vector("PackMask", NARROW, True), _Vector("WidePack", WIDE)
_wide_mask = _Vector("WideMask", WIDE, True)
_wide_column = _WideColumn("WideColumn")
_SCALARS = (types.Number, types.Boolean)
_OPERANDS = (_Vector, *_SCALARS)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(
            manager, kind, ir.VectorType(ir.IntType(1) if kind.is_mask else ir.DoubleType(), kind.elements)
        )


@register_model(_WideColumn)
class _WideColumnModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD)


def _shuffle(builder: Any, a: Any, b: Any, order: tuple[int, ...]) -> Any:
    return builder.shuffle_vector(a, b, ir.VectorType(_INDEX, len(order))(list(order)))


def _repeat(builder: Any, value: Any, elements: int = NARROW) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, elements)(ir.Undefined), value, _INDEX(0))
    return _shuffle(builder, first, first, (0,) * elements)


def _widen(context: Any, builder: Any, value: Any, kind: Any, elements: int = NARROW) -> Any:
    if isinstance(kind, _Vector):
        return value
    return _repeat(builder, context.cast(builder, value, kind, types.float64), elements)


def _elementwise(arity: int, emit: Callable[..., Any], *operators: Any, result: Any = PACK) -> Any:
    """Teach numba a function, or Python operators, whose arguments are widened to packs."""

    def named(*operands: Pack) -> Pack:
        raise TypeError("packs exist only inside kernels")

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        elements = max(getattr(kind, "elements", NARROW) for kind in signature.args)
        operands = zip(values, signature.args, strict=True)
        return emit(builder, *(_widen(context, builder, value, kind, elements) for value, kind in operands))

    def accept(*kinds: Any) -> Any:
        if _wide in kinds or _wide_mask in kinds:
            return None if PACK in kinds or _mask in kinds else {PACK: _wide, _mask: _wide_mask}.get(result, result)
        ours = not operators or any(kind == PACK for kind in kinds)
        return result if ours and all(isinstance(kind, _OPERANDS) for kind in kinds) else None

    typers = [lambda a: accept(a), lambda a, b: accept(a, b), lambda a, b, c: accept(a, b, c)]
    pairs = [*((_Vector, kind) for kind in _OPERANDS), *((kind, _Vector) for kind in _SCALARS)]
    patterns = pairs if arity == 2 else [(_Vector,)]
    for function in operators or (named,):
        type_callable(function)(lambda context: typers[arity - 1])
        for pattern in patterns if operators else [(types.Any,) * arity]:
            lower_builtin(function, *pattern)(lower)
    return named


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, a: Any) -> Any:
        kind = ir.FunctionType(a.type, [a.type])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{a.type.count}f64"), [a]
        )

    return emit


def _reduce(combine: Callable[..., Any]) -> Callable[..., Any]:
    def emit(builder: Any, a: Any) -> Any:
        if a.type.count == WIDE:
            a = combine(builder, _shuffle(builder, a, a, (0, 1, 2, 3)), _shuffle(builder, a, a, (4, 5, 6, 7)))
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
    elements = a.type.count
    for width in (1, 2, 4)[: elements.bit_length() - 1]:  # the upper half of each block gains the end of its lower half
        order = tuple(k // width * width - 1 if k & width else elements for k in range(elements))
        a = builder.fadd(a, _shuffle(builder, a, a.type([0.0] * elements), order))
    return a


_elementwise(2, _add, operator.add, operator.iadd)
_elementwise(2, lambda builder, a, b: builder.fsub(a, b, flags=_FUSED), operator.sub, operator.isub)
_elementwise(2, lambda builder, a, b: builder.fmul(a, b, flags=_FUSED), operator.mul, operator.imul)
_elementwise(2, lambda builder, a, b: builder.fdiv(a, b), operator.truediv)
_elementwise(2, lambda builder, a, b: builder.fcmp_ordered("<", a, b), operator.lt, result=_mask)
_elementwise(2, lambda builder, a, b: builder.fcmp_ordered(">", a, b), operator.gt, result=_mask)
_elementwise(1, lambda builder, a: builder.fneg(a), operator.neg)
_elementwise(1, _llvm("fabs"), abs)

broadcast = _elementwise(1, lambda builder, a: a)
alike = _elementwise(2, lambda builder, model, value: value)  # a number, as a pack as wide as another
sqrt, exp, log, floor = (_elementwise(1, _llvm(name)) for name in ("sqrt", "exp", "log", "floor"))
maximum, minimum = _elementwise(2, _larger), _elementwise(2, _smaller)
where = _elementwise(3, lambda builder, mask, a, b: builder.select(mask, a, b))
ramp = _elementwise(1, lambda builder, a: builder.fadd(a, a.type(list(map(float, range(a.type.count))))))
running_sum = _elementwise(1, _running_sum)
last = _elementwise(1, lambda builder, a: _shuffle(builder, a, a, (a.type.count - 1,) * a.type.count))
total, greatest, least = (_elementwise(1, _reduce(how), result=types.float64) for how in (_add, _larger, _smaller))


def _first_positive(builder: Any, a: Any) -> Any:
    elements = a.type.count
    bits = builder.bitcast(builder.fcmp_ordered(">", a, a.type([0.0] * elements)), ir.IntType(elements))
    return builder.cttz(builder.or_(builder.zext(bits, _WORD), _WORD(1 << elements)), cgutils.true_bit)


first_positive = _elementwise(1, _first_positive, result=types.int64)


def shuffler(*order: int) -> Any:
    """The function of two packs that picks these elements; those of the second count from 4."""
    return _elementwise(2, lambda builder, a, b: _shuffle(builder, a, b, order))


# The last element of one pack, and all but the last of the next.
shifted = _elementwise(
    2, lambda builder, a, b: _shuffle(builder, a, b, tuple(range(a.type.count - 1, 2 * a.type.count - 1)))
)
joined = _elementwise(2, lambda builder, a, b: _shuffle(builder, a, b, tuple(range(WIDE))), result=_wide)


@intrinsic
def halves(_: Any, values: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        parts = [_shuffle(builder, given[0], given[0], order) for order in ((0, 1, 2, 3), (4, 5, 6, 7))]
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(PACK, 2)(_wide), emit


@intrinsic
def wide(_: Any, column: Any) -> Any:
    """The same column, from which `fetch` reads a wide pack."""
    return _wide_column(types.intp), lambda context, builder, signature, given: given[0]


def _address(context: Any, builder: Any, kind: Any, table: Any, row: Any, column: Any) -> Any:
    data, shape = (part_of_array(context, builder, kind, table, name) for name in ("data", "shape"))
    return builder.gep(data, [builder.add(builder.mul(row, builder.extract_value(shape, 1)), column)], inbounds=True)


@intrinsic
def pack(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = _FLOATS(ir.Undefined)
        for index, value in enumerate(values):
            result = builder.insert_element(result, value, _INDEX(index))
        return result

    return PACK(*[types.float64] * NARROW), emit


@intrinsic
def element(_: Any, values: Any, index: Any) -> Any:
    return types.float64(PACK, types.intp), lambda context, builder, signature, given: builder.extract_element(*given)


@intrinsic
def fetch(_: Any, table: Any, row: Any, column: Any) -> Any:
    """`table[row, column : column + 4]` of a C-ordered table."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = context.get_value_type(signature.return_type).as_pointer()
        return builder.load(builder.bitcast(_address(context, builder, table, *values), pointer), align=8)

    return _wide(table, types.intp, column) if column == _wide_column else PACK(table, types.intp, types.intp), emit


@intrinsic
def store(_: Any, table: Any, row: Any, column: Any, content: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _widen(context, builder, values[3], content)
        builder.store(
            vector, builder.bitcast(_address(context, builder, table, *values[:3]), vector.type.as_pointer()), align=8
        )
        return context.get_dummy_value()

    return types.none(table, types.intp, types.intp, content), emit


@intrinsic
def gather(_: Any, table: Any, row: Any, columns: Any) -> Any:
    """`table[row, columns]`, for a pack of whole numbers."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = _FLOATS(ir.Undefined)
        for index in map(_INDEX, range(NARROW)):
            column = builder.fptosi(builder.extract_element(values[2], index), _WORD)
            cell = builder.load(_address(context, builder, table, values[0], values[1], column))
            result = builder.insert_element(result, cell, index)
        return result

    return PACK(table, types.intp, PACK), emit


@intrinsic
def gather_down(_: Any, table: Any, rows: Any, column: Any) -> Any:
    """`table[rows[k], column + k]` in element k."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = values[1].type(ir.Undefined)
        for k in range(rows.elements):
            row = builder.fptosi(builder.extract_element(values[1], _INDEX(k)), _WORD)
            cell = builder.load(_address(context, builder, table, values[0], row, builder.add(values[2], _WORD(k))))
            result = builder.insert_element(result, cell, _INDEX(k))
        return result

    return rows(table, rows, types.intp), emit


def _on_bits(combine: Callable[..., Any], constant: Callable[[int], int]) -> Callable[..., Any]:
    """`combine` gets a constant, which may depend on the count of elements, and then the bits of its operands."""

    def emit(builder: Any, *packs: Any) -> Any:
        elements = packs[0].type.count
        words = ir.VectorType(_WORD, elements)
        bits = combine(builder, words([constant(elements)] * elements), *(builder.bitcast(a, words) for a in packs))
        return builder.bitcast(bits, packs[0].type)

    return emit


# A tag is a column's number in the lowest bits of a value, so that a plain maximum also tells where it lies.
with_tags = _elementwise(
    2, _on_bits(lambda builder, kept, a, tags: builder.or_(builder.and_(a, kept), tags), lambda elements: ~TAG_MASK)
)
next_tags = _elementwise(1, _on_bits(lambda builder, step, tags: builder.add(tags, step), lambda elements: elements))


@intrinsic
def tags_from(_: Any, column: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.bitcast(
            builder.add(_repeat(builder, given[0]), ir.VectorType(_WORD, NARROW)(list(range(NARROW)))), _FLOATS
        )

    return PACK(types.intp), emit


@intrinsic
def tag_of(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.and_(builder.bitcast(given[0], _WORD), _WORD(TAG_MASK))

    return types.int64(types.float64), emit
