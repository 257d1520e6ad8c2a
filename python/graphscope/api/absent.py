"""What GraphScope has and Grapeshot has not, each with the nearest thing that it does have."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NoReturn

from graphscope.errors import UnsupportedError

_QUERYING = (
    "there is no interactive engine; select with graph.subgraph(), graph.neighbors() and "
    "graph.to_dataframe()"
)
_LEARNING = (
    "there is no learning engine; hand graph.to_dataframe() or graph.to_scipy_sparse() to a "
    "learning library, or sample with graphscope.random_walks()"
)
_NETWORKX = (
    "use NetworkX itself with backend='grapeshot', or cross over with graphscope.g(nx_graph) and "
    "to_networkx()"
)
_NO_DAG = "calls run at once and are not recorded; use their results, and context.stats"
_NO_VINEYARD = "graphs are not kept in Vineyard; use graph.save_to() and Graph.load_from()"

ENGINES = {
    "interactive": _QUERYING,
    "gremlin": _QUERYING,
    "graphlearn": _LEARNING,
    "graphlearn_torch": _LEARNING,
}
MODULES = {
    "flash": "the built-ins solve most of its problems: graphscope.bfs, sssp, pagerank, wcc, scc, "
    "core_number, triangles and others; write any other with @graphscope.pregel",
    "nx": _NETWORKX,
    "learning": _LEARNING,
    "proto": "there is no coordinator to send messages to; a property's type is an Arrow type, "
    "such as pyarrow.int64()",
    "framework.utils": "it holds the helpers of GraphScope's own client; give types by their "
    "names, as in properties=[('age', 'int')]",
}
OF_SESSION = {
    **ENGINES,
    "nx": _NETWORKX,
    "dag": _NO_DAG,
    "store_to_pvc": "use graph.save_to() with a path on the volume",
    "restore_from_pvc": "use Graph.load_from() with a path on the volume",
}
OF_GRAPH = {
    "op": _NO_DAG,
    "vineyard_id": _NO_VINEYARD,
    "detach": _NO_VINEYARD,
    "fragments": "graph.partition_stats describes each fragment",
    "schema_path": "write graph.schema.to_dict() to a file with json.dump()",
    "template_str": "a graph has no C++ type of its own; see graph.oid_type and graph.schema",
}
OF_CONTEXT = {"op": _NO_DAG}


class AbsentMemberError(UnsupportedError, AttributeError):
    """`hasattr` is False for it."""


class AbsentModuleError(UnsupportedError, ImportError):
    """A script's ``except ImportError`` catches it."""


def member(owner: object, name: str, absent: Mapping[str, str]) -> Any:
    """For a class's `__getattr__`."""
    if name in absent:
        raise AbsentMemberError(f"{type(owner).__name__}.{name} is not supported: {absent[name]}")
    return object.__getattribute__(owner, name)  # which fails in Python's own words


def refuse_module(name: str, error: type[UnsupportedError] = AbsentModuleError) -> NoReturn:
    raise error(f"graphscope.{name} is not supported: {MODULES[name]}")


def engine(name: str) -> Callable[..., NoReturn]:
    """It fails only when called, as ``from graphscope import ...`` would hide the reason."""

    def refuse(*arguments: Any, **keywords: Any) -> NoReturn:
        raise UnsupportedError(f"graphscope.{name} is not supported: {ENGINES[name]}")

    return refuse


def refuse_graphar() -> NoReturn:
    raise UnsupportedError(
        "GraphAr is not supported; use save_to(path) and Graph.load_from(path) with the default "
        "format='serialization', or graph.output() for a file that other programs read"
    )


def refuse_if_in_vineyard(source: object) -> None:
    if type(source).__module__.partition(".")[0] == "vineyard":
        raise UnsupportedError(f"a vineyard.{type(source).__name__} is no source: {_NO_VINEYARD}")
