"""The few of numba's passes that a kernel needs. It has no closure, no `with`, no `try` and no sum of arrays."""

import functools
import gc
import hashlib
from typing import Any, ClassVar

from numba.core import compiler, itanium_mangler, typed_passes, untyped_passes
from numba.core.compiler_machinery import PassManager, register_pass

from .lowering import Lower


@functools.cache
def _digest(kind: Any) -> str:
    return hashlib.sha256(str(kind).encode()).hexdigest()


def _short_name(name: str, arguments: Any, *, abi_tags: Any = (), uid: Any = None) -> str:
    """In full, a record's type would spell out each of its fields in every call."""
    digest = hashlib.sha256(repr([*map(_digest, arguments), *abi_tags]).encode()).hexdigest()
    return str(itanium_mangler.mangle(name, (), abi_tags=[digest[:16]], uid=uid))


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.BaseNativeLowering):
    _name = "fastarch_lowering"
    lowering_class = Lower

    def run_pass(self, state: Any) -> bool:
        state.targetctx.mangler = _short_name  # on this compilation's own copy
        state.type_annotation = None
        return bool(super().run_pass(state))


class _Passes(PassManager):
    def _runPass(self, index: int, step: Any, state: Any) -> None:
        """Without the event that numba sends for each, as printing the types takes longer than most passes."""
        step.run_pass(state)


_STEPS = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    _Lowering,
    typed_passes.NoPythonBackend,
)


class _Typing:
    """numba's, but it remembers each call's signature. To type one `+`, numba tries every ufunc."""

    _signatures: ClassVar[dict[Any, Any]] = {}

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        key = function, tuple(arguments), tuple(dict(keywords).items())
        if self._signatures.get(key) is None:
            self._signatures[key] = self._context.resolve_function_type(function, arguments, keywords)
        return self._signatures[key]


class Compiler(compiler.CompilerBase):
    def __init__(self, typing: Any, *rest: Any) -> None:
        super().__init__(_Typing(typing), *rest)

    def define_pipelines(self) -> list[Any]:
        passes = _Passes("kernel")
        for step in _STEPS:
            passes.add_pass(step)
        passes.finalize()
        return [passes]

    def compile_extra(self, function: Any) -> Any:
        collecting = gc.isenabled()
        gc.disable()  # the collector would walk the compiler's objects over and over
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()
