"""Whether edges join nodes that are alike."""

from __future__ import annotations

import math
from typing import Any

import networkx as nx
import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import algorithms
from graphscope.api.graph.graph import Graph
from graphscope.networkx_backend.functions.link_analysis import has_doubled_loops
from graphscope.networkx_backend.registry import Arguments, served
from graphscope.networkx_backend.view import View, own_session
from graphscope.support import arrays

_VALUE = "value"
_UNDEFINED = "Declines `nodes`, and graphs on which the coefficient is undefined."


def _has_subset(given: Arguments) -> str | None:
    return None if given["nodes"] is None else "only some nodes are asked for"


def _odd_degrees(given: Arguments) -> str | None:
    if given["x"] not in ("in", "out") or given["y"] not in ("in", "out"):
        return 'x or y is neither "in" nor "out"'
    return _has_subset(given)


def _defined(coefficient: float) -> float:
    """For 0 / 0 NetworkX has warnings, errors, NaN or rounding noise, as the case may be."""
    if math.isnan(coefficient):
        raise NotImplementedError("the values don't vary, so the coefficient is undefined")
    return coefficient


def _require_edges(G: View) -> None:
    if not len(G.edges.sources):
        raise NotImplementedError("without edges the coefficient is undefined")


def _with_values(G: View, values: NDArray[Any]) -> Graph:
    """With an arc for each pair that NetworkX counts, and the values as a vertex property."""
    last: dict[str, Any] = G.kept(("with values", values.dtype), dict)
    if last and np.array_equal(last["values"], values):
        known: Graph = last["graph"]
        return known
    sources, targets = G.edges
    if is_mirrored := has_doubled_loops(G):
        back = sources != targets
        sources, targets = np.append(sources, targets[back]), np.append(targets, sources[back])
    vertices = pa.table([*map(arrays.to_arrow, (np.arange(len(G)), values))], ["id", _VALUE])
    edges = pa.table([*map(arrays.to_arrow, (sources, targets))], ["src", "dst"])
    graph = own_session().g(directed=G.directed or is_mirrored, oid_type="int64", retain_oid=False)
    graph = graph.add_vertices(vertices).add_edges(edges, src_field="src", dst_field="dst")
    last.update(values=values, graph=graph)
    return graph


def _correlation(G: View, values: NDArray[Any]) -> float:
    graph = _with_values(G, values.astype(np.float64))
    return _defined(algorithms.numeric_assortativity_coefficient(graph, _VALUE))


@served(multigraphs=True, declines=_odd_degrees, note=_UNDEFINED)
def degree_assortativity_coefficient(
    G: View, x: str = "out", y: str = "in", weight: Any = None, nodes: None = None
) -> float:
    _require_edges(G)
    graph, name = G.engine(weight, may_be_negative=True)
    if has_doubled_loops(G):
        return _correlation(G, algorithms.degree(graph, weight=name).to_numpy())
    return _defined(algorithms.degree_assortativity_coefficient(graph, x, y, name))


@served(multigraphs=True, declines=_odd_degrees, note=_UNDEFINED)
def degree_pearson_correlation_coefficient(
    G: View, x: str = "out", y: str = "in", weight: Any = None, nodes: None = None
) -> float:
    return degree_assortativity_coefficient(G, x, y, weight)


@served(multigraphs=True, declines=_has_subset, note=_UNDEFINED)
def attribute_assortativity_coefficient(G: View, attribute: Any, nodes: None = None) -> float:
    _require_edges(G)
    numbers: dict[Any, int] = {}
    try:
        kinds = [numbers.setdefault(value, len(numbers)) for value in G.node_values(attribute)]
    except TypeError:
        raise NotImplementedError(f"{attribute!r} is not hashable on every node") from None
    graph = _with_values(G, np.array(kinds, np.int64))
    return _defined(algorithms.attribute_assortativity_coefficient(graph, _VALUE))


@served(
    multigraphs=True,
    declines=_has_subset,
    note=_UNDEFINED + " Declines an attribute that is not a finite int or float on every node.",
)
def numeric_assortativity_coefficient(G: View, attribute: Any, nodes: None = None) -> float:
    _require_edges(G)
    values = G.node_values(attribute)
    are_numbers = all(issubclass(kind, int | float | np.integer) for kind in {*map(type, values)})
    if not are_numbers or not np.isfinite(numbers := np.array(values, np.float64)).all():
        raise NotImplementedError(f"{attribute!r} is not a finite int or float on every node")
    return _correlation(G, numbers)


@served(
    declines=_has_subset,
    note="Declines `nodes`, undirected loops, and weights that are not above 0.",
)
def average_degree_connectivity(
    G: View, source: str = "in+out", target: str = "in+out", nodes: None = None, weight: Any = None
) -> dict[int, float]:
    for parameter, kind in (("source", source), ("target", target)):
        if not G.directed and kind != "in+out":
            raise nx.NetworkXError(
                "source and target arguments are only supported for directed graphs"
            )
        if kind not in ("in", "out", "in+out"):
            raise nx.NetworkXError(f'{parameter} must be one of "in", "out", or "in+out"')
    if has_doubled_loops(G):
        raise NotImplementedError("the graph has undirected loops")
    if (weights := G.weights(weight)) and (weights.values <= 0).any():
        raise NotImplementedError(f"{weight!r} is not above 0 on every edge")
    if not len(G):
        return {}
    graph, name = G.engine(weight)
    means = algorithms.average_degree_connectivity(graph, source, target, name)
    degrees = algorithms.degree(graph, "both" if source == "in+out" else source).to_numpy()
    # NetworkX has the degrees in the order of their first nodes, and an int for the degree 0.
    return {degree: means[degree] if degree else 0 for degree in dict.fromkeys(degrees.tolist())}
