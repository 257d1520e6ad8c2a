"""Rewrites a user's function, in Numba's IR, so that ordinary Python idioms can be typed."""

from __future__ import annotations

import heapq
import itertools
import operator
from collections.abc import Iterator
from typing import Any

from numba.core import analysis, ir, ir_utils

from graphscope.udf.compiler import state
from graphscope.udf.compiler.constants import compilable
from graphscope.udf.compiler.knowledge import known
from graphscope.udf.compiler.language import empties, library, wide
from graphscope.udf.compiler.language.editing import (
    Editor,
    attribute_of,
    expression_of,
    is_expression,
    variables_read,
)
from graphscope.udf.compiler.text import TextConstant
from graphscope.udf.sdk.context import TYPED_GETTERS
from graphscope.udf.sdk.enums import PregelAggregatorType

_MASKS = (operator.and_, operator.mod)
_GROWING = (operator.mul, operator.lshift, operator.pow, operator.add, operator.sub)
_BITWISE = (operator.or_, operator.xor, operator.rshift)
_LEAST_MULTIPLIER = 2**31  # an odd constant from here on is a hash's
_SET_ALGEBRA = (
    "union",
    "intersection",
    "difference",
    "symmetric_difference",
    "issubset",
    "issuperset",
    "isdisjoint",
)
_FILLERS = ("append", "add", "extend", "insert", "update")
_DISPLAYS = {"build_list": list, "build_set": set, "build_map": dict}
_LOOKUPS = ("get_node", "get_inner_node", "get_outer_node")
_PASSING = ("call", "getitem", "build_tuple", "build_list", "build_set", "build_map")


class Rewriter(Editor):
    def __init__(self, function_ir: Any, index: int | None) -> None:
        super().__init__(function_ir)
        self._index, self._sites = index, itertools.count()

    def run(self) -> None:
        self._check_bindings()
        self.refresh()
        self._wide = {id(own) for block in self.ir.blocks.values() for own in self._masked(block)}
        for rewrite in (
            self._hashes,
            self._constants,
            self._methods,
            self._lookups,
            self._heap_pushes,
            self._aggregators,
            self._containers,
            self._attributes,
        ):
            self.refresh()
            bodies = [
                [new for old in block.body for new in rewrite(old)]
                for block in self.ir.blocks.values()
            ]
            for block, body in zip(self.ir.blocks.values(), bodies, strict=True):
                block.body = body
        self.refresh()

    def _masked(self, block: Any) -> Iterator[Any]:
        """The arithmetic whose result goes to a mask or a modulus, or has a hash's multiplier."""
        feeding: set[str] = set()
        for statement in reversed(block.body):
            value, read = expression_of(statement), {own.name for own in variables_read(statement)}
            is_fed = isinstance(statement, ir.Assign) and statement.target.name in feeding
            function = (
                value._kws.get("immutable_fn", value.fn)
                if is_expression(value, "binop", "inplace_binop")
                else None
            )
            feeding -= {statement.target.name} if is_fed else set()
            if function in _MASKS or (
                is_fed and (function in _GROWING + _BITWISE or isinstance(value, ir.Var))
            ):
                feeding |= read
            else:
                feeding -= read
            factors = map(self.value, (value.lhs, value.rhs)) if function is operator.mul else ()
            is_hash = any(
                type(own) is int and own >= _LEAST_MULTIPLIER and own % 2 for own in factors
            )
            is_bit = function is operator.lshift and known().has_unsigned
            if is_hash or is_bit or (is_fed and function in _GROWING):
                yield value

    def _hashes(self, statement: Any) -> Iterator[Any]:
        value = expression_of(statement)
        if id(value) in self._wide:
            yield from (steps := self.call(wide.widen, [value.lhs], statement.loc))
            value.lhs = steps[-1].target
        yield statement

    def _methods(self, statement: Any) -> Iterator[Any]:
        """Numba lacks a NamedTuple's `_replace`, and its sets' methods take only other sets."""
        call, loc = expression_of(statement), statement.loc
        if is_expression(call, "getattr") and call.attr == "_replace":
            statement.value = call.value
        name = attribute_of(self.definition(call.func)) if is_expression(call, "call") else None
        if name == "_replace":
            record = call.func
            for field, value in call.kws:
                yield from (steps := self.call(library.field_replacer(field), [record, value], loc))
                record = steps[-1].target
            statement.value = record
        elif name in _SET_ALGEBRA and len(call.args) == 1:
            yield from (steps := self.call(library.as_set, call.args, loc))
            call.args = [steps[-1].target]
        yield statement

    def _check_bindings(self) -> None:
        """Gives each variable that may be read before it is assigned a flag, which reads check."""
        blocks, entry = self.ir.blocks, self.ir.blocks[min(self.ir.blocks)]
        flags = {name: self.scope.redefine("$bound", entry.loc) for name in _maybe_unbound(blocks)}

        def checked(statement: Any) -> Iterator[Any]:
            loc, is_assignment = statement.loc, isinstance(statement, ir.Assign)
            for variable in (
                variable for variable in variables_read(statement) if variable.name in flags
            ):
                yield from self.call(
                    library.bound_check(variable.unversioned_name), [flags[variable.name]], loc
                )
            yield statement
            if is_assignment and statement.target.name in flags:
                yield ir.Assign(ir.Const(True, loc), flags[statement.target.name], loc)

        for block in blocks.values() if flags else ():
            block.body = [new for old in block.body for new in checked(old)]
        entry.body[:0] = [
            ir.Assign(ir.Const(False, entry.loc), flag, entry.loc) for flag in flags.values()
        ]

    def _constants(self, statement: Any) -> Iterator[Any]:
        value = expression_of(statement)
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
        value = expression_of(statement)
        passes_on = isinstance(statement, ir.SetItem) or any(
            is_expression(value, op) for op in _PASSING
        )
        if is_expression(value, "call") and self.value(value.func) is bool:
            passes_on = False
        for variable in statement.list_vars() if passes_on else ():
            call = self.definition(variable)
            method: Any = (
                self.definition(call.func)
                if is_expression(call, "call") and len(call.args) == 2
                else None
            )
            if is_expression(method, "getattr") and method.attr in _LOOKUPS and call is not value:
                yield from (steps := self.call(library.found_vertex, [variable], statement.loc))
                ir_utils.replace_vars_stmt(statement, {variable.name: steps[-1].target})
        yield statement

    def _heap_pushes(self, statement: Any) -> Iterator[Any]:
        """Numba learns a list's item type from `append`, but not from `heappush`."""
        value, loc = expression_of(statement), statement.loc
        if not (
            is_expression(value, "call")
            and self.value(value.func) is heapq.heappush
            and len(value.args) == 2
        ):
            yield statement
            return
        heap, item = value.args
        yield from self.call_method(heap, "append", [item], loc)
        yield from self.call(library.sift_last, [heap], loc, statement.target)

    def _aggregators(self, statement: Any) -> Iterator[Any]:
        """An aggregator's type follows from the call that registers its name."""
        yield statement
        value = expression_of(statement)
        method: Any = (
            self.definition(value.func) if is_expression(value, "call") and value.args else None
        )
        if not is_expression(method, "getattr") or method.attr not in (
            "register_aggregator",
            "get_aggregated_value",
        ):
            return
        name, kinds = self.value(value.args[0]), known().aggregators
        name = (
            name.value
            if isinstance(name, TextConstant)
            else name.encode()
            if isinstance(name, str)
            else None
        )
        if method.attr == "get_aggregated_value":
            method.attr = TYPED_GETTERS[kinds[name]] if name in kinds else "<aggregator>"
        elif (
            name is not None
            and name not in kinds
            and isinstance(kind := self.value(value.args[-1]), PregelAggregatorType)
        ):
            known().learn(kinds, name, kind // 10 * 10)

    def _containers(self, statement: Any) -> Iterator[Any]:
        """An empty container that is filled elsewhere gets the type that was learnt for it."""
        kind = (
            self._empty_kind(expression_of(statement)) if isinstance(statement, ir.Assign) else None
        )
        uses = self._uses(statement.target) if kind else set()
        stored = [use for use in uses if use.startswith(".")]
        if kind is None or (uses == {"filled"} and kind is not dict):
            if kind:
                build = ir.Expr.build_list if kind is list else ir.Expr.build_set
                statement.value = build([], statement.loc)
            yield statement
        else:
            # All that are stored under one name have one type.
            site = (kind, min(stored)) if stored else (kind, self._index, next(self._sites))
            yield from self.call(
                empties.empty_container(kind, site), [], statement.loc, statement.target
            )

    def _empty_kind(self, value: Any) -> type | None:
        if is_expression(value, *_DISPLAYS) and not value.items:
            return _DISPLAYS[value.op]
        kind = (
            self.value(value.func)
            if is_expression(value, "call") and not value.args and not value.kws
            else None
        )
        return next((container for container in (list, dict, set) if kind is container), None)

    def _uses(self, variable: Any) -> set[str]:
        """Whether it is "filled" here, and ".name" for each attribute that gets it."""
        statements = list(self.statements())
        copies = [s for s in statements if isinstance(s, ir.Assign) and isinstance(s.value, ir.Var)]
        names = {variable.name}
        while more := {s.target.name for s in copies if s.value.name in names} - names:
            names |= more
        uses = set()
        for statement in statements:
            value = expression_of(statement)
            if isinstance(statement, ir.SetAttr) and value.name in names:
                uses.add(f".{statement.attr}")
            is_filler = (
                is_expression(value, "getattr")
                and value.attr in _FILLERS
                and value.value.name in names
            )
            if is_filler:
                uses.add("filled")
        return uses

    def _attributes(self, statement: Any) -> Iterator[Any]:
        if isinstance(statement, ir.SetAttr):
            setter = state.attribute_setter(statement.attr)
            yield from self.call(setter, [statement.target, statement.value], statement.loc)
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


def _has_special(value: Any) -> bool:
    is_wide = type(value) is int and not -(2**63) <= value < 2**63
    return (
        is_wide
        or isinstance(value, bytes | frozenset)
        or (isinstance(value, tuple) and any(map(_has_special, value)))
    )
