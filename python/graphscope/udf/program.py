"""A snapshot of an app: its methods, and the helpers and constants that they use.

It is taken from code objects, so it needs no source. It is what travels to the workers, what the
cache is keyed by, and what a .gar file is written from.
"""

from __future__ import annotations

import builtins
import dis
import functools
import marshal
import os
import sys
import types
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from graphscope.support.ranks import SHOULD_AGREE
from graphscope.udf.sdk import enums, values
from graphscope.udf.sdk.fragment import Vertex

_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
ATTRIBUTE_LOADS = ("LOAD_ATTR", "LOAD_METHOD")
CACHED_FUNCTION = type(functools.cache(len))


@dataclass(frozen=True)
class FunctionRef:
    index: int


@dataclass(frozen=True)
class Namespace:
    """The used part of a user's module, or of the app's class."""

    name: str
    members: dict[str, Any]


@dataclass
class Function:
    """Its values are plain objects, `FunctionRef`s or `Namespace`s."""

    code: types.CodeType
    module: int  # functions with the same number share their globals
    names: dict[str, Any] = field(default_factory=dict, metadata=SHOULD_AGREE)
    cells: dict[str, Any] = field(default_factory=dict, metadata=SHOULD_AGREE)
    defaults: list[Any] = field(default_factory=list, metadata=SHOULD_AGREE)
    keyword_defaults: dict[str, Any] = field(default_factory=dict, metadata=SHOULD_AGREE)
    decorator: tuple[Any, ...] = ()  # that it had: ("njit",), or "lru_cache" and its arguments

    def __getstate__(self) -> dict[str, Any]:
        # cloudpickle would drop the code's file name, which errors need.
        return vars(self) | {"code": marshal.dumps(self.code)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, code=marshal.loads(state["code"]))

    def values(self) -> list[Any]:
        return [
            *self.names.values(),
            *self.cells.values(),
            *self.defaults,
            *self.keyword_defaults.values(),
        ]


@dataclass(frozen=True)
class Definition:
    """What the decorator was told."""

    model: str
    vd_type: Any  # as `value_types.description` gives them
    md_type: Any
    compile: bool | None
    options: Mapping[str, str]
    ed_type: Any = None


@dataclass
class Program:
    name: str
    definition: Definition
    methods: dict[str, int] = field(default_factory=dict)
    functions: list[Function] = field(default_factory=list)
    class_modules: set[str] = field(default_factory=set)  # of the user's own classes that it uses
    parameters: dict[str, Any] = field(default_factory=dict)  # the keywords, if it may read them


def nested_codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from nested_codes(constant)


def instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    """Those of nested functions too, less the ones that only serve the interpreter."""
    skipped = ("EXTENDED_ARG", "PUSH_NULL", "PRECALL", "NOP", "NOT_TAKEN")
    for nested in nested_codes(code):
        yield from (item for item in dis.get_instructions(nested) if item.opname not in skipped)


def references(function: Function) -> Iterator[Any]:
    """The objects outside it that it uses: for ``np.random.rand``, that function."""
    known = function.names | function.cells
    yield from (*function.defaults, *function.keyword_defaults.values())
    steps = list(instructions(function.code))
    for at, step in enumerate(steps):
        if step.opname == "IMPORT_NAME" and step.argval in sys.modules:
            yield sys.modules[step.argval]
        if step.opname not in ("LOAD_GLOBAL", "LOAD_DEREF") or step.argval not in known:
            continue
        value = known[step.argval]
        for access in steps[at + 1 :]:
            if access.opname not in ATTRIBUTE_LOADS:
                break
            if isinstance(value, Namespace):
                value = value.members.get(access.argval)
            elif isinstance(value, types.ModuleType) or access.argval == "seed":
                value = getattr(value, access.argval, None)
            else:
                break
        yield value


def _callees(value: Any) -> Iterator[int]:
    if isinstance(value, FunctionRef):
        yield value.index
    elif isinstance(value, Namespace):
        for member in value.members.values():
            yield from _callees(member)


def reachable(program: Program, start: int) -> set[int]:
    """The functions that one may call, itself only if it is recursive."""
    seen, pending = set[int](), [start]
    while pending:
        for value in program.functions[pending.pop()].values():
            fresh = set(_callees(value)) - seen
            seen |= fresh
            pending += fresh
    return seen


def declared_names(code: types.CodeType) -> list[str]:
    """The names x in ``declare(Vertex, x)``, which Python takes for globals."""
    steps = list(instructions(code))
    found = [
        name.argval
        for kind, name, call in zip(steps, steps[1:], steps[2:], strict=False)
        if kind.argval == "Vertex"
        and name.opname == "LOAD_GLOBAL"
        and call.opname.startswith("CALL")
    ]
    return list(dict.fromkeys(found)) if any(step.argval == "declare" for step in steps) else []


def _provided() -> dict[str, Any]:
    """Names that programs may use without importing them."""
    return {
        "graphscope": sys.modules["graphscope"],
        "MessageStrategy": enums.MessageStrategy,
        "PIEAggregateType": enums.PIEAggregateType,
        "PregelAggregatorType": enums.PregelAggregatorType,
        "string": values.string,
        "to_string": values.to_string,
    }


class _Capture:
    def __init__(self, program: Program, app: type) -> None:
        self.program, self._app = program, app
        self._indexes: dict[int, int] = {}
        self._modules: dict[int, int] = {}

    def _is_users(self, name: str | None) -> bool:
        package = (name or "").partition(".")[0]
        if package == "graphscope" or package in sys.stdlib_module_names:
            return False
        file = getattr(sys.modules.get(name or ""), "__file__", None) or ""
        is_installed = not _LIBRARY_FOLDERS.isdisjoint(file.split(os.sep))
        return package == self._app.__module__.partition(".")[0] or not is_installed

    def function(self, function: types.FunctionType) -> int:
        if id(function) in self._indexes:
            return self._indexes[id(function)]
        code, scope = function.__code__, function.__globals__
        self._indexes[id(function)] = len(self.program.functions)
        captured = Function(code, self._modules.setdefault(id(scope), len(self._modules)))
        self.program.functions.append(captured)

        used = sorted({name for nested in nested_codes(code) for name in nested.co_names})
        known = _provided() | scope
        for step in instructions(code):
            if (
                step.opname == "LOAD_GLOBAL"
                and step.argval in known
                and step.argval not in captured.names
            ):
                captured.names[step.argval] = self._value(known[step.argval], used)
        for name in declared_names(code):
            captured.names.pop(name, None)
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            captured.cells[name] = self._value(cell.cell_contents, used)
        captured.defaults = [self._value(value, used) for value in function.__defaults__ or ()]
        captured.keyword_defaults = {
            k: self._value(v, used) for k, v in (function.__kwdefaults__ or {}).items()
        }
        return self._indexes[id(function)]

    def _value(self, value: Any, used: list[str], within: tuple[int, ...] = ()) -> Any:
        plain = value
        decorator: tuple[Any, ...] = ()
        if type(value).__module__.startswith("numba.") and hasattr(value, "py_func"):
            plain = value = value.py_func
            decorator = ("njit",)
        elif isinstance(value, CACHED_FUNCTION):
            plain, decorator = value.__wrapped__, ("lru_cache", *value.cache_parameters().values())
        if isinstance(plain, types.FunctionType):
            if plain.__module__ != "builtins" and not self._is_users(plain.__module__):
                return value
            index = self.function(plain)
            self.program.functions[index].decorator = decorator
            return FunctionRef(index)
        is_app = (
            isinstance(value, type)
            and value in self._app.__mro__[:-1]
            and self._is_users(value.__module__)
        )
        if id(value) not in within and (
            is_app or (isinstance(value, types.ModuleType) and self._is_users(value.__name__))
        ):
            names = [name for name in used if hasattr(value, name) and not name.startswith("__")]
            return Namespace(
                value.__name__,
                {n: self._value(getattr(value, n), used, (*within, id(value))) for n in names},
            )
        self.note_classes(value)
        return value

    def note_classes(self, value: Any) -> None:
        owner = (value if isinstance(value, type) else type(value)).__module__
        if self._is_users(owner):
            self.program.class_modules.add(owner)
        for item in value if type(value) is tuple else ():
            self.note_classes(item)


def capture(app: type, definition: Definition, methods: Mapping[str, Any]) -> Program:
    taking = _Capture(Program(app.__name__, definition), app)
    taking.program.methods = {name: taking.function(method) for name, method in methods.items()}
    taking.note_classes((definition.vd_type, definition.md_type, definition.ed_type))
    return taking.program


def _as_it_is(value: Any) -> Any:
    return value


def with_cache(function: types.FunctionType, captured: Function, index: int) -> Any:
    name, *arguments = captured.decorator or ("",)
    return functools.lru_cache(*arguments)(function) if name == "lru_cache" else function


def _declared_vertex(scope: dict[str, Any], name: str) -> Any:
    return Vertex(-1, (scope, name))


def link(
    program: Program,
    wrap: Callable[[types.FunctionType, Function, int], Any] = with_cache,
    convert: Callable[[Any], Any] = _as_it_is,
    declare: Callable[[dict[str, Any], str], Any] = _declared_vertex,
) -> dict[str, Any]:
    """Makes the methods callable again. By default that is as plain Python."""
    shared: dict[int, dict[str, Any]] = {}
    plain = []
    for captured in program.functions:
        fresh: dict[str, Any] = {"__builtins__": builtins, "__name__": "__main__"}
        # A declared name belongs to one function.
        scope = (
            fresh if declared_names(captured.code) else shared.setdefault(captured.module, fresh)
        )
        cells = tuple(types.CellType() for _ in captured.code.co_freevars)
        plain.append(types.FunctionType(captured.code, scope, closure=cells))
    wrapped: dict[int, Any] = {}
    namespaces: dict[str, types.ModuleType] = {}

    def resolve(value: Any) -> Any:
        if isinstance(value, FunctionRef):
            if value.index not in wrapped:
                function, captured = plain[value.index], program.functions[value.index]
                function.__defaults__ = tuple(map(resolve, captured.defaults)) or None
                function.__kwdefaults__ = {
                    k: resolve(v) for k, v in captured.keyword_defaults.items()
                } or None
                wrapped[value.index] = wrap(function, captured, value.index)
            return wrapped[value.index]
        if isinstance(value, Namespace):
            module = namespaces.setdefault(value.name, types.ModuleType(value.name))
            vars(module).update({name: resolve(member) for name, member in value.members.items()})
            return module
        return convert(value)

    for function, captured in zip(plain, program.functions, strict=True):
        scope = function.__globals__
        scope.update({name: resolve(value) for name, value in captured.names.items()})
        scope.update({name: declare(scope, name) for name in declared_names(captured.code)})
        for cell, value in zip(function.__closure__ or (), captured.cells.values(), strict=True):
            cell.cell_contents = resolve(value)
    return {name: resolve(FunctionRef(index)) for name, index in program.methods.items()}
