"""Connected components of a graph with integer ids: union-find on each fragment.

Each vertex gets the least id of its component, and the run's `result` is the number of components.
"""

import numpy as np

from graphscope import AppAssets, MessageStrategy, PIEAggregateType, pie


def find(parents, v):
    while parents[v] != v:
        parents[v] = parents[parents[v]]
        v = parents[v]
    return v


def spread(frag, context):
    """Gives all vertices of each local component the least value among them."""
    for v in frag.nodes(0):
        root = find(context.parents, int(v))
        context.least[root] = min(context.least[root], context.get_node_value(v))
    for v in frag.nodes(0):
        context.set_node_value(v, context.least[find(context.parents, int(v))])
    context.partial_result = 0
    for v in frag.inner_nodes(0):
        context.partial_result += context.get_node_value(v) == int(frag.get_node_id(v))


@pie(vd_type="int64")
class Components(AppAssets):
    @staticmethod
    def Init(frag, context):
        context.init_value(frag.nodes(0), 0, 0, PIEAggregateType.kMinAggregate)
        context.register_sync_buffer(0, MessageStrategy.kSyncOnOuterVertex)
        context.parents = np.arange(frag.get_local_nodes_num())
        context.least = np.full(frag.get_local_nodes_num(), 2**63 - 1)

    @staticmethod
    def PEval(frag, context):
        parents = context.parents
        for v in frag.nodes(0):
            context.set_node_value(v, int(frag.get_node_id(v)))
        for v in frag.inner_nodes(0):
            for edges in (frag.get_outgoing_edges(v, 0), frag.get_incoming_edges(v, 0)):
                for e in edges:
                    parents[find(parents, int(v))] = find(parents, int(e.neighbor()))
        spread(frag, context)

    @staticmethod
    def IncEval(frag, context):
        spread(frag, context)

    @staticmethod
    def Assemble(partial_results):
        return sum(partial_results)
