"""How graphs and results show in a notebook."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence

from graphscope.engine.tables.schema import Summary

SHOWN_ROWS = 10
_LONGEST_CELL = 80


def html_table(caption: str, headings: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        texts = (f"{c:.6g}" if isinstance(c, float) else str(c) for c in cells)
        short = (t if len(t) <= _LONGEST_CELL else t[: _LONGEST_CELL - 1] + "…" for t in texts)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in short) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return (
        f"<table><caption>{html.escape(caption)}</caption>"
        f"<thead>{line('th', headings)}</thead><tbody>{body}</tbody></table>"
    )


def labels_table(caption: str, summary: Summary) -> str:
    rows = [
        (kind, name, f"{label.count:,}", ", ".join(f"{p.name}: {p.type}" for p in label.properties))
        for kind, labels in (("vertex", summary.vertices), ("edge", summary.edges))
        for name, label in labels.items()
    ]
    hidden = len(rows) - 2 * SHOWN_ROWS
    last = [("…", f"{hidden} more", "", "")] if hidden > 0 else []
    return html_table(
        caption, ("kind", "label", "count", "properties"), rows[: 2 * SHOWN_ROWS] + last
    )
