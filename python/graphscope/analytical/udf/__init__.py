from graphscope.udf.decorators import gas, pie, pregel

__all__ = ["gas", "pie", "pregel"]
