"""One jar on Grapeshot and on stock Spark, with the same cores."""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import pyarrow as pa

from benchmarks import jobs
from benchmarks.graphs import BenchGraph
from benchmarks.harness import Report, Setup
from graphscope.engine.java.frameworks import SPARK
from graphscope.engine.java.machine import OPENS
from graphscope.io.output.writing import CsvOptions, write_table
from graphscope.io.storage.locations import locate
from graphscope.support.cores import available_cores

_JAR = jobs.ROOT / "examples/graphx/target/graphx-apps.jar"
_WHOLE_CALL = r"The (?:algorithm|graph's part) took (\S+) s"
_HEAP = "-Xmx16g"  # stock Spark's triangles need it


def run(setup: Setup, report: Report) -> None:
    conf = [f"spark.master=local[{available_cores()}]", "spark.ui.enabled=false"]
    conf += ["spark.driver.host=127.0.0.1"]
    stock = [
        "java",
        _HEAP,
        *OPENS,
        *(f"-D{pair}" for pair in conf),
        "-cp",
        f"{_JAR}:{SPARK.folder()}/*",
    ]
    ours = [
        *jobs.GRAPESHOT,
        "graphx",
        f"--jvm-option={_HEAP}",
        *(f"--conf={pair}" for pair in conf),
    ]

    def measured(command: list[object], trials: int, seconds: str = _WHOLE_CALL) -> jobs.Job:
        return jobs.repeated(partial(_job, command, seconds), trials)

    def compare(name: str, trials: int, main: str, *arguments: object) -> jobs.Job:
        peer = measured([*stock, main, *arguments], trials)
        own = measured([*ours, "--class", main, _JAR, *arguments], trials)
        jobs.compare(report, name, own, peer)
        return peer

    kron = setup.graphs[0]
    report.table(f"GraphX mains that load an edge list, on {kron.name}", *jobs.HEADINGS)
    for name, *arguments in [
        ("ConnectedComponents", "components"),
        ("PageRank.run", "ranks"),
        ("TriangleCount", "triangles"),
        ("its own Pregel functions", "hops", kron.source),
    ]:
        # Once, as stock Spark takes minutes.
        compare(name, 1, "example.Analysis", kron.edge_list, "OUTPUT", *arguments)

    kron = jobs.smaller_kron(setup)
    report.table(f"GraphX's weighted shortest paths on {kron.name}", *jobs.HEADINGS)
    main = ["example.Main", _both_ways(kron), "OUTPUT", kron.source]
    peer = compare("a main that parses with Spark", setup.trials, *main)
    command = [*jobs.GRAPESHOT, "run", f"{_JAR}:example.Distances", _both_ways(kron), "--verbose"]
    command += [f"--source={kron.source}", "--output", "OUTPUT"]
    own = measured(command, setup.trials, r"seconds=([\d.]+)")
    jobs.compare(report, "without Spark", own, peer)


def _job(command: list[object], seconds: str) -> jobs.Job:
    with tempfile.TemporaryDirectory() as folder:
        words = [f"{folder}/out" if word == "OUTPUT" else word for word in command]
        return jobs.run_job(words, seconds, Path(folder), "out")


def _both_ways(graph: BenchGraph) -> Path:
    path = graph.folder / f"{graph.name}.arcs"
    if not path.exists():
        table = graph.table()
        back = table.select([1, 0, 2]).rename_columns(table.column_names)
        write_table(pa.concat_tables([table, back]), locate(path), CsvOptions(False, " "))
    return path
