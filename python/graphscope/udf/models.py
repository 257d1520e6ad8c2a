"""The three programming models: the methods that each asks for, and their parameters."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from graphscope.udf.program import Definition
from graphscope.udf.sdk import gas, pie, pregel
from graphscope.udf.sdk.values import VALUE_TYPES


class Model(NamedTuple):
    required: Mapping[str, str]
    optional: Mapping[str, str]
    make_step: Callable[..., Callable[..., int]]


MODELS = {
    "pie": Model(
        dict.fromkeys(["Init", "PEval", "IncEval"], "frag, context"),
        {"Assemble": "partial_results"},
        pie.make_step,
    ),
    "pregel": Model(
        {"Init": "v, context", "Compute": "messages, v, context"},
        {"Combine": "messages"},
        pregel.make_step,
    ),
    "gas": Model(
        {
            "Init": "v, context",
            "Gather": "v, e, context",
            "Sum": "a, b",
            "Apply": "v, total, context",
            "Scatter": "v, e, context",
        },
        {},
        gas.make_step,
    ),
}


def make_step(definition: Definition, methods: Mapping[str, Any]) -> Callable[..., int]:
    """The function that the engine calls with each of `layout`'s steps."""
    types = VALUE_TYPES[definition.vd_type], VALUE_TYPES[definition.md_type]
    return MODELS[definition.model].make_step(methods, *types, definition.options)
