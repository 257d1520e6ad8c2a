"""Small batches of edges against a load, and a subgraph against a trip through pandas."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.compute as pc

import graphscope
from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup, timed

BATCH = 1000
LIGHTEST_KEPT = 50
CHAIN = 300


def run(setup: Setup, report: Report) -> None:
    headings = ("graph", "batch", "algorithm", "change and update (s)", "load (s)", "ratio")
    report.table("Following changes", *headings)
    for bench in setup.graphs:
        edges = bench.table()
        for kind in ("nearby edges", "random edges", "removals"):
            for name in ("sssp", "wcc"):
                trials = [_trial(bench, edges, kind, name, seed) for seed in range(setup.trials)]
                mine, load = np.median(trials, axis=0).tolist()
                report.row(bench.name, kind, name, mine, load, f"{mine / load:.1%}")

    report.table("Subgraph and PageRank", "graph", "subgraph (s)", "pandas (s)", "speed-up")
    for bench in setup.graphs:
        trials = [_filtering(bench) for _ in range(setup.trials)]
        mine, theirs = np.median(trials, axis=0).tolist()
        report.row(bench.name, mine, theirs, theirs / mine)

    report.table(
        f"After {CHAIN} batches", "graph", "PageRank, after / before", "memory, last / tenth"
    )
    for bench in setup.graphs:
        report.row(bench.name, *_chain(bench, setup.trials))


def _batch(edges: pa.Table, kind: str, seed: int) -> pa.Table:
    """Nearby edges close a triangle, as most new edges of real graphs do. Random ones join any two
    ends, which on a mesh makes a shortcut to almost everywhere.
    """
    rng = np.random.default_rng(seed)
    sample = edges.take(rng.choice(len(edges), BATCH, replace=False))
    if kind == "removals":
        return sample.select(["src", "dst"])
    if kind == "random edges":
        return sample.set_column(1, "dst", sample["dst"].take(rng.permutation(BATCH)))
    onward = edges.filter(pc.is_in(edges["src"], sample["dst"].combine_chunks()))
    after = onward["dst"].take(pc.index_in(sample["dst"], onward["src"].combine_chunks()))
    return sample.set_column(1, "dst", pc.coalesce(after, sample["dst"]))


def _trial(bench: BenchGraph, edges: pa.Table, kind: str, name: str, seed: int) -> list[float]:
    call: Callable[..., Any] = graphscope.wcc
    if name == "sssp":
        call = partial(graphscope.sssp, src=bench.sources[seed % 5], weight="weight")
    batch = _batch(edges, kind, seed)
    load, graph = timed(bench.load)
    before = call(graph)

    def follow() -> tuple[graphscope.Graph, Any]:
        changed = graph.remove_edges(batch) if kind == "removals" else graph.add_edges(batch)
        return changed, before.update(changed).to_numpy()

    seconds, (changed, answer) = timed(follow)
    tables = changed.to_arrow({"src": "e.src", "dst": "e.dst", "weight": "e.weight"})
    fresh = call(graphscope.load_from(tables, changed.to_arrow({"id": "v.id"}), bench.directed))
    if not np.array_equal(answer, fresh.to_numpy()):
        raise AssertionError(f"the update of {name} on {bench.name} differs from a fresh run")
    return [seconds, load]


def _ranks(graph: graphscope.Graph) -> Any:
    return graphscope.pagerank(graph, max_round=10).to_numpy()


def _filtering(bench: BenchGraph) -> list[float]:
    """One starts from the loaded graph, and the other from its DataFrames. All vertices stay."""
    graph = bench.load()
    frame = graph.to_dataframe({"src": "e.src", "dst": "e.dst", "weight": "e.weight"})
    vertices = graph.to_dataframe({"id": "v.id"})

    def through_pandas() -> Any:
        kept = frame[frame["weight"] > LIGHTEST_KEPT]
        return _ranks(graphscope.load_from(kept, vertices, bench.directed))

    mine, answer = timed(lambda: _ranks(graph.subgraph(edges=pc.field("weight") > LIGHTEST_KEPT)))
    theirs, expected = timed(through_pandas)
    np.testing.assert_allclose(answer, expected, rtol=1e-9)
    return [mine, theirs]


def _chain(bench: BenchGraph, trials: int) -> list[float]:
    """Each batch adds edges, and every tenth removes some."""
    edges, first = bench.table(), bench.load()
    batches = [_batch(edges, "nearby edges", seed) for seed in range(10)]
    del edges
    graph, distances, memory = first, graphscope.sssp(first, bench.source, "weight"), []
    for step in range(CHAIN):
        if step % 10 < 9:
            graph = graph.add_edges(batches[step % 10])
        else:
            graph = graph.remove_edges(pa.concat_tables(batches[:9]).select(["src", "dst"]))
        distances = distances.update(graph)
        memory.append(psutil.Process().memory_info().rss)
    times = [[timed(partial(_ranks, own))[0] for own in (graph, first)] for _ in range(trials)]
    after, before = np.median(times, axis=0).tolist()
    return [after / before, memory[-1] / memory[9]]
