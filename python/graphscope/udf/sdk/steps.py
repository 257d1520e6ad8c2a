"""What a model's step is made from."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple


class StepParts(NamedTuple):
    methods: Mapping[str, Any]
    options: Mapping[str, str]
    # The codecs.
    values: Any
    messages: Any
    edge_values: Any
    folds: int  # a bit for each way in which the values can be folded
    drawing: Collection[str]  # the methods whose random streams the engine may restart
    may_broadcast: bool
