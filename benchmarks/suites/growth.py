"""What a graph of three more scales costs, in our time and memory and in GAP's time."""

from __future__ import annotations

import multiprocessing
from dataclasses import replace

import graphscope
from benchmarks import answers, probes
from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup
from benchmarks.peers import gap
from benchmarks.suites.kernels import in_turns_with_gap


def run(setup: Setup, report: Report) -> None:
    if setup.gap is None:
        return report.skipped("growth", ["--gap"])
    small = setup.graphs[0]
    large = replace(small, scale=small.scale + 3)
    mine, theirs, sizes = [], [], []
    for bench in (small, large):
        our_times, their_times = in_turns_with_gap(setup, bench)
        mine.append(our_times)
        theirs.append(their_times | {"load": gap.load_time(setup.gap, bench, setup.trials)})
        with multiprocessing.get_context("spawn").Pool(1) as fresh_process:
            sizes.append(fresh_process.apply(_edges_and_peak, (bench, bench.source)))

    report.table(
        f"From {small.name} to {large.name}",
        "step",
        "Grapeshot (s)",
        "GAP (s)",
        "ours / GAP",
        "ours grows by",
        "GAP's grows by",
    )
    for step in mine[0]:
        our_time, their_time = mine[1][step], theirs[1][step]
        growths = our_time / mine[0][step], their_time / theirs[0][step]
        report.row(step, our_time, their_time, our_time / their_time, *growths)
    (few, low), (many, high) = sizes
    report.table("Memory for load and SSSP", "edges grow by", "peak (GB)", "it grows by")
    report.row(many / few, high / 1e9, high / low)


def _edges_and_peak(bench: BenchGraph, source: int | str) -> tuple[int, int]:
    graph = bench.load()
    distances = graphscope.sssp(graph, source).to_numpy()
    peak = probes.memory()[1]
    answers.check("sssp", bench, distances)
    return graph.num_edges, peak
