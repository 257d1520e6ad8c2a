"""Parses selectors, and resolves them against a graph and a result.

selector = ("v" | "e" | "r") [":" label] ["." name]
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from graphscope.api import checks
from graphscope.engine.runs.results import MAIN, ColumnNames
from graphscope.engine.runs.selection import Item, Selection
from graphscope.engine.tables.schema import Label, Summary
from graphscope.errors import InvalidArgumentError, SelectorError
from graphscope.support.wording import listed, shown, unknown

_FORMS = "'r', 'r.COLUMN', 'v.id', 'v.data', 'v.PROPERTY', 'e.src', 'e.dst' or 'e.data'"
_ROWS = {"v": "vertex", "e": "edge"}
_FIELDS = {"v": {"id": Item("id")}, "e": {"src": Item("src"), "dst": Item("dst")}}


@dataclass(frozen=True)
class Selector:
    text: str
    kind: str
    label: str | None
    name: str | None


@dataclass(frozen=True)
class Scope:
    """What selectors can name: a graph, and the columns of any result."""

    summary: Summary
    results: ColumnNames | None = None
    rows: str = "vertex"  # what `r` has a row for, unless `v` or `e` beside it says otherwise
    nulled: frozenset[str] = frozenset()  # the result's columns whose unreached vertices are null

    def labels(self, rows: str) -> Mapping[str, Label]:
        return self.summary.edges if rows == "edge" else self.summary.vertices

    def result_columns(self, rows: str, label: str) -> Sequence[str]:
        results = self.results or ColumnNames()
        if rows == "table":
            return results.table
        return (results.edges if rows == "edge" else results.vertices).get(label, [])

    def result_selectors(self) -> list[str]:
        """Of the result's columns that every label has."""
        labels = [""] if self.rows == "table" else self.labels(self.rows)
        first, *others = [self.result_columns(self.rows, label) for label in labels] or [[MAIN]]
        return [f"r.{c}" if c else "r" for c in first if all(c in own for own in others)]

    def parse(self, text: object, rows: str) -> Selector:
        if not isinstance(text, str):
            checks.refuse("a selector", text, f"a string such as {_FORMS}")
        match = re.fullmatch(r"([ver])(?::(.+)|\.(.+))?", text, re.DOTALL)
        if match is None:
            raise _malformed(text)
        kind, labelled, name = match.groups()
        label = None
        if labelled is not None:
            label, name = self._split_label(_ROWS.get(kind, rows), labelled, text)
        if name == "" or (name is None and kind != "r"):
            raise _malformed(text)
        if kind == "r" and self.results is None:
            raise InvalidArgumentError(
                f"a graph has no result for the selector {text!r}; use it on the context that an "
                "algorithm returned"
            )
        return Selector(text, kind, label, name)

    def _split_label(self, rows: str, rest: str, text: str) -> tuple[str, str | None]:
        labels = self.labels(rows)
        # Labels and properties may both have dots in their names.
        for label in sorted(labels, key=len, reverse=True):
            if rest.startswith(label + "."):
                return label, rest[len(label) + 1 :]
            if rest == label:
                return label, None
        given, dot, name = rest.partition(".")
        if not given:
            raise _malformed(text)
        for item in labels.values():
            if given == f"label{item.id}":
                return item.name, name if dot else None
        noun = "edge label" if rows == "edge" else "vertex label"
        raise unknown(noun, given, labels, f"for the selector {shown(text)}")

    def property_item(self, label: Label, name: str) -> Item:
        return Item("property", label.property(name).name)

    def item(self, selector: Selector, rows: str, label: Label) -> Item:
        name = selector.name
        if selector.kind == "r" or name is None:
            return self._result_item(selector, rows, label.name)
        if name in _FIELDS[selector.kind]:
            return _FIELDS[selector.kind][name]
        if name in label.roles or name in label.aliases:
            return self.property_item(label, name)
        if name == "label":
            return Item("label")
        if name == "data":
            return _data_item(selector, label)
        for item in label.properties:
            if name == f"property{item.id}":
                return Item("property", item.name)
        known = dict.fromkeys([*_FIELDS[selector.kind], *label.roles])
        raise unknown("property", name, known, f"on the label {label.name!r}")

    def _result_item(self, selector: Selector, rows: str, label: str) -> Item:
        columns = self.result_columns(rows, label)
        name = selector.name or MAIN
        if name not in columns:
            name = {f"property{at}": column for at, column in enumerate(columns)}.get(name, name)
        if name in columns:
            return Item("reached" if rows == "vertex" and name in self.nulled else "result", name)
        prefix = "r" if selector.label is None else f"r:{label}"
        known = [f"{prefix}.{column}" if column else prefix for column in columns]
        raise unknown("result", selector.text, known)

    def select(self, selectors: Mapping[str, Any], vertex_range: Any) -> Selection:
        asked = {_ROWS.get(text[:1]) for text in selectors.values() if isinstance(text, str)} - {
            None
        }
        rows = str(next(iter(asked))) if len(asked) == 1 else self.rows
        parsed = [self.parse(text, rows) for text in selectors.values()]
        if self.rows == "table" and any(selector.kind == "r" for selector in parsed):
            return self._select_from_table(list(selectors), parsed, vertex_range)
        own = (
            (self.results.edges if rows == "edge" else self.results.vertices)
            if self.results
            else {}
        )
        lacks_result = rows != self.rows and not own and any(s.kind == "r" for s in parsed)
        if len(asked) > 1 or lacks_result:
            raise InvalidArgumentError(
                f"the selectors {listed(selectors.values())} mix edges with vertices, which have "
                "different rows; fetch them in separate calls"
            )
        named = list(dict.fromkeys(s.label for s in parsed if s.label is not None))
        if len(named) > 1:
            raise InvalidArgumentError(
                f"the selectors name the labels {listed(named)}, which have different rows; fetch "
                "one label in each call"
            )
        labels = self.labels(rows)
        items = {
            name: [self.item(s, rows, labels[name]) for s in parsed] for name in named or labels
        }
        begin, end = self._bounds(vertex_range)
        return Selection(rows, list(selectors), items, begin, end)

    def _select_from_table(
        self, names: list[str], parsed: list[Selector], vertex_range: Any
    ) -> Selection:
        if vertex_range is not None or any(s.kind != "r" or s.label for s in parsed):
            raise InvalidArgumentError(
                "the result is a table with rows of its own, so it takes no label, vertex_range, "
                f"'v' or 'e'; select among {listed(self.result_selectors())}"
            )
        return Selection("table", names, {"": [self._result_item(s, "table", "") for s in parsed]})

    def _bounds(self, vertex_range: Any) -> list[int | str | None]:
        if vertex_range is None:
            return [None, None]
        if not isinstance(vertex_range, Mapping) or vertex_range.keys() - {"begin", "end"}:
            checks.refuse("vertex_range", vertex_range, "a dict with 'begin', 'end' or both")
        oid_type = self.summary.settings.oid_type
        bounds = []
        for key in ("begin", "end"):
            name, given = f"vertex_range[{key!r}]", vertex_range.get(key)
            bound = None if given is None else checks.vertex_id(name, given, oid_type)
            if isinstance(bound, str) and oid_type not in ("string", None):
                checks.refuse(name, given, "an integer, as the graph's ids are")
            bounds.append(bound)
        return bounds


def _data_item(selector: Selector, label: Label) -> Item:
    """The label's one property, not counting those that loading added unless they are all."""
    candidates = label.data_properties() or label.properties
    if len(candidates) > 1:
        raise InvalidArgumentError(
            f"{selector.text!r} needs a label with one property, and {label.name!r} has "
            f"{listed(item.name for item in candidates)}; name one, as in "
            f"'{selector.kind}:{label.name}.{candidates[0].name}'"
        )
    return Item("property", candidates[0].name) if candidates else Item("nothing")


def _malformed(text: str) -> SelectorError:
    return SelectorError(
        f"{shown(text)} is not a selector; write {_FORMS}, with a label if you like, as in "
        "'v:person.id' or 'r:person'"
    )


def named_selectors(selector: Any) -> dict[str, Any]:
    """Column names and their selectors, from a dict, a list or one selector."""
    if isinstance(selector, str):
        selector = [selector]
    if isinstance(selector, list | tuple) and {type(text) for text in selector} == {str}:
        return {text: text for text in selector}
    if not isinstance(selector, Mapping) or not selector:
        checks.refuse("selector", selector, "a dict such as {'id': 'v.id', 'result': 'r'}")
    return {checks.text("a column's name", name): text for name, text in selector.items()}
