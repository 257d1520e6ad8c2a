from graphscope.udf.app import AppAssets
from graphscope.apps import load_app

__all__ = ["AppAssets", "load_app"]
