"""Attaches a table's columns to the vertices that have its ids."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from graphscope.engine.cutting.filtering import Flags
from graphscope.engine.tables.property_graph import PropertyGraph, next_property_id
from graphscope.engine.tables.vertex_loading import with_vertices
from graphscope.errors import InvalidArgumentError, InvalidDataError
from graphscope.io.source import Share
from graphscope.support.communicator import Communicator
from graphscope.support.wording import listed, shown


def with_table(
    graph: PropertyGraph, label: str | None, share: Share, communicator: Communicator
) -> tuple[PropertyGraph, str | None]:
    """Also a warning of ids that name no vertex. Without a label, an id may be of any one."""
    bare = PropertyGraph(replace(graph.settings, retain_oid=False))
    table = with_vertices(bare, "", share, communicator).vertices[""]
    ids = table.directory.ids

    def first_id(flags: Flags) -> object:
        return communicator.first(ids[int(flags.argmax())].as_py() if flags.any() else None)

    if ids.type != graph.settings.stored_id_type:
        is_text = [not own.removeprefix("-").isdecimal() for own in ids.to_pylist()]
        raise InvalidDataError(
            f"the table's ids are text, such as {shown(first_id(np.array(is_text, np.bool_)))}, "
            "and the graph's are integers; give the column 'id' the graph's ids"
        )
    labels = [*graph.vertices] if label is None else [label]
    found = {name: graph.vertices[name].directory.find(ids).found() for name in labels}
    counts = np.sum([np.zeros(len(ids), np.int64), *found.values()], axis=0)
    reached = [name for name in labels if communicator.any(bool(found[name].any()))]
    if (culprit := first_id(counts > 1)) is not None:
        raise InvalidArgumentError(
            f"several of the labels {listed(reached)} have a vertex {shown(culprit)}; say which "
            f"the table is for, as in label={reached[0]!r}, or give it a column 'label'"
        )

    vertices = dict(graph.vertices)
    for name in reached or labels:
        lookup = table.directory.find(vertices[name].directory.ids)
        columns = dict(vertices[name].columns)
        first_free = next_property_id(vertices[name])
        for number, (key, column) in enumerate(table.columns.items(), first_free):
            if key in columns:
                raise InvalidArgumentError(
                    f"the label {name!r} already has a property {key!r}; choose columns and their "
                    f"names with a selector, as in {{'new_{key}': {key!r}}}"
                )
            values = lookup.fetch_or_null(column.values)
            columns[key] = replace(column.with_values(values), id=number)
        vertices[name] = replace(vertices[name], columns=columns)

    warning = None
    if lacking := communicator.sum(int((counts == 0).sum())):
        warning = (
            f"{lacking:,} of the table's {table.directory.total:,} ids named no vertex, such as "
            f"{shown(first_id(counts == 0))}, and those rows were ignored"
        )
    return replace(graph, vertices=vertices), warning
