"""Rewrites a user's function, in Numba's IR, so that ordinary Python idioms can be typed."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from typing import Any

from numba.core import ir, ir_utils
from numba.extending import intrinsic, register_jitable

from graphscope.udf.compiler import state
from graphscope.udf.compiler.calls import give_up_if
from graphscope.udf.compiler.constants import compilable
from graphscope.udf.compiler.text import TextConstant
from graphscope.udf.sdk.context import TYPED_GETTERS
from graphscope.udf.sdk.enums import PregelAggregatorType

_FILLERS = ("append", "add", "extend", "insert", "update", "setdefault")
_LOOKUPS = ("get_node", "get_inner_node", "get_outer_node")
_PASSING = ("call", "getitem", "build_tuple", "build_list", "build_set", "build_map")


@intrinsic
def _found(typing_context: Any, vertex: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        maybe = context.make_helper(builder, vertex, values[0])
        give_up_if(context, builder, builder.not_(maybe.valid), "a None from get_node is passed on")
        return maybe.data

    return vertex.type(vertex), generate


@register_jitable
def _sift_last(heap: Any) -> None:
    at = len(heap) - 1
    item = heap[at]
    while at > 0 and item < heap[(at - 1) >> 1]:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = item


class Rewriter:
    def __init__(self, function_ir: Any, index: int) -> None:
        self._ir, self._index = function_ir, index

    def run(self) -> None:
        for rewrite in (
            self._constants,
            self._lookups,
            self._heap_pushes,
            self._aggregators,
            self._containers,
            self._attributes,
        ):
            self._ir._definitions = ir_utils.build_definitions(self._ir.blocks)
            for label, block in self._ir.blocks.items():
                self._scope = block.scope
                block.body = [
                    new for at, old in enumerate(block.body) for new in rewrite(old, (label, at))
                ]
        self._ir._definitions = ir_utils.build_definitions(self._ir.blocks)

    def _temporary(self, value: Any, loc: Any) -> Any:
        return ir.Assign(value, self._scope.redefine("$grapeshot", loc), loc)

    def _call(self, function: Any, arguments: list[Any], loc: Any, target: Any = None) -> list[Any]:
        callee = self._temporary(ir.Global("grapeshot", function, loc), loc)
        value = ir.Expr.call(callee.target, arguments, (), loc)
        return [callee, ir.Assign(value, target, loc) if target else self._temporary(value, loc)]

    def _definition(self, variable: Any) -> Any:
        return ir_utils.guard(ir_utils.get_definition, self._ir, variable)

    def _value(self, variable: Any) -> Any:
        """The constant that a variable holds, such as `heapq.heappush`, or None."""
        definition = self._definition(variable)
        if isinstance(definition, ir.Const | ir.Global | ir.FreeVar):
            return definition.value
        if _is(definition, "getattr"):
            return getattr(self._value(definition.value), definition.attr, None)
        return None

    def _constants(self, statement: Any, _: Any) -> Iterator[Any]:
        value = _expression(statement)
        if (
            isinstance(statement, ir.Assign)
            and isinstance(value, ir.Const)
            and _has_special(value.value)
        ):
            statement.value = ir.Global("constant", compilable(value.value), value.loc)
        yield statement

    def _lookups(self, statement: Any, _: Any) -> Iterator[Any]:
        """`get_node` may give None, but Numba can't use a maybe-vertex as a key.

        So wherever the result is stored or passed on, it is taken to be a vertex.
        """
        value = _expression(statement)
        passes_on = isinstance(statement, ir.SetItem) or any(_is(value, op) for op in _PASSING)
        if _is(value, "call") and self._value(value.func) is bool:
            passes_on = False
        for variable in statement.list_vars() if passes_on else ():
            call = self._definition(variable)
            method: Any = (
                self._definition(call.func) if _is(call, "call") and len(call.args) == 2 else None
            )
            if _is(method, "getattr") and method.attr in _LOOKUPS and call is not value:
                yield from (steps := self._call(_found, [variable], statement.loc))
                ir_utils.replace_vars_stmt(statement, {variable.name: steps[-1].target})
        yield statement

    def _heap_pushes(self, statement: Any, _: Any) -> Iterator[Any]:
        """Numba learns a list's item type from `append`, but not from `heappush`."""
        value, loc = _expression(statement), statement.loc
        if not (
            _is(value, "call")
            and self._value(value.func) is heapq.heappush
            and len(value.args) == 2
        ):
            yield statement
            return
        heap, item = value.args
        yield (append := self._temporary(ir.Expr.getattr(heap, "append", loc), loc))
        yield self._temporary(ir.Expr.call(append.target, [item], (), loc), loc)
        yield from self._call(_sift_last, [heap], loc, statement.target)

    def _aggregators(self, statement: Any, _: Any) -> Iterator[Any]:
        """An aggregator's type follows from the call that registers its name."""
        yield statement
        value = _expression(statement)
        method: Any = self._definition(value.func) if _is(value, "call") and value.args else None
        if not _is(method, "getattr") or method.attr not in (
            "register_aggregator",
            "get_aggregated_value",
        ):
            return
        name, known = self._value(value.args[0]), state.knowledge.aggregators
        name = (
            name.value
            if isinstance(name, TextConstant)
            else name.encode()
            if isinstance(name, str)
            else None
        )
        if method.attr == "get_aggregated_value":
            method.attr = (
                TYPED_GETTERS[known[name]]
                if name in known
                else "an aggregator whose name and type are not constants"
            )
        elif (
            name is not None
            and name not in known
            and isinstance(kind := self._value(value.args[-1]), PregelAggregatorType)
        ):
            state.knowledge.learn(known, name, kind // 10 * 10)

    def _containers(self, statement: Any, place: Any) -> Iterator[Any]:
        """An empty container that is filled elsewhere gets the type that was learnt for it."""
        kind = (
            self._empty_kind(_expression(statement)) if isinstance(statement, ir.Assign) else None
        )
        uses = self._uses(statement.target) if kind else set()
        stored = [use for use in uses if use.startswith(".")]
        if kind is None or ("filled" in uses and not stored):
            yield statement
        else:
            # All that are stored under one name have one type.
            site = min(stored) if stored else (self._index, *place)
            yield from self._call(
                state.empty_container(kind, site), [], statement.loc, statement.target
            )

    def _empty_kind(self, value: Any) -> type | None:
        if (_is(value, "build_list") or _is(value, "build_map")) and not value.items:
            return list if value.op == "build_list" else dict
        kind = (
            self._value(value.func)
            if _is(value, "call") and not value.args and not value.kws
            else None
        )
        return next((container for container in (list, dict, set) if kind is container), None)

    def _uses(self, variable: Any) -> set[str]:
        """Has "filled" if this function fills it, and ".name" for each attribute that gets it."""
        statements = [statement for block in self._ir.blocks.values() for statement in block.body]
        copies = [s for s in statements if isinstance(s, ir.Assign) and isinstance(s.value, ir.Var)]
        names = {variable.name}
        while more := {s.target.name for s in copies if s.value.name in names} - names:
            names |= more
        uses = set()
        for statement in statements:
            value = _expression(statement)
            if isinstance(statement, ir.SetAttr) and value.name in names:
                uses.add(f".{statement.attr}")
            is_filler = (
                _is(value, "getattr") and value.attr in _FILLERS and value.value.name in names
            )
            if is_filler or (isinstance(statement, ir.SetItem) and statement.target.name in names):
                uses.add("filled")
        return uses

    def _attributes(self, statement: Any, _: Any) -> Iterator[Any]:
        if isinstance(statement, ir.SetAttr):
            setter = state.attribute_setter(statement.attr)
            yield from self._call(setter, [statement.target, statement.value], statement.loc)
        else:
            yield statement


def _expression(statement: Any) -> Any:
    return getattr(statement, "value", None)


def _is(value: Any, operation: str) -> bool:
    return isinstance(value, ir.Expr) and value.op == operation


def _has_special(value: Any) -> bool:
    return isinstance(value, bytes | frozenset) or (
        isinstance(value, tuple) and any(map(_has_special, value))
    )
