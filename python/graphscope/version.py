from graphscope import __version__

__all__ = ["__version__"]
