"""The arithmetic of links and conditions. Python parses the text, and nothing of it is ever run as code.

A truth is 1 or 0, and NaN where it hangs on a value that is missing.
"""

import ast
import functools
import keyword
import math
import unicodedata
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..errors import suggest

MAX_LENGTH = 1000


def _truth(value: Any) -> Any:
    return np.abs(np.sign(value))


def _comparison(holds: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, holds(a, b))


def _both(a: Any, b: Any) -> Any:
    return np.where((a == 0.0) | (b == 0.0), 0.0, _truth(a) * _truth(b))


def _negation(a: Any) -> Any:
    return 1.0 - _truth(a)


_UNARY = {"abs": np.abs, "sqrt": np.sqrt, "exp": np.exp, "log": np.log, "sin": np.sin, "cos": np.cos, "tan": np.tan}
_OF_SEVERAL = {"min": np.minimum, "max": np.maximum}
_RELATIONS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
_RELATIONS |= {"==": np.equal, "!=": np.not_equal}
_OPERATIONS: dict[str, Any] = {
    **_UNARY,
    **_OF_SEVERAL,
    **{symbol: _comparison(holds) for symbol, holds in _RELATIONS.items()},
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "**": np.power},
    **{"negative": np.negative, "positive": np.positive, "not": _negation, "and": _both},
    "or": lambda a, b: _negation(_both(_negation(a), _negation(b))),
}
_SYMBOLS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_SYMBOLS |= {ast.USub: "negative", ast.UAdd: "positive", ast.Not: "not", ast.And: "and", ast.Or: "or"}
_SYMBOLS |= {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_FUNCTIONS = (*_OF_SEVERAL, *_UNARY)
_ALLOWED = f"use numbers, parameters, + - * / **, comparisons, and, or, not, pi, and {', '.join(_FUNCTIONS)}"


class _Operation(NamedTuple):
    symbol: str
    arity: int


Step = float | str | _Operation  # a number, a name, or what is done with the values before it


def _number(value: Any) -> float:
    if type(value) not in (int, float):
        raise ValueError(f"{value!r} is no number; {_ALLOWED}")
    if not value < 1e308:
        raise ValueError("a number in it is not finite; write a smaller one")
    return float(value)


def _operation(operator: ast.AST, arity: int) -> _Operation:
    if isinstance(operator, ast.BitXor):
        raise ValueError("^ is no operator; write ** for a power")
    if type(operator) not in _SYMBOLS:
        raise ValueError(f"it has an operator that is not known; {_ALLOWED}")
    return _Operation(_SYMBOLS[type(operator)], arity)


def _call(node: ast.Call) -> list[Any]:
    name = node.func.id.lower() if isinstance(node.func, ast.Name) else None
    if name is None or node.keywords:
        raise ValueError(f"it calls what is no function; {_ALLOWED}")
    if name not in _FUNCTIONS:
        raise ValueError(f"{name!r} is no function; {suggest(name, _FUNCTIONS)}")
    if name in _UNARY and len(node.args) == 1:
        return [*node.args, _Operation(name, 1)]
    if name in _OF_SEVERAL and len(node.args) > 1:
        return [*node.args, *[_Operation(name, 2)] * (len(node.args) - 1)]
    raise ValueError(f"{name} takes {'one value' if name in _UNARY else 'two values or more'}; give it that")


def _parts(node: ast.AST) -> list[Any]:
    """Its operands, and then its steps."""
    match node:
        case ast.Constant(value):
            return [_number(value)]
        case ast.Name(name):
            return [math.pi if name.lower() == "pi" else name.lower()]
        case ast.UnaryOp(operator, operand):
            return [operand, _operation(operator, 1)]
        case ast.BinOp(left, operator, right):
            return [left, right, _operation(operator, 2)]
        case ast.BoolOp(operator, values):
            return [*values, *[_operation(operator, 2)] * (len(values) - 1)]
        case ast.Compare(left, [operator], [right]):
            return [left, right, _operation(operator, 2)]
        case ast.Compare(left, operators, [middle, *rest]):
            pairs = ast.Compare(left, operators[:1], [middle]), ast.Compare(middle, operators[1:], rest)
            return [*pairs, _Operation("and", 2)]
        case ast.Call():
            return _call(node)
        case ast.Tuple():
            raise ValueError("it has a comma outside a function; write decimals with a point")
    raise ValueError(f"it is more than arithmetic; {_ALLOWED}")


def _tree_of(text: str) -> ast.expr:
    if len(text) > MAX_LENGTH:
        raise ValueError(f"it has {len(text):,} characters; keep it within {MAX_LENGTH:,}, or split it with a variable")
    if "#" in text:
        raise ValueError("it has a #; put the comment outside the quotes")
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(_on_one_line(text), mode="eval").body
    except (RecursionError, MemoryError):
        raise ValueError("it is nested too deeply; split it with a variable") from None
    except (SyntaxError, ValueError) as error:
        cause = getattr(error, "msg", error)
        mend = "write == to compare" if "=" in text else _ALLOWED
        raise ValueError(f"{text[:60]!r} is no expression ({cause}); {mend}") from None


def _on_one_line(text: str) -> str:
    plain = text.translate({ord("−"): "-", ord("×"): "*", ord("≤"): "<=", ord("≥"): ">="})
    return " ".join(plain.split())


def _steps_of(tree: ast.AST) -> Iterator[Step]:
    """With no recursion, as a long sum is a deep tree. The middle of a chain of comparisons is there twice."""
    waiting: list[Any] = [tree]
    for _ in range(8 * MAX_LENGTH):
        if not waiting:
            return
        if isinstance(item := waiting.pop(), ast.AST):
            waiting += reversed(_parts(item))
        else:
            yield item
    raise ValueError("it is nested too deeply; split it with a variable")


def _room(symbol: str, a: Any, b: Any) -> Any:
    """By how much a comparison holds, from −1 to 1."""
    size = np.where((a == 0.0) | (b == 0.0), 1.0, 0.0) + np.abs(a) + np.abs(b)
    excess = np.where(np.isinf(size), np.sign(a - b), (a - b) / size)
    return {"<": -excess, ">": excess, "=": -np.abs(excess), "!": np.abs(excess)}[symbol[0]]


class Expression:
    """Raises `ValueError` if the text is none."""

    def __init__(self, text: str) -> None:
        self.text, self._steps = text, tuple(_steps_of(_tree_of(text)))
        self.names = tuple(dict.fromkeys(step for step in self._steps if isinstance(step, str)))

    @property
    def is_condition(self) -> bool:
        last = self._steps[-1]
        return isinstance(last, _Operation) and last.symbol in (*_RELATIONS, "and", "or", "not")

    def __call__(self, values: Mapping[str, Any]) -> Any:
        """Of numbers, or of whole columns."""
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self._steps:
                if isinstance(step, _Operation):
                    stack[-step.arity :] = [_OPERATIONS[step.symbol](*stack[-step.arity :])]
                else:
                    stack.append(values[step] if isinstance(step, str) else step)
        return stack[0][()] if len(self._steps) > 1 else stack[0] + 0.0  # never an operand's own memory

    def room(self, values: Mapping[str, Any]) -> Any:
        """By how much a condition holds, from −1 to 1: a slope for a search to follow."""
        stack: list[tuple[Any, Any]] = []  # each value, with its room
        with np.errstate(all="ignore"):
            for step in self._steps:
                if not isinstance(step, _Operation):
                    value = values[step] if isinstance(step, str) else step
                    stack.append((value, 2.0 * _truth(value) - 1.0))
                    continue
                operands, rooms = zip(*stack[-step.arity :], strict=True)
                value = _OPERATIONS[step.symbol](*operands)
                if step.symbol in _RELATIONS:
                    room = _room(step.symbol, *operands)
                elif step.symbol in ("and", "or"):
                    room = np.minimum(*rooms) if step.symbol == "and" else np.fmax(*rooms)
                else:
                    room = -rooms[0] if step.symbol == "not" else 2.0 * _truth(value) - 1.0
                stack[-step.arity :] = [(value, room)]
        return np.nan_to_num(stack[0][1], nan=-1.0)

    def with_names_as(self, texts: Mapping[str, str]) -> str:
        """Its text, with some names replaced."""
        line = _on_one_line(self.text).encode()
        names = [node for node in ast.walk(_tree_of(self.text)) if isinstance(node, ast.Name)]
        for node in sorted(names, key=lambda node: -node.col_offset):
            if node.id.lower() in texts:
                line = line[: node.col_offset] + texts[node.id.lower()].encode() + line[node.end_col_offset :]
        return line.decode()


@functools.lru_cache(maxsize=1024)
def expression_of(text: str) -> Expression:
    return Expression(text)


def as_expression(value: Any) -> str:
    text = repr(value) if type(value) in (int, float) else value
    if not isinstance(text, str):
        raise ValueError('it must be text; put it in quotes, as in "span / 5"')
    return expression_of(text).text


def as_condition(value: Any) -> str:
    if not expression_of(text := as_expression(value)).is_condition:
        raise ValueError(f"{text[:60]!r} is a number, and no condition; compare it, as in {text[:60] + ' <= 1'!r}")
    return text


def check_name(name: str) -> None:
    """That an expression can read a variable of this name."""
    if not name.isidentifier() or unicodedata.normalize("NFKC", name) != name:
        raise ValueError(f"{name!r} is no name; use plain letters, digits and _, with a letter first")
    if keyword.iskeyword(name) or name in (*_FUNCTIONS, "pi"):
        raise ValueError(f"{name!r} has a meaning of its own in an expression; rename it")
