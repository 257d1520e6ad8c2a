"""`load_app`: apps from .gar files and from jars, by name."""

from __future__ import annotations

import os
from typing import Any

from graphscope.api import checks
from graphscope.errors import UnknownNameError
from graphscope.io.storage.locations import locate
from graphscope.jvm.app import JavaApp
from graphscope.udf import decorators
from graphscope.udf.app import AppAssets
from graphscope.udf.models import MODELS
from graphscope.udf.program import link

_JAVA = ("java_pie:", "giraph:")


def load_app(gar: Any = None, algo: Any = None, context: str | None = None) -> AppAssets:
    """Loads an app that `to_gar` saved. A .gar file is code: load only those that you trust.

    Args:
        gar: The file's path, URL or bytes. It may also come second: ``load_app(name, path)``.
        algo: The app's class name, which is checked if given. Without `gar`, a built-in's name, or
            "java_pie:CLASS" or "giraph:CLASS" for an app in a jar of `Session.add_lib`.
        context: Accepted and ignored.
    """
    if algo is None and isinstance(gar, str) and gar.startswith(_JAVA):
        gar, algo = None, gar
    if isinstance(algo, str) and algo.startswith(_JAVA):
        return JavaApp(gar, algo.partition(":")[2])
    if gar is None:
        return AppAssets(checks.text("algo", algo))
    if _is_name(gar) and algo is not None and not _is_name(algo):
        gar, algo = algo, gar

    from graphscope.udf.gar import read_gar

    place = "the archive" if isinstance(gar, bytes) else str(locate(gar))
    program = read_gar(gar if isinstance(gar, bytes) else locate(gar).read(), place)
    if algo is not None and algo != program.name:
        raise UnknownNameError(f"{place} has no app {algo!r}; it holds {program.name!r}")
    definition = program.definition
    decorator = getattr(
        decorators, checks.one_of(f"the model in {place}", definition.model, MODELS)
    )
    options = {
        key: value
        for key, value in definition.options.items()
        if definition.model == "gas" and key in ("gather", "scatter")
    }
    if definition.ed_type:
        options["ed_type"] = definition.ed_type
    body = {name: staticmethod(method) for name, method in link(program).items()}
    app = type(program.name, (AppAssets,), {**body, "__module__": "__main__"})
    loaded: AppAssets = decorator(
        definition.vd_type, definition.md_type, compile=definition.compile, **options
    )(app)()
    return loaded


def _is_name(value: Any) -> bool:
    return isinstance(value, str) and value.isidentifier() and not os.path.isfile(value)
