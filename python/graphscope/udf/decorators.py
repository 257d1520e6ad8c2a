"""`@pie`, `@pregel` and `@gas`, which make a class of static methods an app."""

from __future__ import annotations

import inspect
import types
from typing import Any

from graphscope.api import checks
from graphscope.udf.app import AppAssets, app_methods, define
from graphscope.udf.program import Definition
from graphscope.udf.sdk.gas import DIRECTIONS
from graphscope.udf.value_types import description, is_type


def _decorator(
    model: str, vd_type: Any, md_type: Any, ed_type: Any, compile: bool | None, **options: str
) -> Any:
    if isinstance(vd_type, type) and not is_type(vd_type):  # used without parentheses
        return _decorator(model, "double", md_type, ed_type, compile, **options)(vd_type)

    definition = Definition(
        model,
        description("vd_type", vd_type),
        description("md_type", vd_type if md_type is None else md_type),
        None if compile is None else checks.flag("compile", compile),
        options,
        None if ed_type is None else description("ed_type", ed_type),
    )

    def decorate(app: Any) -> Any:
        if not inspect.isclass(app):
            checks.refuse(f"what @{model} decorates", app, "a class")
        app_methods(app, model)
        if not issubclass(app, AppAssets):
            body = {
                "__module__": app.__module__,
                "__qualname__": app.__qualname__,
                "__doc__": app.__doc__,
            }
            app = types.new_class(
                app.__name__, (app, AppAssets), exec_body=lambda own: own.update(body)
            )
        define(app, definition)
        return app

    return decorate


def pie(vd_type: Any = "double", md_type: Any = None, *, compile: bool | None = None) -> Any:
    """Makes a PIE app of a class with `Init`, `PEval` and `IncEval`, each ``(frag, context)``.

    It may also have ``Assemble(partial_results)``, which gets each fragment's
    ``context.partial_result``; what it returns is the `result` of the run's context.

    Args:
        vd_type: The type of the vertices' values: "double", "float", "int64", "int32" (or "int"),
            "uint64", "uint32", "char", "bool" or "string" (or "str"). It may also be a vector
            such as "double[8]", a list such as "int64[]", a tuple of types, or a `NamedTuple`.
        md_type: The type of messages. By default it is `vd_type`.
        compile: By default the app is compiled if it can be, and otherwise interpreted with a
            warning. True makes that an error. False always interprets it, as `pdb` needs.
    """
    return _decorator("pie", vd_type, md_type, None, compile)


def pregel(
    vd_type: Any = "double",
    md_type: Any = None,
    *,
    ed_type: Any = None,
    compile: bool | None = None,
) -> Any:
    """Makes a Pregel app of a class with `Init(v, context)` and `Compute(messages, v, context)`.

    It may also have ``Combine(messages)``, which must not depend on their order or grouping.

    Args:
        ed_type: The type of the edges' values. By default it is `md_type` if that is a number or
            text, and otherwise "double". Values of a number type other than "bool" and "char"
            start as the edges' weights, if the graph has them.

    The other arguments are those of `pie`.
    """
    return _decorator("pregel", vd_type, md_type, ed_type, compile)


def gas(
    vd_type: Any = "double",
    md_type: Any = None,
    *,
    ed_type: Any = None,
    gather: str = "in",
    scatter: str = "out",
    compile: bool | None = None,
) -> Any:
    """Makes a Gather-Apply-Scatter app of a class with these static methods:

    - ``Init(v, context)``
    - ``Gather(v, e, context)``, which returns a value of `md_type` for one edge
    - ``Sum(a, b)``, which adds two of them
    - ``Apply(v, total, context)``, where `total` is None if there was no edge to gather from
    - ``Scatter(v, e, context)``, which returns whether to activate the edge's other end

    Args:
        ed_type: The type of the edges' values. By default it is `md_type`.
        gather, scatter: The edges that each runs on: "in", "out", "both" or "none".

    The other arguments are those of `pie`.
    """
    directions = {
        name: checks.one_of(name, value, DIRECTIONS)
        for name, value in (("gather", gather), ("scatter", scatter))
    }
    return _decorator("gas", vd_type, md_type, ed_type, compile, **directions)
