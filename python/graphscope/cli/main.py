"""The command's entry point, and its smaller subcommands."""

from __future__ import annotations

import sys
import warnings
from typing import Any

import click

import graphscope
from graphscope.api.graph.graph import held_graph
from graphscope.cli.giraph import giraph
from graphscope.cli.graphx import graphx
from graphscope.cli.loading import GraphOptions, graph_parameters
from graphscope.cli.output import write_output
from graphscope.cli.projects import new, supply
from graphscope.cli.run import run
from graphscope.cli.submit import submit
from graphscope.io.generators import GENERATORS
from graphscope.io.storage.locations import locate
from graphscope.support.terminal import printable


@click.group(
    commands=[run, submit, giraph, graphx, new, supply],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(graphscope.__version__, prog_name="grapeshot")
def grapeshot() -> None:
    """Graph analytics on a laptop or a cluster."""


@grapeshot.command(params=graph_parameters())
def info(**values: Any) -> None:
    """Describe the graph in a file of edges, and how the file was read."""
    options = GraphOptions.take_from(values)
    with options.session() as session:
        held = held_graph(graph := options.load(session))
        facts = {
            **held.report.detected,
            "directed": "yes" if graph.is_directed() else "no",
            "id type": held.summary.settings.oid_type,
            "vertices": f"{graph.num_vertices:,}",
            "edges": f"{graph.num_edges:,}",
        }
        if held.report.doubts:
            facts["in doubt"] = ". Also, ".join(held.report.doubts)
        for kind, labels in (("vertex", held.summary.vertices), ("edge", held.summary.edges)):
            properties = [p for label in labels.values() for p in label.data_properties()]
            facts[f"{kind} properties"] = (
                ", ".join(f"{p.name} ({p.type})" for p in properties) or "none"
            )
        if graph.num_vertices > 1:
            degrees = graphscope.degree(graph).to_numpy()
            facts["degree"] = (
                f"least {degrees.min():,.0f}, mean {degrees.mean():,.2f}, most {degrees.max():,.0f}"
            )
        if session.info["num_workers"] > 1:
            stats = graph.partition_stats
            facts["crossing edges"] = f"{stats.crossing_edges:,}"
            facts["edge balance"] = f"{stats.edge_balance:.2f}"
    if session.info["rank"] == 0:
        for name, value in facts.items():
            click.echo(printable(f"{name + ':':<18} {value}", keeps_lines=False))


@grapeshot.command()
@click.argument("kind", type=click.Choice(list(GENERATORS)))
@click.option("--scale", type=click.IntRange(1, 30), required=True, help="For 2**SCALE vertex ids.")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@click.option(
    "--output", "-o", metavar="FILE", help="CSV or Parquet. By default, KIND + SCALE.csv."
)
def generate(kind: str, scale: int, seed: int, output: str | None) -> None:
    """Write a weighted Kronecker graph, road grid or uniform random graph, each edge once."""
    output = output or f"{kind}{scale}.csv"
    write_output(table := GENERATORS[kind](scale, seed), output)
    place = "standard output" if output == "-" else locate(output)
    click.echo(printable(f"wrote {len(table):,} edges to {place}"), err=True)


def main() -> None:
    def show_warning(message: object, *_: Any, **__: Any) -> None:
        click.echo(printable(f"Warning: {message}"), err=True)

    warnings.showwarning = show_warning
    try:
        grapeshot()
    except (graphscope.errors.GSError, MemoryError) as error:
        click.echo(f"Error: {error or 'out of memory'}", err=True)
        sys.exit(1)
