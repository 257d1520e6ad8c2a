from graphscope.udf.sdk.enums import MessageStrategy, PIEAggregateType, PregelAggregatorType
from graphscope.udf.sdk.fragment import Vertex

__all__ = ["MessageStrategy", "PIEAggregateType", "PregelAggregatorType", "Vertex"]
