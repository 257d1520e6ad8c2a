"""The two halves of `add_column`: from a result, and from a table with ids."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pyarrow as pa

from graphscope.api import checks
from graphscope.api.graph import arguments, choices
from graphscope.api.graph.held_graph import HeldGraph, warn_of_load
from graphscope.api.graph.memory_sources import memory_source
from graphscope.api.results.selector import named_selectors
from graphscope.engine import graph_commands
from graphscope.engine.cutting import commands
from graphscope.errors import InvalidArgumentError
from graphscope.support import arrays
from graphscope.support.wording import listed, unknown


def with_result(graph: HeldGraph, context: object, selector: Any) -> HeldGraph:
    result, additions = choices.related_result(context, graph, "results"), []
    if selector is None:
        checks.refuse("selector", selector, "the new properties' names, as in {'rank': 'r'}")
    for name, text in named_selectors(selector).items():
        chosen = result.scope.select({name: text}, None)
        if chosen.rows == "table" or (chosen.rows == "edge" and not text.startswith("r")):
            wanted = "for vertices, or for a result on edges, such as 'r'"
            checks.refuse("a selector of add_column", text, wanted)
        for label, (item,) in choices.result_items(graph, result, chosen).items():
            choices.refuse_taken(graph.summary.label(chosen.rows, label), name)
            additions.append(graph_commands.Addition(chosen.rows, label, name, item))
    return graph.derive(graph_commands.add_columns, result.remote, additions)


def with_frame(graph: HeldGraph, frame: Any, selector: Any, label: str | None) -> HeldGraph:
    is_table = isinstance(frame, Mapping) or hasattr(frame, "__arrow_c_stream__")
    if not is_table and not hasattr(frame, "to_frame") and not hasattr(frame, "columns"):
        checks.refuse("results", frame, "an algorithm's context, or a table with a column 'id'")
    is_series = hasattr(frame, "to_frame") and hasattr(frame, "iloc")
    source = memory_source(frame.to_frame() if is_series else frame, None)
    table, summary = source.table, graph.summary
    if len(set(table.column_names)) < table.num_columns or "id" not in table.column_names:
        wanted = "distinct, and include 'id' for the vertices' ids"
        checks.refuse("the table's columns", table.column_names, wanted)

    is_labelled = label is None and len(summary.vertices) > 1 and "label" in table.column_names
    others = [n for n in table.column_names if n != "id" and not (is_labelled and n == "label")]
    names = named_selectors(selector) if selector is not None else {n: n for n in others}
    for column in names.values():
        if column not in table.column_names:
            raise unknown("column", column, others, "in the table")
    if not names or "id" in names:
        checks.refuse("the columns to add", [*names], "one or more, with other names than 'id'")

    def attached(onto: HeldGraph, rows: pa.Table, own: str | None) -> HeldGraph:
        if own is not None:
            summary.label("vertex", own)
        wanted = pa.Table.from_arrays([rows[n] for n in ("id", *names.values())], ["id", *names])
        request = arguments.read_request(summary.settings, None, vid_field="id")
        added = onto.derive(
            commands.add_table, own, replace(source, table=wanted, index_columns=0), request
        )
        warn_of_load(added.report)
        return added

    if not is_labelled:
        return attached(graph, table, label)
    import pyarrow.compute as pc

    labels = table["label"].cast(arrays.TEXT)
    if labels.null_count:
        raise InvalidArgumentError(
            f"the table's column 'label' has nulls; fill it in from {listed(summary.vertices)}"
        )
    for own in labels.unique().to_pylist() or summary.vertices:
        graph = attached(graph, table.filter(pc.equal(labels, own)), own)
    return graph
