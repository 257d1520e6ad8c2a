"""What all calls into Java share: getting jars to the workers, and keywords to JSON."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from graphscope.api import checks
from graphscope.api.connection import Connection
from graphscope.api.options import log_threshold
from graphscope.engine.java import machine
from graphscope.engine.java.commands import JavaCall, add_jars, has_jars
from graphscope.errors import InvalidArgumentError, OutputExistsError
from graphscope.io.jars import Jar, read_jar
from graphscope.io.storage import paths

INPUT_PATHS = ("vertex_input_path", "edge_input_path")


def added_jars(connection: Connection) -> list[Jar]:
    """Those of `add_lib`, the latest first."""
    return [read_jar(location) for location in reversed(connection.libraries)]


def java_call(
    connection: Connection, jars: Sequence[Jar], class_name: str, keywords: Mapping[str, Any]
) -> JavaCall:
    """Sends the jars to the workers, unless they have them."""
    machine.check_built()
    name = jars[0].name if jars else "Giraph"
    parameters = _as_json({"frag_name": "grapeshot", "jar_name": name, **keywords})
    digest = hashlib.sha256("".join(jar.digest for jar in jars).encode()).hexdigest()
    chosen = {
        key: keywords[key] for key in ("weight", "attribute") if isinstance(keywords.get(key), str)
    }
    call = JavaCall(
        digest, name, class_name, connection.jvm_options, log_threshold(), parameters, chosen
    )
    if not all(connection.call(has_jars, digest)):
        connection.call(add_jars, call, [jar.content for jar in jars])
    return call


def parameters_in(arguments: Sequence[Any]) -> dict[str, Any]:
    """From no argument, or from one string of pairs."""
    if not arguments:
        return {}
    if len(arguments) == 1 and isinstance(arguments[0], str):
        pairs = [item.partition("=") for item in arguments[0].split(",") if item.strip()]
        if all(key.strip() and equals for key, equals, _ in pairs):
            return {key.strip(): value.strip() for key, _, value in pairs}
    wanted = "keywords, as in app(graph, src=6), or one string such as 'src=6,threadNum=2'"
    checks.refuse("an app's arguments", arguments, wanted)


@contextlib.contextmanager
def tidy_after_failure(connection: Connection, output_folder: str | None) -> Iterator[None]:
    """Removes Hadoop's unfinished files, which workers that were stopped could not."""
    try:
        yield
    except BaseException:
        if output_folder is not None and connection.cluster.shares_files:
            shutil.rmtree(os.path.join(output_folder, "_temporary"), ignore_errors=True)
            with contextlib.suppress(OSError):
                os.rmdir(output_folder)
        raise


def with_giraph_paths(connection: Connection, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Makes the paths absolute, and each input a list of files."""
    resolved, look_up = dict(keywords), connection.cluster.look_up
    for key in INPUT_PATHS:
        if (given := keywords.get(key)) is None:
            continue
        if not any(name in keywords for name in _format_keys(key)):
            raise InvalidArgumentError(f"{key} needs a format; pass {_format_keys(key)[0]}")
        locations = given if isinstance(given, list | tuple) else [given]
        resolved[key] = [
            path
            for location in locations
            for path in look_up(paths.expand, paths.local_path(location))
        ]
    if (given := keywords.get("vertex_output_path")) is not None:
        resolved["vertex_output_path"] = folder = paths.local_path(given)
        if look_up(os.path.lexists, folder):
            raise OutputExistsError(f"{folder} exists; remove it, or name another folder")
    return resolved


def _format_keys(path_key: str) -> tuple[str, str]:
    kind = path_key.partition("_")[0]
    return f"{kind}_input_format_class", f"giraph.{kind}InputFormatClass"


def format_keywords(
    connection: Connection, vertices: Any, vformat: Any, edges: Any, eformat: Any, options: Any
) -> dict[str, Any]:
    """From the arguments of `load_from`."""
    if not isinstance(options, Mapping | None):
        checks.refuse("format_options", options, "a dict of Giraph's configuration")
    keywords = dict(options or {})
    for kind, source, name in (("vertex", vertices, vformat), ("edge", edges, eformat)):
        if name is not None:
            keywords[f"{kind}_input_format_class"] = checks.text(f"{kind[0]}format", name)
            keywords[f"{kind}_input_path"] = source
        elif source is not None:
            raise InvalidArgumentError(
                f"with a Giraph format, the {kind} source needs one too; pass {kind[0]}format"
            )
    return with_giraph_paths(connection, keywords)


def _as_json(parameters: Mapping[str, Any]) -> str:
    def convert(value: Any) -> Any:
        if isinstance(value, bool | np.bool_):
            return "true" if value else "false"
        if isinstance(value, bytes):
            return value.decode(errors="replace")
        return value if value is None or isinstance(value, list | tuple | dict) else str(value)

    def plain(value: Any) -> Any:
        return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)

    return json.dumps({key: convert(value) for key, value in parameters.items()}, default=plain)
