"""The built-in algorithms. Import them from `graphscope`."""

from typing import TYPE_CHECKING

from graphscope.algorithms import declaration
from graphscope.algorithms.assortativity import (
    attribute_assortativity_coefficient as attribute_assortativity_coefficient,
)
from graphscope.algorithms.assortativity import (
    average_degree_connectivity as average_degree_connectivity,
)
from graphscope.algorithms.assortativity import (
    degree_assortativity_coefficient as degree_assortativity_coefficient,
)
from graphscope.algorithms.assortativity import (
    numeric_assortativity_coefficient as numeric_assortativity_coefficient,
)
from graphscope.algorithms.by_name import custom_analytical_algorithm as custom_analytical_algorithm
from graphscope.algorithms.centrality import degree as degree
from graphscope.algorithms.centrality import degree_centrality as degree_centrality
from graphscope.algorithms.centrality import eigenvector_centrality as eigenvector_centrality
from graphscope.algorithms.centrality import hits as hits
from graphscope.algorithms.centrality import katz_centrality as katz_centrality
from graphscope.algorithms.centrality import pagerank as pagerank
from graphscope.algorithms.centrality import voterank as voterank
from graphscope.algorithms.cohesion import clustering as clustering
from graphscope.algorithms.cohesion import core_number as core_number
from graphscope.algorithms.cohesion import k_core as k_core
from graphscope.algorithms.cohesion import k_truss as k_truss
from graphscope.algorithms.cohesion import kcore as kcore
from graphscope.algorithms.cohesion import lcc as lcc
from graphscope.algorithms.cohesion import triangles as triangles
from graphscope.algorithms.community import cdlp as cdlp
from graphscope.algorithms.community import label_propagation as label_propagation
from graphscope.algorithms.community import leiden as leiden
from graphscope.algorithms.community import louvain as louvain
from graphscope.algorithms.community import lpa as lpa
from graphscope.algorithms.community import modularity as modularity
from graphscope.algorithms.community import wcc as wcc
from graphscope.algorithms.community import wcc_auto as wcc_auto
from graphscope.algorithms.community import wcc_opt as wcc_opt
from graphscope.algorithms.community import wcc_projected as wcc_projected
from graphscope.algorithms.graphscope_names import avg_clustering as avg_clustering
from graphscope.algorithms.graphscope_names import k_shell as k_shell
from graphscope.algorithms.graphscope_names import lpa_u2i as lpa_u2i
from graphscope.algorithms.graphscope_names import pagerank_nx as pagerank_nx
from graphscope.algorithms.graphscope_names import pagerank_push as pagerank_push
from graphscope.algorithms.graphscope_names import pagerank_push_opt as pagerank_push_opt
from graphscope.algorithms.path_centrality import (
    average_shortest_path_length as average_shortest_path_length,
)
from graphscope.algorithms.path_centrality import betweenness_centrality as betweenness_centrality
from graphscope.algorithms.path_centrality import closeness_centrality as closeness_centrality
from graphscope.algorithms.path_centrality import (
    edge_betweenness_centrality as edge_betweenness_centrality,
)
from graphscope.algorithms.path_centrality import harmonic_centrality as harmonic_centrality
from graphscope.algorithms.paths import bfs as bfs
from graphscope.algorithms.paths import is_simple_path as is_simple_path
from graphscope.algorithms.paths import shortest_path as shortest_path
from graphscope.algorithms.paths import sssp as sssp
from graphscope.algorithms.recommending import node_similarity as node_similarity
from graphscope.algorithms.recommending import random_walks as random_walks
from graphscope.algorithms.structure import minimum_spanning_forest as minimum_spanning_forest
from graphscope.algorithms.structure import scc as scc
from graphscope.algorithms.structure import topological_generations as topological_generations

if not TYPE_CHECKING:  # which could not follow this, and takes the imports above
    __all__ = [*sorted(declaration.BUILTINS), "custom_analytical_algorithm"]
