"""The attributes that a program sets on its context or its vertices."""

from __future__ import annotations

from typing import Any

from numba.core import cgutils, types
from numba.core.imputils import impl_ret_borrowed
from numba.extending import intrinsic

from graphscope.udf.compiler.calls import WORD, call, call_c, raise_if
from graphscope.udf.compiler.knowledge import known
from graphscope.udf.compiler.language import either
from graphscope.udf.compiler.language.conversion import convert
from graphscope.udf.compiler.language.empties import joined
from graphscope.udf.compiler.language.wide import WIDE
from graphscope.udf.compiler.memory import field_of
from graphscope.udf.compiler.refusals import Unsupported
from graphscope.udf.compiler.signals import ServiceFault
from graphscope.udf.sdk import layout
from graphscope.udf.sdk.pie import PieContext
from graphscope.udf.sdk.pregel import PregelVertex
from graphscope.udf.sdk.primitives import SERVICE_FAILED

# Version 1 checkpoints have such a number as a float. That stays readable, as the tag of a float
# is 0 and lies in what was padding.
_NUMBER = either.Either([types.float64, types.int64])


def _without_tags(kind: Any) -> Any:
    """In a tuple or beside None there is no room for a tag, so an integer is kept as a float."""
    if isinstance(kind, types.BaseTuple):
        return types.BaseTuple.from_types(
            list(map(_without_tags, kind)), getattr(kind, "instance_class", None)
        )
    if isinstance(kind, types.Optional):
        return types.Optional(_without_tags(kind.type))
    return types.float64 if kind == _NUMBER else kind


def _pack(context: Any, builder: Any, kind: Any, value: Any, slot: Any) -> None:
    if kind != _NUMBER:
        return context.pack_value(builder, kind, value, slot)  # type: ignore[no-any-return]
    real = builder.bitcast(either.member(builder, value, 0), WORD)
    cell = builder.select(either.holds(builder, value, 0), real, either.member(builder, value, 1))
    builder.store(cell, builder.bitcast(slot, WORD.as_pointer()))
    builder.store(builder.extract_value(value, 0), _tag_in(builder, slot))


def _unpack(context: Any, builder: Any, kind: Any, slot: Any) -> Any:
    if kind != _NUMBER:
        return context.unpack_value(builder, kind, slot)
    cell = builder.load(builder.bitcast(slot, WORD.as_pointer()))
    real = builder.bitcast(cell, context.get_value_type(types.float64))
    return cgutils.make_anonymous_struct(
        builder, [builder.load(_tag_in(builder, slot)), real, cell]
    )


def _tag_in(builder: Any, slot: Any) -> Any:
    return builder.gep(builder.bitcast(slot, cgutils.voidptr_t), [WORD(8)])


def _holds_state(kind: Any) -> bool:
    return getattr(kind, "handle", None) in (PieContext, PregelVertex)


def attribute_type(holder: Any, name: str) -> Any:
    return known().attributes.get(name) if _holds_state(holder) else None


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
        kind = joined(known().attributes.get(name), value)
        if kind is None:
            raise Unsupported(f"the attribute {name!r} is given values of two types; keep to one")
        kind = _without_tags(kind) if kind != _NUMBER and _is_plain(kind) else kind
        known().learn(known().attributes, name, kind)
        known().per_vertex = holder.handle is PregelVertex

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            is_set, slot = _slot(context, builder, holder, values[0], name)
            if isinstance(kind, types.List) and kind != types.unliteral(value):
                raise Unsupported(
                    f"the attribute {name!r} is given lists of two types; keep to one"
                )
            stored = convert(context, builder, values[1], value, kind)
            _drop(context, builder, kind, is_set, slot)
            _pack(context, builder, kind, stored, slot)
            builder.store(cgutils.true_byte, is_set)
            return context.get_dummy_value()

        return types.none(holder, value), generate

    return store


def load_attribute(context: Any, builder: Any, holder: Any, handle: Any, name: str) -> Any:
    kind = known().attributes[name]
    is_set, slot = _slot(context, builder, holder, handle, name)
    raise_if(
        context,
        builder,
        cgutils.is_scalar_zero(builder, builder.load(is_set)),
        AttributeError,
        f"{name!r} has not been set",
    )
    return impl_ret_borrowed(context, builder, kind, _unpack(context, builder, kind, slot))


def _stride(context: Any, name: str) -> int:
    """An item is its value, and then a byte that says whether it is set."""
    kind = known().attributes[name]
    size: int = 9 if kind == _NUMBER else context.get_abi_sizeof(context.get_data_type(kind))
    return (size + 8) // 8 * 8


def _item(context: Any, builder: Any, thread: Any, name: str, row: Any) -> tuple[Any, Any]:
    table = builder.bitcast(
        field_of(builder, layout.ThreadState, thread, "state"), cgutils.voidptr_t.as_pointer()
    )
    start = builder.load(builder.gep(table, [WORD(list(known().attributes).index(name))]))
    item = builder.gep(start, [builder.mul(row, WORD(stride := _stride(context, name)))])
    value_type = context.get_data_type(known().attributes[name])
    return builder.gep(item, [WORD(stride - 1)]), builder.bitcast(item, value_type.as_pointer())


def _slot(context: Any, builder: Any, holder: Any, handle: Any, name: str) -> tuple[Any, Any]:
    row = call(context, builder, holder.handle._state_row, [holder], [handle])
    return _item(context, builder, builder.extract_value(handle, 0), name, row)


def _drop(context: Any, builder: Any, kind: Any, is_set: Any, slot: Any) -> None:
    with builder.if_then(cgutils.is_not_scalar_zero(builder, builder.load(is_set))):
        context.nrt.decref(builder, kind, _unpack(context, builder, kind, slot))


def _rows(builder: Any, thread: Any) -> Any:
    graph = field_of(builder, layout.ThreadState, thread, "graphs")
    return (
        field_of(builder, layout.GraphView, graph, "inner_count") if known().per_vertex else WORD(1)
    )


def _is_plain(kind: Any) -> bool:
    """Whether its bytes are all there is to it."""
    if isinstance(kind, types.BaseTuple):
        return all(map(_is_plain, kind))
    if isinstance(kind, types.Optional):
        return _is_plain(kind.type)
    is_number = kind == WIDE or either.is_mixed_number(kind)
    return is_number or isinstance(kind, types.Number | types.Boolean | types.NoneType)


def allocate(context: Any, builder: Any, thread: Any) -> None:
    for index, name in enumerate(known().attributes):
        size = builder.mul(_rows(builder, thread), WORD(_stride(context, name)))
        obstacle = "" if _is_plain(known().attributes[name]) else name
        text = builder.ptrtoint(context.insert_const_string(builder.module, obstacle), WORD)
        words = [WORD(index), size, text, WORD(len(obstacle.encode()))]
        status = call_c(builder, "grapeshot_allocate_state", words)
        raise_if(
            context, builder, builder.icmp_signed("==", status, WORD(SERVICE_FAILED)), ServiceFault
        )


def release(context: Any, builder: Any, thread: Any) -> None:
    for name, kind in known().attributes.items():
        if context.data_model_manager[kind].contains_nrt_meminfo():
            with cgutils.for_range(builder, _rows(builder, thread)) as loop:
                _drop(context, builder, kind, *_item(context, builder, thread, name, loop.index))
