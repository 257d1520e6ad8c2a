"""Where a picture goes, and how users' text gets into it."""

from __future__ import annotations

import os
from typing import Any

from graphscope.api import checks
from graphscope.io import filetypes
from graphscope.io.output.writing import compressing
from graphscope.io.storage.locations import locate
from graphscope.support.extras import require
from graphscope.support.terminal import printable

# Without these, matplotlib reads "$5 or $6" as a formula.
VERBATIM: dict[str, Any] = {"parse_math": False, "usetex": False}
BLUE, GREY = "#4c78a8", "#c4c4c4"

_FILETYPES = ("png", "svg", "pdf", "jpg", "jpeg", "webp", "eps")
_DOTS_PER_INCH = 130


class Canvas:
    """Checks its arguments at once, so that a mistake costs no work, and opens no figure."""

    def __init__(self, purpose: str, axes: Any, path: str | os.PathLike[str] | None) -> None:
        self._axes, self._location = axes, None if path is None else locate(path)
        if self._location is not None:
            self._filetype = filetypes.extension(self._location.path)[1:].lower()
            checks.one_of("the extension of path", self._filetype, _FILETYPES)
        # pyplot keeps each figure to show it, which a file does not need.
        is_shown = axes is None and path is None
        self._pyplot = require("matplotlib.pyplot", "all", purpose) if is_shown else None
        if not isinstance(axes, require("matplotlib.axes", "all", purpose).Axes | None):
            checks.refuse("ax", axes, "the Axes of a matplotlib figure")

    def open(self, width: float, height: float) -> Any:
        """The axes. A new figure has that size in inches."""
        if self._axes is None:
            from matplotlib.figure import Figure

            new = Figure if self._pyplot is None else self._pyplot.figure
            self._axes = new(figsize=(width, height), layout="constrained").subplots()
        return self._axes

    def finish(self) -> Any:
        if self._location is not None:
            with compressing(self._location) as file:
                figure = self._axes.figure.figure
                figure.savefig(file, format=self._filetype, dpi=_DOTS_PER_INCH, bbox_inches="tight")
        return self._axes


def caption(value: object, longest: int = 24) -> str:
    """One short line. A group's name with its label is a pair."""
    if isinstance(value, tuple):
        value = f"{value[1]} {value[0]}"
    text = printable(f"{value:.6g}" if isinstance(value, float) else str(value), keeps_lines=False)
    # Ids often share a long start, as URLs do, so the end stays too.
    return text if len(text) <= longest else f"{text[: longest // 2]}…{text[1 - longest // 2 :]}"
