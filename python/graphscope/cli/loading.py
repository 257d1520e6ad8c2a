"""The options that say which graph to load, and how."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import click

import graphscope
from graphscope.api.graph.loader import without_options
from graphscope.engine.fragments.partitioners import PARTITIONERS
from graphscope.io.filetypes import is_snapshot
from graphscope.io.reading import FILETYPES
from graphscope.io.storage.locations import Location, locate


def graph_parameters() -> list[click.Parameter]:
    return [
        click.Argument(["edges"]),
        click.Option(["--vertices"], metavar="FILE", help="Vertices, if some have no edges."),
        click.Option(
            ["--directed/--undirected"],
            default=None,
            help="By default directed, or as the file says.",
        ),
        click.Option(["--unweighted"], is_flag=True, help="Load no edge properties."),
        click.Option(["--src-field"], metavar="COLUMN", help="The column of the edges' sources."),
        click.Option(["--dst-field"], metavar="COLUMN", help="The column of the edges' targets."),
        click.Option(["--vid-field"], metavar="COLUMN", help="The id column of --vertices."),
        click.Option(
            ["--src-label"], default="vertex", metavar="NAME", help="If sources are of one kind,"
        ),
        click.Option(
            ["--dst-label"], default="vertex", metavar="NAME", help="and targets of another."
        ),
        click.Option(
            ["--filetype"], type=click.Choice(FILETYPES), metavar="NAME", help="Of EDGES."
        ),
        click.Option(["--layout"], type=click.Choice(["rows", "matrix"]), help="Of EDGES."),
        click.Option(["--date-format"], metavar="FORMAT", help="Such as %d/%m/%Y."),
        click.Option(["--delimiter"], metavar="TEXT", help="By default it is detected."),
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
        click.Option(["--private"], is_flag=True, help="Under mpiexec, each rank works alone."),
        click.Option(["--verbose", "-v"], is_flag=True, help="Log each step."),
    ]


@dataclass(frozen=True)
class GraphOptions:
    edges: str
    vertices: str | None
    directed: bool | None
    unweighted: bool
    src_field: str | None
    dst_field: str | None
    vid_field: str | None
    src_label: str
    dst_label: str
    filetype: str | None
    layout: str | None
    date_format: str | None
    delimiter: str | None
    header: bool | None
    encoding: str | None
    decimal: str | None
    oid_type: str | None
    workers: int | None
    hosts: str | None
    partitioner: str | None
    threads: int | None
    private: bool
    verbose: bool

    @classmethod
    def take_from(cls, values: dict[str, Any]) -> GraphOptions:
        return cls(**{item.name: values.pop(item.name) for item in fields(cls)})

    def session(self) -> graphscope.Session:
        return graphscope.session(
            num_workers=self.workers,
            hosts=self.hosts,
            threads_per_worker=self.threads,
            private=self.private,
            show_log=self.verbose,
        )

    def load(self, session: graphscope.Session) -> graphscope.Graph:
        def loader(path: str | Location, **options: Any) -> graphscope.Loader:
            return graphscope.Loader(
                path if isinstance(path, Location) else _piped(path) or path,
                self.delimiter,
                header_row=self.header,
                encoding=self.encoding,
                decimal=self.decimal,
                date_format=self.date_format,
                **options,
            )

        def column(given: str | None) -> int | str | None:
            return int(given) if given and given.isdecimal() else given

        if self.edges == self.vertices == "-":
            raise click.UsageError("standard input can hold the edges or the vertices, not both")
        source: str | Location = self.edges
        if not _is_pipe(self.edges) and without_options(self.edges) == self.edges:
            first, *others = locate(self.edges).expand()
            if is_snapshot(first):
                return graphscope.Graph.load_from(self.edges, session, partitioner=self.partitioner)
            # A server that sends no parts has sent all of it by now.
            source = first if first.content is not None and not others else source
        edges: tuple[Any, ...] = (
            loader(source, filetype=self.filetype, layout=self.layout),
            [] if self.unweighted else None,
            (column(self.src_field), self.src_label),
            (column(self.dst_field), self.dst_label),
        )
        vertices = self.vertices and (loader(self.vertices), None, column(self.vid_field))
        return session.load_from(
            {"edge": edges},
            {self.src_label: vertices} if vertices else None,
            self.directed,
            self.oid_type,
            partitioner=self.partitioner or "hash",
        )


def _is_pipe(path: str) -> bool:
    return path in ("-", "/dev/stdin") or (os.path.exists(path) and Path(path).is_fifo())


def _piped(path: str) -> Location | None:
    """A pipe can be read once, and only here, so its content travels to the workers."""
    if not _is_pipe(path):
        return None
    if path in ("-", "/dev/stdin"):
        return Location("standard input", content=sys.stdin.buffer.read())
    return Location(path, content=Location(path).read())
