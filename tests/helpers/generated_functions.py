"""Random small functions of two integers and a float, for comparing compiled code with Python."""

import math
import random

INTEGERS = [0, 1, -1, 2, 7, -13, 255, 2**31 - 1, 2**53 + 1, -(2**53) - 3, 2**62 + 5, -(2**63)]
REALS = [0.0, 0.5, -2.5, 2.675, 3.0, 1e-3, 1e18, math.inf]
_NUMBER = [
    *("{n} + {n}", "{n} - {n}", "{n} * {n}", "{n} / {n}", "{n} // {n}", "{n} % {n}", "-{n}"),
    *("abs({n})", "min({n}, {n})", "max({n}, {n}, {n})", "{n} if {b} else {n}", "{n} or {n}"),
    *("float({n})", "round({n}, 2)", "math.sqrt({n})", "{n} ** 3", "{i}", "{i}", "{r}"),
    *("sum({l})", "min({l})", "max({l}, key=abs)", "sorted({l})[1]", "{{{i}: {n}}}.get(a, {n})"),
    *("sum(x * {n} for x in {l} if x < {n})", "min(({n}, {n}), ({n}, {n}))[1]"),
]
_INTEGER = [
    *("{i} + {i}", "{i} * {i} % {i}", "{i} // {i}", "{i} ^ {i} >> 7", "~{i}", "int({n})"),
    *("({i} * 0x9E3779B97F4A7C15 + {i}) & (2**64 - 1)", "({i} << 40) % (2**61 - 1)"),
    *("round({n})", "math.floor({n})", "len({{{i}, {i}}})", "abs({i})"),
]
_TRUTH = [
    "{n} < {n}",
    "{n} == {n}",
    "{n} >= {n}",
    "not {n}",
    "{n} in {l}",
    "any(x > {n} for x in {l})",
]
_FORMS = {"n": _NUMBER, "i": _INTEGER, "b": _TRUTH, "l": ["[{n}, {n}]"], "r": ["c"]}
_LEAVES = {
    "n": ["a", "b", "c", "best", "best", "3", "0.5", "math.inf"],
    "i": ["a", "b", "a", "b", "5", "-3"],
    "b": ["a < b"],
    "l": ["[a, c]", "[b, 2]"],
    "r": ["c"],
}


class _Holes:
    def __init__(self, rng, depth):
        self.rng, self.depth = rng, depth

    def __getitem__(self, kind):
        if self.depth == 0 or self.rng.random() < 0.2:
            return f"({self.rng.choice(_LEAVES[kind])})"
        return f"({self.rng.choice(_FORMS[kind]).format_map(_Holes(self.rng, self.depth - 1))})"


def source(seed):
    rng = random.Random(seed)
    lines = [
        "def f(a, b, c):",
        f"    best = {rng.choice(['0', 'math.inf', 'c', 'a'])}",
        "    for _ in range(b % 3):",
        "        best = {n}".format_map(_Holes(rng, 1)),
        "    return {n}".format_map(_Holes(rng, 2)),
    ]
    return "\n".join(lines)


def arguments(seed, count):
    rng = random.Random(seed)
    return [(rng.choice(INTEGERS), rng.choice(INTEGERS), rng.choice(REALS)) for _ in range(count)]
