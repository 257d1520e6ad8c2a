"""The built-in algorithms. Import them from `graphscope`."""

from typing import TYPE_CHECKING

from graphscope.algorithms import declaration
from graphscope.algorithms.centrality import degree as degree
from graphscope.algorithms.centrality import degree_centrality as degree_centrality
from graphscope.algorithms.centrality import eigenvector_centrality as eigenvector_centrality
from graphscope.algorithms.centrality import hits as hits
from graphscope.algorithms.centrality import katz_centrality as katz_centrality
from graphscope.algorithms.centrality import pagerank as pagerank
from graphscope.algorithms.cohesion import clustering as clustering
from graphscope.algorithms.cohesion import k_core as k_core
from graphscope.algorithms.cohesion import kcore as kcore
from graphscope.algorithms.cohesion import lcc as lcc
from graphscope.algorithms.cohesion import triangles as triangles
from graphscope.algorithms.community import cdlp as cdlp
from graphscope.algorithms.community import lpa as lpa
from graphscope.algorithms.community import modularity as modularity
from graphscope.algorithms.community import wcc as wcc
from graphscope.algorithms.paths import bfs as bfs
from graphscope.algorithms.paths import sssp as sssp
from graphscope.algorithms.recommending import node_similarity as node_similarity
from graphscope.algorithms.structure import (
    average_degree_connectivity as average_degree_connectivity,
)
from graphscope.algorithms.structure import minimum_spanning_forest as minimum_spanning_forest

if not TYPE_CHECKING:  # which could not follow this, and takes the imports above
    __all__ = sorted(declaration.BUILTINS)
