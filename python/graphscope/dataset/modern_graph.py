"""Apache TinkerPop's "modern" example."""

from __future__ import annotations

import os
from typing import Any

from graphscope.api.graph.graph import Graph
from graphscope.api.session.default_session import get_default_session
from graphscope.api.session.session import Session
from graphscope.dataset._folders import Prefix
from graphscope.io.storage.paths import local_path
from graphscope.support.wording import warn

_TABLES = {
    "person": {
        "id": [1, 2, 4, 6],
        "name": ["marko", "vadas", "josh", "peter"],
        "age": [29, 27, 32, 35],
    },
    "software": {"id": [3, 5], "name": ["lop", "ripple"], "lang": ["java", "java"]},
    "knows": {"src": [1, 1], "dst": [2, 4], "weight": [0.5, 1.0]},
    "created": {"src": [1, 4, 4, 6], "dst": [3, 5, 3, 3], "weight": [0.4, 1.0, 0.4, 0.2]},
}


def load_modern_graph(
    sess: Session | None = None,
    prefix: Prefix = None,
    directed: bool = True,
    generate_eid: bool = False,
) -> Graph:
    """Apache TinkerPop's "modern" example of six vertices. It is built in, and needs no prefix.

    With one, it is read from person.csv, software.csv, knows.csv and created.csv there, and "age"
    has 32 bits, as in GraphScope.
    """
    sources: dict[str, Any] = _TABLES
    of_people = None
    if prefix is not None:
        folder = local_path(prefix)
        paths = {name: os.path.join(folder, f"{name}.csv") for name in _TABLES}
        if any(map(os.path.exists, paths.values())):
            sources, of_people = paths, ["name", ("age", "int")]
        else:
            warn(f"{folder} has no person.csv, so the built-in graph is used; leave out prefix")
    return (sess or get_default_session()).load_from(
        {
            "knows": (sources["knows"], None, "person", "person"),
            "created": (sources["created"], None, "person", "software"),
        },
        {"person": (sources["person"], of_people), "software": (sources["software"],)},
        directed,
        generate_eid=generate_eid,
    )
