"""Runs a Spark program's main in this process, and its Pregel calls on a session's workers."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope.api.graph import Graph
from graphscope.api.java import java_call
from graphscope.api.session import Session
from graphscope.engine.java import classes, machine
from graphscope.engine.java.running import run_spark_call
from graphscope.errors import GSError, JavaAppError, JavaClassError
from graphscope.io.jars import Jar
from graphscope.support import arrays
from graphscope.support.wording import counted

_BRIDGE = "com.alibaba.graphscope.graphx.internal.SparkPregel"
# What spark-submit opens for Spark.
_OPENED = (
    "java.lang java.lang.invoke java.lang.reflect java.io java.net java.nio java.util "
    "java.util.concurrent java.util.concurrent.atomic jdk.internal.ref sun.nio.ch sun.nio.cs "
    "sun.util.calendar"
)
SPARK_OPTIONS = tuple(f"--add-opens=java.base/{name}=ALL-UNNAMED" for name in _OPENED.split())


class SparkProgram:
    def __init__(self, session: Session, jar: Jar, tell: Callable[[str], None]) -> None:
        self._session, self._jar, self._tell = session, jar, tell
        self.calls = 0
        machine.check_built()
        machine.start(session._link.jvm_options, SPARK_OPTIONS)
        # The driver needs the classes too, and with one worker it shares that one's.
        self._local = session if session._link.cluster.is_in_process else Session(num_workers=1)
        self._classes = classes.of(java_call(self._local._link, [jar], "", {}).digest)

    def run(self, class_name: str, arguments: Sequence[str], conf: Mapping[str, str]) -> None:
        import jpype

        for path in self._classes.paths:  # the program may call System.exit
            jpype.JClass("java.io.File")(path).deleteOnExit()
        call = java_call(self._local._link, [self._jar], class_name, {})
        machine.sdk_class("Logging").setThreshold(call.log_threshold)
        jar, _ = self._classes.find(
            self._jar.name, lambda jar: jar.loader().loadClass("org.apache.spark.graphx.Graph")
        )
        defaults = {"spark.master": "local[*]", "spark.app.name": class_name}
        for key, value in {**defaults, **conf}.items():
            jpype.JClass("java.lang.System").setProperty(key, value)
        jpype.JClass("java.lang.Thread").currentThread().setContextClassLoader(jar.loader())
        engine = jpype.JProxy("java.util.function.Function", {"apply": self._answer})
        jpype.JClass(_BRIDGE, loader=jar.loader()).useEngine(engine)
        try:
            main = jpype.JClass(class_name, loader=jar.loader(), initialize=False).main
        except (TypeError, AttributeError, jpype.JException) as error:
            raise JavaClassError(
                f"{self._jar.name} has no class {class_name} with a static main that Java can "
                f"load ({error}); name the program's own with --class"
            ) from None
        try:
            main(list(arguments))
        except jpype.JException as error:
            raise JavaAppError(f"{class_name} threw:\n{str(error.stacktrace()).rstrip()}") from None

    def _answer(self, request: Any) -> str | None:
        try:
            self._run_call(request)
        except (GSError, MemoryError) as error:
            return str(error)
        return None

    def _run_call(self, request: Any) -> None:
        app, caller = request.call(), str(request.caller())
        session = self._local if app.needsSpark else self._session
        link, started = session._link, time.perf_counter()
        graph = _load(session, request)
        loaded = time.perf_counter()
        call = replace(java_call(link, [self._jar], caller, {}), jvm_options=())
        is_shared = link.cluster.size == 1 and link.cluster.is_in_process
        replies = link.call(
            run_spark_call, graph._remote, call, app if is_shared else bytes(app.toBytes())
        )
        for attributes, _ in replies:
            app.merge(attributes)
        self.calls += 1
        place = counted(link.cluster.size, "worker")
        if session is not self._session:
            place = "the driver, as it uses a broadcast or an accumulator"
        self._tell(
            f"Grapeshot ran the Pregel call of {caller} on {place}: "
            f"{counted(graph.num_vertices, 'vertex', 'vertices')}, "
            f"{counted(graph.num_edges, 'edge')}, {counted(replies[0][1], 'iteration')}; "
            f"{request.seconds():.2f} s to get the graph from Spark, {loaded - started:.2f} s to "
            f"load it, {time.perf_counter() - loaded:.2f} s to iterate"
        )


def _load(session: Session, request: Any) -> Graph:
    def table(has_rows: bool, **java_arrays: Any) -> pa.Table:
        columns = {name: np.asarray(memoryview(values)) for name, values in java_arrays.items()}
        if has_rows:
            columns["row"] = np.arange(len(next(iter(columns.values()))))
        return pa.Table.from_arrays([*map(arrays.to_arrow, columns.values())], [*columns])

    return session.load_from(
        table(request.call().hasEdgeRows(), src=request.sources(), dst=request.targets()),
        table(True, id=request.ids()),
        oid_type="int64",
        retain_oid=False,
        load_strategy="only_out",
    )
