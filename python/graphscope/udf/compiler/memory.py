"""The SDK's ctypes structs and pointers, as plain pointers that are never reference-counted."""

from __future__ import annotations

import ctypes
from operator import getitem, setitem
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.core.datamodel import models
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    register_model,
    type_callable,
)

from graphscope.udf.compiler.calls import WORD
from graphscope.udf.sdk.layout import Struct


class StructType(types.Type):
    def __init__(self, struct: Any) -> None:
        self.struct, self.fields = struct, dict(struct._fields_)
        super().__init__(struct.__name__)


class PointerType(types.Type):
    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"{item.__name__}*")


register_model(StructType)(models.OpaqueModel)
register_model(PointerType)(models.OpaqueModel)


def _type_of(ctype: Any) -> Any:
    """All integers are read as int64, as Python has only one kind."""
    if issubclass(ctype, Struct):
        return StructType(ctype)
    return PointerType(ctype._type_) if issubclass(ctype, ctypes._Pointer) else types.int64


def _slot(builder: Any, address: Any, ctype: Any) -> Any:
    is_pointer = issubclass(ctype, ctypes._Pointer)
    return builder.bitcast(
        address, (address.type if is_pointer else ir.IntType(8 * ctypes.sizeof(ctype))).as_pointer()
    )


def _read(builder: Any, address: Any, ctype: Any, fixed: bool) -> Any:
    if issubclass(ctype, Struct):
        return address
    value = builder.load(_slot(builder, address, ctype))
    if fixed:  # lets loops hoist the load past the stores in them
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return builder.zext(value, WORD) if ctypes.sizeof(ctype) < 8 else value


def _write(builder: Any, address: Any, ctype: Any, word: Any) -> None:
    slot = _slot(builder, address, ctype)
    builder.store(builder.trunc(word, ir.IntType(8 * ctypes.sizeof(ctype))), slot)


def field_of(builder: Any, struct: Any, pointer: Any, name: str) -> Any:
    address = builder.gep(pointer, [WORD(getattr(struct, name).offset)], inbounds=True)
    return _read(builder, address, dict(struct._fields_)[name], name not in struct.changing)


@infer_getattr
class _Fields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        return _type_of(struct.fields[name]) if name in struct.fields else None


@lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, kind: StructType, pointer: Any, name: str) -> Any:
    return field_of(builder, kind.struct, pointer, name)


@lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    kind, given = signature.args
    assert name in kind.struct.changing
    address = builder.gep(values[0], [WORD(getattr(kind.struct, name).offset)], inbounds=True)
    _write(
        builder, address, kind.fields[name], context.cast(builder, values[1], given, types.int64)
    )


def _item(builder: Any, kind: PointerType, pointer: Any, index: Any) -> Any:
    return builder.gep(pointer, [builder.mul(index, WORD(ctypes.sizeof(kind.item)))], inbounds=True)


@type_callable(getitem)
def _type_load(context: Any) -> Any:
    def typer(pointer: Any, index: Any) -> Any:
        if isinstance(pointer, PointerType) and isinstance(index, types.Integer):
            return _type_of(pointer.item)(pointer, types.int64)

    return typer


@lower_builtin(getitem, PointerType, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    pointer = signature.args[0]
    return _read(builder, _item(builder, pointer, *values), pointer.item, fixed=False)


@type_callable(setitem)
def _type_store(context: Any) -> Any:
    def typer(pointer: Any, index: Any, value: Any) -> Any:
        if isinstance(pointer, PointerType):
            return types.none(pointer, types.int64, types.int64)

    return typer


@lower_builtin(setitem, PointerType, types.Integer, types.Integer)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    pointer = signature.args[0]
    _write(builder, _item(builder, pointer, *values[:2]), pointer.item, values[2])
    return context.get_dummy_value()
