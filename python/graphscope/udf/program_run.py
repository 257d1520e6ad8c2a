"""The command that runs a user's program on the workers."""

from __future__ import annotations

import ctypes
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.fragments.program_view import ProgramView
from graphscope.engine.fragments.topology import Topology
from graphscope.engine.fragments.weights import likely_weights
from graphscope.engine.runs.checkpoints import Plan
from graphscope.engine.runs.checkpoints_v1 import Call
from graphscope.engine.runs.digests import properties_digest
from graphscope.engine.runs.results import Result, RunReport, reported
from graphscope.engine.runs.run import Checkpointing, Run
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.errors import GSError, UnknownNameError
from graphscope.support import arrays
from graphscope.support.arrays import Ints, Text
from graphscope.support.communicator import Communicator
from graphscope.support.wording import shown
from graphscope.udf import analysis, outputs
from graphscope.udf.failures import Frame, NotCompiled
from graphscope.udf.fingerprints import digest_of, fingerprint
from graphscope.udf.interpreter import Interpreted
from graphscope.udf.models import may_broadcast, types_of
from graphscope.udf.parameters import Settings
from graphscope.udf.program import Program
from graphscope.udf.saving import refuse_assigned_globals
from graphscope.udf.shipping import ship_partial_result, unpack
from graphscope.udf.value_types import Number, Vector
from graphscope.udf.view import View

if TYPE_CHECKING:
    from graphscope.udf.compiler.compiled import Compiled


def run_program(
    worker: Worker,
    graph: PropertyGraph,
    plan: Plan | None,
    shipped: Program | bytes,
    compiled: bool,
    settings: Settings,
) -> tuple[Result, RunReport]:
    program, communicator = unpack(shipped), worker.communicator
    model = program.definition.model
    worker.progress.follow(f"preparing {program.name}")
    runner = _compile(program, communicator) if compiled else Interpreted(program)

    checkpointing = None
    if plan:
        refuse_assigned_globals(program)
        # Threads keep messages of their own, so their number is part of the state's layout.
        texts = sorted(settings.texts.items())
        app = (code := fingerprint(program), texts, compiled, worker.threads)
        passed = [digest_of(sorted(program.parameters.items()))] if program.parameters else []
        checkpointing = Checkpointing(plan, (*app, properties_digest(graph), *passed), Call(app))
    run = Run(worker, graph, program.name, checkpointing, model == "gas")
    wanted = analysis.properties_read(program) if compiled else None
    needs_numbers = analysis.uses_gas_edge_values(program)  # which are kept by edge number
    exposed = ProgramView(graph, run.cut, wanted, wanted, with_numbers=needs_numbers)
    view = View(exposed, program, settings, runner.parameter_cells, compiled)
    host, has_weights = _host(program, run, view, settings.max_round, runner.code, compiled)

    if run.checkpoints and isinstance(runner, Interpreted):
        run.checkpoints.outer = runner.outer_state(code)
    converged, partial_result, warnings = runner.execute(host, run, view)
    values, _, edge_values = types_of(program.definition)
    result = Result(graph.detached(), outputs.vertex_columns(host, run, values))
    if communicator.any(host.uses_edge_values):
        edges, were_set = outputs.edge_columns(host, run, edge_values, model == "pregel")
        result = replace(result, edges=edges)
        if not (were_set or has_weights):
            warnings.append(
                f"{program.name} reads e.value() and never sets it, and it starts at zero unless "
                "the edges have just one property, of numbers; read one with e.get_double(name)"
            )
    for key in sorted(settings.incomplete):
        if communicator.any(view.was_read(key)):
            name = key.decode()
            warnings.append(
                f"get_config({name!r}) gives {shown(settings.texts[key])}, as it has only text; "
                f"read the keyword as context.params.{name}"
            )
    report = run.finish(warnings, converged=converged)
    if program.definition.options.get("assembles"):
        parts = communicator.all_gather(ship_partial_result(partial_result))
        report = replace(report, partial_results=parts)
    return reported(result, report)


def _host(
    program: Program, run: Run, view: View, max_round: int, code: Any, compiled: bool
) -> tuple[_core.Host, bool]:
    """Also says whether the edges' values start as their weights. Collective."""
    model, types = program.definition.model, types_of(program.definition)
    native = _core.Program(
        code,
        [(own.cells, isinstance(own, Vector)) for own in types],
        max_round + (model == "pie"),  # whose first round is superstep 1
        ctypes.addressof(view.struct),
        view.exposed.names,
    )
    if model != "pregel":
        return getattr(_core.Host, model)(run.cut.fragment, native), False
    takes_weights = isinstance(types[2], Number) and str(types[2]) not in ("bool", "char")
    weights = likely_weights(run.graph, run.cut) if takes_weights else None
    host = _core.Host.pregel(
        run.cut.fragment,
        native,
        "Combine" in program.methods,
        may_broadcast(program, compiled),
        weights,
        partial(_resolve, run.graph, run.topology),
    )
    return host, weights is not None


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
