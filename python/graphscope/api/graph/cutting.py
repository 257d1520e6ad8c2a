"""The methods of `Graph` that cut it down or reshape it."""

from __future__ import annotations

from graphscope.api.graph.held_graph import HeldGraph


class Cutting:
    _held: HeldGraph
