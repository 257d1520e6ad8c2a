"""One graph with direction, and with other kinds of id, against its plain self."""

from __future__ import annotations

from dataclasses import replace

from benchmarks import ours
from benchmarks.harness import Report, Setup
from benchmarks.suites.kernels import KERNELS


def run(setup: Setup, report: Report) -> None:
    steps = ["load", *KERNELS]
    report.table("Time over the plain graph's", "graph", "variant", *steps)
    for bench in setup.graphs:
        plain = ours.first_call_times(bench, KERNELS, setup.trials)
        for name, variant in {
            "directed": replace(bench, directed=True),
            "sparse ids": replace(bench, ids="sparse"),
            "string ids": replace(bench, ids="string"),
        }.items():
            times = ours.first_call_times(variant, KERNELS, setup.trials)
            report.row(bench.name, name, *(times[step] / plain[step] for step in steps))
