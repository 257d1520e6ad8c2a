"""The rows of an answer that `grapeshot run` prints."""

from __future__ import annotations

from typing import Any, NamedTuple

import click
import pyarrow as pa

from graphscope import Context
from graphscope.api.results import looking
from graphscope.api.results.meaning import Meaning
from graphscope.support.terminal import printable
from graphscope.support.wording import counted

_UNREACHED_HOPS = 2**63 - 1


class Rows(NamedTuple):
    table: pa.Table
    total: int  # of which the table has the first
    meaning: Meaning = Meaning.OTHER


def all_rows(answer: Any) -> Rows:
    if isinstance(answer, Context):
        table = answer.to_arrow()
    elif isinstance(answer, dict):
        table = pa.table({"key": list(answer), "result": list(answer.values())})
    else:
        table = pa.table({"result": answer if isinstance(answer, list) else [answer]})
    return Rows(table, len(table))


def shown_rows(answer: Any, count: int) -> Rows:
    if not isinstance(answer, Context):
        table, total, _ = all_rows(answer)
        return Rows(table[: min(count, total)], total)
    total, (_, meaning) = looking.row_count(answer), looking.subject_of(answer)
    count = min(count, total)
    if meaning is Meaning.GROUPS:
        groups = looking.largest_groups(answer, count)
        return Rows(groups.largest, groups.total, meaning)
    fetch = looking.first_rows if meaning is Meaning.OTHER else looking.top_rows
    return Rows(fetch(answer, count), total, meaning)


def print_rows(rows: Rows) -> None:
    table, total, meaning = rows

    def cell(value: Any, column: int) -> str:
        if isinstance(value, float):
            return f"{value:.10g}"
        if column > 0 and meaning is Meaning.DISTANCES and value == _UNREACHED_HOPS:
            return "inf"
        return str(value) if str(value).isprintable() else repr(value)

    columns = [
        [printable(name, keeps_lines=False), *(cell(own, at) for own in table[name].to_pylist())]
        for at, name in enumerate(table.column_names)
    ]
    widths = [max(map(len, column)) for column in columns]
    for row in zip(*columns, strict=True):
        click.echo("  ".join(text.rjust(width) for text, width in zip(row, widths, strict=True)))
    if meaning is Meaning.GROUPS:
        some = f"{len(table)} of " * (total > len(table))
        click.echo(f"({some}{counted(total, 'group')}; --output FILE writes each vertex's)")
    elif total > len(table):
        click.echo(f"({len(table)} of {total:,} rows; --output FILE writes all)")
