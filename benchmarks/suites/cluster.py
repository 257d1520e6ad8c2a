"""Several workers, with one thread each."""

from __future__ import annotations

import statistics
import sys
from functools import partial

import graphscope
from benchmarks import answers, ours, probes
from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup, median_time, output_of, timed
from benchmarks.peers import libgrape
from benchmarks.suites import libraries
from graphscope.api.connection import Connection
from graphscope.cluster.launch.cluster import LaunchedCluster
from graphscope.cluster.launch.mpiexec import Mpiexec, find_mpiexec
from graphscope.cluster.launch.worker_group import Launch

NAMES = ["bfs", "sssp", "wcc", "pagerank", "cdlp", "lcc"]


def run(setup: Setup, report: Report) -> None:
    _start_up(setup, report)
    _against_one_worker(setup, report)
    _rounds(setup, report)
    _memory(setup, report)
    if setup.libgrape is None:
        return report.skipped("two workers", ["--libgrape"])
    _against_libgrape(setup, report)


def _against_one_worker(setup: Setup, report: Report) -> None:
    report.table("Two workers' time over that of one with two threads", "graph", *libraries.NAMES)
    for bench in (own for own in setup.all_kinds if own.kind in ("kron", "communities")):
        times = []
        for workers in (1, 2):
            with graphscope.session(
                num_workers=workers, threads_per_worker=2 // workers
            ) as session:
                times.append(ours.first_call_times(bench, libraries.NAMES, setup.trials, session))
        report.row(bench.name, *(times[1][name] / times[0][name] for name in libraries.NAMES))


def _against_libgrape(setup: Setup, report: Report) -> None:
    report.table(
        "Two workers",
        "graph",
        "partitioner",
        "step",
        "Grapeshot (s)",
        "libgrape-lite (s)",
        "ours / theirs",
    )
    command = f"{setup.libgrape_mpiexec} -n 2 {setup.libgrape}"
    for bench in setup.graphs:
        for partitioner in libgrape.PARTITIONERS:
            with graphscope.session(num_workers=2, threads_per_worker=1) as session:
                mine = ours.first_call_times(
                    bench, NAMES, setup.trials, session, partitioner=partitioner
                )
            runs = {
                name: libgrape.times(
                    command,
                    name,
                    bench,
                    partitioner,
                    1,
                    setup.trials,
                )
                for name in NAMES
            }
            theirs = {"load": statistics.median(load for load, _ in runs.values())}
            theirs |= {name: seconds for name, (_, seconds) in runs.items()}
            for step, seconds in theirs.items():
                report.row(bench.name, partitioner, step, mine[step], seconds, mine[step] / seconds)


def _rounds(setup: Setup, report: Report) -> None:
    report.table(
        "Rounds and traffic",
        "graph",
        "workers",
        "partitioner",
        "algorithm",
        "rounds",
        "depth in hops",
        "MB sent",
    )
    for bench in setup.graphs:
        for workers, partitioner in ((2, "range"), (4, "range"), (4, "hash")):
            with graphscope.session(num_workers=workers, threads_per_worker=1) as session:
                graph = bench.load(session, partitioner=partitioner)
                # One hop a round needs at least this many: from the source, or from the least id.
                starts = {
                    "sssp": bench.source,
                    "wcc": statistics.mode(graphscope.wcc(graph).to_numpy().tolist()),
                }
                for name in ("sssp", "wcc", "pagerank"):
                    context = getattr(graphscope, name)(graph, *[bench.source] * (name == "sssp"))
                    answers.check(name, bench, context.to_numpy())
                    depth = _depth(graph, starts[name]) if name in starts else ""
                    report.row(
                        bench.name,
                        workers,
                        partitioner,
                        name,
                        context.stats.rounds,
                        depth,
                        context.stats.bytes / 1e6,
                    )


def _depth(graph: graphscope.Graph, source: int) -> int:
    hops = graphscope.bfs(graph, source).to_numpy()
    return int(hops[hops < 2**63 - 1].max())


def _memory(setup: Setup, report: Report) -> None:
    report.table(
        "Memory of the largest worker above an idle one, for load and SSSP",
        "graph",
        "workers",
        "partitioner",
        "peak (MB)",
        "of one worker's",
        "afterwards (MB)",
        "mirrors",
    )
    for bench in setup.graphs:
        alone = None
        for workers, partitioner in ((1, "hash"), (4, "hash"), (4, "range")):
            peak, kept, mirrors = _worker_memory(bench, workers, partitioner)
            alone = alone or peak
            report.row(
                bench.name,
                workers,
                partitioner,
                round(peak / 1e6),
                peak / alone,
                round(kept / 1e6),
                mirrors,
            )


def _worker_memory(bench: BenchGraph, workers: int, partitioner: str) -> tuple[int, int, int]:
    # Launched even if there is only one, so that this process's own memory doesn't count.
    with graphscope.session() as session:
        session._connection = connection = Connection(
            LaunchedCluster(Launch(Mpiexec(None, []), workers, 1, 60, 60)), False
        )
        idle = max(now for now, _ in connection.call(probes.memory))
        graph = bench.load(session, partitioner=partitioner)
        answers.check("sssp", bench, answers.call("sssp", graph, bench))
        kept, peak = map(max, zip(*connection.call(probes.memory), strict=True))
        return peak - idle, kept - idle, max(f.mirrors for f in graph.partition_stats.fragments)


def _start_up(setup: Setup, report: Report) -> None:
    def start() -> float:
        seconds, session = timed(lambda: graphscope.session(num_workers=2))
        with session:
            return seconds + timed(session.g)[0]

    bare = partial(
        output_of, *find_mpiexec(None), "-n", 2, sys.executable, "-c", "import mpi4py.MPI, pyarrow"
    )
    mine, theirs = (
        statistics.median(start() for _ in range(setup.trials)),
        median_time(bare, setup.trials),
    )
    report.table("Starting two workers", "session (s)", "bare mpiexec (s)", "ratio")
    report.row(mine, theirs, mine / theirs)
