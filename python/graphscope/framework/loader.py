from graphscope.api.graph.loader import Loader

__all__ = ["Loader"]
