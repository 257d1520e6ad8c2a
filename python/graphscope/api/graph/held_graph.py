"""The steps that `Graph`, `Session` and the algorithms take on a graph that the workers keep."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from graphscope.api import checks
from graphscope.api.connection import Connection
from graphscope.api.graph import arguments
from graphscope.api.graph.loader import resolve_source
from graphscope.api.graph.weights import chosen_weight
from graphscope.api.options import log
from graphscope.api.results.held import Held
from graphscope.api.results.selector import Scope
from graphscope.engine import graph_commands
from graphscope.engine.runs.selection import Item, Selection
from graphscope.errors import AmbiguousSourceWarning, InvalidArgumentError
from graphscope.io.source import FileSource
from graphscope.support.terminal import printable
from graphscope.support.wording import listed, warn


@dataclass(frozen=True)
class HeldGraph(Held):
    report: graph_commands.Report

    @classmethod
    def create(
        cls,
        connection: Connection,
        command: Callable[..., Any],
        *parameters: Any,
        inputs: frozenset[str] = frozenset(),
    ) -> HeldGraph:
        remote, report = connection.create(command, *parameters)
        files = (path for own in parameters if isinstance(own, FileSource) for path in own.paths)
        inputs |= {path.identity() for path in files}
        return cls(connection, remote, Scope(report.summary), inputs, report)

    def derive(self, command: Callable[..., Any], *parameters: Any) -> HeldGraph:
        return self.create(self.connection, command, self.remote, *parameters, inputs=self.inputs)

    def built(self) -> HeldGraph:
        self.call(graph_commands.build)
        return self

    def add_vertices(self, vertices: Any, label: str, properties: Any, vid_field: Any) -> HeldGraph:
        label = checks.text("label", label)
        request = arguments.read_request(self.summary.settings, properties, vid_field=vid_field)
        source = resolve_source(vertices, self.connection)
        return self._load(graph_commands.add_vertices, label, source, request)

    def add_edges(
        self,
        edges: Any,
        label: str,
        properties: Any,
        src_label: str | None,
        dst_label: str | None,
        src_field: Any,
        dst_field: Any,
        load_strategy: str | None,
    ) -> HeldGraph:
        settings = self.summary.settings
        return self._load(
            graph_commands.add_edges,
            checks.text("label", label),
            self._end_labels(src_label, dst_label),
            settings.load_strategy
            if load_strategy is None
            else arguments.load_strategy(load_strategy),
            resolve_source(edges, self.connection),
            arguments.read_request(settings, properties, src_field=src_field, dst_field=dst_field),
        )

    def _end_labels(self, src_label: str | None, dst_label: str | None) -> tuple[str, str]:
        if src_label is not None and dst_label is not None:
            return checks.text("src_label", src_label), checks.text("dst_label", dst_label)
        if src_label is not None or dst_label is not None:
            raise InvalidArgumentError(
                f"got src_label={src_label!r} and dst_label={dst_label!r}; give both or neither"
            )
        labels = list(self.summary.vertices) or ["_"]
        if len(labels) > 1:
            raise InvalidArgumentError(
                f"the graph has the vertex labels {listed(labels)}; say which the edges join, with "
                "src_label= and dst_label="
            )
        return labels[0], labels[0]

    def _load(self, command: Callable[..., Any], label: str, *parameters: Any) -> HeldGraph:
        started = time.perf_counter()
        graph = self.derive(command, label, *parameters)
        detected = ", ".join(f"{key}: {value}" for key, value in graph.report.detected.items())
        source, seconds = printable(parameters[-2].name), time.perf_counter() - started
        log.info("loaded %s as %r in %.2f s (%s)", source, label, seconds, printable(detected))
        return graph

    def weight(self, given: Any, is_needed: bool = False) -> str | None:
        """The property that was named, or that suggests itself."""

        def first_values(name: str) -> list[Any]:
            parts = self.call(graph_commands.first_edge_values, name)
            return [value for part in parts for value in part][: graph_commands.SAMPLED_EDGES]

        return chosen_weight(self.summary, given, first_values, is_needed)

    def own_columns(
        self, kind: str, label: str, ids: Iterable[str], properties: Sequence[str]
    ) -> pa.Table:
        """Without selectors, in which an id would hide a property of the same name."""
        items = [*map(Item, ids), *(Item("property", name) for name in properties)]  # type: ignore[arg-type]
        names = [item.name or item.kind for item in items]
        return self.gather(Selection(kind, names, {label: items}))


def warn_of_load(report: graph_commands.Report) -> None:
    for flaw in report.flaws:
        warn(
            f"{flaw}, so the column was loaded as text; correct the cell, or if text is right "
            "say so with properties=[(name, 'str')] or oid_type='string'"
        )
    if doubts := [*report.doubts, *filter(None, [report.other_direction])]:
        warn(". Also, ".join(doubts), AmbiguousSourceWarning)
    if report.skipped:
        warn(report.skipped)
