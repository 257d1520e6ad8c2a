"""`JavaApp`: an app in a jar."""

from __future__ import annotations

import json
import os
from typing import Any

import numpy as np

from graphscope.api import checks
from graphscope.api.context import Context
from graphscope.api.graph import Graph
from graphscope.api.options import log_threshold
from graphscope.api.running import checked_graph, run_app
from graphscope.errors import InvalidArgumentError
from graphscope.io import urls
from graphscope.jvm import machine
from graphscope.jvm.jars import Jar, has_class, read_jar
from graphscope.jvm.running import JavaCall, add_jar, has_jar, run_java
from graphscope.udf.app import AppAssets


class JavaApp(AppAssets):
    """An app that was written against grape-jdk. Call it with a graph and keywords.

    Args:
        full_jar_path: The path or URL of a jar with the app and its dependencies. It is read at
            each call and sent to the workers. None stands for the jars of `Session.add_lib`.
        java_app_class: The app's class, with dots or slashes.
    """

    def __init__(self, full_jar_path: str | os.PathLike[str] | None, java_app_class: str) -> None:
        name = checks.text("java_app_class", java_app_class)
        self._class = name.removesuffix(".class").replace("/", ".")
        self._location = None if full_jar_path is None else urls.anchored(full_jar_path)
        if self._location is not None:
            read_jar(self._location)

    def __call__(self, graph: Graph, *arguments: Any, **keywords: Any) -> Context:
        """Runs the app. Its context's `Init` gets the keywords as JSON, with scalars as strings."""
        if arguments:
            checks.refuse("an app's arguments", arguments, "keywords, as in app(graph, src=6)")
        machine.check_built()
        link = checked_graph(graph)._link
        jar = self._find_jar(link.libraries)
        if not all(link.call(has_jar, jar.digest)):
            link.call(add_jar, jar.digest, jar.content, link.jvm_options)
        chosen = {
            key: keywords[key]
            for key in ("weight", "attribute")
            if isinstance(keywords.get(key), str)
        }
        parameters = {"frag_name": "grapeshot", "jar_name": jar.name, **keywords}
        call = JavaCall(
            jar.digest,
            jar.name,
            self._class,
            _as_json(parameters),
            chosen,
            link.jvm_options,
            log_threshold(),
        )
        return run_app(graph, self._class.rpartition(".")[2], "vertex_data", run_java, call)[0]

    def _find_jar(self, libraries: list[Any]) -> Jar:
        if self._location is not None:
            return read_jar(self._location)
        if not libraries:
            raise InvalidArgumentError(
                f"there is no jar to find {self._class} in; call session.add_lib(jar) first"
            )
        jars = [read_jar(location) for location in reversed(libraries)]
        return next((jar for jar in jars if has_class(jar, self._class)), jars[0])

    def __repr__(self) -> str:
        return f"<JavaApp {self._class}>"


def _as_json(parameters: dict[str, Any]) -> str:
    def convert(value: Any) -> Any:
        if isinstance(value, bool | np.bool_):
            return "true" if value else "false"
        if isinstance(value, bytes):
            return value.decode(errors="replace")
        return value if value is None or isinstance(value, list | tuple | dict) else str(value)

    def plain(value: Any) -> Any:
        return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)

    return json.dumps({key: convert(value) for key, value in parameters.items()}, default=plain)
