from graphscope.api.results.context import Context

__all__ = ["Context"]
