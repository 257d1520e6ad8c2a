"""Checks the arguments that say what to keep of a graph, and how to merge it."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any

from graphscope.api import checks
from graphscope.api.graph import id_lists
from graphscope.api.results.context import Context
from graphscope.api.results.fetching import held_by
from graphscope.api.results.held import Held
from graphscope.cluster.base import Remote
from graphscope.engine.cutting.commands import Choice, Choices
from graphscope.engine.cutting.conditions import Marks, Predicate
from graphscope.engine.cutting.merging import AGGREGATES, Aggregates
from graphscope.engine.cutting.naming import Pairs
from graphscope.engine.runs.selection import Item, Selection
from graphscope.engine.tables.schema import Label, Summary
from graphscope.errors import InvalidArgumentError
from graphscope.support import arrays
from graphscope.support.wording import listed, shown, unknown

_FORMS = (
    "an expression such as pc.field('w') > 5, a list of {}, a boolean result, or a dict by label"
)
_ROWS = {"vertex": "each vertex", "edge": "each edge", "table": "each row of a table"}


def related_result(context: object, graph: Held, name: str, may_be_of_groups: bool = True) -> Held:
    """Of a context that must have been computed on the graph, or on one that is related to it."""
    if not isinstance(context, Context):
        checks.refuse(name, context, "the context that an algorithm returned")
    result, ours = held_by(context), graph.summary.settings
    groupings = result.summary.settings.groupings_since(ours)
    if groupings is None and ours.groupings_since(result.summary.settings):
        raise InvalidArgumentError(
            "the result is for the members of this graph's groups, from before contract(); compute "
            "it on this graph, or attach a value for each group with add_column(frame)"
        )
    if groupings is None:
        raise InvalidArgumentError(
            "the result comes from an unrelated graph; compute it on this graph or on one of "
            "its projections"
        )
    if groupings and not may_be_of_groups:
        raise InvalidArgumentError(
            f"{name} is a result of the contracted graph; give it to the members with add_column, "
            "and pass the name of that property"
        )
    return result


def result_items(graph: Held, result: Held, chosen: Selection) -> dict[str, list[Item]]:
    """What each of the graph's labels takes from a related result. It must reach at least one."""
    own = graph.scope.labels(chosen.rows)
    if groupings := result.summary.settings.groupings_since(graph.summary.settings):
        if chosen.rows != "vertex" or groupings[-1].label not in chosen.items:
            raise InvalidArgumentError(
                "of a contracted graph's results, only those with a value for each group go back "
                "to the members; add any other to the contracted graph itself"
            )
        return {label: [*chosen.items[groupings[-1].label]] for label in own}
    if chosen.items and not chosen.items.keys() & own.keys():
        raise unknown(f"{chosen.rows} label", next(iter(chosen.items)), own, "in this graph")
    return {label: [*items] for label, items in chosen.items.items() if label in own}


def _main_items(
    graph: Held, result: Held, name: str, rows: str, *extras: str
) -> dict[str, list[Item]]:
    """Those of the result's only or main column, and of any extras that it has."""
    if result.scope.rows != rows:
        raise InvalidArgumentError(
            f"{name} takes a result with a value for {_ROWS[rows]}, and this has one for "
            f"{_ROWS[result.scope.rows]}; pass a result of the other kind, or by the other keyword"
        )
    columns = result.scope.result_selectors()
    if "r" not in columns and len(columns) != 1:
        raise InvalidArgumentError(
            f"the result for {name} has the columns {listed(columns)}; attach one of them with "
            "add_column, and use that property"
        )
    wanted = [text for text in ("r", *extras) if text in columns] if "r" in columns else columns
    return result_items(graph, result, result.scope.select({t: t for t in wanted}, None))


def group_items(graph: Held, given: Any) -> tuple[Remote, dict[str, list[Item]]]:
    """What holds the vertices' groups, and where."""
    if not isinstance(given, str | Context):
        checks.refuse("groups", given, "a result such as that of wcc, or a property's name")
    if isinstance(given, Context):
        result = related_result(given, graph, "groups")
        return result.remote, _main_items(graph, result, "contract", "vertex", "r.label")
    labels = graph.summary.vertices
    having = {name: own for name, own in labels.items() if given in {*own.roles, *own.aliases}}
    if not having:
        known = dict.fromkeys(name for label in labels.values() for name in label.roles)
        raise unknown("vertex property", given, known, "in this graph")
    return graph.remote, {n: [graph.scope.property_item(own, given)] for n, own in having.items()}


def kept_rows(graph: Held, rows: str, given: Any, holders: list[Remote]) -> Choices:
    """Appends any results to `holders`, as a command takes those as arguments of their own."""
    name, summary = "vertices" if rows == "vertex" else "edges", graph.summary
    if given is None:
        return {}
    if isinstance(given, Mapping) and not (rows == "edge" and _are_ends(given, summary)):
        by_label = {summary.label(rows, label).name: own for label, own in given.items()}
        return {
            label: _choice(graph, rows, f"{name}[{label!r}]", own, holders)
            for label, own in by_label.items()
            if own is not None
        }
    if rows == "vertex" and id_lists.has_labels(given):
        nothing = id_lists.id_list(name, [], summary)
        return {None: nothing, **id_lists.labelled_ids(name, given, summary)}
    return {None: _choice(graph, rows, name, given, holders)}


def _are_ends(given: Mapping[Any, Any], summary: Summary) -> bool:
    return given.keys() == {"src", "dst"} and not given.keys() & summary.edges.keys()


def _choice(graph: Held, rows: str, name: str, given: Any, holders: list[Remote]) -> Choice:
    compute = sys.modules.get("pyarrow.compute")
    if compute and isinstance(given, compute.Expression):
        if "FieldPath(" in str(given):
            checks.refuse(name, str(given), "an expression that names its fields, not numbers them")
        return Predicate(given, str(given))
    if isinstance(given, Context):
        result = related_result(given, graph, name)
        items = _main_items(graph, result, name, rows)
        holders.append(result.remote)
        return Marks(len(holders) - 1, {label: own[0] for label, own in items.items()})
    if rows == "vertex":
        return id_lists.id_list(name, given, graph.summary, _FORMS.format("ids"))
    return Pairs(id_lists.pair_table(name, given, graph.summary, _FORMS.format("pairs")))


def aggregates(summary: Summary, given: Any) -> Aggregates:
    """One name goes for all properties that are numbers, and a dict for those that it names."""
    if given is None or isinstance(given, str):
        how = given is not None and checks.one_of("aggregate", given, AGGREGATES)

        def named(label: Label) -> dict[str, str]:
            takes_any = how in ("first", "last")
            own = label.data_properties()
            return {p.name: how for p in own if how and (takes_any or arrays.is_number(p.type))}

        return {name: named(label) for name, label in summary.edges.items()}
    if not isinstance(given, Mapping):
        checks.refuse("aggregate", given, f"one of {listed(AGGREGATES)}, or a dict by property")
    known = dict.fromkeys(name for label in summary.edges.values() for name in label.roles)
    for name, how in given.items():
        if name not in known:
            raise unknown("edge property", name, known, "in this graph")
        checks.one_of(f"aggregate[{shown(name)}]", how, AGGREGATES)
    return {
        name: {key: given[key] for key in label.roles if key in given}
        for name, label in summary.edges.items()
    }


def refuse_taken(label: Label, name: str) -> None:
    if name in label.roles:
        raise InvalidArgumentError(
            f"the label {label.name!r} already has a property {name!r}; choose another name"
        )
