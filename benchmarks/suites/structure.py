"""Components, cores, forests and closeness, against the best of NetworKit, igraph and SciPy."""

from __future__ import annotations

from dataclasses import replace

from benchmarks import ours
from benchmarks.harness import Report, Setup
from benchmarks.peers.libraries import LIBRARIES, best_times

_CLOSENESS_SCALE = 13  # since it searches from every vertex


def run(setup: Setup, report: Report) -> None:
    headings = ["Grapeshot (s)", "best peer", "its time (s)", "ours / peer"]
    report.table("Structure", "graph", "algorithm", *headings)
    for plain in setup.all_kinds:
        work = {replace(plain, directed=True): ["scc"]}
        if not plain.directed:
            work[plain] = ["core_number", "minimum_spanning_forest"]
            work[replace(plain, scale=_CLOSENESS_SCALE)] = ["closeness_centrality"]
        for bench, names in work.items():
            times = ours.first_call_times(bench, names, setup.trials)
            peers = {each: best_times(each, bench, names, setup.trials) for each in LIBRARIES}
            for name in names:
                theirs, best = min((own[name], peer) for peer, own in peers.items() if name in own)
                report.row(bench.name, name, times[name], best, theirs, times[name] / theirs)
