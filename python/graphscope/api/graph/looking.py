"""The methods of `Graph` that look things up in it, and draw it."""

from __future__ import annotations

from graphscope.api.graph.held_graph import HeldGraph


class Looking:
    _held: HeldGraph
