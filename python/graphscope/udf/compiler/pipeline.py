"""Numba's pipeline for users' own functions, with the passes of `language` in place of its own."""

from __future__ import annotations

from typing import Any

from numba.core import compiler, typed_passes, types, untyped_passes
from numba.core.compiler_machinery import FunctionPass, register_pass

from graphscope.udf.compiler.knowledge import known
from graphscope.udf.compiler.language import explaining
from graphscope.udf.compiler.language.inference import infer_types
from graphscope.udf.compiler.language.inlining import Inliner
from graphscope.udf.compiler.language.lowering import Lower
from graphscope.udf.compiler.language.rewrites import Rewriter
from graphscope.udf.compiler.refusals import Unsupported, refusal_in


class _Pass(FunctionPass):
    def __init__(self) -> None:
        super().__init__()


@register_pass(mutates_CFG=True, analysis_only=False)
class _Rewrite(_Pass):
    _name = "grapeshot_rewrite"

    def run_pass(self, state: Any) -> bool:
        Inliner(state.func_ir).run()
        Rewriter(state.func_ir, getattr(state.func_id.func, "grapeshot_index", None)).run()
        state.typingctx.refresh()  # to see the intrinsics that it made
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _Infer(_Pass):
    _name = "grapeshot_inference"

    def run_pass(self, state: Any) -> bool:
        infer_types(state)
        for name, kind in state.typemap.items():
            if types.unliteral(kind) == types.uint64:
                reason = (
                    "NumPy's uint64 is not compiled; use Python's integers, and `& (2**64 - 1)`"
                )
                definitions = state.func_ir._definitions.get(name) or [state.func_ir]
                raise Unsupported(reason, definitions[0].loc)
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "grapeshot_lowering"
    lowering_class = Lower


_REPLACED = {
    untyped_passes.InlineClosureLikes: _Rewrite,
    typed_passes.NopythonTypeInference: _Infer,
    typed_passes.NopythonRewrites: None,  # which fuses operations on arrays, past our plans
    typed_passes.NativeLowering: _Lowering,
}


class UserCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes = ((_REPLACED.get(kind, kind), text) for kind, text in manager.passes)
        manager.passes = [(kind, text) for kind, text in passes if kind]
        manager.finalize()
        return [manager]

    def compile_extra(self, function: Any) -> Any:
        index = getattr(function, "grapeshot_index", None)
        try:
            return super().compile_extra(function)
        except Exception as error:
            refusal = refusal_in(error) or explaining.of_error(error)
            if index is not None:
                refusal = refusal._replace(function=index) if refusal.function is None else refusal
                known().refusals[index] = refusal
            raise Unsupported(refusal) from error
