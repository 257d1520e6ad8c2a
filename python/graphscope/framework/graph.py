from graphscope.api.graph import Graph

__all__ = ["Graph"]
