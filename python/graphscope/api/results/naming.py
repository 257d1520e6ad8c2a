"""Which vertex a user means by an id, or by a label and an id."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from graphscope.api import checks
from graphscope.engine.tables.schema import Summary
from graphscope.errors import InvalidArgumentError, UnknownNameError
from graphscope.support.wording import listed, shown


def vertex_named(summary: Summary, given: Any) -> tuple[str | None, int | str]:
    label = None
    if isinstance(given, tuple) and len(given) == 2:
        label, given = summary.label("vertex", given[0]).name, given[1]
    return label, checks.vertex_id("id", given, summary.settings.oid_type)


def only_label(summary: Summary, label: str | None, id: int | str, found: Collection[str]) -> str:
    """Of the labels that were found to have the id, the one that was meant."""
    labels = [name for name in summary.vertices if name in found and label in (None, name)]
    if not labels:
        where = "the graph" if label is None else f"the label {label!r}"
        raise UnknownNameError(
            f"the vertex {shown(id)} is not in {where}; pass one of its ids, which "
            "to_numpy('v.id') lists"
        )
    if len(labels) > 1:
        raise InvalidArgumentError(
            f"the labels {listed(labels)} each have a vertex {shown(id)}; say which, as in "
            f"({labels[0]!r}, {shown(id)})"
        )
    return labels[0]
