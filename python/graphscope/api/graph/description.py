"""What `Graph.describe` returns."""

from __future__ import annotations

import html
from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from graphscope.engine.lookups.figures import Figures
from graphscope.engine.tables.schema import Summary
from graphscope.support.terminal import printable
from graphscope.support.wording import counted

if TYPE_CHECKING:
    import pandas

_LONGEST_CELL = 24


@dataclass(frozen=True, eq=False, repr=False)
class Description:
    """A graph in figures.

    Attributes:
        parallel_edges: Those that repeat an earlier edge's ends, under any label.
        isolated_vertices: Those without any edge.
        labels: The kind, name and count of each.
        degrees: Their min, median, mean and max, in the rows "out", "in" and "both", or in an
            undirected graph the last alone. A loop counts at both its ends.
        properties: Each one's label, type, count of missing values, min, mean and max.
    """

    directed: bool
    vertices: int
    edges: int
    loops: int
    parallel_edges: int
    isolated_vertices: int
    labels: pandas.DataFrame
    degrees: pandas.DataFrame
    properties: pandas.DataFrame

    def __repr__(self) -> str:
        tables = (frame.to_string(index=False) for frame in self._shown())
        return "\n\n".join([self._heading(), *tables])

    def _repr_html_(self) -> str:
        tables = "".join(frame.to_html(index=False) for frame in self._shown())
        return f"<div><p>{html.escape(self._heading())}</p>{tables}</div>"

    def _heading(self) -> str:
        return (
            f"{'Directed' if self.directed else 'Undirected'} graph: "
            f"{counted(self.vertices, 'vertex', 'vertices')} "
            f"({self.isolated_vertices:,} isolated), "
            f"{counted(self.edges, 'edge')} ({counted(self.loops, 'loop')}, "
            f"{self.parallel_edges:,} parallel)"
        )

    def _shown(self) -> list[pandas.DataFrame]:
        labels = [self.labels] if len(self.labels) > 2 else []
        frames = [*labels, self.degrees.reset_index(), self.properties]
        return [frame.map(_cell) for frame in frames if len(frame)]


def _cell(value: Any) -> str:
    text = f"{value:.6g}" if isinstance(value, float) else "" if value is None else str(value)
    text = printable(text, keeps_lines=False)
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"


def described(summary: Summary, figures: Figures) -> Description:
    import pandas

    kinds = {"vertex": summary.vertices, "edge": summary.edges}
    labels = [(kind, name, own.count) for kind in kinds for name, own in kinds[kind].items()]
    properties = [
        (kind, label, name, str(kinds[kind][label].property(name).type), *own)
        for (kind, label, name), own in figures.properties.items()
    ]
    degrees = {key: _spread(tally) for key, tally in figures.degrees.items() if tally}
    headings = ["kind", "label", "property", "type", "missing", "min", "mean", "max"]
    return Description(
        summary.settings.directed,
        sum(label.count for label in summary.vertices.values()),
        sum(label.count for label in summary.edges.values()),
        figures.loops,
        figures.parallel_edges,
        figures.degrees["both"][0],
        pandas.DataFrame(labels, columns=["kind", "label", "count"]),
        pandas.DataFrame(
            list(degrees.values()),
            pandas.Index(list(degrees), name="degree"),
            ["min", "median", "mean", "max"],
        ),
        pandas.DataFrame(properties, columns=headings, dtype=object),
    )


def _spread(tally: Counter[int]) -> tuple[int, float, float, int]:
    values, count = sorted(tally), tally.total()
    ends = np.cumsum([tally[value] for value in values])
    low, high = (
        values[at] for at in np.searchsorted(ends, [(count - 1) // 2, count // 2], "right")
    )
    mean = sum(value * times for value, times in tally.items()) / count
    return values[0], (low + high) / 2, mean, values[-1]
