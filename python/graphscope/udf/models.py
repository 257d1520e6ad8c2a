"""The three programming models: the methods that each asks for, and their parameters."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from graphscope.udf import analysis
from graphscope.udf.program import Definition, Program
from graphscope.udf.randomness import drawing_methods
from graphscope.udf.sdk import gas, pie, pregel
from graphscope.udf.sdk.steps import StepParts
from graphscope.udf.value_types import Number, Text, ValueType, value_type


class Model(NamedTuple):
    required: Mapping[str, str]
    optional: Mapping[str, str]
    make_step: Callable[[StepParts], Callable[..., int]]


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


def types_of(definition: Definition) -> tuple[ValueType, ValueType, ValueType]:
    """Those of the vertices' values, the messages, and the edges' values."""
    messages = value_type(definition.md_type)
    edges = value_type(definition.ed_type) if definition.ed_type else messages
    if definition.model == "pregel" and not (
        definition.ed_type or isinstance(edges, Number | Text)
    ):
        edges = Number("double")
    return value_type(definition.vd_type), messages, edges


def may_broadcast(program: Program, is_compiled: bool) -> bool:
    return not is_compiled or analysis.mentions(program, "send_to_neighbors")


def make_step(
    program: Program, methods: Mapping[str, Any], is_compiled: bool
) -> Callable[..., int]:
    """The function that the engine calls with each of `layout`'s steps."""
    definition, appendable = program.definition, analysis.appends_to_values(program)
    types = types_of(definition)
    values, messages, edge_values = (own.codec(appendable) for own in types)
    parts = StepParts(
        *(methods, definition.options, values, messages, edge_values, types[0].folds),
        drawing_methods(program),
        may_broadcast(program, is_compiled),
    )
    return MODELS[definition.model].make_step(parts)
