"""A set of workers, and the graphs on them."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from graphscope.api import absent, java
from graphscope.api.connection import Connection
from graphscope.api.controls import stoppable
from graphscope.api.default_stack import defaults
from graphscope.api.graph import arguments, interop
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.graph.held_graph import HeldGraph, warn_of_load
from graphscope.api.options import session_options
from graphscope.api.session import specs
from graphscope.api.session.graphscope_members import GraphScopeMembers
from graphscope.cluster.base import Cluster
from graphscope.cluster.starting import needs_pods, start_cluster, start_pods
from graphscope.engine import graph_commands
from graphscope.engine.java.commands import load_giraph
from graphscope.errors import InvalidArgumentError, MissingFileError
from graphscope.io.storage.locations import locate

_SHOWN = ("status", "cluster_type", "num_workers", "threads_per_worker", "rank")


class Session(GraphScopeMembers):
    """Starts workers. Also spelled `graphscope.session`.

    In a ``with`` block it is the default session, and it closes at the block's end. Otherwise,
    call its own `g` and `load_from`, or `as_default` to have the module-level ones use it.

    Args:
        config: Options as a dict or a `graphscope.config.Config`, or the path of a JSON or YAML
            file with either.
        api_client: With ``cluster_type="k8s"``, a ready ``kubernetes.client.ApiClient``.
        **options: These win over `config`, which wins over `set_option`. GraphScope's options
            that have no meaning here are accepted, and ``info["ignored_options"]`` lists them.

            - `cluster_type`: "hosts", or "k8s" for workers in the pods of a Kubernetes cluster.
              That needs `k8s_image`, and takes the other ``k8s_*`` options of the manual.
            - `num_workers`: by default one for each host. A single local worker runs in this
              process; more are started with mpiexec. If this process was itself started by
              mpiexec, its ranks are the workers, whatever this and `hosts` say.
            - `hosts`: the machines to spread the workers over. By default, this one.
            - `private`: under mpiexec or srun, gives this rank a session of its own.
            - `threads_per_worker`: by default, a host's cores, or its container's share of them,
              divided by its workers.
            - `mpiexec`: the launcher, or a list of it and its arguments.
            - `timeout_seconds`: how long workers may take to start.
            - `worker_timeout_seconds`: how long a worker may be silent before it counts as lost.
            - `jvm_options`: for Java apps, such as ``["-Xmx8g"]``.
            - `show_log`, `log_level`: log to standard error.
            - `show_progress`: by default, only in a terminal or a notebook.
            - `mode`: "lazy" is for scripts that call `run`. Calls run at once in either mode.
    """

    def __init__(self, config: Any = None, api_client: Any = None, **options: Any) -> None:
        if api_client is not None:
            options["api_client"] = api_client
        options, self._ignored = session_options(config, options)
        self._options = options
        self._connection = Connection(
            _started(options),
            options["show_progress"],
            options["jvm_options"],
            is_lazy=options["mode"] == "lazy",
        )
        defaults.unused = self._connection.identity, self._connection.cluster.size

    @property
    def info(self) -> dict[str, Any]:
        """The `status` ("active" or "closed"), `num_workers`, `threads_per_worker` and `rank`.

        The last is 0 except in a script under mpiexec, where it tells the copies apart.
        `ignored_options` names the options that were given and have no meaning here. The other
        keys are GraphScope's.
        """
        cluster = self._connection.cluster
        return {
            "status": "closed" if cluster.closed else "active",
            "cluster_type": "hosts",
            "num_workers": cluster.size,
            "threads_per_worker": cluster.threads,
            "rank": cluster.rank,
            "ignored_options": list(self._ignored),
            "type": "hosts",
            "engine_hosts": ",".join(self._options["hosts"] or ["localhost"]),
            "session_id": self.session_id,
            "engine_config": self.engine_config,
            "coordinator_endpoint": None,
            "namespace": None,
            **cluster.info(),
        }

    @stoppable
    def g(
        self,
        incoming_data: Any = None,
        oid_type: str | None = None,
        vid_type: str = "uint64",
        directed: bool | None = None,
        generate_eid: bool = False,
        retain_oid: bool = True,
        vertex_map: str = "global",
        compact_edges: bool = False,
        use_perfect_hash: bool = False,
        **options: Any,
    ) -> Graph:
        """Returns an empty graph to add vertices and edges to, or a copy of `incoming_data`.

        Args:
            incoming_data: A graph of this session or of NetworkX, or a SciPy sparse matrix.
            oid_type: "int32", "int64" or "string". By default the sources decide.
            directed: If False, each edge joins its ends both ways. By default as the NetworkX
                graph or the first file of edges says it is, and otherwise True.
            generate_eid: Numbers the edges in a first property, "eid".
            retain_oid: Keeps the id column as the last vertex property.
            vid_type: "uint64" or "uint32". `Graph.vid_type` reports it, and nothing else changes.
            vertex_map, compact_edges, use_perfect_hash: Accepted and ignored.
            **options: `partitioner` is "hash" (the default), "range", "metis" or "vertex_cut".
                `load_strategy` is "both_out_in" (the default), or "only_out" or "only_in" to store
                a directed edge at one end only.
        """
        defaults.note_use(self._connection.identity)
        absent.refuse_if_in_vineyard(incoming_data)
        tables = interop.tables_of(incoming_data, directed)
        directed = tables.directed if tables else directed
        settings = arguments.graph_settings(
            oid_type, directed, generate_eid, retain_oid, vid_type=vid_type, **options
        )
        if incoming_data is None or tables:
            graph = Graph(HeldGraph.create(self._connection, graph_commands.create, settings))
            if tables:
                graph = graph.add_vertices(tables.vertices, vid_field=0)
                graph = graph.add_edges(tables.edges, src_field=0, dst_field=1)
            return graph
        if (
            not isinstance(incoming_data, Graph)
            or held_graph(incoming_data).connection is not self._connection
        ):
            raise InvalidArgumentError(
                "g() copies only a graph of its own session; to load files or tables, use "
                "load_from() or g().add_edges()"
            )
        return Graph(held_graph(incoming_data).derive(graph_commands.copy))

    @stoppable
    def load_from(
        self,
        edges: Any = None,
        vertices: Any = None,
        directed: bool | None = None,
        oid_type: str | None = None,
        vid_type: str = "uint64",
        generate_eid: bool = False,
        retain_oid: bool = True,
        vformat: str | None = None,
        eformat: str | None = None,
        vertex_map: str = "global",
        compact_edges: bool = False,
        use_perfect_hash: bool = False,
        *,
        format_options: Mapping[str, Any] | None = None,
        **options: Any,
    ) -> Graph:
        """Loads a whole graph. The options are those of `g`.

        `edges` and `vertices` are each a source or a dict of labels and specs:

        - vertices: a source, or ``(source, properties, vid_field)``;
        - edges: a source, ``(source, properties, (src_field, src_label), (dst_field, dst_label))``
          with an optional load strategy at its end, or a list of such tuples;
        - or either as a dict with the keys `loader`, `properties`, `vid`, `source`, `destination`.

        `edges` may also be a whole NetworkX graph or a SciPy sparse matrix.

        With `vformat` or `eformat`, as "giraph:CLASS", they are paths that those Giraph input
        formats read, with `format_options` as their configuration. The graph then has the
        properties "vdata" and "data".
        """
        options |= {"vid_type": vid_type, "generate_eid": generate_eid, "retain_oid": retain_oid}
        if vformat is not None or eformat is not None:
            keywords = java.format_keywords(
                self._connection, vertices, vformat, edges, eformat, format_options
            )
            name = (vformat or eformat or "").removeprefix("giraph:")
            call = java.java_call(
                self._connection, jars := java.added_jars(self._connection), name, keywords
            )
            files = (locate(path) for key in java.INPUT_PATHS for path in keywords.get(key, ()))
            empty = self.g(oid_type=oid_type, directed=directed, **options)
            return Graph(
                held_graph(empty)
                .derive(load_giraph, call, [jar.content for jar in jars], *files)
                .built()
            )
        if edges is None and vertices is None:
            raise InvalidArgumentError("load_from needs edges or vertices; g() is an empty graph")
        if interop.is_graph(edges):
            if vertices is not None:
                raise InvalidArgumentError(f"a {type(edges).__name__} has its own vertices")
            return self.g(edges, oid_type, directed=directed, **options)
        vertex_calls, edge_calls = list(specs.vertex_calls(vertices)), list(specs.edge_calls(edges))
        bare = self.g(oid_type=oid_type, directed=directed, **options)
        for keywords in vertex_calls:
            bare = bare.add_vertices(**keywords)
        graph, reports = _with_edges(held_graph(bare), edge_calls)
        if not graph.summary.settings.directed and any(
            report.other_direction for report in reports
        ):
            # Only some sources call themselves undirected, so the first is not to decide.
            graph, reports = _with_edges(
                held_graph(bare).derive(graph_commands.to_directed), edge_calls
            )
        for report in reports:
            warn_of_load(report if directed is None else replace(report, other_direction=None))
        return Graph(graph.built())

    def add_lib(self, resource_name: str | os.PathLike[str]) -> None:
        """Adds a jar for `load_app`'s Java classes and Giraph formats. Later jars come first."""
        if not (location := locate(resource_name)).exists():
            raise MissingFileError(f"{location} does not exist")
        self._connection.libraries.append(location)

    def as_default(self) -> None:
        """Makes this the session of module-level calls, such as `load_from`, until it closes."""
        if defaults.current() not in (None, self):
            raise InvalidArgumentError(
                "another session is already the default; close it, or use `with session:`"
            )
        defaults.shared = self
        defaults.note_use(self._connection.identity)

    def close(self) -> None:
        """Stops the workers and frees all graphs and results. It may be called again."""
        defaults.note_use(self._connection.identity)
        self._connection.cluster.close()

    def __enter__(self) -> Session:
        defaults.push(self)
        return self

    def __exit__(self, *exception: object) -> None:
        defaults.remove(self)
        self.close()

    def __repr__(self) -> str:
        return "<Session: " + ", ".join(f"{key}={self.info[key]}" for key in _SHOWN) + ">"


defaults.start = Session


def _started(options: Mapping[str, Any]) -> Cluster:
    if not needs_pods(options):
        return start_cluster(options)
    from graphscope.api.session.kubernetes_options import session_settings

    return start_pods(options, session_settings(options))


def _with_edges(
    graph: HeldGraph, calls: list[dict[str, Any]]
) -> tuple[HeldGraph, list[graph_commands.Report]]:
    reports = []
    for keywords in calls:
        graph = graph.add_edges(**keywords)
        reports.append(graph.report)
    return graph, reports
