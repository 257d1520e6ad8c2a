from graphscope.apps import load_app
from graphscope.udf.app import AppAssets

__all__ = ["AppAssets", "load_app"]
