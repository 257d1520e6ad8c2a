"""Numba's pipeline for users' own functions, with our rewrites, guards and line numbers."""

from __future__ import annotations

import math
import operator
from typing import Any

from llvmlite import ir as llvm
from numba.core import compiler, ir, lowering, typed_passes, types, untyped_passes
from numba.core.compiler_machinery import FunctionPass, register_pass

from graphscope.udf.compiler import guards
from graphscope.udf.compiler.calls import WORD, call_c
from graphscope.udf.compiler.rewrites import Rewriter
from graphscope.udf.compiler.signals import SITE_LINES

failures: list[tuple[int, Exception]] = []  # with the function's index, innermost first
_ROUNDINGS = (int, round, math.floor, math.ceil, math.trunc)


class _Lower(lowering.Lower):
    def lower_inst(self, statement: Any) -> None:
        """Has each way out with an exception note the line, which costs the other ways nothing."""
        blocks = self.builder.function.blocks
        first, known = self.builder.block, len(blocks)
        if isinstance(statement, ir.SetItem | ir.StaticSetItem):
            self._guard_store(statement.target, statement.value)
        super().lower_inst(statement)
        if isinstance(statement, ir.Return):
            return
        function = self.func_ir.func_id.func
        line = min(
            max(0, (statement.loc.line or 0) - function.__code__.co_firstlineno), SITE_LINES - 1
        )
        for block in (first, *blocks[known:]):
            if isinstance(block.terminator, llvm.Ret):
                builder = llvm.IRBuilder(block)
                builder.position_before(block.terminator)
                call_c(
                    builder,
                    "grapeshot_note_site",
                    [WORD(function.grapeshot_index * SITE_LINES + line)],
                )

    def _as(self, variable: Any, kind: Any) -> Any:
        return self.context.cast(
            self.builder, self.loadvar(variable.name), self.typeof(variable.name), kind
        )

    def _guard_store(self, target: Any, value: Any) -> None:
        array, given = self.typeof(target.name), self.typeof(value.name)
        if not isinstance(array, types.Array) or not isinstance(array.dtype, types.Integer):
            return
        if isinstance(given, types.Float):
            guards.guard_range(self.context, self.builder, self._as(value, types.float64))
        if isinstance(given, types.Float | types.Integer):
            guards.guard_item(self.context, self.builder, array.dtype, self._as(value, types.int64))

    def lower_binop(self, result: Any, expression: Any, operation: Any) -> Any:
        signature = self.fndesc.calltypes[expression]
        if signature.return_type == types.int64 and all(
            isinstance(a, types.Integer) for a in signature.args
        ):
            operands = (self._as(side, types.int64) for side in (expression.lhs, expression.rhs))
            guards.guard_arithmetic(self.context, self.builder, operation, *operands)
        return super().lower_binop(result, expression, operation)

    def lower_call(self, result: Any, expression: Any) -> Any:
        callee = getattr(self.typeof(expression.func.name), "typing_key", None)
        is_float = len(expression.args) == 1 and isinstance(
            self.typeof(expression.args[0].name), types.Float
        )
        if is_float and callee in _ROUNDINGS:
            guards.guard_range(
                self.context, self.builder, self._as(expression.args[0], types.float64)
            )
        if callee is pow and all(
            isinstance(self.typeof(a.name), types.Integer) for a in expression.args
        ):
            operands = (self._as(argument, types.int64) for argument in expression.args)
            guards.guard_arithmetic(self.context, self.builder, operator.pow, *operands)
        return super().lower_call(result, expression)


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "grapeshot_lowering"
    lowering_class = _Lower


@register_pass(mutates_CFG=False, analysis_only=False)
class _Rewrite(FunctionPass):
    _name = "grapeshot_rewrite"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        Rewriter(state.func_ir, state.func_id.func.grapeshot_index).run()
        state.typingctx.refresh()  # to see the intrinsics that it made
        return True


@register_pass(mutates_CFG=False, analysis_only=True)
class _Check(FunctionPass):
    _name = "grapeshot_check"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        guards.check_types(state.func_ir, state.typemap)
        return False


class UserCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.add_pass_after(_Rewrite, untyped_passes.InlineClosureLikes)
        manager.add_pass_after(_Check, typed_passes.NopythonTypeInference)
        manager.passes = [
            (_Lowering if kind is typed_passes.NativeLowering else kind, text)
            for kind, text in manager.passes
        ]
        manager.finalize()
        return [manager]

    def compile_extra(self, function: Any) -> Any:
        try:
            return super().compile_extra(function)
        except Exception as error:
            failures.append((function.grapeshot_index, error))
            raise
