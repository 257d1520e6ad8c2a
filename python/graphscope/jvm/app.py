"""`JavaApp`: an app in a jar."""

from __future__ import annotations

import os
from typing import Any

from graphscope.api import checks, java
from graphscope.api.context import Context
from graphscope.api.controls import resumable
from graphscope.api.graph import Graph
from graphscope.api.link import Link
from graphscope.api.running import checked_graph, run_app
from graphscope.engine.java.running import run_java
from graphscope.errors import InvalidArgumentError
from graphscope.io.jars import Jar, has_class, read_jar
from graphscope.io.locations import locate
from graphscope.udf.app import AppAssets


class JavaApp(AppAssets):
    """An app of grape-jdk, a Giraph Computation or a GraphX program. Call it with a graph.

    Args:
        full_jar_path: The path or URL of a jar with the app and its dependencies. It is read at
            each call and sent to the workers. None stands for the jars of `Session.add_lib`.
        java_app_class: The app's class, with dots or slashes.
    """

    def __init__(self, full_jar_path: str | os.PathLike[str] | None, java_app_class: str) -> None:
        name = checks.text("java_app_class", java_app_class)
        self._class = name.removeprefix("giraph:").removesuffix(".class").replace("/", ".")
        self._location = None if full_jar_path is None else locate(full_jar_path)
        if self._location is not None:
            read_jar(self._location)

    @resumable
    def __call__(self, graph: Graph, *arguments: Any, **keywords: Any) -> Context:
        """Runs the app, which gets the keywords as JSON, or as Giraph's configuration."""
        if arguments:
            checks.refuse("an app's arguments", arguments, "keywords, as in app(graph, src=6)")
        link = checked_graph(graph)._link
        if graph.num_vertices and any(keywords.get(key) is not None for key in java.INPUT_PATHS):
            raise InvalidArgumentError(
                "a Giraph job that reads its own input needs an empty graph; pass session.g()"
            )
        call = java.java_call(link, self._jars(link), self._class, java.with_giraph_paths(keywords))
        return run_app(graph, self._class.rpartition(".")[2], "vertex_data", run_java, call)[0]

    def _jars(self, link: Link) -> list[Jar]:
        """The one with the app comes first."""
        if self._location is not None:
            return [read_jar(self._location)]
        if not link.libraries:
            raise InvalidArgumentError(
                f"there is no jar to find {self._class} in; call session.add_lib(jar) first"
            )
        return sorted(java.added_jars(link), key=lambda jar: not has_class(jar, self._class))

    def __repr__(self) -> str:
        return f"<JavaApp {self._class}>"
