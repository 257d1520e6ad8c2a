"""What every run has on a worker, whatever its language: a fragment, checkpoints and figures."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from graphscope import _core
from graphscope.engine.fragments.cut import Cut
from graphscope.engine.fragments.placement import fragment_of
from graphscope.engine.fragments.topology import Topology, topology_of
from graphscope.engine.runs import checkpoints_v1
from graphscope.engine.runs.checkpoints import Checkpoints, Plan, Saved, Series, key_of
from graphscope.engine.runs.digests import structure_digest
from graphscope.engine.runs.results import RunReport
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.worker import Worker


class Checkpointing(NamedTuple):
    plan: Plan
    # Their reprs stand for the app, and for all that it reads but the graph's structure.
    identity: Sequence[object]
    in_version_1: checkpoints_v1.Call | None


class Run:
    """All methods are collective."""

    def __init__(
        self,
        worker: Worker,
        graph: PropertyGraph,
        name: str,
        checkpointing: Checkpointing | None = None,
        needs_vertex_cut: bool = False,
    ) -> None:
        self.graph, self.communicator = graph, worker.communicator
        self.topology = topology_of(worker, graph)
        self._needs_vertex_cut = needs_vertex_cut
        self._series: list[Series] = []
        self.checkpoints = self._resume(checkpointing) if checkpointing else None
        self.cut = self._cut_of(self.topology)
        self.native = native = _core.Run(self.cut.fragment, self.communicator, self.checkpoints)
        worker.progress.follow(f"running {name}", lambda: native.rounds, unit="rounds")

    def _cut_of(self, topology: Topology) -> Cut:
        return (topology.vertex_cut if self._needs_vertex_cut else topology.edge_cut)(self.graph)

    def _resume(self, checkpointing: Checkpointing) -> Checkpoints:
        """Also changes to a topology in the order of any checkpoint that it finds."""
        plan, identity, old_call = checkpointing
        graph, communicator, usual = self.graph, self.communicator, self.topology
        structure = usual.own_cut.cached(
            "digest", partial(structure_digest, graph, usual.placement)
        )
        key = key_of(communicator.all_gather(key_of([structure, *identity])))
        self._series.append(own := Series(plan.folder, key, communicator))
        saved = None
        if old_call and checkpoints_v1.are_in(plan.folder, communicator):
            old = Topology.build(graph, communicator, sort_keys=checkpoints_v1.sort_keys)
            series = checkpoints_v1.series_of(plan.folder, old_call, graph, self._cut_of(old))
            self._series.append(series)
            if saved := series.latest():
                self.topology = old
        if latest := own.latest():
            saved, order = latest, latest.order if len(latest.order) else None
            if communicator.any(not np.array_equal(order, self.topology.placement.order)):  # type: ignore[arg-type]
                # A patched fragment's owners may not be those that the partitioner would choose.
                owners = fragment_of(usual.placement.addresses)
                self.topology = Topology.build(
                    graph, communicator, known_order=lambda: order, owners=owners
                )
        return Checkpoints(own, plan.interval, self.topology.placement.order, saved or Saved())

    def finish(self, warnings: Sequence[str | Warning] = (), **facts: Any) -> RunReport:
        """For a run that has succeeded, whose checkpoints can go."""
        for series in self._series:
            series.discard()
        noted = [*warnings, *(warning for series in self._series for warning in series.warnings)]
        return RunReport(
            self.native.rounds, self.native.messages, self.native.bytes, noted, **facts
        )
