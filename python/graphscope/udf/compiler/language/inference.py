"""Numba's type inference, with our resolver, and with errors that say what is wrong."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from numba.core import ir, typeinfer, types
from numba.core.errors import ForceLiteralArg, NumbaWarning, TypingError, WarningsFixer

from graphscope.udf.compiler.knowledge import known
from graphscope.udf.compiler.language import explaining
from graphscope.udf.compiler.language.editing import Editor, is_expression
from graphscope.udf.compiler.language.empties import widened
from graphscope.udf.compiler.language.resolution import Resolver
from graphscope.udf.compiler.refusals import Unsupported

_DISPLAYS = {"build_list": types.List, "build_set": types.Set, "build_map": types.DictType}


class _Display:
    """The constraint of ``[a, b]``, ``{a, b}`` or ``{a: b}``."""

    def __init__(self, target: Any, expression: Any, otherwise: Callable[..., None]) -> None:
        self.target, self.expression, self.loc = target.name, expression, expression.loc
        self._otherwise = otherwise

    def __call__(self, inferer: Any) -> None:
        items, family = self.expression.items, _DISPLAYS[self.expression.op]
        columns = zip(*items, strict=True) if family is types.DictType else [items]
        kinds = [[inferer.typevars[item.name].type for item in column] for column in columns]
        if any(None in column for column in kinds):
            return
        context = inferer.context if known().may_widen else inferer.context.numba
        parts = [context.unify_types(*map(types.unliteral, column)) for column in kinds]
        if None in parts:
            return self._otherwise(inferer)
        known().has_widened |= any(len(set(map(types.unliteral, own))) > 1 for own in kinds)
        inferer.add_type(self.target, widened(family(*parts)), loc=self.loc)


class _LocalCall(typeinfer.CallConstraint):
    def __call__(self, inferer: Any) -> None:
        inferer.context.is_local = True
        try:
            super().__call__(inferer)
        finally:
            inferer.context.is_local = False


class _Constraints(typeinfer.ConstraintNetwork):
    def propagate(self, inferer: Any) -> list[Exception]:
        refusals, others = [], list[Exception]()
        for constraint in self.constraints:
            try:
                constraint(inferer)
            except ForceLiteralArg as error:
                others.append(error)
            except MemoryError:
                raise
            except Exception as error:
                refusals.append(explaining.of_constraint(constraint, error, inferer))
        refusals.sort(key=lambda own: (own.is_consequence, own.line or 0))
        return [*others, *map(Unsupported, refusals)]


class _Inferer(typeinfer.TypeInferer):
    def __init__(self, function_ir: Any, warnings: Any) -> None:
        super().__init__(Resolver(), function_ir, warnings)
        self.constraints, self.editor = _Constraints(), Editor(function_ir)
        self._started_empty: set[str] = set()

    def typeof_global(self, statement: Any, target: Any, variable: Any) -> None:
        try:
            super().typeof_global(statement, target, variable)
        except TypingError:
            raise Unsupported(explaining.of_global(variable), statement.loc) from None

    def typeof_expr(self, statement: Any, target: Any, expression: Any) -> None:
        super().typeof_expr(statement, target, expression)
        if expression.op in _DISPLAYS and expression.items:
            plain = self.constraints.constraints.pop()
            self.constraints.append(_Display(target, expression, plain))
        elif expression.op in _DISPLAYS:
            self._started_empty.add(target.name)

    def add_type(self, name: str, kind: Any, loc: Any, unless_locked: bool = False) -> None:
        if name in self._started_empty and kind.is_precise():
            kind = widened(kind)
        super().add_type(name, kind, loc, unless_locked)

    def typeof_call(self, statement: Any, target: Any, call: Any) -> None:
        method = self.editor.definition(call.func)
        owner = self.editor.definition(method.value) if is_expression(method, "getattr") else None
        if not (isinstance(owner, ir.Expr) and owner.op in ("build_list", "build_set")):
            return super().typeof_call(statement, target, call)  # type: ignore[no-any-return]
        constraint = _LocalCall(
            target.name, call.func.name, call.args, call.kws, call.vararg, statement.loc
        )
        self.constraints.append(constraint)
        self.calls.append((statement.value, constraint))


def infer_types(state: Any) -> None:
    warnings = WarningsFixer(NumbaWarning)
    inferer, function_ir = _Inferer(state.func_ir, warnings), state.func_ir
    frame = state.typingctx.callstack.register(
        state.targetctx.target, inferer, function_ir.func_id, state.args
    )
    with frame, warnings:
        for at, (name, kind) in enumerate(zip(function_ir.arg_names, state.args, strict=True)):
            inferer.seed_argument(name, at, kind)
        inferer.build_constraint()
        state.typing_errors = inferer.propagate()
        try:
            state.typemap, state.return_type, state.calltypes = inferer.unify()
        except TypingError as error:
            raise Unsupported(explaining.of_result(error, inferer)) from None
