"""The result of running an algorithm."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from numpy.typing import NDArray

from graphscope.api import absent, checks
from graphscope.api.controls import Stoppable, stoppable
from graphscope.api.results import display, outputs, updating
from graphscope.api.results.fetching import Selectors, VertexRange
from graphscope.api.results.held import Held
from graphscope.api.results.looking import LookingUp, first_rows
from graphscope.api.results.meaning import Meaning
from graphscope.api.stats import RunStats
from graphscope.engine.runs import selection
from graphscope.engine.runs.kernels import KernelCall
from graphscope.errors import InvalidArgumentError
from graphscope.io.output import vineyard
from graphscope.io.output.writing import write_table
from graphscope.support.wording import counted, listed, warn

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack


class RunFacts(NamedTuple):
    algorithm: str
    context_type: str
    meaning: Meaning
    stats: RunStats
    result: Any
    call: KernelCall | None = None  # if it is a built-in's
    repeat: Callable[[Any], Any] | None = None  # makes the same call on another graph


class Context(LookingUp):
    """A value for each vertex or edge, or a table, kept on the workers until it is fetched.

    Algorithms return these; they are not constructed directly. A context outlives its graph, but
    not its session.
    """

    def __init__(self, held: Held, facts: RunFacts) -> None:
        self._held, self._facts = held, facts

    @property
    def context_type(self) -> str:
        """GraphScope's name for the result's shape, such as "vertex_data"."""
        return self._facts.context_type

    @property
    def key(self) -> str:
        """A name that no other result has."""
        return self._held.key("context")

    @property
    def signature(self) -> str:
        """The SHA-256 of the graph's schema and this result's key."""
        return self._held.signature("context")

    if not TYPE_CHECKING:  # which would then accept any name

        def __getattr__(self, name: str) -> Any:
            return absent.member(self, name, absent.OF_CONTEXT)

    @property
    def stats(self) -> RunStats:
        """The run's rounds, messages, bytes and seconds."""
        return self._facts.stats

    @property
    def result(self) -> Any:
        """What a PIE app's `Assemble` returned, or None."""
        return self._facts.result

    @property
    def schema(self) -> pandas.Series:
        """The selectors that this context answers."""
        import pandas

        scope = self._held.scope
        if self._facts.context_type == "tensor":
            return pandas.Series(["axis"], name="selector")
        selectors = ["v.id", *scope.result_selectors()]
        for rows, kind, ids in (("vertex", "v", ["id"]), ("edge", "e", ["src", "dst"])):
            for name, label in scope.labels(rows).items():
                selectors += [f"{kind}:{name}.{own}" for own in dict.fromkeys([*ids, *label.roles])]
                columns = scope.result_columns(rows, name)
                selectors += [f"r:{name}.{own}" if own else f"r:{name}" for own in columns]
        return pandas.Series(selectors, name="selector")

    @stoppable
    def update(self, changed_graph: Any, **_: Unpack[Stoppable]) -> Context:
        """Returns the result of the same call on a graph that has since gained or lost some rows.

        `bfs`, `sssp`, `wcc`, `triangles`, `leiden`, and `pagerank` with a tolerance start from this
        result if the change is small. Anything else is computed again; `stats.incremental` of the
        new result says which happened. This result stays as it is.
        """
        if self._facts.repeat is None:
            raise InvalidArgumentError(f"{self!r} can't be updated; run it on the changed graph")
        earlier = updating.EarlierRun(self._held, self._facts.call)
        updated = cast(Context, updating.repeated(self._facts.repeat, changed_graph, earlier))
        return updated.unreached_as_null() if self._held.scope.nulled else updated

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
        chosen, count = self._selection(selector, vertex_range), self._held.connection.cluster.size
        outputs.warn_of_replacing((location.plus(f"_{n}") for n in range(count)), self._held.inputs)
        replies = self._held.call(selection.write_part, chosen, location, csv_options)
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
        outputs.warn_of_replacing([location], self._held.inputs)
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

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any:
        """`to_arrow()` for Polars, DuckDB and whatever else takes an Arrow stream."""
        return self.to_arrow().__arrow_c_stream__(requested_schema)

    def _repr_html_(self) -> str | None:
        if self._held.connection.cluster.closed:
            return None
        table = first_rows(self, display.SHOWN_ROWS)
        rows = zip(*(column.to_pylist() for column in table.columns), strict=True)
        return display.html_table(repr(self)[1:-1], table.column_names, rows)

    def __repr__(self) -> str:
        scope, algorithm, stats = self._held.scope, self._facts.algorithm, self._facts.stats
        count = sum(label.count for label in scope.labels(scope.rows).values())
        sizes = {"vertex": counted(count, "vertex", "vertices"), "edge": counted(count, "edge")}
        return (
            f"<Context of {algorithm}: {sizes.get(scope.rows, 'a table')}, "
            f"result in {listed(scope.result_selectors())}, "
            f"{counted(stats.rounds, 'round')} in {stats.seconds:.3g} s>"
        )

    @property
    def _subject(self) -> tuple[str, Meaning]:
        return self._facts.algorithm, self._facts.meaning

    def _selection(self, selector: Any, vertex_range: Any) -> selection.Selection:
        if self._facts.context_type == "tensor":  # it has one column, whatever is selected
            return super()._selection(None, None)
        return super()._selection(selector, vertex_range)

    def _default_values(self) -> dict[str, str]:
        scope = self._held.scope
        taken = {"vertex": ("id", "label"), "edge": ("src", "dst", "label"), "table": ()}[
            scope.rows
        ]

        def heading(name: str) -> str:
            return f"result_{name}" if name in taken else name or "result"

        return {heading(selector[2:]): selector for selector in scope.result_selectors()}

    def _default_array(self) -> list[str]:
        selectors = self._held.scope.result_selectors()
        return ["r"] if "r" in selectors or not selectors else selectors


def note_how_to_repeat(context: Context, repeat: Callable[[Any], Any]) -> None:
    context._facts = context._facts._replace(repeat=repeat)


def _for_vineyard(values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype == object:
        for value in values.flat:
            if not isinstance(value, str):
                checks.refuse("a value for Vineyard", value, "a number or a string")
    return values
