"""Fits what is put into a list, set or dict, or sought in one, to the type of its items."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from typing import Any

from numba.core import types
from numba.core.registry import cpu_target

from graphscope.udf.compiler.knowledge import known
from graphscope.udf.compiler.language.empties import FAMILIES, items_of, widen_all
from graphscope.udf.compiler.language.library import ID_AMONG_OTHERS
from graphscope.udf.compiler.language.unification import unify
from graphscope.udf.compiler.refusals import Unsupported
from graphscope.udf.compiler.text import TEXT

# For each argument after the container. A capital is stored, and a small letter only compared.
# K is a key or an item, V a dict's value, A has items to store, and - is anything else.
_LIST = {"append": "K", "insert": "-K", "extend": "A", "index": "k", "count": "k", "remove": "k"}
_ROLES: Mapping[Any, Mapping[Any, str]] = {
    types.List: {**_LIST, operator.contains: "k", operator.setitem: "-K", operator.iadd: "A"},
    types.Set: {"add": "K", "update": "A", "discard": "k", "remove": "k", operator.contains: "k"},
    types.DictType: {
        **dict.fromkeys([operator.getitem, operator.delitem, operator.contains], "k"),
        operator.setitem: "KV",
        "setdefault": "KV",
        "get": "k",
        "pop": "k",
    },
}


def fitted(
    container: Any, operation: Any, given: Sequence[Any], is_local: bool
) -> list[Any] | None:
    """The types to convert the arguments to, or None if this is no such operation.

    Numba changes the type of a list or set that the function itself makes, to suit what is added.
    """
    family = next((own for own in FAMILIES.values() if isinstance(container, own)), None)
    roles = _ROLES.get(family, {}).get(operation)
    is_slice = any(isinstance(own, types.SliceType) for own in given)
    if (
        roles is None
        or is_slice
        or not container.is_precise()
        or isinstance(container, types.Literal)
    ):
        return None
    slots, kinds = items_of(container), list(given)
    for at, (role, own) in enumerate(zip(roles, given, strict=False)):
        slot = slots[-1] if role == "V" else slots[0]
        item = _item_of(own) if role == "A" else _present(own, slot)
        wider = None if role == "-" or item is None else unify(slot, types.unliteral(item))
        if wider is None and item == TEXT and role == "k" and family is not types.List:
            raise Unsupported(ID_AMONG_OTHERS)
        if wider is None:
            continue
        if role.isupper() and wider != slot and _can_refine(is_local, slot, wider):
            slot = wider
        elif role.isupper() and wider != slot:
            _widen(container, len(slots) - 1 if role == "V" else 0, item, wider)
        if role != "A":
            kinds[at] = own if isinstance(own, types.Optional) and own.type == slot else slot
        elif item != slot:
            kinds[at] = types.List(slot)
    return kinds


def _present(given: Any, slot: Any) -> Any:
    is_unwanted = not isinstance(slot, types.Optional | types.NoneType)
    return given.type if isinstance(given, types.Optional) and is_unwanted else given


def _item_of(items: Any) -> Any:
    return items.iterator_type.yield_type if isinstance(items, types.IterableType) else None


def _can_refine(is_local: bool, slot: Any, wider: Any) -> bool:
    if not (
        is_local
        and known().may_widen
        and cpu_target.typing_context.unify_pairs(slot, wider) == wider
    ):
        return False
    known().has_widened = True
    return True


def _widen(container: Any, position: int, item: Any, wider: Any) -> None:
    items = list(items_of(container))
    slot, items[position] = items[position], wider
    if not widen_all(container, *items) and isinstance(item, types.Float):
        kind = "bool" if slot == types.boolean else "int"
        raise Unsupported(f"a float is stored among items of {kind}; start with floats, as in 0.0")
