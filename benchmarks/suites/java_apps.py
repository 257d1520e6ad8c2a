"""Users' apps in Java, after warming up."""

from __future__ import annotations

import statistics
import tempfile
from pathlib import Path

import graphscope
from benchmarks import answers
from benchmarks.harness import Report, Setup, output_of, timed

_ROOT = Path(__file__).resolve().parents[2]
_EXAMPLES = _ROOT / "examples/java/target/graph-apps.jar"
_WARM_UP = 3


def run(setup: Setup, report: Report) -> None:
    kron = setup.graphs[0]
    report.table(
        f"Java apps on {kron.name}",
        "app",
        "seconds",
        "peer",
        "peer (s)",
        "ours / peer",
        "heap allocated for each edge (bytes)",
    )
    apps = [graphscope.JavaApp(_EXAMPLES, "example.PageRank"), graphscope.pagerank]
    times: list[list[float]] = [[], []]
    for _ in range(_WARM_UP + setup.trials):
        for app, own in zip(apps, times, strict=True):
            graph = kron.load()
            seconds, ranks = timed(lambda: app(graph).to_numpy())  # noqa: B023
            answers.check("pagerank", kron, ranks)
            own.append(seconds)
    mine, builtin = (statistics.median(own[_WARM_UP:]) for own in times)
    report.row("example.PageRank", mine, "the built-in", builtin, mine / builtin, "")

    with tempfile.TemporaryDirectory() as folder:
        output_of(
            "javac",
            "-cp",
            _EXAMPLES,
            "-d",
            f"{folder}/classes",
            _ROOT / "benchmarks/java/benchmark/Traversal.java",
        )
        output_of("jar", "cf", f"{folder}/traversal.jar", "-C", f"{folder}/classes", ".")
        figures = (
            graphscope.JavaApp(f"{folder}/traversal.jar", "benchmark.Traversal")(graph)
            .to_dataframe()
            .iloc[0]
        )
    ratio, allocated = figures.iterators / figures.arrays, figures.allocated / (2 * graph.num_edges)
    report.row(
        "a loop over all edges", figures.iterators, "plain arrays", figures.arrays, ratio, allocated
    )
