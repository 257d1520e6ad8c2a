"""The commands that run Java on the workers."""

from __future__ import annotations

import json
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from graphscope import _core, errors
from graphscope.engine import graph_commands
from graphscope.engine.fragments.program_view import ProgramView
from graphscope.engine.fragments.topology import Topology
from graphscope.engine.java import classes, frameworks, machine, results, type_check
from graphscope.engine.runs.checkpoints import OuterState, Plan
from graphscope.engine.runs.checkpoints_v1 import Call
from graphscope.engine.runs.digests import properties_digest
from graphscope.engine.runs.results import Result, RunReport, reported
from graphscope.engine.runs.run import Checkpointing, Run
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.tables.schema import summarise
from graphscope.engine.worker import Worker
from graphscope.io.storage.locations import Location
from graphscope.support.cancelling import on_cancel
from graphscope.support.ranks import MAY_DIFFER

_GIRAPH_LOADER = "com.alibaba.graphscope.giraph.internal.GiraphLoader"
_SETTLING_POLLS = 10
# Memory that an app's runaway thread may be reading, with the jar whose threads to watch.
_pinned: list[tuple[Any, object]] = []


@dataclass(frozen=True)
class JavaCall:
    digest: str
    jar_name: str
    class_name: str
    jvm_options: Sequence[str] = field(metadata=MAY_DIFFER)
    log_threshold: int = field(metadata=MAY_DIFFER)
    parameters: str = "{}"  # JSON
    chosen: Mapping[str, str] = field(default_factory=dict)  # `weight` and `attribute`


class _Finished(NamedTuple):
    output: Any  # a Program.Output
    program_view: ProgramView
    topology: Topology
    report: RunReport


def has_jars(worker: Worker, digest: str) -> bool:
    machine.refuse_if_forked()
    return classes.has(digest)


def add_jars(worker: Worker, call: JavaCall, contents: Sequence[bytes]) -> None:
    machine.check_built()
    worker.progress.follow("starting Java")
    machine.start(call.jvm_options)
    classes.add(call.digest, contents)


def run_java(
    worker: Worker, graph: PropertyGraph, plan: Plan | None, call: JavaCall
) -> tuple[Result, RunReport]:
    jar, app = classes.of(call.digest).find(call.jar_name, lambda jar: jar.find(call.class_name))
    with _executed(worker, graph, call, app, jar, plan) as finished:
        output, program_view, topology, report = finished
        cells = results.tables_of(output)
        if "ids" in cells:
            result = results.of_own_vertices(worker, graph, cells["ids"], cells["values"])
            report = replace(report, summary=summarise(result.graph, worker.communicator))
        elif cells:
            result = results.of_values(graph, topology, cells["values"])
        else:
            result = results.of_columns(output.columns(), graph, topology, program_view)
    return reported(result, report)


def only_app(worker: Worker, call: JavaCall) -> str:
    return classes.of(call.digest).find(call.jar_name, lambda jar: str(jar.onlyApp()))[1]


def load_giraph(
    worker: Worker, graph: PropertyGraph, call: JavaCall, jars: Sequence[bytes], *files: Location
) -> graph_commands.Made:
    """Fills an empty graph from Giraph's input formats.

    The jars and the files are given so that new workers can do it again, if those are unchanged.
    """
    add_jars(worker, call, jars)

    def loader_in(jar: Any) -> Any:
        jar.loader().loadClass("org.apache.giraph.graph.Computation").getMethods()
        return jar.loader().loadClass(_GIRAPH_LOADER).getConstructor().newInstance()

    _, app = classes.of(call.digest).find(call.jar_name, loader_in)
    with _executed(worker, graph, call, app) as finished:
        columns = results.tables_of(finished.output)
    return results.giraph_graph(worker, graph, columns)


def run_spark_call(
    worker: Worker, graph: PropertyGraph, call: JavaCall, app_class: str, app: Any
) -> tuple[bytes, int]:
    """`app` is a SparkCall, or its bytes. Returns the new attributes, and the iterations."""
    import jpype

    if isinstance(app, bytes):
        loader = classes.of(call.digest).beside(frameworks.SPARK).loader()
        try:
            app = jpype.JClass(app_class, loader=loader).of(app)
        except jpype.JException as error:
            raise errors.JavaAppError(f"a worker can't read the call: {error}") from None
    with _executed(worker, graph, call, app) as finished:
        cells = results.tables_of(finished.output)
    return cells["attributes"][0].as_py(), cells["iterations"][0].as_py()


@contextmanager
def _executed(
    worker: Worker,
    graph: PropertyGraph,
    call: JavaCall,
    app: Any,
    watched_jar: Any = None,
    plan: Plan | None = None,
) -> Iterator[_Finished]:
    from graphscope.engine.java.buffers import hand_over

    warnings = machine.start(call.jvm_options)
    machine.sdk_class("Logging").setThreshold(call.log_threshold)
    types = [str(name) for name in app.dataTypeNames()]
    data = type_check.fit(call.class_name, types, graph, call.chosen)
    run = Run(
        worker, graph, call.class_name, _checkpointing(plan, graph, call, app) if plan else None
    )
    cut = run.cut
    program_view = ProgramView(graph, cut, *({item.number} for item in data))
    native = _core.JavaApp(cut.fragment, program_view.names)
    view = hand_over(program_view, native, data, worker.threads)
    driver = machine.sdk_class("Driver")(app, view, call.parameters, native.session)

    def checked(outcome: Any) -> Any:
        if not outcome:
            raise _failure(driver, call, worker)
        return outcome

    if run.checkpoints:
        run.checkpoints.outer = OuterState(
            lambda: bytes(checked(driver.save())), lambda state: checked(driver.restore(state))
        )
    try:
        with on_cancel(driver.cancel):
            checked(native.execute(run.native))
        output = driver.output()
        report = run.finish(warnings, context_type=str(output.contextType()))
        yield _Finished(output, program_view, run.topology, report)
    finally:
        driver.close()
        if watched_jar is not None:
            _pin_if_busy(watched_jar, (program_view, native))


def _checkpointing(plan: Plan, graph: PropertyGraph, call: JavaCall, app: Any) -> Checkpointing:
    if not app.canBeSaved():
        raise errors.UnsupportedError(
            f"{call.class_name} can't be checkpointed, as its state is in Java objects of its own; "
            "of Java's apps only Giraph programs can be, so leave out checkpoint_dir"
        )
    keywords = json.loads(call.parameters) | {"jar_name": None}
    inputs = (keywords.get(f"{kind}_input_path") or () for kind in ("vertex", "edge"))
    stamps = [Location(path).stamp() for paths in inputs for path in paths]
    identity = (call.digest, call.class_name, json.dumps(keywords, sort_keys=True), stamps)
    return Checkpointing(plan, (*identity, properties_digest(graph)), Call(identity))


def _failure(driver: Any, call: JavaCall, worker: Worker) -> errors.GSError:
    if (refusal := driver.refusal()) is not None:
        kind: type[errors.GSError] = getattr(errors, str(refusal.error))
        return kind(f"{call.class_name}: {refusal.getMessage()}")
    place = f" on worker {worker.communicator.rank}" * (worker.communicator.size > 1)
    message = f"{call.class_name} threw{place}:\n{str(driver.stackTrace()).rstrip()}"
    if driver.ranOutOfMemory():
        advice = "Give Java more, as in session(jvm_options=['-Xmx8g'])."
        return errors.JavaMemoryError(f"{message}\n{advice}")
    outdated = classes.of(call.digest).outdated
    if fix := frameworks.linkage_advice(message, outdated):
        return errors.JavaClassError(f"{fix}.\n{message}")
    return errors.JavaAppError(message)


def _pin_if_busy(jar: Any, memory: object) -> None:
    """A thread that is in a compiled loop may not see at once that the views have closed."""
    _pinned[:] = [(owner, held) for owner, held in _pinned if owner.hasBusyThreads()]
    for _ in range(_SETTLING_POLLS):
        if not jar.hasBusyThreads():
            return
        time.sleep(0.001)
    _pinned.append((jar, memory))
