"""Writes the table in docs/networkx.md, and the list that NetworkX reads, from the declarations."""

from __future__ import annotations

import re
from collections import defaultdict
from pathlib import Path

from graphscope.networkx_backend import functions  # noqa: F401
from graphscope.networkx_backend.registry import SERVED, Served

ROOT = Path(__file__).resolve().parents[1]
PAGE, NAMES = ROOT / "docs/networkx.md", ROOT / "python/grapeshot_networkx/functions.txt"
_HEADING = "| Functions | Multigraphs | Loops | What is declined, or differs |\n|---|---|---|---|\n"


def _cells(own: Served) -> tuple[str, ...]:
    return (*("yes" if takes else "no" for takes in (own.multigraphs, own.loops)), own.note)


def with_table(page: str) -> str:
    """Functions of one family share a row if the same is said of them."""
    rows = defaultdict(list)
    for own in SERVED.values():
        rows[own.function.__module__, _cells(own)].append(f"`{own.function.__name__}`")
    lines = (
        f"| {', '.join(names)} | {' | '.join(cells)} |\n"
        for (_, cells), names in sorted(rows.items(), key=lambda row: row[0][0])
    )
    table = _HEADING + "".join(lines)
    return re.sub(
        r"^\| Functions .*\n(\|.*\n)*", lambda _: table, page, count=1, flags=re.MULTILINE
    )


if __name__ == "__main__":
    PAGE.write_text(with_table(PAGE.read_text()))
    NAMES.write_text("".join(f"{name}\n" for name in sorted(SERVED)))
