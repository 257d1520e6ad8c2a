from graphscope.udf.app import AppAssets
from graphscope.udf.loading import load_app

__all__ = ["AppAssets", "load_app"]
