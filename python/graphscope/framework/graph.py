from graphscope.api.graph.graph import Graph

GraphDAGNode = Graph  # what a lazy session returns

__all__ = ["Graph", "GraphDAGNode"]
