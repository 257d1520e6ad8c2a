"""How graphs and results show in a notebook."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from graphscope.engine.tables.schema import Summary
from graphscope.errors import InvalidArgumentError
from graphscope.support import arrays
from graphscope.support.extras import require

SHOWN_ROWS = 10
_LONGEST_CELL = 80
_BINS = 50
# Values that span this factor get logarithmic axes, or one bar would hold nearly all.
_WIDE_RANGE = 100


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


def plot(column: pa.ChunkedArray, name: str, are_groups: bool, axes: Any) -> Any:
    """A histogram of the values, or of the sizes of the groups that they name."""
    if axes is None:
        axes = require("matplotlib.pyplot", "all", "plot").subplots()[1]
    if pa.types.is_nested(column.type):
        raise InvalidArgumentError(f"a column of {column.type} can't be plotted; select another")
    are_groups = are_groups or not (arrays.is_number(column.type) or column.type == pa.bool_())
    if are_groups:
        values = column.drop_null().value_counts().field("counts").to_numpy().astype(float)
    else:
        values = column.drop_null().cast(pa.float64(), safe=False).to_numpy()
        values = values[np.isfinite(values) & (values != 2.0**63)]  # that is BFS's "unreached"
    left_out = column.null_count if are_groups else len(column) - len(values)

    low, high = (values.min(), values.max()) if len(values) else (0, 0)
    is_wide = low > 0 and high / low >= _WIDE_RANGE
    bins: Any = np.geomspace(low, high, _BINS + 1) if is_wide else _BINS
    if high - low <= _BINS and abs(high) < 2**52 and (values == values.round()).all():
        bins = np.arange(low - 0.5, high + 1)
    elif high - low <= 1e-9 * abs(high):
        bins = [low - abs(low) / 2, high + abs(high) / 2]
    axes.hist(values, bins, log=is_wide)
    axes.set_xscale("log" if is_wide else "linear")
    axes.set_xlabel("vertices in the group" if are_groups else "value")
    axes.set_ylabel("groups" if are_groups else "vertices")
    note = f" ({left_out:,} unreached or without a value)" if left_out else ""
    axes.set_title(name + note, parse_math=False)
    return axes
