from graphscope.api.context import Context

__all__ = ["Context"]
