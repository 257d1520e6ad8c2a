"""`JavaApp`: an app in a jar."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from graphscope.api import checks, java
from graphscope.api.app_call import run_app, updatable
from graphscope.api.connection import Connection
from graphscope.api.controls import resumable
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.results.context import Context
from graphscope.engine.java.commands import only_app, run_java
from graphscope.errors import InvalidArgumentError
from graphscope.io.jars import Jar, has_class, read_jar
from graphscope.io.storage.locations import locate
from graphscope.udf.app import AppAssets


class JavaApp(AppAssets):
    """An app of grape-jdk, a Giraph Computation or a GraphX program. Call it with a graph.

    Args:
        full_jar_path: The path or URL of a jar with the app and its dependencies. It is read at
            each call and sent to the workers. None stands for the jars of `Session.add_lib`.
        java_app_class: The app's class, with dots or slashes. It can be left out if the jar has
            only one app.
    """

    def __init__(
        self, full_jar_path: str | os.PathLike[str] | None, java_app_class: str | None = None
    ) -> None:
        is_left_out = java_app_class is None and full_jar_path is not None
        name = "" if is_left_out else checks.text("java_app_class", java_app_class)
        self._class = name.removeprefix("giraph:").removesuffix(".class").replace("/", ".")
        self._location = None if full_jar_path is None else locate(full_jar_path)
        if self._location is not None:
            read_jar(self._location)

    @resumable
    @updatable
    def __call__(self, graph: Graph, *arguments: Any, **keywords: Any) -> Context:
        """Runs the app, which gets the keywords as JSON, or as Giraph's configuration.

        They can also be one string, as in ``app(graph, "src=6,threadNum=2")``.
        """
        keywords = java.parameters_in(arguments) | keywords
        connection = held_graph(graph).connection
        if graph.num_vertices and any(keywords.get(key) is not None for key in java.INPUT_PATHS):
            raise InvalidArgumentError(
                "a Giraph job that reads its own input needs an empty graph; pass session.g()"
            )
        jars, resolved = self._jars(connection), java.with_giraph_paths(connection, keywords)
        call = java.java_call(connection, jars, self._class, resolved)
        if not self._class:
            call = replace(call, class_name=connection.call(only_app, call)[0])
        with java.tidy_after_failure(connection, resolved.get("vertex_output_path")):
            name = call.class_name.rpartition(".")[2]
            return run_app(graph, name, "vertex_data", run_java, call)[0]

    def _jars(self, connection: Connection) -> list[Jar]:
        """The one with the app comes first."""
        if self._location is not None:
            return [read_jar(self._location)]
        if not connection.libraries:
            raise InvalidArgumentError(
                f"there is no jar to find {self._class} in; call session.add_lib(jar) first"
            )
        return sorted(java.added_jars(connection), key=lambda jar: not has_class(jar, self._class))

    def __repr__(self) -> str:
        return f"<JavaApp {self._class or self._location}>"
