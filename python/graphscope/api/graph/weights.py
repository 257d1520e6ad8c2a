"""Chooses the edge property that is a run's weight, and warns of a doubtful choice."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import pyarrow as pa

from graphscope.api import checks
from graphscope.engine.tables.schema import Summary
from graphscope.errors import InvalidDataError, WeightWarning
from graphscope.io.detection.names import TIME_WORDS, is_measure, words_of
from graphscope.support import arrays
from graphscope.support.wording import warn

# Alone, these may be how long an edge takes.
_DURATIONS = {"time", "day", "week", "month"}
_UNIX_SECONDS = (3e8, 4.2e9)  # 1979 to 2103
_FEWEST_NUMBERED = 20


def chosen_weight(
    summary: Summary, weight: Any, first_values: Callable[[str], Sequence[Any]], is_needed: bool
) -> str | None:
    """The property that was named, or else the edges' only one. None weighs every edge 1.

    Unless a weight `is_needed`, a property that is no number is passed over.
    """
    labels = list(summary.edges.values())
    if weight is False:
        return None
    is_unasked = weight is None
    if is_unasked and (weight := _only_property(summary, is_needed)) is None:
        named = (
            p.name for own in labels for p in own.data_properties() if p.name.lower() == "weight"
        )
        if not is_needed and (name := next(named, None)):
            warn(
                f"the property {name!r} is not used, and every edge weighs 1; pass "
                f"weight={name!r}, or weight=False if that is right",
                WeightWarning,
            )
        return None
    name = checks.text("weight", weight)
    for label in labels:
        if (name := label.property(name).name) in label.flaws:
            raise InvalidDataError(
                f"{label.flaws[name]}, so it can't be a weight; correct the cell"
            )
    is_in_doubt = is_unasked and not is_measure(name)
    is_in_doubt = is_in_doubt and arrays.is_number(labels[0].property(name).type)
    if is_in_doubt and (meaning := _other_meaning(name, first_values(name))):
        warn(
            f"the edges' only property, {name!r}, was taken as their weight, but it looks like "
            f"{meaning}; pass weight=False to weigh every edge 1, or weight={name!r} to keep it",
            WeightWarning,
        )
    return name


def _only_property(summary: Summary, is_needed: bool) -> str | None:
    labels = list(summary.edges.values())
    if len(labels) != 1 or len(candidates := labels[0].data_properties()) != 1:
        return None
    name, kind = candidates[0].name, candidates[0].type
    is_meant_as_number = arrays.is_number(kind) or kind == pa.null() or name in labels[0].flaws
    return name if is_needed or is_meant_as_number else None


def _other_meaning(name: str, values: Sequence[Any]) -> str | None:
    words = words_of(name) or ("",)
    if words[-1] in ("id", "eid", "key", "index", "idx"):
        return "an id"
    if set(words) & (TIME_WORDS - _DURATIONS):
        return "a time"
    numbers = [float(value) for value in values if value is not None]
    if not numbers:
        return None
    low, high = min(numbers), max(numbers)
    # In seconds, milliseconds, microseconds or nanoseconds. Amounts would spread further.
    if any(
        _UNIX_SECONDS[0] <= low / 1000**n <= high / 1000**n <= _UNIX_SECONDS[1] for n in range(4)
    ):
        return "a Unix time" if high < 3 * low else None
    if all(
        n % 1 == 0 and 19e6 < n < 21e6 and 0 < n % 100 <= 31 and 100 < n % 1e4 < 1232
        for n in numbers
    ):
        return "a date"
    is_counting = numbers == [low + at for at in range(len(numbers))]
    return "an id" if is_counting and len(numbers) >= _FEWEST_NUMBERED else None
