"""Shortest paths as PIE means them: Dijkstra's algorithm, and its incremental form.

grapeshot run examples/pie_dijkstra.py EDGES --src 1
"""

import heapq
import math

from graphscope import AppAssets, MessageStrategy, PIEAggregateType, pie

WEIGHT = 0  # the index of the edges' weight among their properties


def settle(frag, context, heap):
    """Runs Dijkstra from the heap's vertices, as far as this fragment's edges go."""
    while heap:
        distance, u = heapq.heappop(heap)
        if distance > context.get_node_value(u):
            continue
        for e in frag.get_outgoing_edges(u, 0):
            v, candidate = e.neighbor(), distance + e.get_double(WEIGHT)
            if candidate < context.get_node_value(v):
                context.set_node_value(v, candidate)
                if frag.is_inner_node(v):
                    heapq.heappush(heap, (candidate, v))


@pie(vd_type="double")
class Dijkstra(AppAssets):
    @staticmethod
    def Init(frag, context):
        context.init_value(frag.nodes(0), 0, math.inf, PIEAggregateType.kMinAggregate)
        context.register_sync_buffer(0, MessageStrategy.kSyncOnOuterVertex)

    @staticmethod
    def PEval(frag, context):
        source = frag.get_inner_node(0, context.get_config("src"))
        if source is not None:
            context.set_node_value(source, 0.0)
            settle(frag, context, [(0.0, source)])

    @staticmethod
    def IncEval(frag, context):
        # Only the vertices that another fragment found a shorter way to are searched from again.
        heap = []
        for v in frag.inner_nodes(0):
            if context.is_updated(v):
                heapq.heappush(heap, (context.get_node_value(v), v))
        settle(frag, context, heap)
