from graphscope.api.graph.graph import Graph

__all__ = ["Graph"]
