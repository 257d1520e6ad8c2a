"""How a result's values are spread, and how large its groups are."""

from __future__ import annotations

from typing import Any

import numpy as np

from graphscope.api.pictures.canvas import BLUE, VERBATIM, caption
from graphscope.engine.lookups.groups import GroupSizes
from graphscope.engine.lookups.numbers import Histogram
from graphscope.support.wording import counted

SIZE = (6.4, 4.2)  # inches
NAMED_GROUPS = 20
# Counts that span this factor get a logarithmic axis, or the small ones would not show.
_WIDE_RANGE = 100


def plot_histogram(axes: Any, histogram: Histogram, name: str, noun: str) -> None:
    edges, counts = histogram.edges, histogram.counts
    widths = np.diff(edges)
    axes.bar(edges[:-1], counts, widths, align="edge", color=BLUE, edgecolor="white", lw=0.4)
    if histogram.is_heavy:
        if edges[0] == 0:  # a logarithmic axis has no place for the zeros
            axes.set_xscale("symlog", linthresh=edges[1], linscale=0.3)
            axes.patches[-len(counts)].set_width(edges[1] * 0.7)
            powers = 10.0 ** np.arange(np.ceil(np.log10(edges[1])), np.log10(edges[-1]))
            axes.set_xticks([0, *powers[:: len(powers) // 8 + 1]])
        else:
            axes.set_xscale("log")
    elif histogram.are_whole:
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    _count_axis(axes, "y", histogram.is_heavy, counts)
    axes.set_xlabel("value")
    axes.set_ylabel(noun)
    _finish(axes, name, histogram.left_out)


def plot_groups(axes: Any, groups: GroupSizes, name: str, noun: str) -> None:
    """A named bar for each of a few groups, and for many a curve of size against rank."""
    sizes = sorted(groups.by_size, reverse=True)
    is_wide = bool(sizes) and sizes[0] >= _WIDE_RANGE * sizes[-1]
    if groups.total <= NAMED_GROUPS:
        *names, counts = (column.to_pylist() for column in groups.largest.columns)
        bars = axes.barh(range(len(counts)), counts, color=BLUE)
        axes.bar_label(bars, [f"{count:,}" for count in counts], padding=3, fontsize="small")
        texts = [caption(own if len(own) > 1 else own[0]) for own in zip(*names, strict=True)]
        axes.set_yticks(range(len(texts)), texts, **VERBATIM)
        axes.set_ylim(max(len(texts), 1) - 0.4, -0.6)
        axes.margins(x=0.12)
        _count_axis(axes, "x", is_wide, sizes)
        axes.set_xlabel(f"{noun} in the group")
        axes.set_ylabel("group")
    else:
        ranks = np.cumsum([0.5, *(groups.by_size[size] for size in sizes)])
        axes.stairs(sizes, ranks, fill=True, color=BLUE)
        axes.set_xscale("log" if is_wide or groups.total > _WIDE_RANGE else "linear")
        _count_axis(axes, "y", is_wide, sizes)
        axes.set_xlabel("groups, largest first")
        axes.set_ylabel(f"{noun} in the group")
    _finish(axes, f"{name}: {counted(groups.total, 'group')}", groups.left_out)


def _count_axis(axes: Any, axis: str, is_logarithmic: bool, counts: Any) -> None:
    if is_logarithmic:  # from below 1, so that a count of 1 shows
        axes.set(**{f"{axis}scale": "log", f"{axis}lim": (0.5, 4 * max(counts))})
    else:
        axes.locator_params(axis=axis, integer=True)


def _finish(axes: Any, title: str, left_out: int) -> None:
    note = f" ({left_out:,} unreached or without a value)" if left_out else ""
    axes.set_title(caption(title, 60) + note, **VERBATIM)
    axes.spines[["top", "right"]].set_visible(False)
