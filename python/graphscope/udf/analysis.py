"""What can be told of a program from its bytecode."""

from __future__ import annotations

import dis
import itertools
from collections.abc import Iterator

from graphscope.udf.program import ATTRIBUTE_LOADS, Program, instructions, nested_codes, reachable
from graphscope.udf.randomness import drawing_methods
from graphscope.udf.sdk import arrays

_GETTERS = ("get_int", "get_double", "get_str", "is_null")
_CONSTANT_LOADS = ("LOAD_CONST", "LOAD_SMALL_INT")
_PLAIN_LOADS = ("LOAD_FAST", "LOAD_DEREF", "LOAD_GLOBAL", *_CONSTANT_LOADS)


def properties_read(program: Program) -> set[int | str] | None:
    """The indexes and names that compiled code passes to getters, or None if they could be any."""
    found: set[int | str] = set()
    for function in program.functions:
        steps = list(instructions(function.code))
        for at, step in enumerate(steps):
            if step.argval not in _GETTERS:
                continue
            end = next(
                i for i in range(at + 1, len(steps)) if not steps[i].opname.startswith(_PLAIN_LOADS)
            )
            last = steps[end - 1]
            index = last.argval if last.opname in _CONSTANT_LOADS else None
            if last.opname == "LOAD_GLOBAL":
                index = function.names.get(last.argval)
            is_call = (
                steps[end].opname in ("CALL", "CALL_METHOD") and steps[end].arg == end - at - 1
            )
            if not is_call or not isinstance(index, int | str | bytes):
                return None
            found.add(index.decode(errors="replace") if isinstance(index, bytes) else index)
    return found


def obstacle(program: Program) -> tuple[int, int, str] | None:
    """A function, a line and a reason why compiled code could behave unlike Python, or crash."""
    on_arrays = uses_arrays(program)
    for index, function in enumerate(program.functions):
        for code in nested_codes(function.code):
            line = code.co_firstlineno
            lines = dict(dis.findlinestarts(code))
            for step in dis.get_instructions(code):
                line = lines.get(step.offset) or line
                if step.opname in ("PUSH_EXC_INFO", "SETUP_FINALLY"):
                    return index, line, "`try` and `with` are not compiled; test with `if` instead"
                if step.opname in ("IMPORT_NAME", "IMPORT_FROM"):
                    return index, line, "`import` is not compiled; move it to the top of the file"
                if step.opname in ATTRIBUTE_LOADS and step.argval in arrays.METHODS and on_arrays:
                    return index, line, f"an app that calls {step.argval} runs as plain Python"
                if step.opname == "STORE_GLOBAL":
                    return (
                        index,
                        line,
                        f"it assigns the global {step.argval!r}; keep state on the context",
                    )
        if function.decorator[:1] == ("lru_cache",) and drawing_methods(program):
            return index, function.code.co_firstlineno, "it may cache a random number"
        if index in reachable(program, index):
            return (
                index,
                function.code.co_firstlineno,
                "it is recursive; write it as a loop, with a list for its stack",
            )
    return None


def uses_arrays(program: Program) -> bool:
    return program.definition.model == "pie" and not arrays.METHODS.isdisjoint(_loaded(program))


def uses_gas_edge_values(program: Program) -> bool:
    """As far as can be seen in Gather and Scatter themselves. A wrong guess only costs time."""
    methods = (at for name, at in program.methods.items() if name in ("Gather", "Scatter"))
    return any(
        edge.argval in code.co_varnames[1:2] and member.argval in ("value", "set_value")
        for code in (program.functions[at].code for at in methods)
        for edge, member in itertools.pairwise(instructions(code))
    )


def _steps(program: Program) -> Iterator[dis.Instruction]:
    return itertools.chain.from_iterable(instructions(own.code) for own in program.functions)


def _loaded(program: Program) -> set[str]:
    """The attributes that it reads, less those that it sets itself."""
    steps = list(_steps(program))
    stored = {step.argval for step in steps if step.opname == "STORE_ATTR"}
    return {step.argval for step in steps if step.opname in ATTRIBUTE_LOADS} - stored


def mentions(program: Program, *names: str) -> bool:
    return any(isinstance(step.argval, str) and step.argval in names for step in _steps(program))


def may_read_parameters(program: Program) -> bool:
    """Methods of the user's own classes are out of sight, and might."""
    return "params" in _loaded(program) or bool(
        program.class_modules and not mentions(program, "params")
    )


def parameters_required(program: Program) -> list[str]:
    """Each x of ``context.params.x``, unless the program might cope without one."""
    steps = list(_steps(program))
    if mentions(program, "hasattr", "getattr", "AttributeError") or "params" not in _loaded(
        program
    ):
        return []
    return [
        name.argval
        for owner, params, name in zip(steps, steps[1:], steps[2:], strict=False)
        if owner.opname.startswith(("LOAD_FAST", "LOAD_DEREF"))
        and owner.argval in _context_names(program)
        and (params.opname, params.argval) == ("LOAD_ATTR", "params")
        and name.opname in ATTRIBUTE_LOADS
    ]


def _context_names(program: Program) -> set[str]:
    """The context is the last parameter of each method that has it."""
    own = (i for name, i in program.methods.items() if name not in ("Combine", "Sum"))
    codes = [program.functions[index].code for index in own]
    return {code.co_varnames[code.co_argcount - 1] for code in codes if code.co_argcount}


def appends_to_values(program: Program) -> bool:
    """Whether it calls `append` on what `value()` or `get_node_value(v)` gave, or on a message."""
    for index, function in enumerate(program.functions):
        steps, holders = list(instructions(function.code)), set[str]()
        takes_messages = index in (program.methods.get("Compute"), program.methods.get("Combine"))
        messages = function.code.co_varnames[:takes_messages]
        for at, step in enumerate(steps):
            before = [earlier.argval for earlier in steps[max(0, at - 3) : at]]
            is_value = "value" in before[-2:-1] or "get_node_value" in before[:1]
            is_value &= steps[at - 1].opname.startswith("CALL")
            is_message = steps[at - 1].opname in ("FOR_ITER", "BINARY_SUBSCR", "BINARY_OP")
            if step.opname == "STORE_FAST" and (is_value or (is_message and before[0] in messages)):
                holders.add(step.argval)
            is_append = step.opname in ATTRIBUTE_LOADS and step.argval == "append"
            if is_append and (is_value or (isinstance(before[-1], str) and before[-1] in holders)):
                return True
    return False
