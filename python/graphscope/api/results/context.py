"""The result of running an algorithm."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from graphscope.api import checks
from graphscope.api.connection import Connection
from graphscope.api.controls import stoppable
from graphscope.api.results import display, outputs
from graphscope.api.results.fetching import Selectable, Selectors, VertexRange
from graphscope.api.results.selector import Scope
from graphscope.api.stats import RunStats
from graphscope.cluster.base import Remote
from graphscope.engine.runs import selection
from graphscope.engine.runs.results import MAIN
from graphscope.io.output import vineyard
from graphscope.io.output.writing import write_table
from graphscope.support.wording import counted, listed, warn

if TYPE_CHECKING:
    import pandas


class Context(Selectable):
    """A value for each vertex, kept on the workers until it is fetched or written.

    Algorithms return these; they are not constructed directly. A context outlives its graph, but
    not its session.
    """

    def __init__(
        self,
        connection: Connection,
        remote: Remote,
        scope: Scope,
        algorithm: str,
        context_type: str,
        stats: RunStats,
        inputs: frozenset[str] = frozenset(),
    ) -> None:
        self._inputs = inputs
        self._connection, self._remote, self._scope = connection, remote, scope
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

    @stoppable
    def output(
        self,
        fd: str | os.PathLike[str],
        selector: Selectors | None = None,
        vertex_range: VertexRange | None = None,
        **options: Any,
    ) -> list[str]:
        """Has each worker write its rows to ``<fd>_<worker>``, and returns those paths.

        `fd` is a path or a URL. The parts are CSV unless it ends in .parquet, .orc or .arrow, and
        compressed if it ends in .gz, .bz2, .zst or .xz. The options are `header_row` (default
        False), `delimiter`, `spreadsheet_safe`, and for a URL those of fsspec. The other
        arguments are those of `to_arrow`.
        """
        location, csv_options = outputs.destination(fd, options, False)
        chosen, count = self._selection(selector, vertex_range), self._connection.cluster.size
        outputs.warn_of_replacing((location.plus(f"_{n}") for n in range(count)), self._inputs)
        replies = self._connection.call(
            selection.write_part, self._remote, chosen, location, csv_options
        )
        outputs.warn_of_formula(formula for _, formula in replies)
        if (stale := location.plus(f"_{count}")).is_file():
            warn(f"{stale} is not part of this output; it is left from one with more workers")
        return [part for part, _ in replies]

    def output_to_client(
        self,
        fd: str | os.PathLike[str],
        selector: Selectors | None = None,
        vertex_range: VertexRange | None = None,
        **options: Any,
    ) -> None:
        """Writes one file on the caller's machine. As `output`, but with a header by default."""
        location, csv_options = outputs.destination(fd, options, True)
        outputs.warn_of_replacing([location], self._inputs)
        table = self.to_arrow(selector, vertex_range)
        outputs.warn_of_formula([write_table(table, location, csv_options)])

    def to_vineyard_dataframe(
        self,
        selector: Selectors | None = None,
        vertex_range: VertexRange | None = None,
        *,
        socket: str | os.PathLike[str] | None = None,
    ) -> str:
        """Puts `to_dataframe`'s rows into a vineyardd on this machine, and returns the object's id.

        `socket` is that server's, by default from the variable VINEYARD_IPC_SOCKET.
        """
        import pandas

        table = self.to_arrow(selector, vertex_range)
        columns = {name: _for_vineyard(table[name].to_numpy()) for name in table.column_names}
        # Vineyard takes neither pandas's own strings nor its integers with nulls.
        series = {name: pandas.Series(own, dtype=own.dtype) for name, own in columns.items()}
        return vineyard.put(pandas.DataFrame(series), socket)

    def to_vineyard_tensor(
        self,
        selector: str | None = None,
        vertex_range: VertexRange | None = None,
        axis: int = 0,
        *,
        socket: str | os.PathLike[str] | None = None,
    ) -> str:
        """As `to_vineyard_dataframe`, for `to_numpy`'s array."""
        return vineyard.put(_for_vineyard(self.to_numpy(selector, vertex_range, axis)), socket)

    to_vineyard_numpy = to_vineyard_tensor

    def plot(self, selector: str | None = None, ax: Any = None) -> Any:
        """Draws a histogram of the result with matplotlib, on `ax` if given, and returns the axes.

        For components and communities it shows the sizes of the groups.
        """
        chosen = self._default_array()[0] if selector is None else checks.text("selector", selector)
        are_groups = chosen.startswith("r") and self._algorithm in ("wcc", "cdlp", "lpa")
        name = self._algorithm if chosen == "r" else f"{self._algorithm}: {chosen}"
        return display.plot(self._fetch(chosen, None).column(0), name, are_groups, ax)

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any:
        """`to_arrow()` for Polars, DuckDB and whatever else takes an Arrow stream."""
        return self.to_arrow().__arrow_c_stream__(requested_schema)

    def _repr_html_(self) -> str | None:
        if self._connection.cluster.closed:
            return None
        table = self._gather(replace(self._selection(None, None), limit=display.SHOWN_ROWS))
        rows = zip(*(column.to_pylist() for column in table.columns), strict=True)
        return display.html_table(repr(self)[1:-1], table.column_names, rows)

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


def _for_vineyard(values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype == object:
        for value in values.flat:
            if not isinstance(value, str):
                checks.refuse("a value for Vineyard", value, "a number or a string")
    return values
