"""Weakly connected components, from the earlier ones. Collective.

Only those that lost an edge are searched again. Merging by new edges needs no fragment.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from graphscope import _core
from graphscope.engine.fragments.numbering import label_rows
from graphscope.engine.runs.arguments import KernelRun
from graphscope.engine.runs.ordinals import Ordinals
from graphscope.engine.runs.results import MAIN, Result, RunReport, by_label, reported
from graphscope.engine.tables.property_graph import PropertyGraph
from graphscope.engine.updates.earlier import Earlier
from graphscope.engine.worker import Worker
from graphscope.support import arrays
from graphscope.support.arrays import Ints
from graphscope.support.communicator import Communicator


def updated_components(worker: Worker, earlier: Earlier) -> tuple[Result, RunReport]:
    graph, added, removed = earlier.graph, earlier.changes.added, earlier.changes.removed
    # Vertices go by numbers that compare as they do: their ids if those will do, or else ordinals.
    ids = _plain_ids(graph, worker.communicator)
    ordinals = Ordinals(graph, worker.communicator)
    own = ordinals.by_row() if ids is None else ids
    least = earlier.group_values(own) if ids is None else earlier.numbers(-1, np.int64)

    report = RunReport(0, 0, 0)
    if len(removed):
        ends = [side.values_in(graph, least) for side in (removed.sources, removed.targets)]
        broken = np.unique(ends)
        least = _core.replace_integers(least, broken, np.full_like(broken, -1))
        run = KernelRun(worker, graph, "wcc")
        placement, is_skipped = run.topology.placement, (least >= 0).view(np.uint8)
        arguments = {
            "ordinals": placement.to_inner(own),
            "is_skipped": placement.to_inner(is_skipped),
        }
        found = placement.to_rows(run.native.call("wcc_among", arguments)[0][MAIN][0])
        np.copyto(least, found, where=least < 0)
        report = run.finish()
    elif least.min(initial=0) < 0:
        least = np.where(least < 0, own, least)

    olds, news = _merged(*(side.values_in(graph, least) for side in (added.sources, added.targets)))
    least = _core.replace_integers(least, olds, news) if len(olds) else least
    if ids is None:
        columns = ordinals.columns(MAIN, least)
    else:
        columns = {MAIN: graph.settings.shown_ids(arrays.to_arrow(least))}
    result = Result(graph.detached(), by_label(columns, label_rows(graph)))
    return reported(result, replace(report, warnings=ordinals.warnings_for_groups(least)))


def _plain_ids(graph: PropertyGraph, communicator: Communicator) -> Ints | None:
    """Those of this worker's rows, if no two vertices share one and the kernel can take them."""
    label, *others = graph.vertices.values()
    if others or graph.settings.oid_type == "string":
        return None
    ids = arrays.to_numpy(label.directory.ids)
    return None if communicator.any(bool(len(ids) and (ids[0] < 0 or ids[-1] >> 62))) else ids


def _merged(firsts: Ints, seconds: Ints) -> tuple[Ints, Ints]:
    """The labels, ascending, that these pairs join to a lesser one; and the least for each."""
    labels, ends = np.unique(np.stack([firsts, seconds]), return_inverse=True)
    first, second = ends.reshape(2, -1)
    parents = np.arange(len(labels))
    while (first != second).any():
        np.minimum.at(parents, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(above := parents[parents], parents):
            parents = above
        first, second = parents[first], parents[second]
    is_merged = parents != np.arange(len(labels))
    return labels[is_merged], labels[parents[is_merged]]
