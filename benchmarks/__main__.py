"""Runs benchmark suites. Exits with an error if any answer is wrong."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path

import click

from benchmarks.generators import GENERATORS
from benchmarks.graphs import all_kinds, real_graphs
from benchmarks.harness import Report, Setup

SUITES = [
    "kernels",
    "scaling",
    "growth",
    "variants",
    "libraries",
    "networkx_backend",
    "communities",
    "betweenness",
    "structure",
    "loading",
    "changes",
    "cluster",
    "python_apps",
    "cpp_apps",
    "java_apps",
    "giraph",
    "graphx",
    "faults",
]
FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command()
@click.argument("suites", nargs=-1, type=click.Choice(SUITES))
@click.option("--gap", type=FOLDER, help="The folder with the GAP suite's binaries.")
@click.option("--gve", type=click.Path(exists=True, path_type=Path), help="GVE-Leiden's binary.")
@click.option("--kind", "kinds", type=click.Choice([*GENERATORS]), multiple=True, help="Not all.")
@click.option(
    "--data", type=click.Path(path_type=Path), default="build/benchmark-data", show_default=True
)
@click.option(
    "--libgrape", type=click.Path(exists=True, path_type=Path), help="Its run_app binary."
)
@click.option("--libgrape-apps", type=FOLDER, help="Its folder examples/analytical_apps.")
@click.option("--libgrape-mpiexec", default="mpiexec", help="The launcher that it was built for.")
@click.option("--p2p", type=FOLDER, default=None, help="The p2p-31 folder, for the start-up time.")
@click.option("--spec", type=FOLDER, help="GraphScope's documentation pages, for their apps.")
@click.option(
    "--real",
    type=click.Path(exists=True, path_type=Path),
    multiple=True,
    help="A METIS graph or an edge list, for the kernels.",
)
@click.option("--scale", default=20, show_default=True)
@click.option("--trials", default=5, show_default=True)
def main(
    suites: tuple[str, ...],
    data: Path,
    kinds: tuple[str, ...],
    scale: int,
    real: tuple[Path, ...],
    **options: object,
) -> None:
    """Run the given SUITES, or all of them, and print Markdown tables."""
    graphs = [own for own in all_kinds(scale, data.resolve()) if not kinds or own.kind in kinds]
    setup = Setup(graphs, real_graphs(real, data.resolve()), **options)
    for suite in suites or SUITES:
        import_module(f"benchmarks.suites.{suite}").run(setup, Report())


if __name__ == "__main__":
    main()
