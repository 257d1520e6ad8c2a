"""Makes the code of a user's function: its plans' cases, its guards, and its line numbers."""

from __future__ import annotations

import contextlib
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from llvmlite import ir as llvm
from numba.core import cgutils, ir, lowering, types

from graphscope.udf.compiler.calls import WORD, call, call_c, give_up_if, signature_of
from graphscope.udf.compiler.language import either
from graphscope.udf.compiler.language.conversion import convert
from graphscope.udf.compiler.language.empties import items_of
from graphscope.udf.compiler.language.explaining import in_words
from graphscope.udf.compiler.language.guards import Guards
from graphscope.udf.compiler.language.resolution import IN_PLACE, Plan, View, attribute_view
from graphscope.udf.compiler.signals import SITE_LINES

_OPERANDS = {
    **dict.fromkeys(["binop", "inplace_binop"], ("lhs", "rhs")),
    **dict.fromkeys(["unary", "getiter", "getattr"], ("value",)),
    "getitem": ("value", "index"),
    "static_getitem": ("value", "index_var"),
}


def _operands(node: Any) -> list[Any]:
    if not isinstance(node, ir.Expr):
        index = node.index_var if isinstance(node, ir.StaticSetItem) else node.index
        return [node.target, index] + ([] if isinstance(node, ir.DelItem) else [node.value])
    if node.op == "call":
        return [*node.args, *dict(node.kws).values()]
    return [getattr(node, name) for name in _OPERANDS[node.op]]


def _with_operands(node: Any, operands: Sequence[Any]) -> Any:
    if not isinstance(node, ir.Expr):
        return (ir.DelItem if isinstance(node, ir.DelItem) else ir.SetItem)(*operands, node.loc)
    if node.op == "call":
        keywords = list(zip(dict(node.kws), operands[len(node.args) :], strict=True))
        return ir.Expr.call(node.func, list(operands[: len(node.args)]), keywords, node.loc)
    if node.op == "static_getitem" and len(operands) == 2:
        return ir.Expr.getitem(*operands, node.loc)
    return ir.Expr(
        node.op, node.loc, **node._kws | dict(zip(_OPERANDS[node.op], operands, strict=False))
    )


class Lower(lowering.Lower):
    def init(self) -> None:
        super().init()
        self._views: dict[str, tuple[Any, Any]] = {}
        self._has_arrays = any(isinstance(own, types.Array) for own in self.fndesc.typemap.values())

    def typeof(self, name: str) -> Any:
        return self._views[name][0] if name in self._views else super().typeof(name)

    def loadvar(self, name: str) -> Any:
        return self._views[name][1] if name in self._views else super().loadvar(name)

    def lower_inst(self, statement: Any) -> None:
        """Has each way out with an exception note the line, which costs the other ways nothing."""
        blocks = self.builder.function.blocks
        first, known = self.builder.block, len(blocks)
        if isinstance(statement, ir.SetItem | ir.StaticSetItem | ir.DelItem):
            self._by_plan(statement, None, self._change_item)
        else:
            super().lower_inst(statement)
        function = self.func_ir.func_id.func
        if isinstance(statement, ir.Return) or not hasattr(function, "grapeshot_index"):
            return
        line = (statement.loc.line or 0) - function.__code__.co_firstlineno
        site = WORD(function.grapeshot_index * SITE_LINES + min(max(0, line), SITE_LINES - 1))
        for block in (first, *blocks[known:]):
            if isinstance(block.terminator, llvm.Ret):
                builder = llvm.IRBuilder(block)
                builder.position_before(block.terminator)
                call_c(builder, "grapeshot_note_site", [site])

    def lower_expr(self, result: Any, expression: Any) -> Any:
        plain = super().lower_expr
        if expression.op in ("build_list", "build_set", "build_map") and expression.items:
            return self._display(result, expression)
        is_static = expression.op == "static_getitem" and not self.fndesc.calltypes.get(expression)
        if expression.op != "getattr" and not is_static:
            return self._by_plan(expression, result, self._compute)
        kind = self.typeof(expression.value.name)
        held = kind.type if isinstance(kind, types.Optional) else kind
        view = View(held, (), held) if is_static else attribute_view(kind, expression.attr)
        if view == (kind, (), kind):
            return plain(result, expression)
        self._give_up_unless(self._matches([expression.value], [view]), [kind])
        with self._viewed([expression.value], [view]) as operands:
            return plain(result, _with_operands(expression, operands))

    def _display(self, result: Any, expression: Any) -> Any:
        if isinstance(result, types.Literal):
            return super().lower_expr(result, expression)
        is_map = expression.op == "build_map"
        given = [own for item in expression.items for own in (item if is_map else [item])]
        kinds = (self.typeof(own.name) for own in given)
        slots = items_of(result) * len(expression.items)
        views = [View(kind, (slot,), slot) for kind, slot in zip(kinds, slots, strict=True)]
        with self._viewed(given, views) as items:
            items = list(zip(items[::2], items[1::2], strict=True)) if is_map else items
            fitted = ir.Expr(expression.op, expression.loc, **expression._kws | {"items": items})
            return super().lower_expr(result, fitted)

    def _by_plan(self, node: Any, result: Any, emit: Callable[[Any, Any], Any]) -> Any:
        plan, builder = self.fndesc.calltypes.get(node), self.builder
        if not isinstance(plan, Plan):
            return emit(node, result)
        slot = result and cgutils.alloca_once(builder, self.context.get_value_type(result))
        variables, done = _operands(node), builder.append_basic_block("planned")
        for case in plan.cases:
            with builder.if_then(self._matches(variables, case.views)):
                with self._viewed(variables, case.views) as operands:
                    own = _with_operands(node, operands)
                    self.fndesc.calltypes[own] = case.signature
                    value = emit(own, kind := case.signature.return_type)
                if result:
                    if case.result != kind:
                        value = convert(self.context, builder, value, kind, case.result)
                    builder.store(self.context.cast(builder, value, case.result, result), slot)
                builder.branch(done)
        self._give_up_unless(cgutils.false_bit, plan.args)
        builder.unreachable()
        builder.position_at_end(done)
        return result and builder.load(slot)

    def _give_up_unless(self, condition: Any, kinds: Sequence[Any]) -> None:
        mixed = next((own for own in kinds if " or " in in_words(own)), types.none)
        reason = f"a value here may be {in_words(mixed)}, and one is not compiled; keep to one type"
        give_up_if(self.context, self.builder, self.builder.not_(condition), reason)

    def _held(self, variable: Any, view: View) -> tuple[Any, Any]:
        kind, value = self.typeof(variable.name), self.loadvar(variable.name)
        if isinstance(kind, types.Optional) and kind != view.held:  # None raises
            return kind.type, self.context.cast(self.builder, value, kind, kind.type)
        return kind, value

    def _matches(self, variables: Sequence[Any], views: Sequence[View]) -> Any:
        matches = cgutils.true_bit
        for variable, view in zip(variables, views, strict=True):
            kind, value = self._held(variable, view)
            if isinstance(kind, either.Either) and kind != view.held:
                holds = either.holds(self.builder, value, kind.position_of(view.held))
                matches = self.builder.and_(matches, holds)
        return matches

    @contextlib.contextmanager
    def _viewed(self, variables: Sequence[Any], views: Sequence[View]) -> Iterator[list[Any]]:
        """Gives variables that hold the operands as a case takes them."""
        context, builder, made, names = self.context, self.builder, [], []
        for variable, view in zip(variables, views, strict=True):
            kind, value = self._held(variable, view)
            if isinstance(kind, either.Either) and kind != view.held:
                kind, value = view.held, either.member(builder, value, kind.position_of(view.held))
            for step in view.steps:
                if isinstance(step, types.Type):
                    kind, value = step, convert(context, builder, value, kind, step)
                else:
                    value = call(context, builder, step, [kind], [value])
                    kind = signature_of(context.typing_context, step, [kind]).return_type
                made.append((kind, value))
            names.append(f"$view{len(self._views)}")
            self._views[names[-1]] = kind, value
        yield [ir.Var(variables[0].scope, name, variables[0].loc) for name in names]
        for kind, value in made:
            self.decref(kind, value)

    def _guards(self, node: Any) -> Guards:
        variables = _operands(node)
        kinds = [self.typeof(own.name) for own in variables]
        values = [self.loadvar(own.name) for own in variables]
        return Guards(self.context, self.builder, kinds, values, self._has_arrays)

    def _change_item(self, statement: Any, result: Any) -> None:
        self._guards(statement).before(operator.setitem)
        super().lower_inst(statement)

    def _compute(self, expression: Any, result: Any) -> Any:
        if expression.op not in ("binop", "inplace_binop", "unary", "call"):
            return super().lower_expr(result, expression)
        if expression.op == "call":
            function = getattr(self.typeof(expression.func.name), "typing_key", None)
        else:
            function = expression.fn
        if expression.op.endswith("binop"):  # Numba would multiply a constant power out
            expression.static_lhs = expression.static_rhs = ir.UNDEFINED
        guards, kind = self._guards(expression), self.fndesc.calltypes[expression].return_type
        guards.before(function)
        function = IN_PLACE.get(function, function)
        value = guards.instead(function) or super().lower_expr(kind, expression)
        guards.after(function, kind, value)
        return self.context.cast(self.builder, value, kind, result)
