"""What Pregel's and GAS's vertices share."""

from __future__ import annotations

from typing import Any

from graphscope.udf.sdk.primitives import Stateful, fail
from graphscope.udf.sdk.schema import (
    Properties,
    id_of,
    is_null,
    label_of,
    read_double,
    read_int,
    read_text,
    vertex_column,
)
from graphscope.udf.sdk.values import text_of


class BaseVertex(Stateful):
    """A neighbour is one of these too. Its id, label and properties can be read."""

    _id: int
    _values: Any
    _messages: Any
    _edge_values: Any

    def __setstate__(self, fields: dict[str, Any]) -> None:
        """In version 1 checkpoints, edges had the type of messages."""
        super().__setstate__({"_edge_values": fields["_messages"], **fields})

    def _own(self) -> int:
        if self._id != self._thread.current:
            fail(
                ValueError,
                "this works only on the vertex that the method was called for, not on a neighbour",
            )
        return self._id

    _state_row = _own

    def id(self) -> bytes:
        return id_of(self._thread.graphs[0], self._id)

    def label_id(self) -> int:
        return label_of(self._thread.graphs[0], self._id)

    def label(self) -> bytes:
        return text_of(self._thread.graphs[0].vertex_labels[self.label_id()].name)

    def properties(self) -> Properties:
        label = self._thread.graphs[0].vertex_labels[self.label_id()]
        return Properties(0, label.column_count, self._thread, label)

    def get_int(self, index: Any) -> Any:
        return read_int(vertex_column(self._thread.graphs[0], self._id, index), self._id)

    def get_double(self, index: Any) -> float:
        return read_double(vertex_column(self._thread.graphs[0], self._id, index), self._id)

    def get_str(self, index: Any) -> bytes:
        return read_text(vertex_column(self._thread.graphs[0], self._id, index), self._id)

    def is_null(self, index: Any) -> bool:
        return is_null(vertex_column(self._thread.graphs[0], self._id, index), self._id)

    def set_value(self, value: Any) -> None:
        self._values.replace(self._thread.values, self._own() * self._values._width, value)

    def __eq__(self, other: Any) -> Any:
        return self._id == other._id

    def __hash__(self) -> int:
        return self._id

    def __repr__(self) -> str:
        return f"<Vertex {self.id().decode()}>"
