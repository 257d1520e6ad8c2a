"""The commands that run a Java app on the workers."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope import _core
from graphscope.engine.exposure import Exposure
from graphscope.engine.results import Result, RunReport
from graphscope.engine.tables import PropertyGraph
from graphscope.engine.topology import Topology, topology_of
from graphscope.engine.worker import Worker
from graphscope.errors import InvalidArgumentError, JavaAppError, JavaClassError, JavaMemoryError
from graphscope.jvm import machine
from graphscope.jvm.fitting import fit
from graphscope.support import arrays

_SETTLING_POLLS = 10
# Memory that an app's runaway thread may be reading, with the jar whose threads to watch.
_pinned: list[tuple[Any, object]] = []


@dataclass(frozen=True)
class JavaCall:
    digest: str
    jar_name: str
    class_name: str
    parameters: str  # JSON
    chosen: Mapping[str, str]  # `weight` and `attribute`
    jvm_options: Sequence[str]
    log_threshold: int


def has_jar(worker: Worker, digest: str) -> bool:
    return machine.has_jar(digest)


def add_jar(worker: Worker, digest: str, content: bytes, jvm_options: Sequence[str]) -> None:
    machine.check_built()
    worker.progress.follow("starting Java")
    machine.start(jvm_options)
    machine.add_jar(digest, content)


def run_java(worker: Worker, graph: PropertyGraph, call: JavaCall) -> tuple[Result, RunReport]:
    import jpype

    from graphscope.jvm.handover import hand_over

    warnings, jar = machine.start(call.jvm_options), machine.jar(call.digest)
    machine.sdk_class("Logging").setThreshold(call.log_threshold)
    try:
        app_type = jar.find(call.class_name)
    except jpype.JException as error:
        raise JavaClassError(f"{call.jar_name}: {error.getMessage()}") from None
    data = fit(
        call.class_name, [str(name) for name in app_type.dataTypeNames()], graph, call.chosen
    )

    topology = topology_of(worker, graph)
    cut = topology.edge_cut(graph)
    exposure = Exposure(graph, cut, *({item.number} for item in data))
    native, run = (
        _core.JavaApp(cut.fragment, exposure.names),
        _core.Run(cut.fragment, worker.communicator),
    )
    worker.progress.follow(f"running {call.class_name}", lambda: run.rounds, unit="rounds")
    driver = machine.sdk_class("Driver")(
        app_type, hand_over(exposure, native, data), call.parameters, native.session
    )
    try:
        if not native.execute(run):
            raise _failure(driver, call, worker)
        context_type = str(driver.contextType())
        columns = _result_columns(driver.columns(), graph, topology, exposure)
    finally:
        driver.close()
        _pin_if_busy(jar, (exposure, native))
    names = {label: list(own) for label, own in columns.items()}
    report = RunReport(
        names, run.rounds, run.messages, run.bytes, warnings=warnings, context_type=context_type
    )
    return Result(graph.detached(), columns), report


def _failure(driver: Any, call: JavaCall, worker: Worker) -> JavaAppError:
    place = f" on worker {worker.communicator.rank}" * (worker.communicator.size > 1)
    message = f"{call.class_name} threw{place}:\n{str(driver.stackTrace()).rstrip()}"
    if driver.ranOutOfMemory():
        return JavaMemoryError(f"{message}\nGive Java more, as in session(jvm_options=['-Xmx8g']).")
    return JavaAppError(message)


def _pin_if_busy(jar: Any, memory: object) -> None:
    """A thread that is in a compiled loop may not see at once that the views have closed."""
    _pinned[:] = [(owner, held) for owner, held in _pinned if owner.hasBusyThreads()]
    for _ in range(_SETTLING_POLLS):
        if not jar.hasBusyThreads():
            return
        time.sleep(0.001)
    _pinned.append((jar, memory))


def _result_columns(
    found: Any, graph: PropertyGraph, topology: Topology, exposure: Exposure
) -> dict[str, dict[str, Any]]:
    """Collective."""
    mine = [(int(c.label()), str(c.name()), str(c.values().getClass().getName())) for c in found]
    if any(theirs != mine for theirs in topology.communicator.all_gather(mine)):
        raise InvalidArgumentError(
            "the fragments made different result columns; add the same ones on each"
        )
    columns: dict[str, dict[str, Any]] = {label: {} for label in graph.vertices}
    for column, (label_id, name, _) in zip(found, mine, strict=True):
        begin, end = (
            (0, exposure.inner_count)
            if label_id < 0
            else exposure.label_starts[label_id : label_id + 2]
        )
        for label, values in topology.by_label(
            _padded(column, begin, end, exposure.inner_count)
        ).items():
            if label_id in (-1, graph.vertices[label].id):
                columns[label][name] = values
    return columns


def _padded(column: Any, begin: int, end: int, count: int) -> Any:
    """A value for each inner vertex, of which the column has those from `begin` up to `end`."""
    values = np.asarray(memoryview(column.values()))
    if column.offsets() is None:
        return np.pad(values[: end - begin], (begin, count - end))
    offsets = np.pad(np.asarray(memoryview(column.offsets())), (begin, count - end), mode="edge")
    text: pa.Array = arrays.text_array((offsets, values.view(np.uint8).copy()))
    return text
