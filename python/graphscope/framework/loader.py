from graphscope.api.loader import Loader

__all__ = ["Loader"]
