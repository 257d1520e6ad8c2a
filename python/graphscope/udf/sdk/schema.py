"""Labels and properties: finding them by id or by name, and reading a property's value."""

from __future__ import annotations

from typing import Any

from graphscope.udf.sdk.layout import ABSENT, INTEGER, REAL, TEXT
from graphscope.udf.sdk.primitives import Handle, Range, as_real, borrow_text, by_type, fail, shared
from graphscope.udf.sdk.values import as_text, text_of


def _label_by_id(label: int, labels: Any, count: int) -> int:
    if not 0 <= label < count:
        fail(IndexError, "there is no label with the id {0}; ids are below {1}", label, count)
    return int(label)


def _label_by_name(name: Any, labels: Any, count: int) -> int:
    text = as_text(name)
    label = 0
    while label < count and text_of(labels[label].name) != text:
        label += 1
    if label == count or len(text) == 0:
        fail(KeyError, "there is no label {text} of that kind in the graph", 0, 0, text)
    return label


def _column_by_index(index: int, label: Any) -> int:
    if not 0 <= index < label.column_count or label.columns[index].kind == ABSENT:
        fail(
            IndexError,
            "the label {text} has no property {0}; indexes are below {1}, less those dropped",
            index,
            label.column_count,
            text_of(label.name),
        )
    return int(index)


def _column_by_name(name: Any, label: Any) -> int:
    text = as_text(name)
    index = 0
    while index < label.column_count and text_of(label.columns[index].name) != text:
        index += 1
    if index == label.column_count or len(text) == 0:
        fail(KeyError, "there is no property {text} on this label", 0, 0, text)
    return index


label_id = by_type(
    "a label's id or name", {int: _label_by_id, bytes: _label_by_name, str: _label_by_name}
)
column_index = by_type(
    "a property's index or name",
    {int: _column_by_index, bytes: _column_by_name, str: _column_by_name},
)


@shared
def vertex_label(graph: Any, label: Any) -> Any:
    return label_id(label, graph.vertex_labels, graph.vertex_label_count)


@shared
def edge_label(graph: Any, label: Any) -> Any:
    return label_id(label, graph.edge_labels, graph.edge_label_count)


@shared
def label_of(graph: Any, vertex: int) -> int:
    label = 0
    while True:
        at = graph.vertex_labels[label]
        if at.inner_begin <= vertex < at.inner_end or at.outer_begin <= vertex < at.outer_end:
            return label
        label += 1


@shared
def id_of(graph: Any, vertex: int) -> bytes:
    begin = graph.id_offsets[vertex]
    return borrow_text(graph.id_characters + begin, graph.id_offsets[vertex + 1] - begin)


@shared
def is_null(column: Any, row: int) -> bool:
    return bool(column.has_nulls and column.present[row] == 0)


@shared
def _cell(column: Any, row: int) -> Any:
    if column.has_nulls and column.present[row] == 0:
        fail(
            ValueError,
            "the property {text} is null here; ask is_null first",
            0,
            0,
            text_of(column.name),
        )
    return column.cells[row]


@shared
def read_int(column: Any, row: int) -> Any:
    if column.is_small:
        return column.small[row]
    if column.kind != INTEGER:
        fail(
            TypeError,
            "get_int can't read the property {text}, which holds no integers; try get_double",
            0,
            0,
            text_of(column.name),
        )
    return _cell(column, row)


@shared
def read_double(column: Any, row: int) -> float:
    if column.is_small:
        return float(column.small[row])
    if column.kind != REAL and column.kind != INTEGER:
        fail(
            TypeError,
            "get_double can't read the property {text}, which holds no numbers; try get_str",
            0,
            0,
            text_of(column.name),
        )
    cell = _cell(column, row)
    return as_real(cell) if column.kind == REAL else float(cell)


@shared
def read_text(column: Any, row: int) -> bytes:
    if column.kind != TEXT:
        fail(
            TypeError,
            "get_str can't read the property {text}, which holds no text; try get_double",
            0,
            0,
            text_of(column.name),
        )
    at = _cell(column, row)
    return borrow_text(
        column.characters + column.offsets[at], column.offsets[at + 1] - column.offsets[at]
    )


@shared
def vertex_column(graph: Any, vertex: int, index: Any) -> Any:
    label = graph.vertex_labels[label_of(graph, vertex)]
    return label.columns[column_index(index, label)]


class Property(Handle):
    """A property's name as `first`, and its type as `second`, such as b"LONG"."""

    _name: bytes
    _type: bytes

    @property
    def first(self) -> bytes:
        return self._name

    @property
    def second(self) -> bytes:
        return self._type


class Properties(Range):
    """By index. One that was projected away has an empty name and type."""

    _thread: Any
    _label: Any

    def _at(self, position: int) -> Property:
        column = self._label.columns[position]
        return Property(text_of(column.name), text_of(column.type_name))


class LabelNames(Range):
    """By id. One that was projected away has an empty name."""

    _thread: Any
    _labels: Any

    def _at(self, position: int) -> bytes:
        return text_of(self._labels[position].name)


class Schema(Handle):
    """The graph's labels and properties. A label may be given by its id or its name."""

    _thread: Any

    def _vertex_label(self, label: Any) -> Any:
        graph = self._thread.graphs[0]
        return graph.vertex_labels[vertex_label(graph, label)]

    def _edge_label(self, label: Any) -> Any:
        graph = self._thread.graphs[0]
        return graph.edge_labels[edge_label(graph, label)]

    def vertex_label_num(self) -> Any:
        return self._thread.graphs[0].vertex_label_count

    def edge_label_num(self) -> Any:
        return self._thread.graphs[0].edge_label_count

    def vertex_labels(self) -> LabelNames:
        return LabelNames(
            0, self.vertex_label_num(), self._thread, self._thread.graphs[0].vertex_labels
        )

    def edge_labels(self) -> LabelNames:
        return LabelNames(
            0, self.edge_label_num(), self._thread, self._thread.graphs[0].edge_labels
        )

    def get_vertex_label_by_id(self, label: int) -> bytes:
        return text_of(self._vertex_label(label).name)

    def get_edge_label_by_id(self, label: int) -> bytes:
        return text_of(self._edge_label(label).name)

    def get_vertex_label_id_by_name(self, name: Any) -> Any:
        return vertex_label(self._thread.graphs[0], name)

    def get_edge_label_id_by_name(self, name: Any) -> Any:
        return edge_label(self._thread.graphs[0], name)

    def vertex_property_num(self, label: Any) -> Any:
        return self._vertex_label(label).column_count

    def edge_property_num(self, label: Any) -> Any:
        return self._edge_label(label).column_count

    def vertex_properties(self, label: Any) -> Properties:
        found = self._vertex_label(label)
        return Properties(0, found.column_count, self._thread, found)

    def edge_properties(self, label: Any) -> Properties:
        found = self._edge_label(label)
        return Properties(0, found.column_count, self._thread, found)

    def get_vertex_property_id_by_name(self, label: Any, name: Any) -> Any:
        return column_index(name, self._vertex_label(label))

    def get_edge_property_id_by_name(self, label: Any, name: Any) -> Any:
        return column_index(name, self._edge_label(label))

    def get_vertex_property_by_id(self, label: Any, index: int) -> bytes:
        found = self._vertex_label(label)
        return text_of(found.columns[column_index(index, found)].name)

    def get_edge_property_by_id(self, label: Any, index: int) -> bytes:
        found = self._edge_label(label)
        return text_of(found.columns[column_index(index, found)].name)
