"""Draws docs/kernels.svg from the table of docs/benchmarks.md: python -m benchmarks.chart"""

from __future__ import annotations

import re
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

_DOCS = Path(__file__).resolve().parents[1] / "docs"
_NAMES = {
    "bfs": "BFS",
    "sssp": "SSSP",
    "wcc": "WCC",
    "pagerank": "PageRank",
    "triangles": "Triangles",
}


def _ratios_by_graph() -> dict[str, dict[str, float]]:
    page = (_DOCS / "benchmarks.md").read_text()
    section = page.split("## Against the GAP suite")[1].split("\n## ")[0]
    ratios: dict[str, dict[str, float]] = {}
    for graph, name, ratio in re.findall(
        r"(?m)^\| ([a-z]+20) \| (\w+) \| \S+ \| \S+ \| (\S+)", section
    ):
        ratios.setdefault(graph, {})[name] = float(ratio)
    return ratios


def draw() -> Figure:
    ratios = _ratios_by_graph()
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    axes, width = figure.subplots(), 0.8 / len(ratios)
    axes.axhline(1, color="grey", linestyle="--", linewidth=1, zorder=0)
    for at, (graph, own) in enumerate(ratios.items()):
        places = [place - 0.4 + (at + 0.5) * width for place in range(len(_NAMES))]
        bars = axes.bar(places, [own[name] for name in _NAMES], width, label=graph)
        axes.bar_label(bars, fmt="%.1f", fontsize=7)
    axes.set_xticks(range(len(_NAMES)), _NAMES.values())
    axes.set(
        title="Our time over GAP's: below the line is faster",
        ylim=(0, 1.2 * max(max(own.values()) for own in ratios.values())),
    )
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, ncols=len(ratios), loc="upper left")
    return figure


if __name__ == "__main__":
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": ""}):
        draw().savefig(_DOCS / "kernels.svg", metadata={"Date": None, "Creator": None})
