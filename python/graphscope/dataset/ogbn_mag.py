"""The Open Graph Benchmark's part of the Microsoft Academic Graph."""

from __future__ import annotations

import fnmatch
import os

from graphscope.api.graph.graph import Graph
from graphscope.api.session.default_session import get_default_session
from graphscope.api.session.session import Session
from graphscope.dataset._folders import Prefix, folder_at
from graphscope.errors import InvalidArgumentError, MissingFileError
from graphscope.support.wording import listed

_LEFT_BY_GRAPHSCOPE = "~/.graphscope/datasets/ogbn_mag_small"
_VERTICES = ("paper", "author", "institution", "field_of_study")
_EDGES = {
    "affiliated": ("author", "institution"),
    "hasTopic": ("paper", "field_of_study"),
    "cites": ("paper", "paper"),
    "writes": ("author", "paper"),
}


def load_ogbn_mag(
    sess: Session | None = None, prefix: Prefix = None, generate_eid: bool = False
) -> Graph:
    """Papers, authors, institutions and fields of study, with four labels of directed edges.

    The folder has a file for each vertex label, such as paper.csv, and one for each edge label,
    named as in author_writes_paper.csv or as in writes.csv. Without `prefix` it is
    ~/.graphscope/datasets/ogbn_mag_small, if that exists.
    """
    if prefix is None and os.path.isdir(os.path.expanduser(_LEFT_BY_GRAPHSCOPE)):
        prefix = _LEFT_BY_GRAPHSCOPE
    folder = folder_at(prefix, "paper.csv, author_writes_paper.csv and the rest of ogbn-mag")
    vertices = {label: _file(folder, label) for label in _VERTICES}
    edges = {
        label: (_file(folder, label, f"{source}_*_{target}"), None, (0, source), (1, target))
        for label, (source, target) in _EDGES.items()
    }
    return (sess or get_default_session()).load_from(
        edges, vertices, directed=True, generate_eid=generate_eid
    )


def _file(folder: str, label: str, *other_names: str) -> str:
    patterns, names = [f"{name}.csv" for name in (label, *other_names)], sorted(os.listdir(folder))
    found = [name for pattern in patterns for name in fnmatch.filter(names, pattern)]
    if not found:
        raise MissingFileError(
            f"{folder} has no {' or '.join(patterns)} for the label {label!r}; add that file"
        )
    if len(found) > 1:
        raise InvalidArgumentError(
            f"{folder} has {listed(found)} for the label {label!r}; keep one of them there"
        )
    return os.path.join(folder, found[0])
