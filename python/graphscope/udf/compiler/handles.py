"""The SDK's handles as structs passed by value, with their methods compiled as they are."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Sequence
from types import ModuleType
from typing import Any

from numba import typeof
from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.core.imputils import RefType, impl_ret_borrowed, iternext_impl, lower_constant
from numba.core.registry import cpu_target
from numba.core.typing.templates import (
    AbstractTemplate,
    AttributeTemplate,
    infer_getattr,
    signature,
)
from numba.extending import (
    box,
    lower_builtin,
    lower_getattr_generic,
    register_model,
    typeof_impl,
)

from graphscope.udf.compiler import state
from graphscope.udf.compiler.calls import (
    WORD,
    call,
    dispatcher_type,
    signature_of,
    template_for,
)
from graphscope.udf.compiler.knowledge import known
from graphscope.udf.sdk.context import BaseContext
from graphscope.udf.sdk.primitives import HANDLES, Handle, Range


class HandleType(types.Type):
    def __init__(self, handle: type[Handle], kinds: Sequence[Any]) -> None:
        self.handle, self.fields = handle, dict(zip(handle.fields, kinds, strict=True))
        super().__init__(handle.__name__)

    @property
    def key(self) -> Any:
        return self.handle, tuple(self.fields.values())

    def with_fields(self, kinds: Iterable[Any]) -> HandleType:
        return type(self)(self.handle, list(kinds))

    @property
    def mangling_args(self) -> Any:
        return self.name, [self._code]


class HashableHandleType(HandleType, types.Hashable):
    pass


class RangeType(HandleType, types.IterableType):
    @property
    def iterator_type(self) -> Any:
        return RangeIteratorType(self)


class RangeIteratorType(types.SimpleIteratorType):
    def __init__(self, source: RangeType) -> None:
        self.source = source
        item = signature_of(cpu_target.typing_context, source.handle._at, [source, types.int64])  # type: ignore[attr-defined]
        super().__init__(f"iter({source}#{source._code})", item.return_type)


def handle_type(handle: type[Handle], kinds: Sequence[Any]) -> HandleType:
    family = (
        RangeType
        if issubclass(handle, Range)
        else HashableHandleType
        if inspect.isfunction(handle.__hash__)
        else HandleType
    )
    return family(handle, [types.unliteral(kind) for kind in kinds])


def _members(kind: HandleType) -> list[tuple[str, Any]]:
    # A struct can't be empty, nor have members whose names start with an underscore.
    return [(f"at{name}", member) for name, member in kind.fields.items()] or [
        ("nothing", types.int8)
    ]


class _HandleModel(models.StructModel):
    def __init__(self, manager: Any, kind: HandleType) -> None:
        super().__init__(manager, kind, _members(kind))


for _family in (HandleType, HashableHandleType, RangeType):
    register_model(_family)(_HandleModel)


@register_model(RangeIteratorType)
class _IteratorModel(models.StructModel):
    def __init__(self, manager: Any, kind: RangeIteratorType) -> None:
        super().__init__(
            manager,
            kind,
            [("source", kind.source), ("position", types.EphemeralPointer(types.int64))],
        )


def field(builder: Any, kind: HandleType, value: Any, name: str) -> Any:
    return builder.extract_value(value, kind.handle.fields.index(name))


def pack(context: Any, builder: Any, kind: HandleType, values: Sequence[Any]) -> Any:
    return cgutils.make_anonymous_struct(
        builder, values or [context.get_constant(types.int8, 0)], context.get_value_type(kind)
    )


@typeof_impl.register(Handle)
def _type_of_constant(value: Handle, _: Any) -> Any:
    return handle_type(type(value), [typeof(getattr(value, name)) for name in value.fields])


@lower_constant(HandleType)
def _lower_constant(context: Any, builder: Any, kind: HandleType, value: Any) -> Any:
    if hasattr(value, "lower"):
        return value.lower(context, builder, kind)
    members = [
        context.get_constant_generic(builder, member, getattr(value, name))
        for name, member in kind.fields.items()
    ]
    return pack(context, builder, kind, members)


@box(HandleType)
def _box(kind: HandleType, value: Any, boxer: Any) -> Any:
    """Only for what is printed or raised, such as a missing key: a vertex shows as its local id."""
    if "_id" not in kind.fields:
        raise NotImplementedError(f"a {kind} can't leave compiled code")
    return boxer.pyapi.long_from_longlong(field(boxer.builder, kind, value, "_id"))


def register_constructor(handle: type[Handle]) -> None:
    @template_for(handle)
    class Constructor(AbstractTemplate):
        def generic(self, arguments: Any, keywords: Any) -> Any:
            if len(arguments) == len(handle.fields) and not keywords:
                kind = handle_type(handle, arguments)
                return signature(kind, *kind.fields.values())

    @lower_builtin(handle, types.VarArg(types.Any))
    def construct(context: Any, builder: Any, sig: Any, values: Any) -> Any:
        return impl_ret_borrowed(
            context, builder, sig.return_type, pack(context, builder, sig.return_type, values)
        )


def _register_method(name: str) -> Any:
    class Method(AbstractTemplate):
        key = f"grapeshot.{name}"

        def generic(self, arguments: Any, keywords: Any) -> Any:
            method = getattr(self.this.handle, name)
            return signature_of(self.context, method, [self.this, *arguments], keywords).as_method()

    @lower_builtin(Method.key, HandleType, types.VarArg(types.Any))
    def lower(context: Any, builder: Any, sig: Any, values: Any) -> Any:
        method = dispatcher_type(getattr(sig.args[0].handle, name))
        return context.get_function(method, sig)(builder, values)

    return Method


def register_handles() -> None:
    for handle in HANDLES:
        register_constructor(handle)
        for name, member in vars(handle).items():
            if inspect.isfunction(member) and name not in _METHODS:
                _METHODS[name] = _register_method(name)


_METHODS: dict[str, Any] = {}


def _member(kind: HandleType, name: str) -> Any:
    if name == "params" and issubclass(kind.handle, BaseContext) and known().read_params:
        return property(known().read_params)
    return inspect.getattr_static(kind.handle, name, None)


@infer_getattr
class _Attributes(AttributeTemplate):
    key = HandleType

    def generic_resolve(self, kind: HandleType, name: str) -> Any:
        if name in kind.fields:
            return kind.fields[name]
        member = _member(kind, name)
        if isinstance(member, ModuleType):
            return types.Module(member)
        if isinstance(member, int):
            return types.int64
        if isinstance(member, property) and member.fget:
            return signature_of(self.context, member.fget, [kind]).return_type
        if name in _METHODS and inspect.isfunction(member):
            return types.BoundFunction(_METHODS[name], kind)
        return state.attribute_type(kind, name)


@lower_getattr_generic(HandleType)
def _get_attribute(context: Any, builder: Any, kind: HandleType, value: Any, name: str) -> Any:
    if name in kind.fields:
        return impl_ret_borrowed(
            context, builder, kind.fields[name], field(builder, kind, value, name)
        )
    member = _member(kind, name)
    if isinstance(member, ModuleType):
        return context.get_dummy_value()
    if isinstance(member, int):
        return WORD(member)
    if isinstance(member, property) and member.fget:
        return call(context, builder, member.fget, [kind], [value])
    return state.load_attribute(context, builder, kind, value, name)


def _bounds(builder: Any, kind: Any, value: Any) -> list[Any]:
    if kind.handle.fixed_size is not None:
        return [WORD(0), WORD(kind.handle.fixed_size)]
    return [field(builder, kind, value, name) for name in ("_begin", "_end")]


@lower_builtin("getiter", RangeType)
def _start_iteration(context: Any, builder: Any, sig: Any, values: Any) -> Any:
    iterator = context.make_helper(builder, sig.return_type)
    iterator.source = values[0]
    iterator.position = cgutils.alloca_once_value(
        builder, _bounds(builder, sig.args[0], values[0])[0]
    )
    return impl_ret_borrowed(context, builder, sig.return_type, iterator._getvalue())


@lower_builtin("iternext", RangeIteratorType)
@iternext_impl(RefType.NEW)
def _next_item(context: Any, builder: Any, sig: Any, values: Any, result: Any) -> None:
    kind = sig.args[0].source
    iterator = context.make_helper(builder, sig.args[0], values[0])
    position = builder.load(iterator.position)
    remains = builder.icmp_signed("<", position, _bounds(builder, kind, iterator.source)[1])
    result.set_valid(remains)
    with builder.if_then(remains):
        result.yield_(
            call(
                context, builder, kind.handle._at, [kind, types.int64], [iterator.source, position]
            )
        )
        builder.store(builder.add(position, WORD(1)), iterator.position)
