"""Reads the tables of docs/benchmarks.md, and sums them up for its opening and the README."""

from __future__ import annotations

import re
import statistics
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
PAGE, README = ROOT / "docs/benchmarks.md", ROOT / "README.md"

Row = dict[str, str]


def tables(section: str) -> list[list[Row]]:
    """Of the section with that heading. A row has its cells by their columns' headings."""
    text = PAGE.read_text().split(f"\n## {section}\n")[1].split("\n## ")[0]
    found = []
    for table in re.findall(r"(?m)(?:^\|.*\n)+", text):
        head, _, *rows = (
            [cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()
        )
        found.append([dict(zip(head, row, strict=True)) for row in rows if row[0] != "all"])
    return found


class Comparison(NamedTuple):
    work: str
    peer: str
    gains: list[float]  # the peer's time over ours, in each case
    is_headline: bool = False

    @property
    def median(self) -> float:
        return statistics.median(self.gains)


def _gains(rows: list[Row], ratio: str) -> list[float]:
    return [1 / float(row[ratio]) for row in rows]


def _job_gains(rows: list[Row]) -> list[float]:
    return [float(row["whole is faster by"]) for row in rows]


def comparisons() -> list[Comparison]:
    large, small = (_gains(rows, "ours / GAP") for rows in tables("Against the GAP suite"))
    brandes = _gains(tables("Betweenness, against GAP")[0], "ours / GAP")
    loading = _gains(tables("Loading and start-up")[0], "ours / GAP")
    communities = _gains(tables("Communities, against GVE")[0], "ours / GVE")
    structure = _gains(tables("Components, cores, forests and closeness")[0], "ours / peer")
    workers = _gains(tables("Several workers")[0], "ours / theirs")
    cpp = _gains(tables("C++ apps")[0], "first / theirs")
    paths = [row for row in tables("Python apps")[0] if "SciPy" in row["peer"]]
    backend = [float(row["first is faster by"][:-1]) for row in tables("The NetworkX backend")[0]]
    giraph, graphx, with_spark = tables("Giraph and GraphX")
    return [
        Comparison("BFS, SSSP, WCC, PageRank and triangles", "The GAP suite", large, True),
        Comparison("The same on graphs of under a million edges", "The GAP suite", small, True),
        Comparison("Sampled betweenness", "The GAP suite", brandes),
        Comparison("From a CSV file to the first result", "GAP's loading alone", loading, True),
        Comparison("Louvain and Leiden", "GVE", communities),
        Comparison("SCC, cores, forests and closeness", "NetworKit, igraph or SciPy", structure),
        Comparison("Loading and six algorithms on two workers", "libgrape-lite", workers, True),
        Comparison("libgrape-lite's own C++ apps", "libgrape-lite", cpp),
        Comparison("SSSP written in Python", "SciPy", _gains(paths, "ours / peer"), True),
        Comparison("NetworkX calls, with the conversion", "NetworkX", backend, True),
        Comparison("Whole Giraph jobs", "Giraph", _job_gains(giraph)),
        Comparison("Whole GraphX programs", "Spark", _job_gains([*graphx, with_spark[0]])),
    ]


def rounded(gain: float) -> str:
    return f"{gain:.0f}" if gain >= 10 else f"{gain:.1f}" if gain >= 1 else f"{gain:.2f}"


def with_summary(path: Path) -> str:
    """The text of the page or of the README, with its table made from the page's other tables."""
    lines = ["| Work | Peer | Times as fast | Worst case | Best case |", "|---|---|---|---|---|"]
    for own in comparisons():
        if path == PAGE or own.is_headline:
            figures = map(rounded, (own.median, min(own.gains), max(own.gains)))
            lines.append("| " + " | ".join([own.work, own.peer, *figures]) + " |")
    table = "\n".join(lines) + "\n"
    return re.sub(r"(?m)^\| Work \|.*\n(\|.*\n)+", table, path.read_text(), count=1)
