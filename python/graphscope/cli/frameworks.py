"""`grapeshot graphx` and `grapeshot supply`."""

from __future__ import annotations

import sys
import threading
import traceback
from functools import partial

import click

import graphscope
from graphscope.engine.java.frameworks import supply_giraph
from graphscope.io.jars import read_jar
from graphscope.io.locations import locate
from graphscope.jvm.spark import SparkProgram
from graphscope.support.wording import counted

_INTERRUPTED = 130


@click.command()
@click.argument("framework", type=click.Choice(["giraph"]))
def supply(framework: str) -> None:
    """Fetch Giraph and Hadoop with Maven, for jars that lack them, and print their folder."""
    click.echo(supply_giraph())


def _pairs(context: object, option: object, given: tuple[str, ...]) -> dict[str, str]:
    for item in given:
        if "=" not in item[1:]:
            raise click.BadParameter(f"expected KEY=VALUE, got {item!r}")
    return {key: value for key, _, value in (item.partition("=") for item in given)}


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("jar")
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
@click.option("--class", "main", metavar="NAME", required=True, help="The class with the main.")
@click.option("--workers", type=int, help="By default, one for each host.")
@click.option("--hosts", metavar="A,B,...", help="By default, this machine.")
@click.option("--threads", type=int, help="For each worker. By default, its share of cores.")
@click.option("--conf", metavar="KEY=VALUE", multiple=True, callback=_pairs, help="For Spark.")
@click.option("--jvm-option", metavar="OPTION", multiple=True, help="Such as -Xmx8g.")
@click.option("--verbose", is_flag=True, help="Log each step, and Spark's too.")
def graphx(
    jar: str,
    arguments: tuple[str, ...],
    main: str,
    workers: int | None,
    hosts: str | None,
    threads: int | None,
    conf: dict[str, str],
    jvm_option: tuple[str, ...],
    verbose: bool,
) -> None:
    """Run a Spark program, with its Pregel calls on Grapeshot.

    ARGUMENTS go to the program. Put -- before them if one is also an option here.
    """
    content, tell = read_jar(locate(jar)), partial(click.echo, err=True)
    session = graphscope.session(
        num_workers=workers,
        hosts=hosts,
        threads_per_worker=threads,
        jvm_options=list(jvm_option),
        show_log=verbose,
        show_progress=False,
    )
    program, status = SparkProgram(session, content, tell), [1]

    def run() -> None:
        try:
            program.run(main, arguments, conf)
            tell(f"Grapeshot ran {counted(program.calls, 'Pregel call')}; all else ran on Spark")
            status[0] = 0
        except graphscope.errors.GSError as error:
            tell(f"Error: {error}")
        except Exception:
            traceback.print_exc()

    # On a thread of its own, because Python would not see Ctrl-C from inside Java.
    (thread := threading.Thread(target=run, daemon=True)).start()
    try:
        thread.join()
    except KeyboardInterrupt:
        status[0] = _INTERRUPTED
    session.close()
    _exit_through_java(status[0])


def _exit_through_java(status: int) -> None:
    """Runs Spark's shutdown hooks, which remove its scratch folders."""
    import jpype

    sys.stdout.flush()
    jpype.JClass("java.lang.System").exit(status)
