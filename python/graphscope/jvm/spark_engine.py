"""What the GraphX adapter asks of a session: to hold graphs, and to run calls on them."""

from __future__ import annotations

import itertools
import time
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope.algorithms import triangles, wcc
from graphscope.algorithms.declaration import run
from graphscope.api.default_stack import connection_of
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.java import java_call
from graphscope.api.results.context import Context
from graphscope.api.session.session import Session
from graphscope.engine.java.commands import run_spark_call
from graphscope.errors import GSError
from graphscope.io.jars import Jar
from graphscope.support import arrays
from graphscope.support.wording import counted

_LINK = "com.alibaba.graphscope.graphx.internal.link.Engine"


@dataclass
class _Held:
    session: Session
    graph: Graph
    unreported_seconds: float | None  # of its load


class SparkEngine:
    """Each verb of the adapter is a method here, which returns a value for Java and never None."""

    def __init__(
        self, session: Session, driver: Session, jars: Sequence[Jar], tell: Callable[[str], None]
    ) -> None:
        self._session, self._driver, self._jars, self._tell = session, driver, jars, tell
        self._held: dict[int, _Held] = {}
        self._handles = itertools.count()
        self.calls = 0

    def connect(self, loader: Any) -> None:
        import jpype

        reply = jpype.JClass(f"{_LINK}$Reply", loader=loader)

        def answer(verb: Any, arguments: Any) -> Any:
            try:
                return reply(getattr(self, f"_{verb}")(*arguments), None)
            except (GSError, MemoryError) as error:
                return reply(None, str(error) or "out of memory")
            except jpype.JException as error:
                return reply(None, str(error.stacktrace()))
            except Exception:
                return reply(None, traceback.format_exc())

        proxy = jpype.JProxy("java.util.function.BiFunction", {"apply": answer})
        jpype.JClass(_LINK, loader=loader).connect(proxy, self._session is self._driver)

    def _load(self, in_driver: Any, ids: Any, sources: Any, targets: Any, has_rows: Any) -> int:
        def column(blocks: Any) -> pa.ChunkedArray:
            views = (np.asarray(memoryview(block)) for block in blocks if len(block))
            return pa.chunked_array([*map(arrays.to_arrow, views)], pa.int64())

        session, started = self._driver if in_driver else self._session, time.perf_counter()
        edges = pa.Table.from_arrays([column(sources), column(targets)], ["src", "dst"])
        if has_rows:
            edges = edges.append_column("row", arrays.to_arrow(np.arange(len(edges))))
        vertices = None if ids is None else pa.Table.from_arrays([column([ids])], ["id"])
        graph = session.load_from(edges, vertices, oid_type="int64", retain_oid=False)
        handle = next(self._handles)
        self._held[handle] = _Held(session, graph, time.perf_counter() - started)
        return handle

    def _unload(self, handle: int) -> bool:
        self._held.pop(int(handle)).graph.unload()
        return True

    def _ids(self, handle: int) -> Any:
        return _to_java(self._held[int(handle)].graph.to_numpy("v.id"))

    def _components(self, handle: int, caller: Any) -> Any:
        return self._builtin(handle, str(caller), wcc)

    def _triangles(self, handle: int, caller: Any) -> Any:
        return self._builtin(handle, str(caller), triangles)

    def _ranks(self, handle: int, caller: Any, rounds: int, damping: float) -> Any:
        def as_in_graphx(graph: Graph) -> Context:
            return run(
                graph,
                "pagerank",
                damping=float(damping),
                steps=int(rounds),
                tolerance=None,
                drops_dangling=True,
                start=None,
            ).context

        return self._builtin(handle, str(caller), as_in_graphx)

    def _builtin(self, handle: int, name: str, algorithm: Callable[[Graph], Context]) -> Any:
        held, started = self._held[int(handle)], time.perf_counter()
        values = algorithm(held.graph).to_numpy()
        self._report(held, name, started)
        return _to_java(values)

    def _functions(self, handle: int, caller: Any, kind: Any, app: Any) -> bool:
        held, started = self._held[int(handle)], time.perf_counter()
        connection, app_class = connection_of(held.session), str(app.getClass().getName())
        call = replace(java_call(connection, self._jars, str(caller), {}), jvm_options=())
        sent = app if held.session is self._driver else bytes(app.toBytes())
        replies = connection.call(
            run_spark_call, held_graph(held.graph).remote, call, app_class, sent
        )
        for attributes, _ in replies:
            app.merge(attributes)
        self._report(held, f"the {kind} call of {caller}", started, replies[0][1])
        return True

    def _report(
        self, held: _Held, what: str, started: float, iterations: int | None = None
    ) -> None:
        self.calls += 1
        place = counted(connection_of(held.session).cluster.size, "worker")
        if held.session is not self._session:
            place = "the driver, as it uses a broadcast or an accumulator"
        facts = [
            counted(held.graph.num_vertices, "vertex", "vertices"),
            counted(held.graph.num_edges, "edge"),
        ]
        if iterations is not None:
            facts.append(counted(iterations, "iteration"))
        loading, held.unreported_seconds = held.unreported_seconds, None
        load = (
            "the graph was already loaded"
            if loading is None
            else f"{loading:.2f} s to load the graph"
        )
        self._tell(
            f"Grapeshot ran {what} on {place}: {', '.join(facts)}; {load}, "
            f"{time.perf_counter() - started:.2f} s to iterate"
        )


def _to_java(values: np.ndarray[Any, Any]) -> Any:
    import jpype

    kind = np.float64 if values.dtype.kind == "f" else np.int64
    return jpype.JArray.of(np.array(values, kind))
