"""Containers that start empty. Each place that makes one learns its type from what is put in."""

from __future__ import annotations

import operator
from typing import Any

from numba.core import types
from numba.core.datamodel import models
from numba.extending import intrinsic, register_model

from graphscope.udf.compiler.calls import overload, overload_method
from graphscope.udf.compiler.knowledge import has_part, known
from graphscope.udf.compiler.language.unification import unify

FAMILIES: dict[Any, Any] = {list: types.List, set: types.Set, dict: types.DictType}


class Empty(types.Opaque):
    """A container whose item type is not known yet."""

    def __init__(self, family: type, site: Any) -> None:
        self.family, self.site = family, site
        # Numba remembers what failed for a type, and each program must be asked afresh.
        super().__init__(f"empty {family.__name__} at {site} of program {known().serial}")

    def learn_items(self, *items: Any) -> None:
        old = known().containers.get(self.site) or [None] * len(items)
        new = tuple(map(joined, old, items))
        if len(items) == 1 + (self.family is dict) and None not in new:
            known().learn(known().containers, self.site, new)

    def learn_from(self, other: Any) -> None:
        if isinstance(other, FAMILIES[self.family]) and other.is_precise():
            self.learn_items(*items_of(other))


register_model(Empty)(models.OpaqueModel)


def items_of(container: Any) -> tuple[Any, ...]:
    return (
        tuple(container.keyvalue_type)
        if isinstance(container, types.DictType)
        else (container.dtype,)
    )


def is_unknown(kind: Any) -> bool:
    return has_part(kind, lambda part: isinstance(part, Empty))


def joined(old: Any, new: Any) -> Any:
    """The type that is known so far, with one more that it must hold. None if there is none."""
    new = types.unliteral(new)
    if old is None or (is_unknown(old) and not isinstance(new, Empty)):
        return new
    return old if is_unknown(new) else unify(old, new)


def _learn(container: Any, *items: Any) -> None:
    if isinstance(container, Empty):
        # A dict can't hold None.
        present = (own.type if isinstance(own, types.Optional) else own for own in items)
        container.learn_items(*(present if container.family is dict else items))


def _learn_all(container: Any, items: Any) -> None:
    if isinstance(items, types.DictType):
        container.learn_from(items)
    if isinstance(items, types.IterableType):
        _learn(container, items.iterator_type.yield_type)


for _name in ("append", "add"):
    overload_method(Empty, _name)(lambda container, item: _learn(container, item))
for _name in ("extend", "update", "union"):
    overload_method(Empty, _name)(_learn_all)
overload_method(Empty, "setdefault")(lambda container, key, item: _learn(container, key, item))
overload_method(Empty, "insert")(lambda container, at, item: _learn(container, item))
overload(operator.setitem)(lambda container, key, item: _learn(container, key, item))


@intrinsic
def expect(typing_context: Any, container: Any, key: Any, default: Any) -> Any:
    """An empty dict's values are likely of the type of a default that stands in for one."""
    if default != types.none:
        _learn(container, key, default)
    return types.none(container, key, default), lambda context, *_: context.get_dummy_value()


def _plain(container: Any) -> Any:
    """Without the literal items that Numba may have noted."""
    family = next(own for own in FAMILIES.values() if isinstance(container, own))
    return family(*map(types.unliteral, items_of(container)))


def widened(container: Any) -> Any:
    container = _plain(container)
    while container in known().widenings:
        container = known().widenings[container]
    return container


def widen_all(container: Any, *items: Any) -> bool:
    """Has every container that the program makes of this type take those items instead.

    Says whether that is news. If not, this one comes from elsewhere, and stays as it is.
    """
    knowledge, container = known(), _plain(container)
    old = widened(container)
    wider = type(container)(*map(unify, items_of(old), items))
    if not knowledge.may_widen or wider == old:
        return False
    knowledge.widenings[old], knowledge.has_widened = wider, True
    knowledge.changes += 1
    return True


def _settled(kind: Any) -> Any:
    """With what has been learnt since about any empty containers in it."""
    if isinstance(kind, Empty) and (items := known().containers.get(kind.site)):
        return widened(FAMILIES[kind.family](*map(_settled, items)))
    if isinstance(kind, types.BaseAnonymousTuple):
        return types.BaseTuple.from_types(list(map(_settled, kind)))
    return (
        kind.with_fields(map(_settled, kind.fields.values())) if hasattr(kind, "handle") else kind
    )


def empty_container(family: type, site: Any) -> Any:
    """Makes the `[]`, `{}` or `set()` at a site, which starts with that class."""

    @intrinsic
    def make(typing_context: Any) -> Any:
        known().containers.setdefault(site, None)
        result = _settled(Empty(family, site))
        return result(), lambda context, builder, *_: _new_container(context, builder, result)

    return make


def _new_container(context: Any, builder: Any, kind: Any) -> Any:
    if isinstance(kind, Empty):
        return context.get_dummy_value()
    if isinstance(kind, types.DictType):
        return context.build_map(builder, kind, [], [])
    build = context.build_list if isinstance(kind, types.List) else context.build_set
    return build(builder, kind, [])


def assume_items() -> bool:
    """Gives a type to each container that is never filled, and says whether there was one."""
    unfilled = [site for site, items in known().containers.items() if items is None]
    for site in unfilled:
        known().learn(known().containers, site, (types.int64,) * (1 + (site[0] is dict)))
    return bool(unfilled)
