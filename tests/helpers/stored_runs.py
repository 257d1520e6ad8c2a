"""The runs whose checkpoints are in formats/checkpoint_1. Any edit here changes their keys."""

from pathlib import Path

import graphscope

# Skewed, so the order of its vertices is by degree.
HUBS = {
    "src": [v // (1 + v % 40) ** 2 for v in range(3000)],
    "dst": [v * v % 701 for v in range(3000)],
}


class Spread:
    @staticmethod
    def Init(v, context):
        context.register_aggregator("sent", graphscope.PregelAggregatorType.kInt64SumAggregator)
        v.heard = 0

    @staticmethod
    def Compute(messages, v, context):
        v.heard += len(messages)
        v.set_value(v.heard + sum(messages) + context.get_aggregated_value("sent"))
        if context.superstep() == 4:
            v.vote_to_halt()
            return
        for e in v.outgoing_edges(0):
            v.send(e.vertex(), v.value() % 97)
            context.aggregate("sent", 1)


class Walk:
    """Keeps vertices in an attribute, so its checkpoint is a pickle of the SDK's classes."""

    @staticmethod
    def Init(frag, context):
        context.left = list(frag.inner_nodes(0))[:5]

    @staticmethod
    def PEval(frag, context):
        context.force_continue()

    @staticmethod
    def IncEval(frag, context):
        context.set_node_value(context.left.pop(), context.superstep())
        if context.left:
            context.force_continue()


def app(name):
    return {
        "pagerank_with_hubs": lambda: graphscope.pagerank,
        "pregel_compiled": lambda: graphscope.pregel("int64", compile=True)(Spread)(),
        "pregel_interpreted": lambda: graphscope.pregel("int64", compile=False)(Spread)(),
        "pie_interpreted": lambda: graphscope.pie("int64", compile=False)(Walk)(),
    }[name]()


# The key has the jar's digest, so the jar is stored too. It is built from tests/java/giraph/Chaos.
GIRAPH_JAR = Path(__file__).parents[1] / "formats/checkpoint_1/giraph.jar"
GIRAPH_GRAPH = (
    {"src": [*range(20)], "dst": [(7 * v + 1) % 20 for v in range(20)], "w": [*range(20)]},
    {"id": [*range(20)], "name": [f"v{v}" for v in range(20)]},
)
GIRAPH_KEYWORDS = {
    "master_compute_class": "giraph.Chaos$Master",
    "worker_context_class": "giraph.Chaos$Hooks",
    "seed": 1,
    "halt": 9,
}


def giraph():
    return graphscope.JavaApp(GIRAPH_JAR, "giraph.Chaos$Numbers")


# Searches and peeling take several rounds only on several workers. These were stored by two.
CHAIN = [*range(700, 760)]
TAILED = {
    "src": HUBS["src"] + CHAIN[:-1],
    "dst": HUBS["dst"] + CHAIN[1:],
    "small": [v * 7 % 200 for v in range(3059)],
    "wide": [v * 7919 % 100_000 for v in range(3059)],
}
ON_TWO_WORKERS = {
    "bfs": ("bfs", {"src": 1}),
    "sssp_small": ("sssp", {"src": 1, "weight": "small"}),
    "sssp_wide": ("sssp", {"src": 1, "weight": "wide"}),
    "wcc": ("wcc", {}),
    "k_core": ("k_core", {"k": 3}),
    "pagerank_on_two": ("pagerank", {"max_round": 8}),
}
