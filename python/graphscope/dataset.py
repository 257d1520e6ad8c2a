"""Loaders of well-known graphs. Nothing is downloaded: `prefix` is the folder with the files."""

from __future__ import annotations

import os
import re

from graphscope.api.graph.graph import Graph
from graphscope.api.session.default_session import get_default_session
from graphscope.api.session.session import Session
from graphscope.errors import InvalidArgumentError, MissingFileError
from graphscope.io.storage.paths import expand, local_path

__all__ = ["load_ldbc", "load_modern_graph", "load_p2p_network"]

Prefix = str | os.PathLike[str] | None


def _folder(prefix: Prefix, files: str) -> str:
    if prefix is None:
        raise InvalidArgumentError(
            f"data sets are not downloaded; pass the folder with {files} as prefix"
        )
    return local_path(prefix)


def load_p2p_network(
    sess: Session | None = None, prefix: Prefix = None, directed: bool = False
) -> Graph:
    """SNAP's Gnutella network, with the labels "host" and "connect"."""
    folder = _folder(prefix, "p2p-31_property_v_0 and p2p-31_property_e_0")
    return (sess or get_default_session()).load_from(
        {"connect": os.path.join(folder, "p2p-31_property_e_0")},
        {"host": os.path.join(folder, "p2p-31_property_v_0")},
        directed,
    )


def load_ldbc(sess: Session | None = None, prefix: Prefix = None, directed: bool = True) -> Graph:
    """An LDBC Social Network Benchmark graph, from files such as person_knows_person_0_0.csv."""
    folder = _folder(prefix, "the benchmark's CSV files")
    groups: dict[tuple[str, ...], list[str]] = {}
    for path in expand(folder):
        if match := re.fullmatch(r"(.+)_\d+_\d+\.csv", os.path.basename(path)):
            groups.setdefault(tuple(match[1].split("_")), []).append(path)
    vertices = {name[0]: paths for name, paths in groups.items() if len(name) == 1}
    if not vertices:
        raise MissingFileError(f"{folder} has no vertex files such as person_0_0.csv")
    edges: dict[str, list[object]] = {}
    for name, paths in groups.items():
        # Files such as person_speaks_language hold attributes, not edges.
        if len(name) == 3 and name[0] in vertices and name[2] in vertices:
            edges.setdefault(name[1], []).append((paths, None, (0, name[0]), (1, name[2])))
    return (sess or get_default_session()).load_from(edges, vertices, directed)


def load_modern_graph(
    sess: Session | None = None, prefix: Prefix = None, directed: bool = True
) -> Graph:
    """Apache TinkerPop's "modern" example of six vertices. It is built in, and needs no prefix."""
    people = {
        "id": [1, 2, 4, 6],
        "name": ["marko", "vadas", "josh", "peter"],
        "age": [29, 27, 32, 35],
    }
    software = {"id": [3, 5], "name": ["lop", "ripple"], "lang": ["java", "java"]}
    knows = {"src": [1, 1], "dst": [2, 4], "weight": [0.5, 1.0]}
    created = {"src": [1, 4, 4, 6], "dst": [3, 5, 3, 3], "weight": [0.4, 1.0, 0.4, 0.2]}
    return (sess or get_default_session()).load_from(
        {
            "knows": (knows, None, "person", "person"),
            "created": (created, None, "person", "software"),
        },
        {"person": (people,), "software": (software,)},
        directed,
    )
