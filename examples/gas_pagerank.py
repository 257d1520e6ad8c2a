"""PageRank as Gather, Apply and Scatter, for a fixed number of rounds."""

from graphscope import AppAssets, PregelAggregatorType, gas

DAMPING = 0.85
ROUNDS = 10


@gas(vd_type="double", gather="in", scatter="none")
class PageRank(AppAssets):
    @staticmethod
    def Init(v, context):
        context.register_aggregator(b"dangling", PregelAggregatorType.kDoubleSumAggregator)

    @staticmethod
    def Gather(v, e, context):
        return e.vertex().value() / e.vertex().out_degree()

    @staticmethod
    def Sum(a, b):
        return a + b

    @staticmethod
    def Apply(v, total, context):
        # The first superstep only sets the ranks, so that the dangling ones are known in the next.
        rank = 1 / context.get_total_vertices_num()
        if context.superstep() > 0:
            rank *= 1 - DAMPING + DAMPING * context.get_aggregated_value(b"dangling")
            if total is not None:
                rank += DAMPING * total
        v.set_value(rank)
        if v.out_degree() == 0:
            context.aggregate(b"dangling", rank)
        if context.superstep() < ROUNDS:
            v.activate()

    @staticmethod
    def Scatter(v, e, context):
        return False
