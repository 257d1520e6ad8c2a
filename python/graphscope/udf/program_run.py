"""The command that runs a user's program on the workers."""

from __future__ import annotations

import ctypes
import pickle
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.fragments.program_view import ProgramView
from graphscope.engine.fragments.topology import Topology
from graphscope.engine.runs.checkpoints import Plan
from graphscope.engine.runs.checkpoints_v1 import Call
from graphscope.engine.runs.digests import properties_digest
from graphscope.engine.runs.results import MAIN, Result, RunReport, reported
from graphscope.engine.runs.run import Checkpointing, Run
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.errors import GSError, InvalidArgumentError, UnknownNameError
from graphscope.support import arrays
from graphscope.support.arrays import Ints, Text
from graphscope.support.communicator import Communicator
from graphscope.support.wording import shown
from graphscope.udf.analysis import fingerprint, properties_read
from graphscope.udf.failures import Frame, NotCompiled
from graphscope.udf.interpreter import Interpreted
from graphscope.udf.program import Program
from graphscope.udf.saving import refuse_assigned_globals
from graphscope.udf.sdk import layout
from graphscope.udf.sdk.values import VALUE_TYPES
from graphscope.udf.view import View

if TYPE_CHECKING:
    from graphscope.udf.compiler.compiled import Compiled


def run_program(
    worker: Worker,
    graph: PropertyGraph,
    plan: Plan | None,
    shipped: Program | bytes,
    compiled: bool,
    settings: Mapping[bytes, bytes],
    max_round: int,
) -> tuple[Result, RunReport]:
    program = shipped if isinstance(shipped, Program) else _unpickled(shipped)
    definition, communicator = program.definition, worker.communicator
    worker.progress.follow(f"preparing {program.name}")
    runner = _compile(program, communicator) if compiled else Interpreted(program)

    checkpointing = None
    if plan:
        refuse_assigned_globals(program)
        # Threads keep messages of their own, so their number is part of the state's layout.
        app = (code := fingerprint(program), sorted(settings.items()), compiled, worker.threads)
        checkpointing = Checkpointing(plan, (*app, properties_digest(graph)), Call(app))
    run = Run(worker, graph, program.name, checkpointing, definition.model == "gas")
    topology, cut = run.topology, run.cut
    wanted = properties_read(program) if compiled else None
    program_view = ProgramView(graph, cut, wanted, wanted)
    view = View(program_view, settings)
    native = _core.Program(
        runner.code,
        VALUE_TYPES[definition.vd_type].kind,
        VALUE_TYPES[definition.md_type].kind,
        max_round + (definition.model == "pie"),  # whose first round is superstep 1
        ctypes.addressof(view.struct),
        program_view.names,
    )
    if definition.model == "pregel":
        resolve = partial(_resolve, graph, topology)
        host = _core.Host.pregel(cut.fragment, native, "Combine" in program.methods, resolve)
    else:
        host = getattr(_core.Host, definition.model)(cut.fragment, native)

    if run.checkpoints and isinstance(runner, Interpreted):
        run.checkpoints.outer = runner.outer_state(program, code)
    converged, partial_result = runner.execute(host, run.native, view)
    values = topology.by_label(_column(host.inner_values(), definition.vd_type, communicator))
    report = run.finish(converged=converged)
    if definition.options.get("assembles"):
        report = replace(report, partial_results=communicator.all_gather(_pickled(partial_result)))
    columns = {label: {MAIN: column} for label, column in values.items()}
    return reported(Result(graph.detached(), columns), report)


def _unpickled(shipped: bytes) -> Program:
    try:
        program: Program = pickle.loads(shipped)
    except Exception as error:
        raise InvalidArgumentError(
            f"a worker can't load what the app uses ({error!r}); make it a plain function "
            "or class, or put it in a module that every host can import"
        ) from None
    return program


def _pickled(partial_result: Any) -> bytes:
    import cloudpickle

    try:
        pickled: bytes = cloudpickle.dumps(partial_result)
    except Exception as error:
        raise InvalidArgumentError(
            f"context.partial_result can't leave its fragment ({error}); store ids, not vertices"
        ) from None
    return pickled


def _compile(program: Program, communicator: Communicator) -> Compiled:
    # The others find the first worker's code in the cache, if they share its disk.
    if communicator.rank > 0:
        communicator.barrier()
    try:
        from graphscope.udf.compiler.compiled import compile_program

        compiled = compile_program(program)
    except (GSError, MemoryError):
        raise
    except Exception as error:  # we use private parts of Numba, which any release may change
        code = program.functions[0].code
        reason = f"Numba failed ({type(error).__name__}: {str(error)[:200]}); try another version"
        raise NotCompiled(
            Frame(code.co_filename, code.co_firstlineno, code.co_name), reason
        ) from None
    if communicator.rank == 0:
        communicator.barrier()
    return compiled


def _resolve(graph: PropertyGraph, topology: Topology, labels: Ints, ids: Text) -> Ints:
    """The addresses of vertices by label id and the text of their ids. Collective."""
    text, addresses = arrays.text_array(ids), np.empty(len(labels), np.int64)
    for name, label in graph.vertices.items():
        rows = np.flatnonzero(labels == label.id)
        wanted = asked = arrays.take(text, rows)
        if graph.settings.oid_type != "string":
            numbers, missing = _core.parse_integer_ids(arrays.text_buffers(asked), False)
            if missing >= 0:
                raise _no_vertex(asked, missing, name)
            wanted = arrays.to_arrow(numbers.astype(np.int64))
        lookup = label.directory.find(wanted)
        found = lookup.found()
        if not found.all():
            raise _no_vertex(asked, int(found.argmin()), name)
        addresses[rows] = lookup.fetch(topology.placement.addresses[topology.rows[name]])
    if not np.isin(labels, [label.id for label in graph.vertices.values()]).all():
        raise UnknownNameError("a message was sent to a label that was projected away")
    return addresses


def _no_vertex(ids: pa.Array, row: int, label: str) -> UnknownNameError:
    vertex = ids.cast(pa.large_binary())[row].as_py().decode(errors="replace")
    return UnknownNameError(
        f"a message was sent to {shown(vertex)}, which is no vertex of the label {label!r}"
    )


def _column(cells: Any, vd_type: str, communicator: Communicator) -> Any:
    _, kind, dtype = VALUE_TYPES[vd_type]
    if kind != layout.TEXT:
        return (cells.view(np.float64) if kind == layout.REAL else cells).astype(dtype, copy=False)
    text, is_utf8 = arrays.text_array(cells), True
    try:
        text.validate(full=True)
    except pa.ArrowInvalid:
        is_utf8 = False
    return text.view(pa.large_binary()) if communicator.any(not is_utf8) else text
