"""Makes the summaries and charts of docs/benchmarks.md: python -m benchmarks.chart"""

from __future__ import annotations

import matplotlib
from matplotlib.figure import Figure

from benchmarks import summary

_NAMES = {
    "bfs": "BFS",
    "sssp": "SSSP",
    "wcc": "WCC",
    "pagerank": "PageRank",
    "triangles": "Triangles",
}


def draw_summary() -> Figure:
    rows = summary.comparisons()[::-1]
    figure = Figure(figsize=(10, 0.46 * len(rows) + 1), layout="constrained")
    axes = figure.subplots()
    axes.axvline(1, color="grey", linestyle="--", linewidth=1, zorder=0)
    for at, own in enumerate(rows):
        colour = "tab:blue" if own.median >= 1 else "tab:red"
        axes.plot(own.gains, [at] * len(own.gains), "o", color=colour, alpha=0.25, mec="none")
        axes.plot(own.median, at, "|", color=colour, markersize=16, markeredgewidth=3)
        axes.annotate(
            summary.rounded(own.median),
            (1, at),
            xycoords=("axes fraction", "data"),
            va="center",
            color=colour,
            weight="bold",
        )
    axes.set_yticks(range(len(rows)), [f"{own.work}\n({own.peer})" for own in rows], fontsize=9)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(title="Times as fast as the peer: a dot for each case, and a bar for the median")
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def draw_kernels() -> Figure:
    ratios: dict[str, dict[str, float]] = {}
    for row in summary.tables("Against the GAP suite")[0]:
        ratios.setdefault(row["graph"], {})[row["algorithm"]] = float(row["ours / GAP"])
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
    for path in (summary.PAGE, summary.README):
        path.write_text(summary.with_summary(path))
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": ""}):
        for name, figure in (("summary.svg", draw_summary()), ("kernels.svg", draw_kernels())):
            figure.savefig(summary.PAGE.with_name(name), metadata={"Date": None, "Creator": None})
