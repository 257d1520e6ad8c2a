"""Shortest paths with SciPy's own Dijkstra as the sequential algorithm of a PIE app."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from graphscope import AppAssets, MessageStrategy, PIEAggregateType, pie


@pie(vd_type="double")
class Distances(AppAssets):
    @staticmethod
    def Init(frag, context):
        context.init_value([], 0, 0, PIEAggregateType.kMinAggregate)
        context.register_sync_buffer(0, MessageStrategy.kSyncOnOuterVertex)
        context.set_node_values(np.full(frag.get_local_nodes_num(), np.inf))
        context.matrix = frag.to_scipy(weight=context.params.weight)

    @staticmethod
    def PEval(frag, context):
        sources = np.flatnonzero(frag.get_node_ids() == context.params.src)
        context.set_node_values(dijkstra(context.matrix, indices=sources, min_only=True))

    @staticmethod
    def IncEval(frag, context):
        # One more vertex has an edge to each that improved, as long as that one's distance.
        known, improved = context.get_node_values(), np.flatnonzero(context.get_updated_mask())
        if len(improved):
            start = sparse.csr_array(
                (known[improved], improved, [0, len(improved)]), (1, len(known))
            )
            matrix = sparse.vstack([context.matrix, start], format="csr")
            matrix.resize(len(known) + 1, len(known) + 1)
            context.set_node_values(np.minimum(known, dijkstra(matrix, indices=len(known))[:-1]))
