"""The few of numba's passes that a kernel needs. It has no closure, no `with`, no `try` and no sum of arrays."""

import gc
import hashlib
from typing import Any, ClassVar

from numba.core import compiler, ir_utils, itanium_mangler, rewrites, ssa, transforms, typed_passes, untyped_passes
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass

from .fingerprint import digest_of
from .lowering import Lower


def _short_name(name: str, arguments: Any, *, abi_tags: Any = (), uid: Any = None) -> str:
    """In full, a record's type would spell out each of its fields in every call."""
    digest = hashlib.sha256(repr([*map(digest_of, arguments), *abi_tags]).encode()).hexdigest()
    return str(itanium_mangler.mangle(name, (), abi_tags=[digest[:16]], uid=uid))


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.BaseNativeLowering):
    _name = "fastarch_lowering"
    lowering_class = Lower

    def run_pass(self, state: Any) -> bool:
        state.targetctx.mangler = _short_name  # on this compilation's own copy
        state.type_annotation = None
        return bool(super().run_pass(state))


@register_pass(mutates_CFG=True, analysis_only=False)
class _SingleAssignments(FunctionPass):
    """Three of numba's passes. Each of those ends by finding when each variable dies, which no kernel needs."""

    _name = "fastarch_single_assignments"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        code = state.func_ir
        code.blocks, code.generator_info = transforms.canonicalize_cfg(code.blocks), None
        for kind in rewrites.rewrite_registry.rewrites["before-inference"]:
            rewrite = kind(state)
            for label in list(code.blocks):
                while rewrite.match(code, code.blocks[label], state.typemap, state.calltypes):
                    code.blocks[label] = rewrite.apply()
        state.func_ir = ssa.reconstruct_ssa(code)
        state.func_ir._definitions = ir_utils.build_definitions(state.func_ir.blocks)
        return True


@register_pass(mutates_CFG=False, analysis_only=False)
class _WithoutPhis(typed_passes.PreLowerStripPhis):
    _name = "fastarch_without_phis"

    def run_pass(self, state: Any) -> bool:
        state.func_ir = self._strip_phi_nodes(state.func_ir)
        state.func_ir._definitions = ir_utils.build_definitions(state.func_ir.blocks)
        return True


class _Passes(PassManager):
    def _runPass(self, index: int, step: Any, state: Any) -> None:
        """Without the event that numba sends for each, as printing the types takes longer than most passes."""
        step.run_pass(state)


_STEPS = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    _SingleAssignments,
    typed_passes.NopythonTypeInference,
    _WithoutPhis,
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
