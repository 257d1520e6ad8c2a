"""Writes the table in docs/algorithms.md from the built-ins' declarations and docstrings."""

from __future__ import annotations

import inspect
import re
from pathlib import Path

from graphscope.algorithms.declaration import BUILTINS, Builtin

PAGE = Path(__file__).resolve().parents[1] / "docs/algorithms.md"
_HEADING = "| Function | What it gives | Result | Direction | Loops and parallel edges |\n"
_SHARED = {"graph", "timeout", "checkpoint_dir", "checkpoint_interval"}


def _row(declared: Builtin) -> str:
    parameters = ", ".join(
        own.name if own.default is own.empty else f"{own.name}={own.default!r}".replace("'", '"')
        for own in inspect.signature(declared.function).parameters.values()
        if own.name not in _SHARED
    )
    names = [name for name, own in BUILTINS.items() if own is declared]
    text = inspect.getdoc(declared.function) or ""
    cells = (
        ", ".join([f"`{names[0]}({parameters})`", *(f"`{alias}`" for alias in names[1:])]),
        _first_sentence(text),
        _first_sentence(text.partition("Returns:")[2]),
        declared.direction,
        declared.repeats,
    )
    return "| " + " | ".join(cells) + " |\n"


def _first_sentence(text: str) -> str:
    return re.split(r"\.(?: |$)", " ".join(text.split()))[0].replace("``", "`").replace("|", r"\|")


def with_table(page: str) -> str:
    rows = map(_row, dict.fromkeys(BUILTINS.values()))
    table = _HEADING + "|---" * (_HEADING.count("|") - 1) + "|\n" + "".join(rows)
    return re.sub(r"^\| Function .*\n(\|.*\n)*", lambda _: table, page, count=1, flags=re.MULTILINE)


if __name__ == "__main__":
    PAGE.write_text(with_table(PAGE.read_text()))
