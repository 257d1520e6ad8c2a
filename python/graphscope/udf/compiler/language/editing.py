"""Reading and making statements of Numba's IR."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from numba.core import ir, ir_utils


def expression_of(statement: Any) -> Any:
    return getattr(statement, "value", None)


def is_expression(value: Any, *operations: str) -> bool:
    return isinstance(value, ir.Expr) and value.op in operations


def attribute_of(value: Any) -> str | None:
    return value.attr if is_expression(value, "getattr") else None


def variables_read(statement: Any) -> list[Any]:
    read: list[Any] = statement.list_vars()
    if isinstance(statement, ir.Assign):
        read.remove(statement.target)
    return read


class Editor:
    def __init__(self, function_ir: Any) -> None:
        self.ir = function_ir
        self.scope = function_ir.blocks[min(function_ir.blocks)].scope
        self.refresh()

    def refresh(self) -> None:
        self.ir._definitions = ir_utils.build_definitions(self.ir.blocks)

    def statements(self) -> Iterator[Any]:
        return (statement for block in self.ir.blocks.values() for statement in block.body)

    def temporary(self, value: Any, loc: Any) -> Any:
        return ir.Assign(value, self.scope.redefine("$grapeshot", loc), loc)

    def constant(self, value: Any, loc: Any) -> Any:
        return self.temporary(ir.Global("grapeshot", value, loc), loc)

    def call(self, function: Any, arguments: list[Any], loc: Any, target: Any = None) -> list[Any]:
        callee = self.constant(function, loc)
        value = ir.Expr.call(callee.target, arguments, (), loc)
        return [callee, ir.Assign(value, target, loc) if target else self.temporary(value, loc)]

    def call_method(self, owner: Any, name: str, arguments: list[Any], loc: Any) -> list[Any]:
        method = self.temporary(ir.Expr.getattr(owner, name, loc), loc)
        return [method, self.temporary(ir.Expr.call(method.target, arguments, (), loc), loc)]

    def definition(self, variable: Any) -> Any:
        return ir_utils.guard(ir_utils.get_definition, self.ir, variable)

    def value(self, variable: Any) -> Any:
        """The constant that a variable holds, such as `heapq.heappush`, or None."""
        definition = self.definition(variable)
        if isinstance(definition, ir.Const | ir.Global | ir.FreeVar):
            return definition.value
        if is_expression(definition, "getattr"):
            return getattr(self.value(definition.value), definition.attr, None)
        return None

    def spelling(self, variable: Any) -> str | None:
        """How the source names a global or one of its members, such as "np.linalg.norm"."""
        definition = self.definition(variable)
        if isinstance(definition, ir.Global | ir.FreeVar):
            return None if definition.name in ("grapeshot", "constant") else str(definition.name)
        owner = self.spelling(definition.value) if is_expression(definition, "getattr") else None
        return owner and f"{owner}.{definition.attr}"
