"""A digest of all that a kernel's machine code depends on, so that an edit recompiles only the kernels that it reaches.

That is the kernel's bytecode, the constants and named tuples that it reads, and the same of each kernel that is
compiled into it. Of a callee that is apart, only the name and the type of the result count. Comments do not count.
"""

import functools
import hashlib
import importlib
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any, get_args

from numba.core import types

APART: set[Callable[..., Any]] = set()
BODIES: dict[Callable[..., Any], dict[type, Callable[..., Any]]] = {}  # of each generic kernel, by named tuple
# They teach numba what all kernels need.
_COMPILER_MODULES = ("compiler", "pipeline", "lowering", "calls", "intrinsics", "simd_compiled", "packmath")
_KERNELS = __name__.partition(".")[0]


@functools.cache
def digest_of(kind: Any) -> str:
    """Of a type of numba's. That of the record takes long to print."""
    return hashlib.sha256(str(kind).encode()).hexdigest()


def _is_ours(value: Any) -> bool:
    home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    return str(home).partition(".")[0] == _KERNELS


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _instructions(code: CodeType, docstring: str | None) -> str:
    """Without line numbers. A set is sorted, as its order differs from process to process."""

    def constants(own: CodeType) -> Iterator[Any]:
        for value in own.co_consts:
            if isinstance(value, frozenset):
                yield sorted(map(repr, value))
            elif not isinstance(value, CodeType):
                yield None if value is docstring else value

    return repr([(own.co_code, own.co_names, own.co_argcount, [*constants(own)]) for own in _nested(code)])


@functools.cache
def _compiler_text() -> str:
    modules: list[Any] = [importlib.import_module(f"{__package__}.{name}") for name in _COMPILER_MODULES]
    return "".join(_instructions(module.__loader__.get_code(module.__name__), module.__doc__) for module in modules)


def _result_type(annotation: Any) -> str:
    if _is_ours(annotation):
        return repr([annotation.__name__, *((name, _result_type(part)) for name, part in _fields(annotation))])
    return repr([*map(_result_type, get_args(annotation))] or annotation)


def _fields(kind: type) -> list[tuple[str, Any]]:
    return list(kind.__annotations__.items())


def _globals_read(function: Any) -> Iterator[tuple[str, Any]]:
    names = sorted({name for code in _nested(function.__code__) for name in code.co_names})
    for name in filter(function.__globals__.__contains__, names):
        value = function.__globals__[name]
        if not isinstance(value, ModuleType):
            yield name, value
        elif _is_ours(value):
            yield from ((f"{name}.{part}", getattr(value, part)) for part in names if hasattr(value, part))


def _classes_in(value: Any) -> Iterator[type]:
    """The named tuples in a type of numba's, in an annotation, or in a constant."""
    parts: Any = get_args(value)
    if isinstance(value, types.BaseTuple):
        parts = (*value, getattr(value, "instance_class", None))
    elif isinstance(value, type) and _is_ours(value) and issubclass(value, tuple):
        yield value
        parts = [annotation for _, annotation in _fields(value)]
    elif isinstance(value, tuple):
        parts = (*value, type(value))
    for part in parts:
        yield from _classes_in(part)


@functools.cache
def _reading(function: Any) -> tuple[str, list[Any], set[type]]:
    """What one function says, the kernels that are compiled into it, and the named tuples that it meets."""
    lines = [_instructions(function.__code__, function.__doc__)]
    callees = []
    classes = set[type]()
    for name, value in _globals_read(function):
        is_kernel = isinstance(value, FunctionType) and _is_ours(value)
        if is_kernel and value in APART:
            lines.append(
                f"{name} = {value.__module__}.{value.__name__}: {_result_type(value.__annotations__['return'])}"
            )
            classes.update(_classes_in(value.__annotations__["return"]))
        elif is_kernel and value.__module__ != f"{__package__}.simd_compiled":
            lines.append(f"{name} = {value.__module__}.{value.__name__}")
            callees.append(value)
        elif isinstance(value, type) or not callable(value):
            lines.append(f"{name} = {value!r}")
            classes.update(_classes_in(value))
    return "\n".join(lines), callees, classes


def fingerprint(function: Callable[..., Any], arguments: tuple[Any, ...]) -> str:
    """Of a kernel with these types of arguments."""
    texts = dict[Any, str]()
    classes = set(_classes_in(arguments))
    waiting = [function]
    while waiting:
        for kernel in waiting:
            texts[kernel] = f"{kernel.__module__}.{kernel.__name__}\n{_reading(kernel)[0]}"
            classes |= _reading(kernel)[2]
        callees = {callee for kernel in waiting for callee in _reading(kernel)[1]}
        bodies = {body for name in texts.keys() & BODIES for kind, body in BODIES[name].items() if kind in classes}
        waiting = list((callees | bodies) - texts.keys())
    choices = [
        f"{name.__name__} of {kind.__name__}: {texts[body]}"
        for name in texts.keys() & BODIES
        for kind, body in BODIES[name].items()
        if kind in classes
    ]
    layouts = [_result_type(kind) + repr(getattr(kind, "_field_defaults", "")) for kind in classes]
    returned = _result_type(function.__annotations__.get("return"))
    whole = [_compiler_text(), texts[function], returned, *sorted([*texts.values(), *choices, *layouts])]
    return hashlib.sha256("\n".join(whole).encode()).hexdigest()
