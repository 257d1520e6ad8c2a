"""Rewrites a user's function, in Numba's IR, so that ordinary Python idioms can be typed."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator
from typing import Any

from numba.core import analysis, ir, ir_utils

from graphscope.udf.compiler import replacements, state
from graphscope.udf.compiler.constants import compilable
from graphscope.udf.compiler.text import TextConstant
from graphscope.udf.sdk.context import TYPED_GETTERS
from graphscope.udf.sdk.enums import PregelAggregatorType

_FILLERS = ("append", "add", "extend", "insert", "update", "__setitem__")
_READERS = ("get", "setdefault")  # which Numba can't type before the dict
_LOOKUPS = ("get_node", "get_inner_node", "get_outer_node")
_PASSING = ("call", "getitem", "build_tuple", "build_list", "build_set", "build_map")


class Rewriter:
    def __init__(self, function_ir: Any, index: int) -> None:
        self._ir, self._index = function_ir, index
        self._sites = itertools.count()

    def run(self) -> None:
        self._check_bindings()
        for rewrite in (
            self._constants,
            self._builtins,
            self._lookups,
            self._heap_pushes,
            self._aggregators,
            self._containers,
            self._attributes,
        ):
            self._ir._definitions = ir_utils.build_definitions(self._ir.blocks)
            for block in self._ir.blocks.values():
                self._scope = block.scope
                block.body = [new for old in block.body for new in rewrite(old)]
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

    def _check_bindings(self) -> None:
        """Gives each variable that may be read before it is assigned a flag, which reads check."""
        blocks, entry = self._ir.blocks, self._ir.blocks[min(self._ir.blocks)]
        self._scope = entry.scope
        flags = {name: self._scope.redefine("$bound", entry.loc) for name in _maybe_unbound(blocks)}

        def checked(statement: Any) -> Iterator[Any]:
            loc, is_assignment = statement.loc, isinstance(statement, ir.Assign)
            read = statement.list_vars()
            if is_assignment:
                read.remove(statement.target)
            for variable in (variable for variable in read if variable.name in flags):
                yield from self._call(
                    replacements.bound_check(variable.unversioned_name), [flags[variable.name]], loc
                )
            yield statement
            if is_assignment and statement.target.name in flags:
                yield ir.Assign(ir.Const(True, loc), flags[statement.target.name], loc)

        for block in blocks.values() if flags else ():
            block.body = [new for old in block.body for new in checked(old)]
        entry.body[:0] = [
            ir.Assign(ir.Const(False, entry.loc), flag, entry.loc) for flag in flags.values()
        ]

    def _builtins(self, statement: Any) -> Iterator[Any]:
        value = _expression(statement)
        function = self._value(value.func) if _is(value, "call") else None
        stand_in = replacements.checked_sum if function is sum else None
        if (
            (function is min or function is max)
            and len(value.args) == 1
            and "key" not in dict(value.kws)
        ):
            stand_in = replacements.EXTREMES[function]
        if stand_in:
            yield (
                callee := self._temporary(ir.Global("grapeshot", stand_in, value.loc), value.loc)
            )
            value.func = callee.target
        yield statement

    def _constants(self, statement: Any) -> Iterator[Any]:
        value = _expression(statement)
        if (
            isinstance(statement, ir.Assign)
            and isinstance(value, ir.Const)
            and _has_special(value.value)
        ):
            statement.value = ir.Global("constant", compilable(value.value), value.loc)
        yield statement

    def _lookups(self, statement: Any) -> Iterator[Any]:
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
                yield from (
                    steps := self._call(replacements.found_vertex, [variable], statement.loc)
                )
                ir_utils.replace_vars_stmt(statement, {variable.name: steps[-1].target})
        yield statement

    def _heap_pushes(self, statement: Any) -> Iterator[Any]:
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
        yield from self._call(replacements.sift_last, [heap], loc, statement.target)

    def _aggregators(self, statement: Any) -> Iterator[Any]:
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

    def _containers(self, statement: Any) -> Iterator[Any]:
        """An empty container that is filled elsewhere gets the type that was learnt for it."""
        kind = (
            self._empty_kind(_expression(statement)) if isinstance(statement, ir.Assign) else None
        )
        uses = self._uses(statement.target) if kind else set()
        stored = [use for use in uses if use.startswith(".")]
        if kind is None or uses == {"filled"}:
            yield statement
        else:
            # All that are stored under one name have one type.
            site = min(stored) if stored else (self._index, next(self._sites))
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
        """Whether it is "filled" or "read" here, and ".name" for each attribute that gets it."""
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
            if _is(value, "getattr") and value.attr in _READERS and value.value.name in names:
                uses.add("read")
        return uses

    def _attributes(self, statement: Any) -> Iterator[Any]:
        if isinstance(statement, ir.SetAttr):
            setter = state.attribute_setter(statement.attr)
            yield from self._call(setter, [statement.target, statement.value], statement.loc)
        else:
            yield statement


def _maybe_unbound(blocks: Any) -> list[str]:
    """The user's variables that some path from the start reads without assigning."""
    uses, flow = analysis.compute_use_defs(blocks), analysis.compute_cfg_from_blocks(blocks)
    needed = {label: set(names) for label, names in uses.usemap.items()}
    pending = list(blocks)
    while pending:
        label = pending.pop()
        for before, _ in flow.predecessors(label):
            if more := needed[label] - uses.defmap[before] - needed[before]:
                needed[before] |= more
                pending.append(before)
    return sorted(name for name in needed[min(blocks)] if not name.startswith("$"))


def _expression(statement: Any) -> Any:
    return getattr(statement, "value", None)


def _is(value: Any, operation: str) -> bool:
    return isinstance(value, ir.Expr) and value.op == operation


def _has_special(value: Any) -> bool:
    return isinstance(value, bytes | frozenset) or (
        isinstance(value, tuple) and any(map(_has_special, value))
    )
