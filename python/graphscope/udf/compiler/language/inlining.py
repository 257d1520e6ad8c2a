"""Copies comprehensions, lambdas and templates into the function that calls them.

A generator expression becomes a list. That is sound only where it is used up at once, so any other
is refused. For `any`, `all` and `next`, the list ends at the item that decides.
"""

from __future__ import annotations

import inspect
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from numba.core import analysis, ir, ir_utils, postproc
from numba.core.inline_closurecall import InlineClosureCallPass, inline_closure_call

from graphscope.udf.compiler.calls import replaced
from graphscope.udf.compiler.language.editing import (
    Editor,
    attribute_of,
    expression_of,
    is_expression,
    variables_read,
)
from graphscope.udf.compiler.language.templates import TEMPLATES, Template
from graphscope.udf.compiler.refusals import Unsupported

_MOST_COPIES = 2000
_CONSUMERS = (list, set, next, *(own for own in TEMPLATES if not isinstance(own, str)))
_CONSUMING_METHODS = ("extend", "update", "join", "subtract")
_CONSTANT_NAMES = {
    "math",
    "inf",
    "np",
    "zeros",
    "float",
    "int",
    "list",
    "set",
    "defaultdict",
    "Counter",
}


class Inliner(Editor):
    def __init__(self, function_ir: Any) -> None:
        super().__init__(function_ir)
        self._copied_temporaries: set[str] = set()

    def run(self) -> None:
        for _ in range(_MOST_COPIES):
            if not (self._copy_one(self._closure_for) or self._copy_one(self._template_for)):
                return self._tidy()
        raise Unsupported("a nested function is recursive; write it as a loop")

    def _copy_one(self, choose: Callable[[Any, int], Any]) -> bool:
        for block in self.ir.blocks.values():
            for at, statement in enumerate(block.body):
                if is_expression(expression_of(statement), "call") and (found := choose(block, at)):
                    callee, prepare = found
                    scope, position = self.ir.func_id.func.__globals__, _index(block, statement)
                    # Numba would copy the callee's own closures first, and refuse its generators.
                    with replaced(InlineClosureCallPass, "run", lambda _: None):
                        _, renamed = inline_closure_call(
                            self.ir, scope, block, position, callee, callee_validator=prepare
                        )
                    self._copied_temporaries |= {
                        new.name for old, new in renamed.items() if old[0] == "$"
                    }
                    self.refresh()
                    return True
        return False

    def _closure_for(self, block: Any, at: int) -> Any:
        statement = block.body[at]
        call, callee = statement.value, self.definition(statement.value.func)
        if not is_expression(callee, "make_function"):
            return None
        is_whole = len(call.args) == callee.code.co_argcount
        if (
            call.kws
            or call.vararg
            or not (is_whole or self._takes_defaults(callee, len(call.args)))
        ):
            reason = "a nested function needs all its arguments, in order; pass them so"
            raise Unsupported(reason, call.loc)
        if not callee.code.co_flags & inspect.CO_GENERATOR:
            return callee, None
        return callee, partial(_collect_yields, self._consumer_of(statement))

    def _takes_defaults(self, callee: Any, given: int) -> bool:
        defaults = callee.defaults if isinstance(callee.defaults, tuple) else ()
        if isinstance(callee.defaults, ir.Var):
            defaults = self.definition(callee.defaults).items
        return bool(given + len(defaults) == callee.code.co_argcount)

    def _consumer_of(self, making: Any) -> Any:
        name = making.target.name
        # A named one might be used up twice, or after a change to what it reads.
        is_unnamed = making.target.is_temp or name in self._copied_temporaries
        uses = [own for own in self.statements() if name in (v.name for v in variables_read(own))]
        call: Any = expression_of(uses[0]) if len(uses) == 1 and is_unnamed else None
        if is_expression(call, "call"):
            function, method = self.value(call.func), self.definition(call.func)
            if function is next:
                call.func = _insert_before(self, uses[0], self.constant("<next>", call.loc))
            if (
                any(function is own for own in _CONSUMERS)
                or attribute_of(method) in _CONSUMING_METHODS
            ):
                return function
        raise Unsupported(
            "a generator expression is compiled only right inside sum, min, max, any, all, sorted, "
            "list and the like; write a list comprehension",
            making.loc,
        )

    def _template_for(self, block: Any, at: int) -> Any:
        call = block.body[at].value
        function, method, arguments = (
            self.value(call.func),
            self.definition(call.func),
            list(call.args),
        )
        if function is None and is_expression(method, "getattr"):
            function, arguments = method.attr, [method.value, *arguments]
        if is_expression(method, "call") and self.value(method.func) is operator.itemgetter:
            function, arguments = "<item>", [*arguments, *method.args]
        if call.vararg or not (callable(function) or isinstance(function, str)):
            return None
        if (function is min or function is max) and len(arguments) > 2 - bool(call.kws):
            arguments = self._pair_up(block, block.body[at], arguments)
        keywords = {
            name: own for name, own in call.kws if not self._is_none(own) or name == "default"
        }
        for own in next((found for key, found in TEMPLATES.items() if key == function), ()):
            if (bound := _bind(own, arguments, keywords)) is None:
                continue
            if "factory" in bound:
                self._check_factory(bound["factory"], call.loc)
            statement, call.args, call.kws = (
                next(s for s in block.body if expression_of(s) is call),
                [],
                (),
            )
            for value in bound.values():
                is_given = isinstance(value, ir.Var)
                call.args.append(
                    value
                    if is_given
                    else _insert_before(self, statement, self.constant(value, call.loc))
                )
            return own.body, partial(_move_to, call.loc)
        return None

    def _is_none(self, variable: Any) -> bool:
        definition = self.definition(variable)
        return isinstance(definition, ir.Const) and definition.value is None

    def _pair_up(self, block: Any, statement: Any, arguments: list[Any]) -> list[Any]:
        """min(a, b, c) is min(min(a, b), c), and with a key it is that of a list."""
        call = statement.value
        if call.kws:
            return [
                _insert_before(
                    self,
                    statement,
                    self.temporary(ir.Expr.build_list(arguments, call.loc), call.loc),
                )
            ]
        first = self.temporary(ir.Expr.call(call.func, arguments[:-1], (), call.loc), call.loc)
        return [_insert_before(self, statement, first), arguments[-1]]

    def _check_factory(self, factory: Any, loc: Any) -> None:
        """It is called once, so it must give the same each time."""
        definition = self.definition(factory)
        if is_expression(definition, "make_function"):
            if not definition.code.co_freevars and _CONSTANT_NAMES.issuperset(
                definition.code.co_names
            ):
                return
        elif isinstance(self.value(factory), type):
            return
        raise Unsupported(
            "a defaultdict's factory is no type and gives no constant; use d.setdefault",
            loc,
        )

    def _tidy(self) -> None:
        blocks = self.ir.blocks
        for dead in analysis.compute_cfg_from_blocks(blocks).dead_nodes():
            del blocks[dead]
        ir_utils.remove_dels(blocks)
        while self._drop_unused():
            pass
        self.ir.blocks = ir_utils.rename_labels(ir_utils.simplify_CFG(blocks))
        postproc.PostProcessor(self.ir).run()
        ir_utils.fixup_var_define_in_scope(self.ir.blocks)
        self.refresh()

    def _drop_unused(self) -> bool:
        """The functions that were copied, and what they closed over, which Numba can't type."""
        used = {own.name for statement in self.statements() for own in variables_read(statement)}

        def is_unused(statement: Any) -> bool:
            if not isinstance(statement, ir.Assign) or statement.target.name in used:
                return False
            value = statement.value
            if is_expression(value, "call"):
                return self.value(value.func) is operator.itemgetter
            if is_expression(value, "getattr"):
                return value.attr in TEMPLATES or self.value(value.value) is not None
            return isinstance(value, ir.Var | ir.Global | ir.FreeVar | ir.Const) or is_expression(
                value, "make_function", "build_tuple"
            )

        count = sum(1 for _ in self.statements())
        for block in self.ir.blocks.values():
            block.body = [statement for statement in block.body if not is_unused(statement)]
        return sum(1 for _ in self.statements()) < count


def _index(block: Any, statement: Any) -> int:
    return next(at for at, own in enumerate(block.body) if own is statement)


def _insert_before(editor: Editor, statement: Any, new: Any) -> Any:
    block = next(b for b in editor.ir.blocks.values() if any(own is statement for own in b.body))
    block.body.insert(_index(block, statement), new)
    editor.ir._definitions[new.target.name].append(new.value)
    return new.target


def _bind(
    template: Template, arguments: list[Any], keywords: dict[str, Any]
) -> dict[str, Any] | None:
    if len(arguments) > template.positional or not template.constants.keys().isdisjoint(keywords):
        return None
    try:
        bound = inspect.signature(template.body).bind(*arguments, **keywords, **template.constants)
    except TypeError:
        return None
    bound.apply_defaults()
    return dict(bound.arguments)


def _move_to(loc: Any, function_ir: Any) -> None:
    """So that errors name the user's line."""
    for block in function_ir.blocks.values():
        block.loc = loc
        for statement in block.body:
            statement.loc = loc
            if isinstance(value := expression_of(statement), ir.Expr | ir.Const | ir.Global):
                value.loc = loc


def _collect_yields(consumer: Any, function_ir: Any) -> None:
    editor, blocks = Editor(function_ir), function_ir.blocks
    entry = blocks[min(blocks)]
    loc = entry.loc
    items = editor.temporary(ir.Expr.build_list([], loc), loc)

    def new_block(body: list[Any]) -> int:
        blocks[label := max(blocks) + 1] = ir.Block(entry.scope, loc)
        blocks[label].body = body
        return int(label)

    for block in blocks.values():
        if isinstance(block.terminator, ir.Return):
            block.body[-1] = ir.Return(items.target, loc)
    pending = list(blocks.values())
    for block in pending:
        yields = [
            at for at, own in enumerate(block.body) if isinstance(expression_of(own), ir.Yield)
        ]
        if not yields:
            continue
        statement = block.body[yields[0]]
        item, here = statement.value.value, statement.loc
        statement.value = ir.Const(None, here)
        rest, stop = new_block(block.body[yields[0] :]), new_block([ir.Return(items.target, here)])
        pending.append(blocks[rest])
        del block.body[yields[0] :]
        if consumer is any or consumer is all:
            block.body += editor.call(bool, [item], here)
            item = block.body[-1].target
        block.body += editor.call_method(items.target, "append", [item], here)
        ways = {any: (stop, rest), all: (rest, stop)}.get(consumer)
        block.body.append(
            ir.Branch(item, *ways, here)
            if ways
            else ir.Jump(stop if consumer is next else rest, here)
        )
    entry.body.insert(0, items)
    for dead in analysis.compute_cfg_from_blocks(blocks).dead_nodes():
        del blocks[dead]
