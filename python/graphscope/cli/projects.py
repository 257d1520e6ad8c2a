"""`grapeshot supply` and `grapeshot new`: what it takes to build programs in Java and C++."""

from __future__ import annotations

import shlex
import shutil
from pathlib import Path

import click

from graphscope.engine.java.supplying import supply_giraph, supply_sdk
from graphscope.errors import InvalidArgumentError, OutputExistsError
from graphscope.support.terminal import printable

_STEPS = {
    "java": ["mvn package", "grapeshot run target/app.jar edges.csv --src 1"],
    "cpp": ["grapeshot run reach.h edges.csv --src 1"],
}


@click.command()
@click.argument("framework", type=click.Choice(["giraph", "grape-jdk"]))
def supply(framework: str) -> None:
    """Have Maven provide what Java programs need.

    `giraph` fetches Giraph and Hadoop, for jars that lack them, and prints their folder.
    `grape-jdk` installs the SDK in Maven's local repository, and prints its coordinates.
    """
    click.echo(supply_giraph() if framework == "giraph" else "\n".join(supply_sdk()))


@click.command()
@click.argument("language", type=click.Choice(list(_STEPS)))
@click.argument("folder", type=click.Path(path_type=Path))
def new(language: str, folder: Path) -> None:
    """Write a small project with one app, and for Java supply the SDK that it needs."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise OutputExistsError(f"{folder} exists; name a new or empty folder")
    if language == "java":
        supply_sdk()
    try:
        shutil.copytree(
            Path(__file__).with_name("templates") / language, folder, dirs_exist_ok=True
        )
    except OSError as error:
        raise InvalidArgumentError(f"{folder} can't be written ({error}); name another") from None
    steps = [f"cd {shlex.quote(str(folder))}", *_STEPS[language]]
    click.echo(printable("\n  ".join(["To build and run it:", *steps])))
