"""Notices a C++ app that finishes its result only as it prints it, which libgrape-lite allows."""

from __future__ import annotations

import decimal
import math
from typing import Any

import numpy as np

from graphscope.engine.cpp.data import Column
from graphscope.support import arrays
from graphscope.support.wording import shown


def discrepancy(name: str, printed: bytes, ids: Column, values: Any) -> str | None:
    """A warning, if a line has the next inner vertex's id and a number that is not its value."""
    lines = printed.decode(errors="replace").split("\n")[:-1][: len(values)]
    if not isinstance(values, np.ndarray) or not lines:
        return None
    own = arrays.to_arrow(ids[0]) if ids[1] is None else arrays.text_array((ids[0], ids[1]))
    for line, id, value in zip(lines, own[: len(lines)].to_pylist(), values.flat, strict=False):
        start, _, number = line.replace("\t", " ").rpartition(" ")
        if start == str(id) and _differs(number, float(value)):
            return (
                f"the result of {name} is its context's data(), which has {value} for the vertex "
                f"{shown(id)}, but its Output prints {number}; have the last round store the final "
                "values in data()"
            )
    return None


def _differs(printed: str, value: float) -> bool:
    """By more than the last digit that was printed."""
    try:
        number = decimal.Decimal(printed)
    except decimal.InvalidOperation:
        return False
    exponent = number.as_tuple().exponent
    if not isinstance(exponent, int) or abs(exponent) > 300:  # such as "infinity", for a stand-in
        return False
    return not math.isclose(float(number), value, abs_tol=0.6 * 10.0**exponent)
