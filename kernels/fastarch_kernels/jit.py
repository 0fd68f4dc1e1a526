"""The one place that compiles.

numba optimises every function anew inside each of its callers, which makes many small kernels slow to compile.
Here the kernels under an entry point are only typed and lowered; the entry point is then optimised once, whole.
"""

import functools
import gc
from collections.abc import Callable
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core import compiler, types
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing import templates
from numba.extending import lower_builtin
from numpy.typing import NDArray

from .cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
Array = NDArray[Any]
Table = NDArray[np.float64]
JIT_DISABLED = bool(numba.config.DISABLE_JIT)

# Only fused multiply-add is allowed: reordering sums would make the bits depend on the vector width.
# Without the runtime there is no reference counting, which costs more than a small kernel's arithmetic.
_OPTIONS = {"fastmath": {"contract"}, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _Part(JITCodeLibrary):
    """Code that is only ever linked into an entry point."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Whole(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = "internal"  # lets LLVM drop the arguments that a kernel does not use
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _EntryCompiler(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        library = _Whole(target.codegen(), "entry")
        library.enable_object_caching()
        super().__init__(typing, target, library, *rest)

    def compile_extra(self, function: Any) -> Any:
        collecting = gc.isenabled()
        gc.disable()  # the collector would walk the compiler's objects over and over
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()


def entry(function: Function) -> Function:
    """A kernel that Python calls. It releases the GIL and is kept on disk."""
    compiled = numba.njit(nogil=True, pipeline_class=_EntryCompiler, **_OPTIONS)(function)
    compiled._cache = KernelCache(function.__name__)
    return cast(Function, compiled)


@functools.cache
def _lowered(function: Callable[..., Any], merged: bool, arguments: tuple[Any, ...]) -> Any:
    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(flags, {**_OPTIONS, "nopython": True, "forceinline": merged})
    flags.no_compile = flags.no_cpython_wrapper = True
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _Part(target.codegen(), function.__name__)
    return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library=library)


def _declare(name: Callable[..., Any], body_for: Callable[[Any], Callable[..., Any]], merged: bool) -> None:
    """Let kernels call `name`. Its body may depend on the types of the arguments."""

    class Call(templates.AbstractTemplate):
        key = name

        def generic(self, arguments: Any, keywords: Any) -> Any:
            arguments = tuple(map(types.unliteral, arguments))
            return _lowered(body_for(arguments), merged, arguments).signature

    templates.infer_global(name, types.Function(Call))

    @lower_builtin(name, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lowered = _lowered(body_for(signature.args), merged, tuple(signature.args))
        context.add_linking_libs([lowered.library])
        return context.call_internal(builder, lowered.fndesc, signature, values)


def kernel(function: Function) -> Function:
    """A kernel that other kernels call."""
    _declare(function, lambda arguments: function, merged=False)
    return function


def inline(function: Function) -> Function:
    """A small kernel that is merged into its callers."""
    _declare(function, lambda arguments: function, merged=True)
    return function


_bodies: dict[tuple[Callable[..., Any], type], Callable[..., Any]] = {}


def generic(function: Function) -> Function:
    """A kernel whose body depends on which named tuple its first argument is; its own body is the default.

    The choice is made while compiling, so a run compiles only the bodies that it uses.
    """
    _declare(function, lambda arguments: _bodies.get((function, arguments[0].instance_class), function), merged=True)
    return function


def implements(name: Callable[..., Any], kind: type) -> Callable[[Function], Function]:
    """The body of a generic kernel for one named tuple."""

    def register(function: Function) -> Function:
        _bodies[name, kind] = function
        return function

    return register
