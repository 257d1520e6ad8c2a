"""What the contexts of all models share: the superstep, the keywords and the aggregators."""

from __future__ import annotations

import math
from typing import Any

from graphscope.udf.sdk.c_math import math_h
from graphscope.udf.sdk.enums import BOOLS, INTEGERS, MAX, MIN, PRODUCT, REALS, TEXTS
from graphscope.udf.sdk.layout import INTEGER, REAL, TEXT
from graphscope.udf.sdk.primitives import (
    Stateful,
    as_cell,
    as_real,
    borrow_text,
    by_type,
    fail,
    service,
    shared,
    word_at,
)
from graphscope.udf.sdk.schema import Schema
from graphscope.udf.sdk.values import (
    TextBuffer,
    as_float,
    as_int64,
    as_text,
    new_text,
    text_in,
    text_of,
)

declare_aggregator = service("declare_aggregator", "tiiii")
find_aggregator = service("find_aggregator", "t")
add_to_aggregator = service("aggregate", "ii")


@shared
def _identity(group: int, fold: int) -> int:
    if group == REALS:
        return as_cell(
            math.inf
            if fold == MIN
            else -math.inf
            if fold == MAX
            else 1.0
            if fold == PRODUCT
            else 0.0
        )
    if group == INTEGERS and fold <= MAX:
        return 2**63 - 1 if fold == MIN else -(2**63)
    return 1 if fold == (MIN if group == BOOLS else PRODUCT) else 0


@shared
def _aggregator(name: bytes) -> int:
    """Its address. It starts with its type and its previous value."""
    address = find_aggregator(name)
    if address == 0:
        fail(
            KeyError, "there is no aggregator {text}; call register_aggregator in Init", 0, 0, name
        )
    return address


def _number_cell(value: Any, group: int, name: bytes) -> Any:
    if group == TEXTS:
        fail(TypeError, "the aggregator {text} takes text, not numbers", 0, 0, name)
    if group == REALS:
        return as_cell(as_float(value))
    return as_int64(value) if group == INTEGERS else int(value != 0)


def _text_cell(value: Any, group: int, name: bytes) -> int:
    if group != TEXTS:
        fail(TypeError, "the aggregator {text} takes numbers, not text", 0, 0, name)
    return new_text(as_text(value))


_cell_for = by_type(
    "a number or text",
    {
        int: _number_cell,
        float: _number_cell,
        bytes: _text_cell,
        str: _text_cell,
        TextBuffer: _text_cell,
    },
)


class BaseContext(Schema, Stateful):
    math = math_h

    def _state_row(self) -> int:
        return 0

    def __getattr__(self, name: str) -> Any:
        # `params` is no member, since programs may have an attribute of their own by that name.
        if name == "params" and (type(self), 0, name) not in self._thread.attributes:
            return self._thread.params
        return super().__getattr__(name)

    def superstep(self) -> Any:
        return self._thread.superstep

    def get_config(self, key: Any) -> bytes:
        """The call's keyword of that name, as bytes; empty if there is none."""
        graph, wanted = self._thread.graphs[0], as_text(key)
        for at in range(graph.setting_count):
            if text_of(graph.settings[at].key) == wanted:
                if not graph.settings[at].was_read:  # threads would contend for every write
                    graph.settings[at].was_read = 1
                return text_of(graph.settings[at].value)
        return borrow_text(0, 0)

    def get_total_vertices_num(self) -> Any:
        return self._thread.graphs[0].total_vertices

    def register_aggregator(self, name: Any, kind: Any) -> None:
        """Registering it again does nothing."""
        number = as_int64(kind)
        if not BOOLS <= number < TEXTS + 10:
            fail(TypeError, "the aggregator's type must be a PregelAggregatorType")
        group, fold = number - number % 10, number % 10
        value_kind = TEXT if group == TEXTS else REAL if group == REALS else INTEGER
        declare_aggregator(as_text(name), group + fold, value_kind, fold, _identity(group, fold))

    def aggregate(self, name: Any, value: Any) -> None:
        text = as_text(name)
        address = _aggregator(text)
        add_to_aggregator(address, _cell_for(value, word_at(address) // 10 * 10, text))

    def get_aggregated_value(self, name: Any) -> Any:
        """The last superstep's total, or the identity if nothing was added."""
        # Compiled code calls the typed method directly.
        return getattr(self, TYPED_GETTERS[word_at(_aggregator(as_text(name))) // 10 * 10])(name)

    def _previous(self, name: Any, group: int) -> int:
        text = as_text(name)
        address = _aggregator(text)
        if word_at(address) // 10 * 10 != group:
            fail(TypeError, "the aggregator {text} was registered with two types", 0, 0, text)
        return word_at(address + 8)

    def _aggregated_bool(self, name: Any) -> bool:
        return self._previous(name, BOOLS) != 0

    def _aggregated_integer(self, name: Any) -> int:
        return self._previous(name, INTEGERS)

    def _aggregated_real(self, name: Any) -> float:
        return as_real(self._previous(name, REALS))

    def _aggregated_text(self, name: Any) -> bytes:
        return text_in(self._previous(name, TEXTS))


TYPED_GETTERS = {
    BOOLS: "_aggregated_bool",
    INTEGERS: "_aggregated_integer",
    REALS: "_aggregated_real",
    TEXTS: "_aggregated_text",
}
