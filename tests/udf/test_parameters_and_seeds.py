"""What a call's keywords become in an app."""

import random
import subprocess
import sys

import numpy as np
import pytest

import workloads
from graphscope import InvalidArgumentError, gas, pie, pregel

GENERATOR = np.random.default_rng()


def evaluating(function, compile):
    @pregel(compile=compile)
    class Evaluate:
        Init = staticmethod(lambda v, context: v.set_value(function(v, context.params)))
        Compute = staticmethod(lambda messages, v, context: v.vote_to_halt())

    return Evaluate()


def everything(v, p):
    return (
        p.alpha * p.rounds
        + 10 * (p.name == "Zoë" and v.id() == p.name and not p.flag and p.nothing is None)
        + 100 * (v.id() in p.seeds)
        + 1000 * (v.id() in p.marked)
        + p.table[1, 0] * p.shares.get(v.id(), 0)
        + sum(p.pair) * len(p.names[1])
        + getattr(p, "absent", 0.25)
    )


def test_parameters_are_as_they_were_passed(sess, compiled):
    graph, app = (
        sess.load_from({"src": ["Zoë", "7"], "dst": ["7", "x"]}),
        evaluating(everything, compiled),
    )
    fixed = {"name": "Zoë", "flag": False, "nothing": None, "pair": (1, 0.5), "names": ["a", "bc"]}
    fixed |= {"table": np.array([[0, 0], [10_000, 0]]), "shares": {"x": 2.0}, "marked": {7, 8}}
    for alpha, seeds in ((0.5, [7]), (1.5, [])):
        found = app(graph, alpha=alpha, rounds=np.int64(2), seeds=seeds, **fixed).to_numpy()
        assert (found - 2 * alpha - 3.25).tolist() == [1000 + 100 * len(seeds), 10, 20_000]


def test_a_missing_parameter_is_named(sessions):
    @pregel
    class Needy:
        Init = staticmethod(lambda v, context: v.set_value(context.params.alpha))
        Compute = staticmethod(lambda messages, v, context: v.vote_to_halt())

    graph = sessions().load_from(workloads.RING)
    with pytest.raises(InvalidArgumentError, match="no keyword 'alpha'; it has 'alfa'"):
        Needy()(graph, alfa=1)
    with pytest.raises(AttributeError, match="no keyword 'alpha'"):
        evaluating(everything, False)(graph)


def test_an_app_may_have_its_own_params(sessions, compiled):
    @pie(compile=compiled)
    class Old:
        IncEval = staticmethod(lambda frag, context: None)
        Assemble = staticmethod(lambda partial_results: partial_results[0])

        @staticmethod
        def Init(frag, context):
            context.params = 5

        @staticmethod
        def PEval(frag, context):
            context.partial_result = context.params

    assert Old()(sessions().load_from(workloads.RING)).result == 5


def test_the_command_line_passes_literals(write):
    app = """import graphscope
@graphscope.pregel(compile=False)
class Scale:
    Init = staticmethod(lambda v, context: v.set_value(sum(context.params.by) * context.params.k))
    Compute = staticmethod(lambda messages, v, context: v.vote_to_halt())"""
    words = ["run", write(app, "app.py"), write("1,2\n"), "--by", "[1, 0.5]", "--k", "3"]
    assert "4.5" in subprocess.check_output([sys.executable, "-m", "graphscope", *words], text=True)


def drawing(compile):
    @pregel(compile=compile)
    class Walk:
        Init = staticmethod(lambda v, context: v.set_value(np.random.randint(1000)))

        @staticmethod
        def Compute(messages, v, context):
            v.set_value(v.value() + random.random() + len(messages))
            if context.superstep() < 3 and v.outgoing_edges(0):
                v.send(random.choice(v.outgoing_edges(0)).vertex(), 0)
            else:
                v.vote_to_halt()

    @gas("int64", scatter="none", compile=compile)
    class Noise:
        Init = staticmethod(lambda v, context: None)
        Gather = staticmethod(lambda v, e, context: random.randrange(10**9))
        Sum = staticmethod(lambda a, b: a + b)
        Apply = staticmethod(
            lambda v, total, context: v.set_value(total or random.randrange(10**9))
        )
        Scatter = staticmethod(lambda v, e, context: False)

    @pie(compile=compile)
    class Fill:
        Init = IncEval = staticmethod(lambda frag, context: None)

        @staticmethod
        def PEval(frag, context):
            for _ in range(2):
                for v in frag.inner_nodes(0):
                    context.set_node_value(v, np.random.normal() - context.get_node_value(v))

    return Walk(), Noise(), Fill()


def test_a_seed_gives_the_same_numbers_everywhere(sessions):
    edges, state = workloads.random_edges(300, 2500), random.getstate()
    graphs = [
        sessions(**own).load_from(edges)
        for own in ({}, {"threads_per_worker": 3}, {"num_workers": 3})
    ]
    for apps in zip(drawing(True), drawing(False), strict=True):
        first, *others = (app(graph, seed=5).to_numpy() for app in apps for graph in graphs)
        for other in others:
            np.testing.assert_array_equal(other, first)
        assert len(np.unique(first)) == len(first)
        assert not np.isin(apps[0](graphs[0], seed=6).to_numpy(), first).any()
    assert random.getstate() == state


def test_a_generator_object(sessions):
    app = evaluating(lambda v, params: GENERATOR.random(), False)
    one, three = (sessions(num_workers=n).load_from(workloads.RING) for n in (1, 3))
    assert len({*app(three).to_numpy(), *app(three).to_numpy()}) == 12
    assert app(one, seed="a").to_numpy().tolist() == app(three, seed="a").to_numpy().tolist()
