"""The built-in algorithms. Import them from `graphscope`."""

from collections.abc import Callable

from graphscope.algorithms.centrality import (
    degree_centrality,
    eigenvector_centrality,
    hits,
    katz_centrality,
    pagerank,
)
from graphscope.algorithms.cohesion import clustering, k_core, lcc, triangles
from graphscope.algorithms.communities import cdlp, lpa, wcc
from graphscope.algorithms.paths import bfs, sssp
from graphscope.api.results.context import Context

kcore = k_core

__all__ = [
    "bfs",
    "cdlp",
    "clustering",
    "degree_centrality",
    "eigenvector_centrality",
    "hits",
    "k_core",
    "katz_centrality",
    "kcore",
    "lcc",
    "lpa",
    "pagerank",
    "sssp",
    "triangles",
    "wcc",
]

BUILTINS: dict[str, Callable[..., Context]] = {name: globals()[name] for name in __all__}
