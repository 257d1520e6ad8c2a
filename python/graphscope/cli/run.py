"""`grapeshot run`: a subcommand for each built-in, made from its signature and docstring."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import click

from graphscope import Context
from graphscope.algorithms.declaration import BUILTINS, Builtin
from graphscope.cli.apps import app_file, app_keywords, find_app, giraph_inputs, names_an_app
from graphscope.cli.loading import GraphOptions, graph_parameters
from graphscope.cli.output import refuse_input_as_output, write_output
from graphscope.cli.rows import all_rows, print_rows, shown_rows
from graphscope.support.terminal import printable
from graphscope.support.wording import shown

_TYPES = {"int": click.INT, "float": click.FLOAT}


def _algorithm_option(parameter: inspect.Parameter, docstring: str) -> click.Option:
    flag = "--" + parameter.name.replace("_", "-")
    described = re.search(rf"^    {parameter.name}: (.*(\n        .*)*)", docstring, re.MULTILINE)
    text = " ".join(described[1].replace("`", "").split()) if described else None
    if parameter.name in ("src", "dst") and parameter.default is parameter.empty:
        text = "The vertex's id."
    elif parameter.annotation in ("Any", "list[Any]"):
        is_needed = parameter.default is parameter.empty
        return click.Option(
            [flag],
            multiple=True,
            required=is_needed,
            metavar="ID",
            callback=lambda context, option, ids: list(ids) or parameter.default,
            help="A vertex's id. Repeat the option for several.",
        )
    if parameter.default is parameter.empty:
        return click.Option(
            [flag], type=_TYPES.get(parameter.annotation, click.STRING), required=True, help=text
        )
    if parameter.annotation == "bool":
        return click.Option([f"{flag}/--no-{flag[2:]}"], default=parameter.default, help=text)
    kind = _TYPES.get(parameter.annotation.removesuffix(" | None"), click.STRING)
    return click.Option([flag], type=kind, default=parameter.default, show_default=True, help=text)


def _common_parameters() -> list[click.Parameter]:
    return [
        click.Option(
            ["--output", "-o"], metavar="FILE", help="For all rows; - is standard output."
        ),
        click.Option(
            ["--spreadsheet-safe/--no-spreadsheet-safe"],
            default=None,
            help="Escape cells like =A1.",
        ),
        click.Option(
            ["--top"], type=click.IntRange(0), default=10, show_default=True, help="Rows to print."
        ),
        click.Option(
            ["--timeout"], type=float, metavar="SECONDS", help="For the run, once loaded."
        ),
        click.Option(["--checkpoint-dir"], metavar="FOLDER", help="Save the run, and resume it."),
        click.Option(["--checkpoint-interval"], type=int, metavar="ROUNDS", help="By default 10."),
        *graph_parameters(),
    ]


def _execute(
    algorithm: Callable[..., Any],
    output: str | None,
    top: int,
    spreadsheet_safe: bool | None,
    reads_its_input: bool = False,
    **values: Any,
) -> None:
    options = GraphOptions.take_from(values)
    refuse_input_as_output(output, [options.edges, options.vertices])
    with options.session() as session:
        answer = algorithm(session.g() if reads_its_input else options.load(session), **values)
        # Every rank takes part in fetching, and the first one alone writes.
        rows = all_rows(answer) if output is not None else shown_rows(answer, top)
        if session.info["rank"] > 0:
            return
        if output is None:
            print_rows(rows)
        else:
            write_output(rows.table, output, spreadsheet_safe)
        if isinstance(answer, Context) and answer.result is not None:
            click.echo(printable(f"result: {answer.result!r}"), err=output == "-")


def _builtin_command(name: str, declared: Builtin) -> click.Command:
    algorithm = declared.function
    docstring = inspect.getdoc(algorithm) or ""
    _, *parameters = inspect.signature(algorithm).parameters.values()
    return click.Command(
        name,
        callback=partial(_execute, algorithm),
        help=re.split(r"\n\n(?:Args:|Returns:|>>>)", docstring)[0].replace("`", ""),
        params=[
            *(_algorithm_option(p, docstring) for p in parameters if p.kind != p.KEYWORD_ONLY),
            *_common_parameters(),
        ],
    )


def _app_command(name: str) -> click.Command:
    def execute(edges: str, vformat: str | None, eformat: str | None, **values: Any) -> None:
        # click takes the first word that it doesn't know for EDGES, even if it is an app's option.
        keywords, others = app_keywords([edges, *click.get_current_context().args])
        if len(others) != 1:
            raise click.UsageError(f"expected one file of edges, got {shown(others)}")
        inputs = giraph_inputs(others[0], values["vertices"], vformat, eformat)
        refuse_input_as_output(values["output"], [app_file(name)[0]])
        app = partial(find_app(name), **keywords | inputs)
        _execute(app, reads_its_input=bool(inputs), edges=others[0], **values)

    return click.Command(
        name,
        callback=execute,
        help="Run your own app. Any other --KEY VALUE is passed to it as a keyword.",
        params=[
            *_common_parameters(),
            click.Option(["--eformat"], metavar="CLASS", help="Giraph's format of EDGES."),
            click.Option(
                ["--vformat"],
                metavar="CLASS",
                help="Giraph's format of --vertices, or without --eformat of EDGES.",
            ),
        ],
        context_settings={"ignore_unknown_options": True, "allow_extra_args": True},
    )


class _Algorithms(click.Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return (
            _app_command(cmd_name) if names_an_app(cmd_name) else super().get_command(ctx, cmd_name)
        )


run = _Algorithms(
    "run",
    {name: _builtin_command(name, declared) for name, declared in sorted(BUILTINS.items())},
    help="Run an algorithm on the graph in a file of edges, and print the top rows, or the sizes "
    "of the largest groups.\n\n"
    "ALGORITHM is one of the commands below, or your own app as FILE.py:CLASS, FILE.jar:CLASS, "
    "FILE.h:CLASS or FILE.gar.",
    subcommand_metavar="ALGORITHM EDGES [OPTIONS]",
)
