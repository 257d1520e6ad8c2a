"""The SDK's choices. Each enum has its own hundred, so a member of the wrong one is noticed."""

from __future__ import annotations

from enum import IntEnum

# native/programs/cells.h's Fold.
MIN, MAX, SUM, PRODUCT, OVERWRITE, APPEND = range(6)


class PIEAggregateType(IntEnum):
    """How a PIE app combines a value that arrives for a vertex with the one that it has."""

    kMinAggregate = 100 + MIN
    kMaxAggregate = 100 + MAX
    kSumAggregate = 100 + SUM
    kProductAggregate = 100 + PRODUCT
    kOverwriteAggregate = 100 + OVERWRITE
    kTextAppendAggregate = 100 + APPEND


class MessageStrategy(IntEnum):
    """Where a PIE app's changed values are sent at the end of a round.

    A mirror, or outer vertex, is a fragment's copy of a vertex that another fragment owns. The
    `kAlong` strategies send from a vertex to its mirrors, and the `kSync` strategies from a mirror
    to the vertex's owner.
    """

    kAlongOutgoingEdgeToOuterVertex = 200
    kAlongIncomingEdgeToOuterVertex = 201
    kAlongEdgeToOuterVertex = 202
    kSyncOnOuterVertexAsTarget = 203
    kSyncOnOuterVertexAsSource = 204
    kSyncOnOuterVertex = 205


BOOLS, INTEGERS, REALS, TEXTS = 300, 310, 320, 330


class PregelAggregatorType(IntEnum):
    """The type of a Pregel aggregator's value, and how the vertices' contributions are combined."""

    kBoolAndAggregator = BOOLS + MIN
    kBoolOrAggregator = BOOLS + MAX
    kBoolOverwriteAggregator = BOOLS + OVERWRITE
    kInt64MinAggregator = INTEGERS + MIN
    kInt64MaxAggregator = INTEGERS + MAX
    kInt64SumAggregator = INTEGERS + SUM
    kInt64ProductAggregator = INTEGERS + PRODUCT
    kInt64OverwriteAggregator = INTEGERS + OVERWRITE
    kDoubleMinAggregator = REALS + MIN
    kDoubleMaxAggregator = REALS + MAX
    kDoubleSumAggregator = REALS + SUM
    kDoubleProductAggregator = REALS + PRODUCT
    kDoubleOverwriteAggregator = REALS + OVERWRITE
    kTextAppendAggregator = TEXTS + APPEND
