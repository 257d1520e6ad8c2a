from graphscope.udf.sdk.enums import MessageStrategy, PIEAggregateType, PregelAggregatorType

__all__ = ["MessageStrategy", "PIEAggregateType", "PregelAggregatorType"]
