"""PageRank in Pregel. An aggregator collects the rank of vertices without outgoing edges."""

from graphscope import AppAssets, PregelAggregatorType, pregel

DAMPING = 0.85
ROUNDS = 10


@pregel(vd_type="double")
class PageRank(AppAssets):
    @staticmethod
    def Init(v, context):
        context.register_aggregator(b"dangling", PregelAggregatorType.kDoubleSumAggregator)
        v.set_value(1 / context.get_total_vertices_num())

    @staticmethod
    def Compute(messages, v, context):
        if context.superstep() > 0:
            spread = 1 - DAMPING + DAMPING * context.get_aggregated_value(b"dangling")
            v.set_value(spread / context.get_total_vertices_num() + DAMPING * sum(messages))
        edges = v.outgoing_edges(0)
        if context.superstep() == ROUNDS:
            v.vote_to_halt()
        elif edges.empty():
            context.aggregate(b"dangling", v.value())
        else:
            v.send_to_neighbors(v.value() / len(edges))

    @staticmethod
    def Combine(messages):
        return sum(messages)
