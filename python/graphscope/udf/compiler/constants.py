"""Puts a program's constants into forms that compiled code can hold."""

from __future__ import annotations

from typing import Any

from graphscope.udf.compiler.calls import WORD, call_c, raise_if
from graphscope.udf.compiler.handles import pack
from graphscope.udf.compiler.signals import ServiceFault
from graphscope.udf.compiler.text import TextConstant
from graphscope.udf.sdk.fragment import Vertex
from graphscope.udf.sdk.primitives import SERVICE_FAILED, Handle

_LONGEST = 256  # a longer constant compiles slowly, and an array is the better form


class ConstantDict(Handle):
    """Has no way to be changed, so a program that changes its dict is interpreted."""

    _keys: Any
    _items: Any

    def __len__(self) -> int:
        return len(self._keys)

    def __contains__(self, key: Any) -> bool:
        return key in self._keys

    def __getitem__(self, key: Any) -> Any:
        for at in range(len(self._keys)):
            if self._keys[at] == key:
                return self._items[at]
        raise KeyError(key)

    def get(self, key: Any, default: Any = None) -> Any:
        return self[key] if key in self._keys else default

    def keys(self) -> Any:
        return self._keys

    def values(self) -> Any:
        return self._items

    def items(self) -> Any:
        return list(zip(self._keys, self._items))  # noqa: B905


def compilable(value: Any) -> Any:
    """Lists and sets become tuples, which can't be changed either."""
    if isinstance(value, bytes):
        return TextConstant(value)
    if type(value) not in (tuple, list, set, frozenset, dict) or len(value) > _LONGEST:
        return value
    if not value and type(value) is not tuple:
        return value  # an empty one is there to be filled
    keys = tuple(map(compilable, value))
    return (
        ConstantDict(keys, tuple(map(compilable, value.values()))) if type(value) is dict else keys
    )


def declared_slot(context: Any, builder: Any, slot: Any) -> Any:
    address = call_c(builder, "grapeshot_declared_vertex", [slot])
    raise_if(
        context, builder, builder.icmp_signed("==", address, WORD(SERVICE_FAILED)), ServiceFault
    )
    return builder.inttoptr(address, WORD.as_pointer())


def declared_vertex(slot: int) -> Vertex:
    """A global whose every use reads the vertex that the name stands for at that moment."""

    def lower(context: Any, builder: Any, kind: Any) -> Any:
        return pack(
            context,
            builder,
            kind,
            [builder.load(declared_slot(context, builder, WORD(slot))), WORD(slot)],
        )

    vertex = Vertex(-1, slot)
    vars(vertex)["lower"] = lower
    return vertex
