"""The command that runs a compiled C++ app."""

from __future__ import annotations

import ctypes
import hashlib
import tempfile
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.cpp import data
from graphscope.engine.cpp.arguments import packed
from graphscope.engine.cpp.printing import discrepancy
from graphscope.engine.runs.checkpoints import Plan
from graphscope.engine.runs.results import MAIN, Result, RunReport, reported
from graphscope.engine.runs.run import Run
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.errors import CompilationError, CppAppError
from graphscope.support import arrays
from graphscope.support.folders import cache_folder

# A library stays loaded, since threads keep its thread-local data.
_loaded: dict[bytes, _core.CppLibrary] = {}
# Those whose Output was seen to agree with their result, over so many bytes.
_print_their_data: set[_core.CppLibrary] = set()
_ENOUGH_PRINTED = 4096


@dataclass(frozen=True)
class CppCall:
    name: str
    library: bytes  # the shared object, so that workers need neither the source nor a compiler
    types: data.DataTypes
    arguments: tuple[Any, ...]


def run_cpp(
    worker: Worker, graph: PropertyGraph, plan: Plan | None, call: CppCall
) -> tuple[Result, RunReport]:
    library = _load(call)
    arguments = packed(call.name, library, call.arguments)
    run, types = Run(worker, graph, call.name), call.types
    edge_data = types.edges if library.reads_edge_data else None
    layout, edge_text = data.layout(graph, run.cut, edge_data, library.reads_incoming)
    ids = data.id_column(graph, run.cut)
    own = data.vertex_column(graph, run.cut, types.vertices) if library.reads_vertex_data else None
    try:
        values, offsets, printed = library.execute(
            run.native, layout, ids, own, edge_text, arguments, library not in _print_their_data
        )
    except _core.CppFailure as failure:
        place = f" on worker {worker.communicator.rank}" * (worker.communicator.size > 1)
        raise CppAppError(f"{call.name} failed{place}: {failure}") from None
    columns, warning = {}, None
    if library.result:
        by_inner = _column(call.name, library.result, values, offsets)
        columns = {label: {MAIN: own} for label, own in run.topology.by_label(by_inner).items()}
        warning = worker.communicator.first(
            discrepancy(call.name, printed.tobytes(), ids, by_inner)
        )
        if warning is None and len(printed) >= _ENOUGH_PRINTED:
            _print_their_data.add(library)
    return reported(Result(graph.detached(), columns), run.finish([warning] if warning else []))


def _load(call: CppCall) -> _core.CppLibrary:
    digest = hashlib.sha256(call.library).digest()
    if digest not in _loaded:
        problem: OSError | None = None
        for folder in (None, cache_folder()):  # the first may forbid running code
            try:
                with tempfile.NamedTemporaryFile(suffix=f"{digest.hex()}.so", dir=folder) as file:
                    file.write(call.library)
                    file.flush()
                    entry = ctypes.CDLL(file.name).grapeshot_app
            except OSError as error:
                problem = problem or error
                continue
            _loaded[digest] = _core.CppLibrary(ctypes.cast(entry, ctypes.c_void_p).value or 0)
            break
        else:
            raise CompilationError(
                f"a worker can't load the compiled {call.name} ({problem}); compile on a machine "
                "with the workers' processor and libraries"
            )
    return _loaded[digest]


def _column(name: str, kind: str, values: NDArray[np.uint8], offsets: NDArray[np.uint8]) -> Any:
    starts = offsets.view(np.int64)
    if kind == "string":
        text = arrays.text_array((starts, values))
        try:
            text.validate(full=True)
        except pa.ArrowInvalid:
            raise CppAppError(f"a string in the result of {name} is not UTF-8") from None
        return text
    if kind.startswith("list<"):
        items = arrays.to_arrow(values.view(kind[5:-1]))
        return pa.LargeListArray.from_arrays(arrays.to_arrow(starts), items)
    return values.view(kind)
