"""`defaultdict`, `Counter` and `deque`, on a dict or a list. They compile as users' code does."""

from __future__ import annotations

from typing import Any

from numba.core import types

from graphscope.udf.compiler.calls import overload
from graphscope.udf.compiler.language.library import stable_order
from graphscope.udf.sdk.primitives import Handle


def _fresh(prototype: Any) -> Any: ...


@overload(_fresh)
def _copy(prototype: Any) -> Any:
    if isinstance(prototype, types.List | types.Set | types.DictType) or hasattr(
        prototype, "handle"
    ):
        return lambda prototype: prototype.copy()
    return lambda prototype: prototype


def _count_in(items: Any, key: Any) -> Any: ...


@overload(_count_in)
def _count(items: Any, key: Any) -> Any:
    if isinstance(items, types.DictType) or issubclass(getattr(items, "handle", object), _Mapping):
        return lambda items, key: items[key]
    return lambda items, key: 1


class _Mapping(Handle):
    _items: Any
    forwarded = ("__setitem__", "clear", "get", "items", "keys", "pop", "setdefault", "values")

    def _inner(self) -> Any:
        return self._items

    def __len__(self) -> int:
        return len(self._items)


class defaultdict(_Mapping):
    _default: Any  # what the factory gives, of which each missing key gets a copy

    def __getitem__(self, key: Any) -> Any:
        if key not in self._items:
            self._items[key] = _fresh(self._default)
        return self._items[key]

    def copy(self) -> defaultdict:
        return defaultdict(self._items.copy(), self._default)


class Counter(_Mapping):
    def __getitem__(self, key: Any) -> Any:
        return self._items.get(key, 0)

    def copy(self) -> Counter:
        return Counter(self._items.copy())

    def update(self, items: Any) -> None:
        for key in items:
            self._items[key] = self._items.get(key, 0) + _count_in(items, key)

    def subtract(self, items: Any) -> None:
        for key in items:
            self._items[key] = self._items.get(key, 0) - _count_in(items, key)

    def total(self) -> Any:
        return sum(self._items.values())

    def elements(self) -> Any:
        return [key for key, count in self._items.items() for _ in range(count)]

    def most_common(self, n: int = 2**62) -> Any:
        pairs = list(self._items.items())
        order = stable_order([count for _, count in pairs], True)
        return [pairs[at] for at in order[: max(0, n)]]


class deque(Handle):
    _items: Any
    _head: Any  # a list of one: how many of the first items are gone
    _limit: int
    forwarded = ("count", "index")

    def _inner(self) -> Any:
        return self._items[self._head[0] :]

    def __len__(self) -> Any:
        return len(self._items) - self._head[0]

    def _position(self, index: int) -> Any:
        if not -len(self) <= index < len(self):
            raise IndexError("deque index out of range")
        return index + (self._head[0] if index >= 0 else len(self._items))

    def __getitem__(self, index: int) -> Any:
        return self._items[self._position(index)]

    def __setitem__(self, index: int, item: Any) -> None:
        self._items[self._position(index)] = item

    def copy(self) -> deque:
        return deque(self._inner(), [0], self._limit)

    def append(self, item: Any) -> None:
        self._items.append(item)
        if len(self) > self._limit:
            self.popleft()

    def appendleft(self, item: Any) -> None:
        if self._head[0] == 0:  # doubles the room, and moves the items to the upper half
            count = len(self._items)
            for _ in range(count + 1):
                self._items.append(item)
            for at in range(count):
                self._items[count + 1 + at] = self._items[at]
            self._head[0] = count + 1
        self._head[0] -= 1
        self._items[self._head[0]] = item
        if len(self) > self._limit:
            self.pop()

    def extend(self, items: Any) -> None:
        for item in list(items):
            self.append(item)

    def pop(self) -> Any:
        if len(self) == 0:
            raise IndexError("pop from an empty deque")
        return self._items.pop()

    def popleft(self) -> Any:
        if len(self) == 0:
            raise IndexError("pop from an empty deque")
        item = self._items[self._head[0]]
        self._head[0] += 1
        if self._head[0] > 2 * len(self) + 64:
            del self._items[: self._head[0]]
            self._head[0] = 0
        return item

    def clear(self) -> None:
        self._items.clear()
        self._head[0] = 0
