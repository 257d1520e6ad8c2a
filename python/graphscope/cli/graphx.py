"""`grapeshot graphx`, which takes the place of spark-submit."""

from __future__ import annotations

import io
import re
import shlex
import sys
import threading
import traceback
import zipfile
from functools import partial

import click

import graphscope
from graphscope.cli.apps import key_value_pairs
from graphscope.io.jars import Jar, read_jar
from graphscope.io.storage.locations import locate
from graphscope.jvm.spark import SparkProgram
from graphscope.support.wording import counted

_INTERRUPTED = 130
# spark-submit's own options, and the keys of Spark's configuration that they stand for.
_SUBMIT_KEYS = {
    "--master": "spark.master",
    "--name": "spark.app.name",
    "--deploy-mode": "spark.submit.deployMode",
    "--jars": "spark.jars",
    "--packages": "spark.jars.packages",
    "--driver-class-path": "spark.driver.extraClassPath",
    "--driver-memory": "spark.driver.memory",
    "--driver-java-options": "spark.driver.extraJavaOptions",
    "--driver-cores": "spark.driver.cores",
    "--executor-memory": "spark.executor.memory",
    "--executor-cores": "spark.executor.cores",
    "--num-executors": "spark.executor.instances",
    "--total-executor-cores": "spark.cores.max",
}


class _Submit(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Takes spark-submit's options from before the jar. With one, the rest is the program's."""
        own, submitted, rest = [], {}, list(args)
        flags = {"--", *ctx.help_option_names, "--verbose"}
        while rest and rest[0].startswith("-") and rest[0] != "--":
            option, is_joined, value = rest.pop(0).partition("=")
            values = [value] if is_joined else [rest.pop(0)] if rest and option not in flags else []
            if option in _SUBMIT_KEYS and values:
                submitted[_SUBMIT_KEYS[option]] = values[0]
            elif option in flags or any(option in known.opts for known in self.params):
                own += [option, *values]
            else:
                raise click.NoSuchOption(option, ctx=ctx)
        ctx.meta["submitted"] = submitted
        is_verbatim = submitted and "--" not in rest[:2]
        return super().parse_args(ctx, [*own, *(["--"] if is_verbatim else []), *rest])


@click.command(cls=_Submit, context_settings={"ignore_unknown_options": True})
@click.argument("jar")
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
@click.option("--class", "main", metavar="NAME", help="By default, the jar's Main-Class.")
@click.option("--workers", type=int, help="By default, one for each host.")
@click.option("--hosts", metavar="A,B,...", help="By default, this machine.")
@click.option("--threads", type=int, help="For each worker. By default, its share of cores.")
@click.option(
    "--conf", metavar="KEY=VALUE", multiple=True, callback=key_value_pairs, help="For Spark."
)
@click.option("--jvm-option", metavar="OPTION", multiple=True, help="Such as -Xmx8g.")
@click.option("--verbose", is_flag=True, help="Log each step, and Spark's too.")
def graphx(
    jar: str,
    arguments: tuple[str, ...],
    main: str | None,
    workers: int | None,
    hosts: str | None,
    threads: int | None,
    conf: dict[str, str],
    jvm_option: tuple[str, ...],
    verbose: bool,
) -> None:
    """Run a Spark program, with its graph algorithms on Grapeshot.

    Before JAR it takes spark-submit's options too, such as --master, --driver-memory and --jars.
    ARGUMENTS go to the program. Put -- before them if one is also an option here.
    """
    submitted = click.get_current_context().meta["submitted"]
    _check(submitted)
    more = [
        *submitted.pop("spark.jars", "").split(","),
        *submitted.pop("spark.driver.extraClassPath", "").split(":"),
    ]
    jars = [read_jar(locate(path)) for path in [jar, *more] if path]
    main_class, tell = main or _main_class(jars[0]), partial(click.echo, err=True)
    session = graphscope.session(
        num_workers=workers,
        hosts=hosts,
        threads_per_worker=threads,
        jvm_options=list(jvm_option),
        show_log=verbose,
        show_progress=False,
    )
    program, status = SparkProgram(session, jars, _driver_options(submitted), tell), [1]

    def run() -> None:
        try:
            program.run(main_class, arguments, conf | submitted)
            tell(f"Grapeshot ran {counted(program.engine.calls, 'call')}; all else ran on Spark")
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


def _check(submitted: dict[str, str]) -> None:
    if not re.fullmatch(r"local(\[.+\])?", master := submitted.get("spark.master", "local")):
        raise click.UsageError(
            f"--master is {master!r}, and Spark must run in this process; use local[*], and "
            "--workers or --hosts for more machines"
        )
    if (mode := submitted.get("spark.submit.deployMode", "client")) != "client":
        raise click.UsageError(f"--deploy-mode is {mode!r}, and only client is possible")
    if packages := submitted.get("spark.jars.packages"):
        raise click.UsageError(f"--packages can't fetch {packages!r}; pass its jars with --jars")


def _driver_options(submitted: dict[str, str]) -> list[str]:
    options = shlex.split(submitted.get("spark.driver.extraJavaOptions", ""))
    if (memory := submitted.get("spark.driver.memory")) is None:
        return options
    if (size := re.fullmatch(r"(\d+[kmgt])b?", memory.lower())) is None:
        raise click.UsageError(f"--driver-memory is {memory!r}; give a size such as 512m or 8g")
    return [f"-Xmx{size[1]}", *options]


def _main_class(jar: Jar) -> str:
    with zipfile.ZipFile(io.BytesIO(jar.content)) as archive:
        name = "META-INF/MANIFEST.MF"
        manifest = archive.read(name).decode(errors="replace") if name in archive.namelist() else ""
    if found := re.search(r"^Main-Class: (\S+)", re.sub(r"\r?\n ", "", manifest), re.MULTILINE):
        return found[1]
    raise click.UsageError(f"{jar.name} names no Main-Class; pass --class")


def _exit_through_java(status: int) -> None:
    """Runs Spark's shutdown hooks, which remove its scratch folders."""
    import jpype

    sys.stdout.flush()
    jpype.JClass("java.lang.System").exit(status)
