"""The object that NetworkX loads through the entry point, and asks before each call."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import networkx as nx

from graphscope.api.graph.graph import Graph, held_graph
from graphscope.networkx_backend import from_networkx, functions  # noqa: F401
from graphscope.networkx_backend.from_grapeshot import native
from graphscope.networkx_backend.registry import (
    ONCE_CONVERTED,
    RANDOM_STREAM_TESTS,
    SERVED,
    NoGain,
    Served,
)
from graphscope.networkx_backend.view import View


class Backend:
    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in SERVED:
            raise AttributeError(name)
        return functools.partial(_call, SERVED[name])

    def convert_from_nx(self, graph: Any, **wanted: Any) -> View:
        if not isinstance(graph, nx.Graph):
            raise NotImplementedError(f"a {type(graph).__name__} is no graph")
        return from_networkx.converted(graph)

    def convert_to_nx(self, result: Any, **_: Any) -> Any:
        if isinstance(result, Graph):
            return result.to_networkx()
        return result.networkx() if isinstance(result, View) else result

    def can_run(
        self, name: str, arguments: Sequence[Any], keywords: Mapping[str, Any]
    ) -> bool | str:
        """True, or the reason why not."""
        reason = _reason_against(SERVED[name], arguments, keywords)
        return True if reason is None or isinstance(reason, NoGain) else reason

    def should_run(
        self, name: str, arguments: Sequence[Any], keywords: Mapping[str, Any]
    ) -> bool | str:
        graph, least = arguments[0] if arguments else keywords.get("G"), SERVED[name].least_edges
        if least == ONCE_CONVERTED:
            is_converted = from_networkx.known_conversion(graph) is not None
            return is_converted or "converting the graph would take longer than NetworkX does"
        if not isinstance(graph, nx.Graph) or _has_edges(graph, least):
            return _reason_against(SERVED[name], arguments, keywords) or True
        return f"with under {least:,} edges, NetworkX is as fast"

    def on_start_tests(self, items: Iterable[Any]) -> None:
        import pytest

        for item in items:
            test = f"{item.path.name}::{getattr(item, 'originalname', item.name)}"
            if test in RANDOM_STREAM_TESTS:
                item.add_marker(pytest.mark.xfail(reason=RANDOM_STREAM_TESTS[test]))


def _call(own: Served, *arguments: Any, **keywords: Any) -> Any:
    return own.function(*map(_viewed, arguments), **{k: _viewed(v) for k, v in keywords.items()})


def _viewed(value: Any) -> Any:
    if isinstance(value, Graph):
        return native(value)
    return from_networkx.up_to_date(value) if isinstance(value, from_networkx.Converted) else value


def _reason_against(
    own: Served, arguments: Sequence[Any], keywords: Mapping[str, Any]
) -> str | None:
    try:
        bound = own.signature.bind(*arguments, **keywords)
    except TypeError as error:
        return f"its arguments are not those that the backend knows ({error})"
    bound.apply_defaults()
    if any(callable(bound.arguments.get(key)) for key in ("weight", "distance")):
        return "the weight is a function"
    reason = _refusal_of(bound.arguments["G"], own) if "G" in bound.arguments else None
    return reason or own.declines(bound.arguments)


def _refusal_of(graph: Any, own: Served) -> str | None:
    if isinstance(graph, Graph):
        summary = held_graph(graph).summary
        if len(summary.vertices) != 1 or len(summary.edges) != 1:
            return "the graph must have one vertex label and one edge label; see Graph.project"
    elif not isinstance(graph, nx.Graph):
        return f"a {type(graph).__name__} is no graph"
    if not own.multigraphs and graph.is_multigraph():
        return "the graph is a multigraph"
    return "the graph has loops" if not own.loops and _has_loops(graph) else None


def _has_loops(graph: Any) -> bool:
    if isinstance(graph, Graph):
        return native(graph).has_loops
    known = from_networkx.known_conversion(graph)
    if known is not None and from_networkx.up_to_date(known) is known:
        return known.has_loops
    return any(node in neighbours for node, neighbours in graph.adjacency())


def _has_edges(graph: Any, least: int) -> bool:
    """Counts no further than it must."""
    arcs, wanted = 0, least * (1 if graph.is_directed() else 2)
    return any((arcs := arcs + len(neighbours)) >= wanted for _, neighbours in graph.adjacency())


backend = Backend()
