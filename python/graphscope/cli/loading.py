"""The options that say which graph to load, and how."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

import click

import graphscope
from graphscope.engine.partitioners import PARTITIONERS
from graphscope.io.filetypes import is_snapshot


def graph_parameters() -> list[click.Parameter]:
    return [
        click.Argument(["edges"]),
        click.Option(["--vertices"], metavar="FILE", help="Vertices, if some have no edges."),
        click.Option(["--undirected"], is_flag=True, help="Edges join their ends both ways."),
        click.Option(["--unweighted"], is_flag=True, help="Load no edge properties."),
        click.Option(["--src-field"], metavar="COLUMN", help="The column of the edges' sources."),
        click.Option(["--dst-field"], metavar="COLUMN", help="The column of the edges' targets."),
        click.Option(["--delimiter"], metavar="CHAR", help="By default it is detected."),
        click.Option(["--header/--no-header"], default=None, help="By default it is detected."),
        click.Option(["--encoding"], metavar="NAME", help="If neither UTF-8 nor UTF-16."),
        click.Option(
            ["--decimal"], type=click.Choice([".", ","]), help="By default it is detected."
        ),
        click.Option(["--oid-type"], type=click.Choice(["int64", "string"]), help="The ids' type."),
        click.Option(["--workers"], type=int, help="By default, one for each host."),
        click.Option(["--hosts"], metavar="A,B,...", help="By default, this machine."),
        click.Option(
            ["--partitioner"], type=click.Choice(list(PARTITIONERS)), help="By default, hash."
        ),
        click.Option(
            ["--threads"], type=int, help="For each worker. By default, its share of cores."
        ),
        click.Option(["--verbose", "-v"], is_flag=True, help="Log each step."),
    ]


@dataclass(frozen=True)
class GraphOptions:
    edges: str
    vertices: str | None
    undirected: bool
    unweighted: bool
    src_field: str | None
    dst_field: str | None
    delimiter: str | None
    header: bool | None
    encoding: str | None
    decimal: str | None
    oid_type: str | None
    workers: int | None
    hosts: str | None
    partitioner: str | None
    threads: int | None
    verbose: bool

    @classmethod
    def take_from(cls, values: dict[str, Any]) -> GraphOptions:
        return cls(**{item.name: values.pop(item.name) for item in fields(cls)})

    def session(self) -> graphscope.Session:
        return graphscope.session(
            num_workers=self.workers,
            hosts=self.hosts,
            threads_per_worker=self.threads,
            show_log=self.verbose,
        )

    def load(self, session: graphscope.Session) -> graphscope.Graph:
        def loader(path: str) -> graphscope.Loader:
            return graphscope.Loader(
                path,
                self.delimiter,
                header_row=self.header,
                encoding=self.encoding,
                decimal=self.decimal,
            )

        def column(given: str | None) -> int | str | None:
            return int(given) if given and given.isdecimal() else given

        if is_snapshot(self.edges):
            return graphscope.Graph.load_from(self.edges, session, partitioner=self.partitioner)
        graph = session.g(
            oid_type=self.oid_type,
            directed=not self.undirected,
            partitioner=self.partitioner or "hash",
        )
        if self.vertices is not None:
            graph = graph.add_vertices(loader(self.vertices), "vertex")
        return graph.add_edges(
            loader(self.edges),
            "edge",
            [] if self.unweighted else None,
            "vertex",
            "vertex",
            column(self.src_field),
            column(self.dst_field),
        )
