"""Mistakes in apps, and code that can't be compiled."""

import ctypes
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import graphscope
from graphscope import (
    AppError,
    CompilationError,
    CompilationWarning,
    InvalidArgumentError,
    _core,
    pie,
    pregel,
)
from graphscope.udf.sdk.layout import ThreadState

EDGES = {"src": [1, 2], "dst": [2, 3], "w": [4, None], "note": ["a", "b"]}


def line_of(marker):
    lines = Path(__file__).read_text().splitlines()
    (number,) = (at + 1 for at, line in enumerate(lines) if line.endswith(f"# {marker}"))
    return number


def divide(a, b):
    return a // b  # in a helper


class Mistakes:
    @staticmethod
    def Init(frag, context):
        context.items, context.array, context.table = [1], np.zeros(2), {1: 2}

    @staticmethod
    def PEval(frag, context):
        graphscope.declare(graphscope.Vertex, unset)  # noqa: F821
        which, v = int(context.get_config("which")), frag.get_inner_node(0, 2)
        if v is None:
            return
        e = frag.get_outgoing_edges(v, 0)[0]
        if which == 0:
            raise ValueError("mine", which)  # 0
        if which == 1:
            divide(1, which - 1)  # 1
        if which == 2:
            e.get_int(5)  # 2
        if which == 3:
            e.get_int(1)  # 3
        if which == 4:
            e.get_int("w")  # 4
        if which == 5:
            frag.nodes(3)  # 5
        if which == 6:
            frag.get_outgoing_edges(v, "likes")  # 6
        if which == 7:
            context.get_node_value(unset)  # noqa: F821  # 7
        if which == 8:
            context.set_node_value(v, 2**40)  # 8
        if which == 9:
            context.set_node_value(v, 0.5)  # 9
        if which == 10:
            context.items[which] += 1  # 10
        if which == 11:
            context.array[which] = 1  # 11
        if which == 12:
            context.set_node_value(v, context.table[which])  # 12
        if which == 13:
            context.aggregate("nothing", 1)  # 13
        if which == 14:
            context.set_node_value(v, int(context.get_config("absent")))  # 14
        if which == 15:
            frag.get_str(v, -1)  # 15
        if which == 16:
            context.send_to_fragment(9, 1)  # 16
        if which == 17:
            context.set_node_value(v, context.items[-which])  # 17

    @staticmethod
    def IncEval(frag, context):
        pass


RAISED = [
    (ValueError, "mine"),
    (ZeroDivisionError, "zero"),
    (IndexError, "has no property 5"),
    (TypeError, "get_int can't read the property 'note'"),
    (ValueError, "'w' is null"),
    (IndexError, "no label with the id 3"),
    (KeyError, "no label 'likes'"),
    (ValueError, "not set"),
    (OverflowError, "1099511627776 doesn't fit"),
    (ValueError, "no whole number"),
    (IndexError, "out of range"),
    (IndexError, "out of bounds"),
    (KeyError, "KeyError"),
    (KeyError, "no aggregator 'nothing'"),
    (ValueError, "''"),
    (IndexError, "has no property -1"),
    (IndexError, "no fragment 9"),
    (IndexError, "out of range"),
]


@pytest.mark.parametrize("workers", [1, 3])
def test_an_error_names_the_users_line(sessions, compiled, workers):
    app, graph = (
        pie("int", compile=compiled)(Mistakes)(),
        sessions(num_workers=workers).load_from(EDGES),
    )
    for which, (kind, message) in enumerate(RAISED):
        with pytest.raises(kind, match=message) as caught:
            app(graph, which=which)
        assert isinstance(caught.value, AppError)
        lines = re.findall(rf'"{__file__}", line (\d+)', str(caught.value))
        assert lines == [str(line_of(m)) for m in [which] + ["in a helper"] * (which == 1)]
    assert app(graph, which=-1).to_numpy().tolist() == [0, 0, 0]


class OwnError(Exception):
    pass


@pytest.mark.parametrize("options", [{"threads_per_worker": 3}, {"num_workers": 3}], ids=str)
def test_errors_in_pregel(sessions, compiled, options):
    @pregel(compile=compiled)
    class Careless:
        @staticmethod
        def Init(v, context):
            pass

        @staticmethod
        def Compute(messages, v, context):
            if v.id() == b"4321":
                if context.get_config("how") == b"raise":
                    raise OwnError("at one vertex")
                if context.get_config("how") == b"send":
                    v.send(99999, 1)
                else:
                    v.outgoing_edges(0)[0].vertex().set_value(1)
            v.vote_to_halt()

    graph = sessions(**options).load_from([np.arange(9000), np.arange(9000) + 1])
    for how, kind, message in [
        ("raise", OwnError, "at one vertex"),
        ("send", KeyError, "'99999', which is no vertex"),
        ("", ValueError, "not on a neighbour"),
    ]:
        with pytest.raises(kind, match=message):
            Careless()(graph, how=how)


def test_edges_that_are_not_here(sessions, compiled):
    @pie(compile=compiled)
    class Greedy:
        @staticmethod
        def Init(frag, context):
            pass

        @staticmethod
        def PEval(frag, context):
            for v in frag.nodes(0):
                frag.get_incoming_edges(v, 0)

        IncEval = Init

    with pytest.raises(AppError, match="outer vertex has no edges here"):
        Greedy()(sessions(num_workers=2).load_from(EDGES))
    with pytest.raises(AppError, match="load_strategy='both_out_in'"):
        Greedy()(sessions().load_from(EDGES, load_strategy="only_out"))


def with_fraction(n):
    return float(Fraction(n, 2))  # fraction


def with_try(n):
    try:  # try
        return 1 / (n - n)
    except ZeroDivisionError:
        return n / 2


def with_recursion(n):  # recursion
    return 0.5 if n == 1 else 0.5 + with_recursion(n - 1)


def with_big_integers(n):
    return (n * 2**62 * 4) / 2**62 / 8  # big


SEEN = []


def with_a_global_list(n):
    SEEN.append(n)  # global
    return n / 2


def halving(helper, **options):
    @pregel(**options)
    class Halve:
        @staticmethod
        def Init(v, context):
            v.set_value(helper(int(v.id())))

        @staticmethod
        def Compute(messages, v, context):
            v.vote_to_halt()

    return Halve()


@pytest.mark.parametrize(
    ("helper", "marker", "reason"),
    [
        (with_fraction, "fraction", "Fraction"),
        (with_try, None, "try"),
        (with_recursion, "recursion", "recursive"),
        (with_big_integers, "big", "64 bits"),
        (with_a_global_list, "global", "SEEN|list"),
    ],
)
def test_what_can_t_be_compiled_is_interpreted(sessions, helper, marker, reason):
    graph = sessions(num_workers=2 if helper is with_fraction else 1).load_from(EDGES)
    with pytest.warns(CompilationWarning, match=reason) as caught:
        assert halving(helper)(graph).to_numpy().tolist() == [0.5, 1, 1.5]
    assert len(caught) == 1
    assert f"in {helper.__name__}" in str(caught[0].message)
    assert marker is None or f"line {line_of(marker)}," in str(caught[0].message)
    with pytest.raises(CompilationError, match=reason):
        halving(helper, compile=True)(graph)


def test_print_works_when_interpreted(sessions, capsys):
    halving(lambda n: print("at", n) or 0, compile=False)(sessions().load_from(EDGES))
    assert capsys.readouterr().out == "at 1\nat 2\nat 3\n"


def test_what_an_app_keeps_is_harmless_afterwards():
    kept = []

    @pregel(compile=False)
    class Hoard:
        Init = staticmethod(lambda v, context: v.send(v, 1))

        @staticmethod
        def Compute(messages, v, context):
            kept[:] = messages, v, v.outgoing_edges(0)
            v.vote_to_halt()

    with graphscope.session() as session:
        Hoard()(session.load_from({"src": [1], "dst": [1], "w": [9]}))
    messages, v, edges = kept
    assert (v.id(), edges[0].get_int(0)) == (b"1", 9)
    for misuse in (lambda: messages[0], v.value, lambda: v.send(v, 1)):
        with pytest.raises(ValueError):
            misuse()


def test_bad_definitions_and_calls(sessions):
    class Incomplete:
        Init = staticmethod(lambda v, context: None)

    class NotStatic(Incomplete):
        def Compute(self, messages, v, context): ...

    class WrongArity(Incomplete):
        Compute = staticmethod(lambda v: None)

    for app, message in [
        (Incomplete, "missing"),
        (NotStatic, "not static"),
        (WrongArity, r"Compute\(v\)"),
    ]:
        with pytest.raises(
            InvalidArgumentError, match=rf"Compute\(messages, v, context\).*{message}"
        ):
            pregel(app)
    with pytest.raises(InvalidArgumentError, match="vd_type can't be 'quad'"):
        pie("quad")
    graph = sessions().load_from(EDGES)
    with pytest.raises(InvalidArgumentError, match="keywords"):
        halving(abs)(graph, 6)
    with pytest.raises(InvalidArgumentError, match="decorate it"):
        graphscope.AppAssets()(graph)


def test_python_and_the_core_agree_on_the_thread():
    assert ctypes.sizeof(ThreadState) == _core.THREAD_STATE_BYTES
    header = (Path(__file__).parents[2] / "native/programs/thread_state.h").read_text()
    body = re.sub(r"//.*", "", header.partition("struct ThreadState {")[2].partition("};")[0])
    assert re.findall(r"(\w+)[,;]", body)[1:] == [name for name, _ in ThreadState._fields_][1:]
