"""The one place that compiles. `jit.py` says what each mark means.

numba optimises every function anew inside each of its callers, which makes many small kernels slow to compile.
Here the kernels under an entry point, or under one that is apart, are only typed and lowered, and are optimised once.
"""

import contextlib
import ctypes
import functools
import hashlib
import pickle
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast, get_args, get_origin

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba.core import cgutils, compiler, serialize, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.typing import templates
from numba.extending import lower_builtin

from .cache import CALLEES, WHILE_WAITING, KernelCache
from .calls import call_kernel, kernel_type
from .fingerprint import APART, BODIES, digest_of
from .lowering import FAILING
from .pipeline import Compiler
from .simd_compiled import PACK, Pack

Function = TypeVar("Function", bound=Callable[..., Any])

# Only fused multiply-add is allowed: reordered sums would depend on how the compiler unrolls a loop.
# Without the runtime there is no reference counting, which costs more than a small kernel's arithmetic.
_OPTIONS = {"fastmath": {"contract"}, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_ADDRESS = "fastarch.address."


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _Part(_Library):
    """Code that is only ever linked into an entry point, which links in what it calls too."""

    def finalize(self) -> None:
        self._finalized = True


def _callees_first(library: Any, found: dict[Any, None]) -> dict[Any, None]:
    for callee in library._linking_libraries:
        if callee not in found:
            if isinstance(callee, _Part):
                _callees_first(callee, found)
            found[callee] = None
    return found


class _Whole(_Library):
    callees: dict[int, bytes]

    def finalize(self) -> None:
        self._linking_libraries = list(reversed(_callees_first(self, {})))  # the linker takes only what is called
        super().finalize()

    def _optimize_final_module(self) -> None:
        names = (variable.name for variable in self._final_module.global_variables)
        keys = (int(name.removeprefix(_ADDRESS)) for name in names if name.startswith(_ADDRESS))
        self.callees = {key: CALLEES[key] for key in keys}
        for value in (*self._final_module.functions, *self._final_module.global_variables):
            if value.linkage == llvm.Linkage.linkonce_odr:
                value.linkage = "internal"  # lets LLVM drop the arguments that a kernel does not use
        tuning = llvm.create_pipeline_tuning_options(min(int(numba.config.OPT), 2))
        # The long loops take packs already, and the others are too short to gain.
        tuning.loop_vectorization = tuning.loop_interleaving = tuning.loop_unrolling = tuning.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class _EntryCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        library = _Whole(target.codegen(), "entry")
        library.enable_object_caching()
        super().__init__(typing, target, library, *rest)


def entry(function: Function) -> Function:
    """A kernel that Python calls. It releases the GIL and is kept on disk."""
    compiled = numba.njit(nogil=True, pipeline_class=_EntryCompiler, **_OPTIONS)(function)
    compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def bound(entry_point: Any, arguments: tuple[Any, ...]) -> Callable[[], Any]:
    """An entry point with its arguments, which is called without looking at their types each time."""
    return functools.partial(entry_point.compile(tuple(map(numba.typeof, arguments))), *arguments)


def _compiled(function: Callable[..., Any], arguments: Any, result: Any, merged: bool, **how: Any) -> Any:
    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(flags, {**_OPTIONS, "nopython": True, "forceinline": merged})
    flags.no_compile = flags.no_cpython_wrapper = True
    typing, target = cpu_target.typing_context, cpu_target.target_context
    return compiler.compile_extra(typing, target, function, arguments, result, flags, {}, **how)


@functools.cache
def _lowered(function: Callable[..., Any], merged: bool, arguments: tuple[Any, ...]) -> Any:
    library = _Part(cpu_target.target_context.codegen(), function.__name__)
    return _compiled(function, arguments, None, merged, library=library, pipeline_class=Compiler)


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
        symbol = lowered.fndesc.mangled_name
        callee = cgutils.get_or_insert_function(builder.module, kernel_type(context, signature.args), symbol)
        return call_kernel(context, builder, callee, signature, values, symbol in FAILING)


def kernel(function: Function) -> Function:
    """A kernel that other kernels call."""
    _declare(function, lambda arguments: function, merged=False)
    return function


def inline(function: Function) -> Function:
    """A small kernel that is merged into its callers."""
    _declare(function, lambda arguments: function, merged=True)
    return function


def _type_of(annotation: Any) -> Any:
    """A caller must know what a kernel returns before that is compiled."""
    plain = {float: types.float64, int: types.int64, bool: types.boolean, None: types.none, Pack: PACK}
    if annotation in plain:
        return plain[annotation]
    if get_origin(annotation) is tuple:
        return types.BaseTuple.from_types([_type_of(part) for part in get_args(annotation)])
    return types.BaseTuple.from_types([_type_of(part) for part in annotation.__annotations__.values()], annotation)


@functools.cache
def _library_of(key: int) -> tuple[Any, str]:
    function, arguments = pickle.loads(CALLEES[key])
    cache = KernelCache(function)
    codegen = cpu_target.target_context.codegen()
    if kept := cache.load(arguments, codegen):
        return codegen.unserialize_library(kept[0]), kept[1]
    result = _type_of(function.__annotations__["return"])
    made = _compiled(function, arguments, result, False, pipeline_class=_EntryCompiler)
    cache.save(arguments, made.library, (made.library.serialize_using_object_code(), made.fndesc.mangled_name))
    return made.library, made.fndesc.mangled_name


_failure = threading.local()


class _NotCompiled(BaseException):
    """Raised by a kernel whose callee could not be compiled, in place of the cause, such as Ctrl-C."""

    def __new__(cls, *_: Any) -> Any:
        return _failure.cause


@ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_int64)
def _address_of(key: int) -> int | None:
    """Compiled code calls this, once for each callee that is apart."""
    try:
        with global_compiler_lock:
            library, name = _library_of(key)
            return int(library.get_pointer_to_function(name))
    except BaseException as cause:
        _failure.cause = cause
        return None


llvm.add_symbol("fastarch_address_of", ctypes.cast(_address_of, ctypes.c_void_p).value)


def compile_reachable() -> int:
    """Compile every kernel that those loaded so far could call, and return their count."""
    done: set[int] = set()
    with global_compiler_lock:
        while waiting := CALLEES.keys() - done:
            done.add(key := min(waiting))
            _library_of(key)
    return len(done)


@contextlib.contextmanager
def compiling_ahead(is_likely: Callable[[str], bool]) -> Iterator[None]:
    """While another process compiles what this one needs, take the callee of a likely module that was named last."""
    taken: set[int] = set()

    def compile_one() -> bool:
        for key in reversed(CALLEES):
            if key not in taken:
                taken.add(key)
                if is_likely(pickle.loads(CALLEES[key])[0].__module__):
                    _library_of(key)
                    return True
        return False

    WHILE_WAITING.append(compile_one)
    try:
        yield
    finally:
        WHILE_WAITING.remove(compile_one)


def apart(function: Function) -> Function:
    """A large kernel, or one that few models need. A call costs a few nanoseconds more."""
    APART.add(function)

    class Call(templates.AbstractTemplate):
        key = function

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return _type_of(function.__annotations__["return"])(*map(types.unliteral, arguments))

    templates.infer_global(function, types.Function(Call))

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        name = f"{function.__module__}.{function.__name__}{[*map(digest_of, signature.args)]}"
        key = int(hashlib.sha256(name.encode()).hexdigest()[:15], 16)
        pointer = cgutils.voidptr_t
        if key not in CALLEES:
            CALLEES[key] = serialize.dumps((function, signature.args))
        if (address := builder.module.globals.get(f"{_ADDRESS}{key}")) is None:
            address = ir.GlobalVariable(builder.module, pointer, f"{_ADDRESS}{key}")
            address.linkage = "linkonce_odr"
            address.initializer = pointer(None)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(address))):
            lookup = ir.FunctionType(pointer, [ir.IntType(64)])
            lookup = cgutils.get_or_insert_function(builder.module, lookup, "fastarch_address_of")
            builder.store(found := builder.call(lookup, [ir.IntType(64)(key)]), address)
            with cgutils.if_unlikely(builder, cgutils.is_null(builder, found)):
                context.call_conv.return_user_exc(builder, _NotCompiled, ())
        callee = builder.bitcast(builder.load(address), kernel_type(context, signature.args).as_pointer())
        return call_kernel(context, builder, callee, signature, values, True)

    return function


def generic(function: Function) -> Function:
    """A kernel whose body depends on which named tuple its first argument is; its own body is the default.

    The choice is made while compiling, so a run compiles only the bodies that it uses.
    """
    bodies = BODIES[function] = {}
    _declare(function, lambda arguments: bodies.get(arguments[0].instance_class, function), merged=True)
    return function


def implements(name: Callable[..., Any], kind: type) -> Callable[[Function], Function]:
    """The body of a generic kernel for one named tuple."""

    def register(function: Function) -> Function:
        BODIES[name][kind] = function
        return function

    return register
