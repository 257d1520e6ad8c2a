"""The attributes that a program sets on its context or its vertices.

Numba types one function at a time, but state is shared between them. So what each function does
with it is learnt while it is typed, and the program is compiled again until nothing new turns up.
That also finds the item type of a container that starts empty.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.core.imputils import impl_ret_borrowed
from numba.core.registry import cpu_target
from numba.extending import intrinsic, register_model

from graphscope.udf.compiler.calls import (
    WORD,
    Unsupported,
    call,
    call_c,
    overload,
    overload_method,
    raise_if,
)
from graphscope.udf.compiler.memory import field_of
from graphscope.udf.compiler.signals import ServiceFault
from graphscope.udf.sdk import layout
from graphscope.udf.sdk.pie import PieContext
from graphscope.udf.sdk.pregel import PregelVertex
from graphscope.udf.sdk.primitives import SERVICE_FAILED


@dataclass
class Knowledge:
    attributes: dict[str, Any] = field(default_factory=dict)
    containers: dict[Any, tuple[Any, ...]] = field(default_factory=dict)  # item types, by site
    aggregators: dict[bytes, int] = field(default_factory=dict)
    per_vertex: bool = False
    additions: int = 0  # which may let code compile that did not
    changes: int = 0  # which outdate code that did

    def learn(self, table: dict[Any, Any], key: Any, value: Any) -> None:
        if key not in table:
            self.additions += 1
        elif table[key] != value:
            self.changes += 1
        table[key] = value


knowledge = Knowledge()  # of the program that is being compiled, under Numba's lock


class Empty(types.Opaque):
    """A container whose item type is not known yet."""

    def __init__(self, site: Any) -> None:
        self.site = site
        super().__init__(f"an empty container that is never filled ({site})")


register_model(Empty)(models.OpaqueModel)


def has_part(kind: Any, test: Callable[[Any], bool]) -> bool:
    """Whether the type, or any that it contains, passes the test."""
    names = ("dtype", "type", "key_type", "value_type")
    parts = (
        kind
        if isinstance(kind, types.BaseTuple)
        else [getattr(kind, name) for name in names if hasattr(kind, name)]
    )
    return test(kind) or any(has_part(part, test) for part in parts)


def is_unknown(kind: Any) -> bool:
    return has_part(kind, lambda part: isinstance(part, Empty))


def _joined(old: Any, new: Any) -> Any:
    new = types.unliteral(new)
    if old is None or (is_unknown(old) and not isinstance(new, Empty)):
        return new
    if is_unknown(new):
        return old
    both = cpu_target.typing_context.unify_pairs(old, new)
    if both is None:
        raise Unsupported(f"this is given both a {old} and a {new}")
    return both


def _learn_items(container: Any, *items: Any) -> None:
    if isinstance(container, Empty):
        known = knowledge.containers.get(container.site, [None] * len(items))
        knowledge.learn(knowledge.containers, container.site, tuple(map(_joined, known, items)))


overload_method(Empty, "append")(lambda container, item: _learn_items(container, item))
overload_method(Empty, "add")(lambda container, item: _learn_items(container, item))
for _reader in ("get", "setdefault"):
    overload_method(Empty, _reader)(lambda container, key, item: _learn_items(container, key, item))
overload(operator.setitem)(lambda container, key, item: _learn_items(container, key, item))


def empty_container(kind: Any, site: Any) -> Any:
    """Makes the `[]`, `{}` or `set()` at a site."""

    @intrinsic
    def make(typing_context: Any) -> Any:
        items = knowledge.containers.get(site)
        if items is None:
            return Empty(site)(), lambda context, *_: context.get_dummy_value()
        result = {list: types.List, set: types.Set, dict: types.DictType}[kind](*items)
        return result(), lambda context, builder, *_: _new_container(context, builder, result)

    return make


def _new_container(context: Any, builder: Any, kind: Any) -> Any:
    if isinstance(kind, types.DictType):
        return context.build_map(builder, kind, [], [])
    return (
        context.build_list(builder, kind, [])
        if isinstance(kind, types.List)
        else context.build_set(builder, kind, [])
    )


def _holds_state(kind: Any) -> bool:
    return getattr(kind, "handle", None) in (PieContext, PregelVertex)


def attribute_type(holder: Any, name: str) -> Any:
    return knowledge.attributes.get(name) if _holds_state(holder) else None


def attribute_setter(name: str) -> Any:
    @intrinsic
    def store(typing_context: Any, holder: Any, value: Any) -> Any:
        if not _holds_state(holder):
            raise Unsupported(
                "compiled code keeps attributes only on a PIE context or on a Pregel program's own "
                "vertex, since threads would race for others; for totals, use an aggregator"
            )
        if name.startswith("_") or hasattr(holder.handle, name):
            raise Unsupported(f"{name!r} can't be set")
        kind = _joined(knowledge.attributes.get(name), value)
        knowledge.learn(knowledge.attributes, name, kind)
        knowledge.per_vertex = holder.handle is PregelVertex

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            is_set, slot = _slot(context, builder, holder, values[0], name)
            context.nrt.incref(builder, kind, values[1])
            _drop(context, builder, kind, is_set, slot)
            context.pack_value(builder, kind, values[1], slot)
            builder.store(cgutils.true_byte, is_set)
            return context.get_dummy_value()

        return types.none(holder, kind), generate

    return store


def load_attribute(context: Any, builder: Any, holder: Any, handle: Any, name: str) -> Any:
    kind = knowledge.attributes[name]
    is_set, slot = _slot(context, builder, holder, handle, name)
    raise_if(
        context,
        builder,
        cgutils.is_scalar_zero(builder, builder.load(is_set)),
        AttributeError,
        f"{name!r} has not been set",
    )
    return impl_ret_borrowed(context, builder, kind, context.unpack_value(builder, kind, slot))


def _stride(context: Any, name: str) -> int:
    """An item is its value, and then a byte that says whether it is set."""
    size: int = context.get_abi_sizeof(context.get_data_type(knowledge.attributes[name]))
    return (size + 8) // 8 * 8


def _item(context: Any, builder: Any, thread: Any, name: str, row: Any) -> tuple[Any, Any]:
    table = builder.bitcast(
        field_of(builder, layout.ThreadState, thread, "state"), cgutils.voidptr_t.as_pointer()
    )
    start = builder.load(builder.gep(table, [WORD(list(knowledge.attributes).index(name))]))
    item = builder.gep(start, [builder.mul(row, WORD(stride := _stride(context, name)))])
    value_type = context.get_data_type(knowledge.attributes[name])
    return builder.gep(item, [WORD(stride - 1)]), builder.bitcast(item, value_type.as_pointer())


def _slot(context: Any, builder: Any, holder: Any, handle: Any, name: str) -> tuple[Any, Any]:
    row = call(context, builder, holder.handle._state_row, [holder], [handle])
    return _item(context, builder, builder.extract_value(handle, 0), name, row)


def _drop(context: Any, builder: Any, kind: Any, is_set: Any, slot: Any) -> None:
    with builder.if_then(cgutils.is_not_scalar_zero(builder, builder.load(is_set))):
        context.nrt.decref(builder, kind, context.unpack_value(builder, kind, slot))


def _rows(builder: Any, thread: Any) -> Any:
    graph = field_of(builder, layout.ThreadState, thread, "graphs")
    return (
        field_of(builder, layout.GraphView, graph, "inner_count")
        if knowledge.per_vertex
        else WORD(1)
    )


def _is_plain(kind: Any) -> bool:
    """Whether its bytes are all there is to it."""
    if isinstance(kind, types.BaseTuple):
        return all(map(_is_plain, kind))
    if isinstance(kind, types.Optional):
        return _is_plain(kind.type)
    return isinstance(kind, types.Number | types.Boolean | types.NoneType)


def allocate(context: Any, builder: Any, thread: Any) -> None:
    for index, name in enumerate(knowledge.attributes):
        size = builder.mul(_rows(builder, thread), WORD(_stride(context, name)))
        obstacle = "" if _is_plain(knowledge.attributes[name]) else name
        text = builder.ptrtoint(context.insert_const_string(builder.module, obstacle), WORD)
        words = [WORD(index), size, text, WORD(len(obstacle.encode()))]
        status = call_c(builder, "grapeshot_allocate_state", words)
        raise_if(
            context, builder, builder.icmp_signed("==", status, WORD(SERVICE_FAILED)), ServiceFault
        )


def release(context: Any, builder: Any, thread: Any) -> None:
    for name, kind in knowledge.attributes.items():
        if context.data_model_manager[kind].contains_nrt_meminfo():
            with cgutils.for_range(builder, _rows(builder, thread)) as loop:
                _drop(context, builder, kind, *_item(context, builder, thread, name, loop.index))
