"""Each built-in's answer from NetworkX, or from its definition in plain serial Python."""

from oracles import (
    assortativity,
    centrality,
    cohesion,
    community,
    path_centrality,
    paths,
    recommending,
    structure,
)
from oracles.model import ORACLES, Case

__all__ = [
    "ORACLES",
    "Case",
    "assortativity",
    "centrality",
    "cohesion",
    "community",
    "path_centrality",
    "paths",
    "recommending",
    "structure",
]


def __getattr__(name):
    try:
        return ORACLES[name]
    except KeyError:
        raise AttributeError(name) from None
