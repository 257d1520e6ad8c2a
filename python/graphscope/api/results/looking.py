"""The methods of `Context` that answer a question on the workers, and fetch only the answer."""

from __future__ import annotations

import copy
import os
from abc import abstractmethod
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import pyarrow as pa

from graphscope.api import checks
from graphscope.api.pictures import charts
from graphscope.api.pictures.canvas import Canvas
from graphscope.api.results.fetching import Selectable, as_dataframe, key_selectors
from graphscope.api.results.meaning import Meaning
from graphscope.api.results.naming import only_label, vertex_named
from graphscope.engine.lookups import groups, numbers, rows
from graphscope.engine.runs.results import MAIN
from graphscope.engine.runs.selection import Selection
from graphscope.errors import InvalidArgumentError

if TYPE_CHECKING:
    import pandas

C = TypeVar("C", bound="LookingUp")

_EVERY = 2**62
_NOUNS = {"vertex": "vertices", "edge": "edges", "table": "rows"}


class LookingUp(Selectable):
    # Or Python would iterate by asking for the ids 0, 1, 2, ...
    __iter__ = None

    @property
    @abstractmethod
    def _subject(self) -> tuple[str, Meaning]:
        """The algorithm's name, and what its values stand for."""

    def __getitem__(self, id: Any) -> Any:
        """A vertex's value, or a dict of them if the result has several columns, as `hits` does.

        Where several labels have the id, write ``context[label, id]``.

        Raises:
            UnknownNameError: There is no such vertex. It is a `KeyError`.
        """
        label, id, chosen, found = self._find(id)
        values = found[only_label(self._held.summary, label, id, list(found))]
        names = [name[2:] for name in chosen.names]
        return values[0] if len(values) == 1 else dict(zip(names, values, strict=True))

    def __contains__(self, id: Any) -> bool:
        return bool(self._find(id)[-1])

    def _find(self, given: Any) -> tuple[str | None, int | str, Selection, dict[str, list[Any]]]:
        scope = self._held.scope
        if scope.rows != "vertex":
            what = "edge" if scope.rows == "edge" else "row of a table"
            raise InvalidArgumentError(
                f"the result has a value for each {what}, and none for a vertex; use top() or "
                "to_dataframe()"
            )
        label, id = vertex_named(scope.summary, given)
        selectors = self._default_array()
        chosen = scope.select(
            {s: s if label is None else f"r:{label}{s[1:]}" for s in selectors}, None
        )
        parts = self._held.call(rows.values_of, chosen, id)
        return label, id, chosen, {name: own for part in parts for name, own in part.items()}

    def top(
        self, k: int = 10, selector: str | None = None, ascending: bool | None = None
    ) -> pandas.DataFrame:
        """The `k` best rows of `to_dataframe()`, with ties by id. NaN and nulls come last.

        Args:
            k: How many.
            selector: The column to rank by. By default the result, or the first of several, or a
                table's last.
            ascending: By default distances come nearest first, `voterank` in the order of its
                election, and all else highest first.
        """
        return as_dataframe(self._top(k, selector, ascending))

    def _top(self, k: int, selector: str | None = None, ascending: bool | None = None) -> pa.Table:
        scope, text = self._held.scope, self._column(selector)
        limit = checks.integer("k", k)
        meaning = self._subject[1] if self._is_main(text) else Meaning.OTHER
        if ascending is None:
            ascending = meaning in (Meaning.DISTANCES, Meaning.TURNS)
        keys = key_selectors(scope)
        selectors = keys | self._default_values()
        if text not in selectors.values():
            selectors[text] = text
        chosen = scope.select(selectors, None)
        # Labels stay in their own order, in which they are stacked.
        ties = [at for at, name in enumerate(keys) if name != "label"]
        by = list(selectors.values()).index(text)
        ranking = rows.Ranking(
            by, checks.flag("ascending", ascending), ties, limit, meaning is Meaning.TURNS
        )
        best = rows.merged(self._held.call(rows.best_rows, chosen, ranking), chosen, ranking)
        return best.rename_columns(list(chosen.names))

    def _first(self, count: int) -> pa.Table:
        return self._held.gather(replace(self._selection(None, None), limit=count))

    def group_sizes(self, k: int | None = None, selector: str | None = None) -> pandas.DataFrame:
        """The columns "group" and "size": each value of the result, and how many rows have it.

        The largest groups come first, and those of equal size are ordered by their value. Nulls and
        NaN belong to no group. On a graph with several vertex labels, "label" is that of the vertex
        after which the group is named.

        Args:
            k: Keeps only that many of the largest.
            selector: The column whose values are counted, as in `top`.
        """
        limit = _EVERY if k is None else checks.integer("k", k)
        return as_dataframe(self._groups(limit, self._column(selector)).largest)

    def _groups(self, limit: int, text: str) -> groups.GroupSizes:
        chosen = self._naming(text)
        sizes: groups.GroupSizes = self._held.call(groups.group_sizes, chosen, limit)[0]
        return replace(sizes, largest=sizes.largest.rename_columns([*chosen.names, "size"]))

    def _naming(self, text: str) -> Selection:
        """The column, and the labels that go with it if its values are groups."""
        scope, selectors = self._held.scope, {"group": text}
        if self._are_groups(text) and "r.label" in scope.result_selectors():
            selectors["label"] = f"{text}.label"
        return scope.select(selectors, None)

    def unreached_as_null(self: C) -> C:
        """The same result, with null for each vertex that was not reached. It copies nothing.

        Those are the values that are infinite or the largest of their type, such as 2**63 - 1 from
        `bfs`. All that reads the new context sees the nulls: fetching, `output` and `add_column`.
        """
        scope, meaning = self._held.scope, self._subject[1]
        columns = {
            c for name in scope.labels("vertex") for c in scope.result_columns("vertex", name)
        }
        # A built-in's groups and predecessors are ids, and any integer may be one.
        nulled = {Meaning.DISTANCES: {MAIN}, Meaning.GROUPS: set()}.get(meaning, columns)
        context = copy.copy(self)
        context._held = replace(self._held, scope=replace(scope, nulled=frozenset(nulled)))
        return context

    def plot(
        self,
        selector: str | None = None,
        ax: Any = None,
        *,
        path: str | os.PathLike[str] | None = None,
    ) -> Any:
        """Draws a histogram of the result with matplotlib, and returns the axes.

        A heavy tail gets logarithmic axes, and unreached vertices are left out. For components,
        communities and text it shows the sizes of the groups.

        Args:
            selector: The column, as in `top`.
            ax: The axes to draw on. By default those of a new figure.
            path: A file to write, such as "ranks.png", ".svg" or ".pdf".
        """
        canvas, text = Canvas("plot", ax, path), self._column(selector)
        name = self._subject[0] if text == "r" else f"{self._subject[0]}: {text}"
        chosen = self.unreached_as_null()._naming(text)
        noun, histogram = _NOUNS[chosen.rows], None
        if not self._are_groups(text):
            histogram = self._held.call(numbers.histogram, chosen)[0]
        if histogram is None:
            sizes = self._groups(charts.NAMED_GROUPS, text)
            charts.plot_groups(canvas.open(*charts.SIZE), sizes, name, noun)
        else:
            charts.plot_histogram(canvas.open(*charts.SIZE), histogram, name, noun)
        return canvas.finish()

    def _column(self, selector: str | None) -> str:
        if selector is not None:
            return checks.text("selector", selector)
        return self._default_array()[-1 if self._held.scope.rows == "table" else 0]

    def _is_main(self, text: str) -> bool:
        selector = self._held.scope.parse(text, self._held.scope.rows)
        return selector.kind == "r" and selector.name is None

    def _are_groups(self, text: str) -> bool:
        return self._subject[1] is Meaning.GROUPS and self._is_main(text)


def top_rows(context: LookingUp, count: int) -> pa.Table:
    """As `top`, without the time that importing pandas takes."""
    return context._top(count)


def first_rows(context: LookingUp, count: int) -> pa.Table:
    return context._first(count)


def largest_groups(context: LookingUp, count: int) -> groups.GroupSizes:
    return context._groups(count, context._column(None))


def row_count(context: LookingUp) -> int:
    held = context._held
    if held.scope.rows == "table":
        return sum(held.call(rows.table_length))
    return sum(label.count for label in held.scope.labels(held.scope.rows).values())


def subject_of(context: LookingUp) -> tuple[str, Meaning]:
    return context._subject


def drawn_columns(context: LookingUp) -> Selection:
    return context.unreached_as_null()._naming(context._column(None))
