"""Compiled code gives what Python gives, or hands over to the interpreter."""

import itertools
import math
import os
import warnings

import numpy as np
import pytest

import generated_functions
import graphscope
import idioms
from graphscope import CompilationError, CompilationWarning, pie

GENERATED = int(os.environ.get("GRAPESHOT_GENERATED_FUNCTIONS", 20))


def counting(frag, k):
    counts = {}
    for x in (1, 2, 1, k):
        counts[x] = counts.get(x, 0) + 1
    return sum(counts.values()) * 10 + counts[1]


def nested_lists(frag, k):
    rows = [[] for _ in range(k)]
    rows[1].append(k)
    squares = {i: i * i for i in range(k)}
    return len(rows[0]) + rows[1][0] + squares[2]


def extremes(frag, k):
    nothing = [x for x in range(k) if x > k]
    return min(nothing, default=7) + max([k, 9]) + min([4.5, 2.5])


def missing_vertex(frag, k):
    absent, v = frag.get_inner_node(0, 99), frag.get_node(0, 1)
    maybe = 2.0 if k > 5 else None
    return (
        bool(absent)
        + 2 * (not absent)
        + 4 * (v == absent)
        + 8 * (absent != v)
        + 16 * bool(v)
        + (maybe or 0.5)
    )


def bound_in_time(frag, k):
    if k > 1:
        best = 4
    return best if k > 1 else 0


def unbound(frag, k):
    if k > 5:
        best = 3
    return best


def unbound_edge(frag, k):
    for e in frag.get_incoming_edges(frag.get_node(0, 1), 0):  # noqa: B007
        pass
    return e.get_double(0)


def unbound_list(frag, k):
    for _ in range(k - 3):
        items = [1]
    items.append(1)
    return len(items)


def empty_maximum(frag, k):
    return max([x for x in range(k) if x > k])


def formatting(frag, k):
    return len(f"{k / 2}")


def stable_sort(frag, k):
    return sorted(list(range(20)), key=lambda i: i % 2)[1]  # noqa: C414


def wide_sum(frag, k):
    return sum([2**63 - 1] * k) / 2.0**63


def wide_power(frag, k):
    return pow(k, 40) / 3**38


def narrow_array(frag, k):
    np.zeros(1, np.int32)[0] = k << 40


def infinite_item(frag, k):
    np.zeros(1, np.int64)[0] = math.inf * k


def overlapping(frag, k):
    a = np.arange(5)
    a[1:] += a[:-1]
    return a[k]


def bytes_and_str(frag, k):
    return frag.get_node_id(frag.get_node(0, 1)) == "1"


def id_in_a_set(frag, k):
    return frag.get_node_id(frag.get_node(0, 1)) in {1, 2}


def domain_error(frag, k):
    return math.sqrt(-k)


def wrapping_bytes(frag, k):
    return int(idioms.BYTES[0] + k * 100 - 250)


def single_precision(frag, k):
    return float(np.full(1, 0.1, np.float32)[0] * k)


def kept_generator(frag, k):
    items = (x for x in range(k))
    return sum(items)


def two_types(frag, k):
    x = b"a" if k > 5 else 1
    return x


def library_call(frag, k):
    return len(list(itertools.chain(range(k))))


COMPILED = {
    counting: 42,
    nested_lists: 7,
    extremes: 18.5,
    missing_vertex: 26.5,
    bound_in_time: 4,
    stable_sort: 2,
    bytes_and_str: 1,
    domain_error: ValueError,
    unbound: UnboundLocalError,
    unbound_edge: UnboundLocalError,
    unbound_list: UnboundLocalError,
    empty_maximum: ValueError,
}
HANDED_OVER = {
    formatting: (3, "f-strings"),
    wide_sum: (3, "64 bits"),
    wide_power: (9, "64 bits"),
    narrow_array: (OverflowError, "NumPy's int32"),
    infinite_item: (OverflowError, "64 bits"),
    overlapping: (5, "overlap"),
    id_in_a_set: (0, r"write int\(v.id"),
    wrapping_bytes: (OverflowError if np.__version__ >= "2" else 250, "NumPy's uint8"),
    single_precision: (float(np.float32(0.1) * 3), r"write float\(x\)"),
    kept_generator: (3, "write a list comprehension"),
    two_types: (1, "has the types .*; keep to one"),
    library_call: (3, "itertools.chain is not compiled; write the loops out"),
}


def check(session, function, expected):
    @pie
    class Evaluate:
        Init = IncEval = staticmethod(lambda frag, context: None)

        @staticmethod
        def PEval(frag, context):
            context.partial_result = function(frag, int(context.get_config("k")))

        Assemble = staticmethod(lambda partial_results: partial_results[0])

    graph = session.load_from({"src": [1], "dst": [2], "w": [5]})
    if isinstance(expected, type):
        with pytest.raises(expected, match=f"in {function.__name__}") as caught:
            Evaluate()(graph, k=3)
        assert isinstance(caught.value, graphscope.AppError)
    else:
        assert Evaluate()(graph, k=3).result == expected


@pytest.mark.parametrize("function", COMPILED, ids=lambda function: function.__name__)
def test_compiled(sessions, function):
    with warnings.catch_warnings():
        warnings.simplefilter("error", CompilationWarning)
        check(sessions(), function, COMPILED[function])


@pytest.mark.parametrize("function", HANDED_OVER, ids=lambda function: function.__name__)
def test_handed_over(sessions, function):
    expected, reason = HANDED_OVER[function]
    with pytest.warns(CompilationWarning, match=rf"(?s)({reason}).*in {function.__name__}"):
        check(sessions(), function, expected)


def evaluating(function):
    @pie(compile=True)
    class Evaluate:
        Init = IncEval = staticmethod(lambda frag, context: None)
        Assemble = staticmethod(lambda partial_results: partial_results[0][0])

        @staticmethod
        def PEval(frag, context):
            context.partial_result = [function(context.params.given)]

    return Evaluate()


@pytest.mark.parametrize("function", idioms.ALL, ids=lambda function: function.__name__)
def test_idioms(sessions, function):
    graph = sessions().load_from({"src": [1], "dst": [2]})
    assert evaluating(function)(graph, given=3).result == function(3)


@pytest.mark.parametrize("seed", range(GENERATED))
def test_generated_functions(sessions, seed):
    """Each outcome is Python's, to the type of a number, unless compiled code hands over."""
    source = generated_functions.source(seed)
    exec(source, names := {"math": math, "__name__": "generated"})
    function, graph = names["f"], sessions().load_from({"src": [1], "dst": [2]})
    app, compared = evaluating(lambda given: function(*given)), 0
    for a, b, c in generated_functions.arguments(seed, 40):
        try:
            expected = function(a, b, c)
        except (ArithmeticError, ValueError) as error:
            expected = error
        try:
            found = app(graph, given=(a, b, c)).result
        except CompilationError:
            continue
        except graphscope.AppError as error:
            assert isinstance(error, type(expected)), (source, a, b, c)
        else:
            assert repr(found + 0) == repr(expected + 0), (source, a, b, c)
        compared += 1
    assert compared, source
