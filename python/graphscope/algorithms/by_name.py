"""Built-ins by name, which may be one that GraphScope gives its native apps."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

from graphscope.algorithms import arguments, paths
from graphscope.algorithms.declaration import BUILTINS, Builtin, run_as
from graphscope.api import checks
from graphscope.api.app_call import updatable
from graphscope.api.controls import resumable
from graphscope.api.graph.graph import Graph
from graphscope.api.results.context import Context
from graphscope.api.results.meaning import Meaning
from graphscope.errors import AnalyticalEngineInternalError, UnsupportedError

_OTHER_NAMES = {
    "pagerank_directed": "pagerank",
    "lcc_directed": "lcc",
    "kshell": "k_shell",
    "lpau2i": "lpa_u2i",
    "sssp_average_length": "average_shortest_path_length",
    "sssp_projected": "sssp",
    "bfs_generic": "bfs",
    "betweenness_centrality_generic": "betweenness_centrality",
}
# These serve graphscope.nx, and have no signature of their own.
_ABSENT = {
    "all_pairs_shortest_path_length": "call bfs or sssp for each source",
    "all_simple_paths": "use networkx.all_simple_paths on graph.to_networkx()",
    "node_boundary": "use bfs with the vertices as src and cutoff=1",
    "edge_boundary": "use networkx.edge_boundary on graph.to_networkx()",
}


def _tensor(name: str, graph: Graph, kernel: str, **given: Any) -> Context:
    return run_as(
        Builtin(name, _tensor, Meaning.OTHER, "", "", "tensor"), graph, kernel, given
    ).context


@resumable
@updatable
def _has_path(graph: Graph, source: Any, target: Any) -> Context:
    ends = {
        key: arguments.vertex(graph, key, value)
        for key, value in (("source", source), ("target", target))
    }
    return _tensor("sssp_has_path", graph, "has_path", **ends)


@resumable
@updatable
def _transitivity(graph: Graph) -> Context:
    return _tensor("transitivity", graph, "transitivity")


_WITHOUT_FUNCTION: dict[str, Callable[..., Any]] = {
    "sssp_has_path": _has_path,
    "sssp_path": partial(paths.sssp, predecessors=True),
    "transitivity": _transitivity,
}


def function_named(name: object) -> Callable[..., Any]:
    if isinstance(name, str) and name in _ABSENT:
        raise UnsupportedError(f"there is no built-in {name}; {_ABSENT[name]}")
    known = checks.one_of("algo", name, [*BUILTINS, *_OTHER_NAMES, *_WITHOUT_FUNCTION])
    return _WITHOUT_FUNCTION.get(known) or BUILTINS[_OTHER_NAMES.get(known, known)].function


def context_type_of(name: str) -> str:
    """Of a name that `function_named` knows."""
    if name in _WITHOUT_FUNCTION:
        return BUILTINS["sssp"].context_type if name == "sssp_path" else "tensor"
    return BUILTINS[_OTHER_NAMES.get(name, name)].context_type


def custom_analytical_algorithm(
    graph: Graph,
    algorithm: str,
    *args: Any,
    context: str = "vertex_data",
    cmake_extra_options: str | None = None,
    **kwargs: Any,
) -> Any:
    """Runs the built-in of that name with the other arguments.

    `context` and `cmake_extra_options` are accepted and ignored.
    """
    function = function_named(algorithm)
    parameters = inspect.signature(function).parameters.values()
    most = sum(own.kind == own.POSITIONAL_OR_KEYWORD for own in parameters) - 1
    if len(args) > most:
        raise AnalyticalEngineInternalError(
            f"{algorithm} takes up to {most} arguments beside the graph, and got {len(args)}"
        )
    return function(graph, *args, **kwargs)
