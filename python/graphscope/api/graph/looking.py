"""The methods of `Graph` that look things up in it, and draw it."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from graphscope.api import checks
from graphscope.api.controls import Stoppable, stoppable
from graphscope.api.graph.description import Description, described
from graphscope.api.graph.held_graph import HeldGraph
from graphscope.api.graph.sketching import sketched
from graphscope.api.pictures import drawing, layout
from graphscope.api.pictures.canvas import Canvas
from graphscope.api.results.context import Context
from graphscope.api.results.naming import only_label, vertex_named
from graphscope.engine.lookups import figures, neighbors

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The layout takes time and memory in the square of the vertices.
_MOST_DRAWN = 2000


class Looking:
    _held: HeldGraph

    @stoppable
    def neighbors(
        self, id: Any, hops: int = 1, direction: str = "out", **_: Unpack[Stoppable]
    ) -> list[Any]:
        """The ids of the other vertices within `hops` edges of a vertex, in ascending order.

        Args:
            id: The vertex's id, or ``(label, id)`` if several labels have it.
            hops: The most edges on the way.
            direction: "out", "in" or "both". In an undirected graph they are the same.

        With several vertex labels, each neighbour is ``(label, id)``.

        Raises:
            UnknownNameError: There is no such vertex.
        """
        held, summary = self._held, self._held.summary
        label, id = vertex_named(summary, id)
        hops = checks.integer("hops", hops)
        direction = checks.one_of("direction", direction, ["out", "in", "both"])
        direction = direction if summary.settings.directed else "both"
        found = [name for part in held.call(neighbors.labels_with, id) for name in part]
        label = only_label(summary, label, id, found)
        parts = held.call(neighbors.neighbors, label, id, hops, direction)
        if len(summary.vertices) == 1:
            return [own for part in parts for own in part[label]]
        pairs = [(name, own) for name in summary.vertices for part in parts for own in part[name]]
        return sorted(pairs, key=lambda pair: pair[1])

    @stoppable
    def describe(self, **_: Unpack[Stoppable]) -> Description:
        """The graph in figures, which print as small tables and are also attributes.

        They are its counts, its loops and parallel edges, the spread of its degrees, and the range
        of each property.
        """
        return described(self._held.summary, self._held.call(figures.figures)[0])

    @stoppable
    def draw(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        color: Context | str | None = None,
        size: Context | str | None = None,
        names: bool | str | None = None,
        max_vertices: int = 500,
        ax: Any = None,
        **_: Unpack[Stoppable],
    ) -> Any:
        """Draws the graph with matplotlib, or a summary of a large one, and returns the axes.

        A summary has a disc for each of the 50 largest groups, and lines for the edges between
        them. The groups are those of `color` if it has any. Otherwise they are the communities of
        `leiden`, each named after its vertex of the highest degree and with the mean of `color`.

        Args:
            path: A file to write, such as "graph.png", ".svg" or ".pdf".
            color: A result, or the name of a vertex property. Groups and text get a colour each,
                numbers a scale, and unreached vertices grey. By default, the labels of a small
                graph that has several.
            size: A result or a property whose numbers set the discs' areas. A group's disc shows
                the sum over its members.
            names: A property to show in place of the ids, True to name every vertex, or False for
                none. By default a vertex is named if there is room beside it, and in a graph of
                over 100 vertices only the most prominent are.
            max_vertices: A graph with more is summarised. At most 2,000.
            ax: The axes to draw on. By default those of a new figure.
        """
        limit = checks.integer("max_vertices", max_vertices, 0, _MOST_DRAWN)
        canvas = Canvas("draw", ax, path)
        layout.libraries()  # before the work, in case one is missing
        sketch, style = sketched(self._held, color, size, names, limit)
        drawing.draw(canvas.open(*drawing.SIZE), sketch, style)
        return canvas.finish()
