"""Runs the built-in apps: prepares their inputs from the tables, and files their results."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphscope import _core
from graphscope.engine.fragments.numbering import join_rows
from graphscope.engine.fragments.topology import topology_of
from graphscope.engine.fragments.weights import edge_weights, typical_weight
from graphscope.engine.runs.checkpoints import Checkpoints, Plan, finish
from graphscope.engine.runs.results import MAIN, Result, RunReport
from graphscope.engine.tables.directory import Directory
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker
from graphscope.errors import (
    ConvergenceWarning,
    InvalidArgumentError,
    UnknownNameError,
    WeightWarning,
)
from graphscope.support import arrays
from graphscope.support.arrays import Ints
from graphscope.support.wording import listed, shown

_SMALL_WEIGHT, _LARGE_WEIGHT = 1 / 8, 128


@dataclass(frozen=True)
class SourceVertex:
    id: int | str
    label: str | None


class _Job:
    def __init__(
        self, worker: Worker, graph: PropertyGraph, plan: Plan | None, call: tuple[Any, ...]
    ) -> None:
        self.graph = graph
        self.communicator = worker.communicator
        self.topology = topology_of(worker, graph)
        self.cut = self.topology.edge_cut(graph)
        self._plan, self._call = plan, call
        self.passes: list[tuple[_core.Run, Checkpoints | None]] = []
        self.native = self.new_pass()
        self.columns: dict[str, dict[str, pa.Array]] = {label: {} for label in graph.vertices}
        self.converged = True
        self.last_change = 0.0
        self.warnings: list[str | Warning] = []

    def new_pass(self, *distinction: object) -> _core.Run:
        """A run of one native app, with checkpoints of its own."""
        call, store = (*self._call, *distinction), None
        if self._plan:
            weights = [parameter for parameter in self._call[1:] if isinstance(parameter, str)]
            store = Checkpoints(self._plan, self.graph, self.cut, call, weights)
        self.passes.append((_core.Run(self.cut.fragment, self.communicator, store), store))
        return self.passes[-1][0]

    def total(self, figure: str) -> int:
        return sum(getattr(native, figure) for native, _ in self.passes)

    def keep(self, by_inner: NDArray[Any], name: str = MAIN) -> None:
        for label, column in self.topology.by_label(by_inner).items():
            self.columns[label][name] = column

    def source(self, vertex: SourceVertex) -> int | None:
        """The source's local id, on the fragment that owns it."""
        if not any(label.directory.total for label in self.graph.vertices.values()):
            return None
        labels = list(self.graph.vertices) if vertex.label is None else [vertex.label]
        found = {}
        if self.graph.settings.oid_type == "string" or (
            isinstance(vertex.id, int) and -(2**63) <= vertex.id < 2**63
        ):
            places = {label: self.topology.find(self.graph, label, vertex.id) for label in labels}
            found = {label: place for label, place in places.items() if place}
        if not found:
            where = "the graph" if vertex.label is None else f"the label {vertex.label!r}"
            raise UnknownNameError(
                f"the source vertex {shown(vertex.id)} is not in {where}; pass one of its ids as "
                f"src, such as {listed(self._some_ids(labels))}"
            )
        if len(found) > 1:
            raise InvalidArgumentError(
                f"the labels {listed(found)} each have a vertex {shown(vertex.id)}; say which, "
                f"as in src=({next(iter(found))!r}, {shown(vertex.id)})"
            )
        ((fragment, local_id),) = found.values()
        return local_id if fragment == self.communicator.rank else None

    def _some_ids(self, labels: list[str]) -> list[Any]:
        mine = [
            i for name in labels for i in self.graph.vertices[name].directory.ids[:3].to_pylist()
        ]
        return sorted({i for part in self.communicator.all_gather(mine) for i in part})[:3]

    def weights(
        self, name: str | None, direction: _core.Direction, signed: bool
    ) -> NDArray[Any] | None:
        return edge_weights(self.graph, self.cut, name, direction, signed) if name else None

    def keep_representatives(self, app: Callable[[Ints], Ints]) -> None:
        """Runs an app that picks a vertex for each vertex, comparing them by id and then label."""
        labels = list(self.graph.vertices.values())
        if len(labels) > 1:
            return self._keep_labelled_representatives(app)
        chosen = self.topology.placement.to_rows(app(self.topology.placement.ordinals))
        for name, label in self.graph.vertices.items():
            self.columns[name][MAIN] = self.graph.settings.shown_ids(label.directory.ids_of(chosen))

    def _keep_labelled_representatives(self, app: Callable[[Ints], Ints]) -> None:
        names, placement = list(self.graph.vertices), self.topology.placement
        ids = [label.directory.ids for label in self.graph.vertices.values()]
        merged = Directory.of_distinct(self.communicator, arrays.joined(ids, ids[0].type))
        ordinals = np.arange(merged.start, merged.start + len(merged))
        keys = (merged.find(own).fetch(ordinals) * len(names) + at for at, own in enumerate(ids))
        chosen = placement.to_rows(app(placement.to_inner(join_rows(keys, np.int64))))
        chosen_ids = self.graph.settings.shown_ids(merged.ids_of(chosen // len(names)))
        chosen_labels = arrays.take(arrays.id_array(names, arrays.TEXT), chosen % len(names))
        for name, rows in self.topology.rows.items():
            self.columns[name] |= {MAIN: chosen_ids[rows], "label": chosen_labels[rows]}

        def distinct(numbers: Ints) -> int:
            return Directory.of_distinct(
                self.communicator, arrays.to_arrow(np.unique(numbers))
            ).total

        if distinct(chosen) > distinct(chosen // len(names)):
            self.warnings.append(
                "different groups are named after vertices with the same id on different labels; "
                "group by the result together with 'r.label', which is that vertex's label"
            )


def _bfs(job: _Job, source: SourceVertex) -> None:
    job.keep(job.native.bfs(job.source(source)))


def _sssp(job: _Job, source: SourceVertex, weight: str | None) -> None:
    start, weights = job.source(source), job.weights(weight, _core.Direction.OUT, False)
    distances = job.native.sssp(start, weights)
    job.keep(distances)
    if weight is None or weights is None or weights.dtype.kind != "f":
        return
    kinds = [label.columns[weight].values.type for label in job.graph.edges.values()]
    if any(map(pa.types.is_integer, kinds)) and job.communicator.any(
        bool(((distances >= 2**53) & (distances < np.inf)).any())
    ):
        message = (
            f"sums of {weight!r} reach 2^53, beyond which float64 distances are rounded; use a "
            "larger unit for the weights"
        )
        job.warnings.append(WeightWarning(message))


def _pagerank(
    job: _Job,
    damping: float,
    steps: int,
    tolerance: float | None = None,
    drops_dangling: bool = False,
) -> None:
    ranks, job.converged, job.last_change, _ = job.native.pagerank(
        damping, steps, tolerance, drops_dangling
    )
    job.keep(ranks)


def _wcc(job: _Job) -> None:
    job.keep_representatives(job.native.wcc)


def _cdlp(job: _Job, steps: int) -> None:
    job.keep_representatives(lambda ordinals: job.native.cdlp(ordinals, steps))


def _hits(job: _Job, tolerance: float, steps: int, normalized: bool) -> None:
    hubs, authorities, job.converged = job.native.hits(tolerance, steps, normalized)
    job.keep(hubs, "hub")
    job.keep(authorities, "auth")


def _eigenvector(job: _Job, weight: str | None, tolerance: float, steps: int) -> None:
    weights = job.weights(weight, _core.Direction.IN, True)
    scores, job.converged, *_ = job.native.eigenvector_centrality(weights, tolerance, steps, 1)
    scale = 1.0 if weights is None or tolerance == 0 else typical_weight(weights, job.communicator)
    # The first pass adds each score to its neighbours' sum, which suits only weights near 1.
    is_stalled = scale < _SMALL_WEIGHT
    if is_stalled or (scale > 1 and not job.converged):
        again = job.new_pass(scale).eigenvector_centrality(weights, tolerance, steps, scale)
        if is_stalled or again[1] or scale > _LARGE_WEIGHT:
            scores, job.converged, *_ = again
    job.keep(scores)


def _katz(
    job: _Job, weight: str | None, tolerance: float, steps: int, alpha: float, *others: Any
) -> None:
    weights = job.weights(weight, _core.Direction.IN, True)
    scores, converged, _, growth = job.native.katz_centrality(
        weights, tolerance, steps, alpha, *others
    )
    job.keep(scores)
    job.converged = converged or growth >= 1
    if not converged and growth >= 1:
        message = (
            f"katz_centrality's scores were still growing at max_round, so alpha={alpha:g} "
            f"is too large for this graph; pass an alpha below {abs(alpha) / growth:.3g}"
        )
        job.warnings.append(ConvergenceWarning(message))


def _triangles(job: _Job) -> None:
    counts = job.native.triangles().view(np.int64)
    overflows = job.communicator.any(counts.max(initial=0) >= 2**31)
    job.keep(counts if overflows else counts.astype(np.int32))


def _plain(app: Callable[..., NDArray[Any]]) -> Callable[..., None]:
    return lambda job, *parameters: job.keep(app(job.native, *parameters))


_APPS: Mapping[str, Callable[..., None]] = {
    "bfs": _bfs,
    "cdlp": _cdlp,
    "clustering": _plain(_core.Run.clustering),
    "degree_centrality": _plain(_core.Run.degree_centrality),
    "eigenvector_centrality": _eigenvector,
    "hits": _hits,
    "k_core": _plain(_core.Run.k_core),
    "katz_centrality": _katz,
    "lcc": _plain(_core.Run.lcc),
    "lpa": _cdlp,
    "pagerank": _pagerank,
    "sssp": _sssp,
    "triangles": _triangles,
    "wcc": _wcc,
}


def run_builtin(
    worker: Worker, graph: PropertyGraph, plan: Plan | None, name: str, *parameters: Any
) -> tuple[Result, RunReport]:
    job = _Job(worker, graph, plan, (name, *parameters))
    worker.progress.follow(f"running {name}", lambda: job.total("rounds"), unit="rounds")
    _APPS[name](job, *parameters)
    for _, checkpoints in job.passes:
        job.warnings += finish(checkpoints)
    names = {label: list(columns) for label, columns in job.columns.items()}
    rounds, messages, sent = map(job.total, ("rounds", "messages", "bytes"))
    report = RunReport(
        names, rounds, messages, sent, job.converged, job.warnings, last_change=job.last_change
    )
    return Result(graph.detached(), job.columns), report
