"""The graphs of LDBC's Social Network Benchmark."""

from __future__ import annotations

import os
import re
from typing import TypeVar

from graphscope.api import checks
from graphscope.api.graph.graph import Graph
from graphscope.api.session.default_session import get_default_session
from graphscope.api.session.session import Session
from graphscope.dataset._folders import Prefix, folder_at
from graphscope.errors import MissingFileError
from graphscope.io.storage.paths import expand, local_path

T = TypeVar("T")

_GRAPHSCOPE_ORDER = (
    *("comment", "organisation", "tagclass", "person", "forum", "place", "post", "tag"),
    *("replyOf", "isPartOf", "isSubclassOf", "hasTag", "knows", "hasModerator", "hasInterest"),
    *("isLocatedIn", "hasType", "hasCreator", "containerOf", "hasMember", "workAt", "likes"),
    "studyAt",
)


def load_ldbc(
    sess: Session | None = None,
    prefix: Prefix = None,
    directed: bool = True,
    generate_eid: bool = False,
    *,
    label_order: str = "files",
) -> Graph:
    """An LDBC Social Network Benchmark graph, from files such as person_knows_person_0_0.csv.

    Labels are numbered in the order of their "files", or with `label_order` "graphscope" in the
    order that GraphScope 0.29 gives them. Labels that it does not know then come last.
    """
    checks.one_of("label_order", label_order, ["files", "graphscope"])
    # A glob may stand for the folder.
    folder = local_path(prefix) if prefix else folder_at(prefix, "the benchmark's CSV files")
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
    if label_order == "graphscope":
        vertices, edges = _in_graphscope_order(vertices), _in_graphscope_order(edges)
    return (sess or get_default_session()).load_from(
        edges, vertices, directed, generate_eid=generate_eid
    )


def _in_graphscope_order(labels: dict[str, T]) -> dict[str, T]:
    return {name: labels[name] for name in (*_GRAPHSCOPE_ORDER, *labels) if name in labels}
