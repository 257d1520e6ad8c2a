"""`grapeshot run`: a subcommand for each built-in, made from its signature and docstring."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable
from typing import Any

import click
import pyarrow as pa

from graphscope import Context
from graphscope.algorithms import BUILTINS
from graphscope.cli.loading import GraphOptions, graph_parameters

_TYPES = {"int": click.INT, "float": click.FLOAT}
# Distances are listed nearest first, groups by id, and scores highest first.
_ORDERS = {"bfs": "ascending", "sssp": "ascending", "wcc": None, "cdlp": None, "lpa": None}
_UNREACHED_HOPS = 2**63 - 1


def _algorithm_option(parameter: inspect.Parameter, docstring: str) -> click.Option:
    flag = "--" + parameter.name.replace("_", "-")
    described = re.search(rf"^    {parameter.name}: (.*(\n        .*)*)", docstring, re.MULTILINE)
    text = " ".join(described[1].replace("`", "").split()) if described else None
    if parameter.name == "src":
        text = "The source's id."
    if parameter.default is parameter.empty:
        return click.Option([flag], type=_TYPES[parameter.annotation], required=True, help=text)
    if parameter.annotation == "bool":
        return click.Option([f"{flag}/--no-{flag[2:]}"], default=parameter.default, help=text)
    kind = _TYPES.get(parameter.annotation, click.STRING)
    return click.Option([flag], type=kind, default=parameter.default, show_default=True, help=text)


def _command(name: str, algorithm: Callable[..., Context]) -> click.Command:
    def execute(output: str | None, top: int, **values: Any) -> None:
        options = GraphOptions.take_from(values)
        with options.session() as session:
            context = algorithm(options.load(session), **values)
            if output is not None:
                return context.output_to_client(output)
            table = context.to_arrow()
            if session.info["rank"] == 0:
                _print_top(table, _ORDERS.get(name, "descending"), top)

    docstring = inspect.getdoc(algorithm) or ""
    _, *parameters = inspect.signature(algorithm).parameters.values()
    return click.Command(
        name,
        callback=execute,
        help=re.split(r"\n\n(?:Args:|Returns:|>>>)", docstring)[0].replace("`", ""),
        params=[
            *(_algorithm_option(parameter, docstring) for parameter in parameters),
            click.Option(
                ["--output", "-o"], metavar="FILE", help="Write all rows as CSV or Parquet."
            ),
            click.Option(
                ["--top"],
                type=click.IntRange(0),
                default=10,
                show_default=True,
                help="Rows to print.",
            ),
            *graph_parameters(),
        ],
    )


def _print_top(table: pa.Table, order: str | None, count: int) -> None:
    total = len(table)
    if order is not None:
        table = table.sort_by([(table.column_names[1], order)])

    def cell(value: Any, column: int) -> str:
        if isinstance(value, float):
            return f"{value:.10g}"
        if column > 0 and order == "ascending" and value == _UNREACHED_HOPS:
            return "inf"
        return str(value) if str(value).isprintable() else repr(value)

    columns = [
        [name, *(cell(value, at) for value in table[name][:count].to_pylist())]
        for at, name in enumerate(table.column_names)
    ]
    widths = [max(map(len, column)) for column in columns]
    for row in zip(*columns, strict=True):
        click.echo("  ".join(text.rjust(width) for text, width in zip(row, widths, strict=True)))
    if total > count:
        click.echo(f"({count} of {total:,} rows; --output FILE writes all)")


run = click.Group(
    "run",
    {name: _command(name, algorithm) for name, algorithm in BUILTINS.items()},
    help="Run an algorithm on the graph in a file of edges, and print the top rows.",
    subcommand_metavar="ALGORITHM EDGES [OPTIONS]",
)
