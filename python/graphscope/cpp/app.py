"""`CppApp`: a PIE app in a C++ header."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from graphscope.api import checks
from graphscope.api.app_call import run_app, updatable
from graphscope.api.controls import checkpoint_plan, resumable
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.results.context import Context
from graphscope.cpp.compiler import Library, compiled
from graphscope.engine.cpp.command import CppCall, run_cpp
from graphscope.engine.cpp.data import DataTypes, data_types
from graphscope.errors import (
    CompilationError,
    InvalidArgumentError,
    MissingFileError,
    UnsupportedError,
)
from graphscope.io.storage.paths import local_path
from graphscope.support.wording import listed, warn
from graphscope.udf.app import AppAssets

_CLASS_NAME = re.compile(r"(::)?[A-Za-z_]\w*(::[A-Za-z_]\w*)*", re.ASCII)
_INIT = re.compile(r"\bInit\([\w:\s]*(?:Manager|manager_t)\w*\s*&\s*\w*\s*,([^;]*?)\)\s*\{")
_TYPES = {
    "": "grape::EmptyType",
    "string": "std::string",
    "bool": "bool",
    "float32": "float",
    "float64": "double",
}
# GRAPE's own apps are in the first namespace, and GraphScope's in the second.
_SOURCE = """#include <grape/library.h>
namespace gs {{}}
namespace grapeshot_library {{
using namespace grape;
using namespace gs;
using Chosen = {name}<grape::Fragment<{types}>>;
}}
GRAPESHOT_EXPORT(grapeshot_library::Chosen)
"""


class CppApp(AppAssets):
    """A PIE app that is written against ``<grape/grape.h>``. Call it with a graph.

    It is compiled on this machine for the graph's types, and again only when its sources change.

    Args:
        path: The header that defines the app.
        class_name: The app's class template, with its namespace unless that is `grape` or `gs`.
            It can be left out if the header has only one app.
        flags: More words for the compiler, such as ``["-I", "vendor", "-DDEBUG"]``.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        class_name: str | None = None,
        *,
        flags: Sequence[str] = (),
    ) -> None:
        self._header = Path(local_path(path))
        if isinstance(flags, str) or not isinstance(flags, Sequence):
            checks.refuse("flags", flags, "a list of words, such as ['-I', 'vendor']")
        self._flags = [
            os.fspath(own) if isinstance(own, Path) else checks.text("a flag", own) for own in flags
        ]
        text = self._read()
        self._class = self._only_app(text) if class_name is None else class_name
        if not _CLASS_NAME.fullmatch(checks.text("class_name", self._class)):
            checks.refuse("class_name", class_name, "a C++ name, such as 'SSSP' or 'my::SSSP'")

    def _read(self) -> str:
        try:
            return self._header.read_text(errors="replace")
        except OSError as error:
            raise MissingFileError(
                f"{self._header} can't be read ({error.strerror}); name the app's header"
            ) from None

    def _only_app(self, text: str) -> str:
        names = dict.fromkeys(re.findall(r"INSTALL_PARALLEL\w*_WORKER\(\s*(\w+)", text))
        if len(names) != 1:
            has = f"the apps {listed(names)}" if names else "no INSTALL_PARALLEL_WORKER"
            raise InvalidArgumentError(f"{self._header} has {has}; name the app's class")
        return str(next(iter(names)))

    @resumable
    @updatable
    def __call__(self, graph: Graph, *arguments: Any, **keywords: Any) -> Context:
        """Runs the app. The arguments, and then the keywords' values, go in order to `Init`."""
        held = held_graph(graph)
        if checkpoint_plan():
            raise UnsupportedError(
                f"{self._class} can't be checkpointed, as its state is in C++ objects of its own; "
                "leave out checkpoint_dir"
            )
        if len(held.summary.vertices) > 1:
            raise InvalidArgumentError(
                f"a C++ app takes one vertex label, and the graph has "
                f"{listed(held.summary.vertices)}; choose one with graph.project()"
            )
        types = held.call(data_types)[0]
        library = self._compiled(types)
        _warn_of_order(library, len(arguments), list(keywords))
        values = (*arguments, *keywords.values())
        plain = tuple(str(own) if isinstance(own, str) else own for own in values)
        name = self._class.rpartition(":")[2]
        return run_app(
            graph, name, "vertex_data", run_cpp, CppCall(name, library.code, types, plain)
        )[0]

    def _compiled(self, types: DataTypes) -> Library:
        self._read()
        kinds = (types.id, types.vertices.type, types.edges.type, types.edges.stored)
        spelled = ", ".join(_TYPES.get(kind, f"{kind}_t") for kind in kinds)
        source = _SOURCE.format(name=self._class, types=spelled)
        try:
            return compiled(self._header, source, self._flags, self._class)
        except CompilationError as error:
            message = error.args[0]
        if "<stdin>:6:" in message:
            message += f"\nIs {self._class} the full name of a class template in that header?"
        for data, word in ((types.edges, "get_data"), (types.vertices, "GetData")):
            if data.absence and "EmptyType" in message and word in message:
                message += f"\n{data.absence}."
        raise CompilationError(message)

    def __repr__(self) -> str:
        return f"<CppApp {self._class}>"


def _warn_of_order(library: Library, first: int, keywords: list[str]) -> None:
    """C++ keeps no names of parameters, but the source shows if keywords are out of order."""
    for path in library.sources if keywords else ():
        for parameters in _INIT.findall(Path(path).read_text(errors="replace")):
            names = re.findall(r"(\w+)\s*(?:=[^,]*|,|$)", parameters)
            if any(
                key in names and names.index(key) != at for at, key in enumerate(keywords, first)
            ):
                return warn(
                    f"keywords go to Init in the order given, {listed(keywords)}, and not by name; "
                    f"Init has {listed(names)}"
                )
