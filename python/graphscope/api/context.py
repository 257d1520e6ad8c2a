"""The result of running an algorithm."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from graphscope.api import checks
from graphscope.api.fetching import Selectable, Selectors, VertexRange
from graphscope.api.link import Link
from graphscope.api.records import RunStats
from graphscope.api.selector import Scope
from graphscope.cluster.base import Remote
from graphscope.engine import selection
from graphscope.engine.results import MAIN
from graphscope.errors import InvalidArgumentError
from graphscope.io.paths import local_path
from graphscope.io.writing import write_table
from graphscope.support.wording import choices, counted, listed, warn

if TYPE_CHECKING:
    import pandas


class Context(Selectable):
    """A value for each vertex, kept on the workers until it is fetched or written.

    Algorithms return these; they are not constructed directly. A context outlives its graph, but
    not its session.
    """

    def __init__(
        self,
        link: Link,
        remote: Remote,
        scope: Scope,
        algorithm: str,
        context_type: str,
        stats: RunStats,
    ) -> None:
        self._link, self._remote, self._scope = link, remote, scope
        self._algorithm, self._context_type, self._stats = algorithm, context_type, stats
        self._result: Any = None

    @property
    def context_type(self) -> str:
        """GraphScope's name for the result's shape, such as "vertex_data"."""
        return self._context_type

    @property
    def stats(self) -> RunStats:
        """The run's rounds, messages, bytes and seconds."""
        return self._stats

    @property
    def result(self) -> Any:
        """What a PIE app's `Assemble` returned, or None."""
        return self._result

    @property
    def schema(self) -> pandas.Series:
        """The selectors that this context answers."""
        import pandas

        summary = self._scope.summary
        selectors = ["v.id", *self._result_selectors()]
        for name, label in summary.vertices.items():
            selectors += [f"v:{name}.{field}" for field in dict.fromkeys(["id", *label.roles])]
            selectors += [f"r:{name}.{c}" if c else f"r:{name}" for c in self._columns_of(name)]
        for name, label in summary.edges.items():
            selectors += [
                f"e:{name}.{field}" for field in dict.fromkeys(["src", "dst", *label.roles])
            ]
        return pandas.Series(selectors, name="selector")

    def output(
        self,
        fd: str | os.PathLike[str],
        selector: Selectors | None = None,
        vertex_range: VertexRange | None = None,
        **options: Any,
    ) -> list[str]:
        """Has each worker write its rows to ``<fd>_<worker>``, and returns those paths.

        The parts are CSV unless `fd` ends in .parquet or .orc. The options are `header_row`
        (default False) and `delimiter`. The other arguments are those of `to_arrow`.
        """
        path, chosen = local_path(fd), self._selection(selector, vertex_range)
        parts = self._link.call(
            selection.write_part, self._remote, chosen, path, *_csv_options(options, False)
        )
        if os.path.exists(stale := f"{path}_{len(parts)}"):
            warn(f"{stale} is not part of this output; it is left from one with more workers")
        return parts

    def output_to_client(
        self,
        fd: str | os.PathLike[str],
        selector: Selectors | None = None,
        vertex_range: VertexRange | None = None,
        **options: Any,
    ) -> None:
        """Writes one file on the caller's machine. As `output`, but with a header by default."""
        path, csv_options = local_path(fd), _csv_options(options, True)
        write_table(self.to_arrow(selector, vertex_range), path, *csv_options)

    def __repr__(self) -> str:
        count = sum(label.count for label in self._scope.summary.vertices.values())
        return (
            f"<Context of {self._algorithm}: {counted(count, 'vertex', 'vertices')}, "
            f"result in {listed(self._result_selectors())}, "
            f"{counted(self._stats.rounds, 'round')} in {self._stats.seconds:.3g} s>"
        )

    def _columns_of(self, label: str) -> list[str]:
        return list((self._scope.results or {}).get(label, []))

    def _shared_columns(self) -> list[str]:
        """The result's columns that every label has."""
        labels = list(self._scope.summary.vertices)
        if not labels:
            return [MAIN]
        return [
            c for c in self._columns_of(labels[0]) if all(c in self._columns_of(n) for n in labels)
        ]

    def _result_selectors(self) -> list[str]:
        return [f"r.{name}" if name else "r" for name in self._shared_columns()]

    def _default_values(self) -> dict[str, str]:
        def heading(name: str) -> str:
            return f"result_{name}" if name in ("id", "label") else name or "result"

        return dict(
            zip(map(heading, self._shared_columns()), self._result_selectors(), strict=True)
        )

    def _default_array(self) -> list[str]:
        selectors = self._result_selectors()
        return ["r"] if "r" in selectors or not selectors else selectors


def _csv_options(options: dict[str, Any], header_by_default: bool) -> tuple[bool, str]:
    known = ("header_row", "delimiter", "sep")
    for name in options:
        if name not in known:
            raise InvalidArgumentError(
                f"there is no output option {name!r}; {choices(name, known)}"
            )
    return (
        checks.flag("header_row", options.get("header_row", header_by_default)),
        checks.delimiter(options.get("delimiter", options.get("sep", ","))),
    )
