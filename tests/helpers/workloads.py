"""Graphs and apps for the tests of faults. Workers import this module by name."""

import os
import signal
import time

import numpy as np
import pytest

import jars
import probes
from graphscope import gas, pie, pregel

RING = {"src": [1, 2, 3, 4, 5, 6], "dst": [2, 3, 4, 5, 6, 1]}
FOREVER = 10**12


def random_edges(vertices, edges, seed=8):
    random = np.random.default_rng(seed)
    ends = random.integers(vertices, size=(2, edges))
    return {"src": ends[0], "dst": ends[1], "w": random.integers(1, 100, edges).astype(float)}


def example_variant(name, compile, **constants):
    """An app of examples/ with its mode, and perhaps its constants, changed."""
    source = (jars.ROOT / f"examples/{name}.py").read_text()
    exec(source.replace("(vd_type=", f"(compile={compile}, vd_type="), names := {"__name__": name})
    names |= constants
    return next(value for value in reversed(names.values()) if isinstance(value, type))()


def run_in_fits(session, app, folder):
    """Stops the run after each round, and calls it again. Returns its result, and how often."""
    probes.ask(session, probes.stop_after_each_checkpoint, True)
    try:
        for stops in range(200):
            try:
                return app(checkpoint_dir=folder, checkpoint_interval=1), stops
            except probes.Stopped:
                pass
        pytest.fail("the run starts over each time")
    finally:
        probes.ask(session, probes.stop_after_each_checkpoint, False)


def leave_checkpoint(session, app, folder):
    probes.ask(session, probes.stop_after_each_checkpoint, True)
    try:
        with pytest.raises(probes.Stopped):
            app(checkpoint_dir=folder)
    finally:
        probes.ask(session, probes.stop_after_each_checkpoint, False)


# The next three end at once on a graph of a few vertices.


def restless(compile):
    @pregel("int64", compile=compile)
    class Restless:
        @staticmethod
        def Init(v, context):
            v.set_value(0)

        @staticmethod
        def Compute(messages, v, context):
            v.set_value(v.value() + 1)
            if context.get_total_vertices_num() < 10:
                v.vote_to_halt()

    return Restless()


def slow_round(compile):
    """Each vertex takes a moment, so on a large graph one round takes minutes."""

    @gas("double", gather="in", scatter="none", compile=compile)
    class SlowRound:
        @staticmethod
        def Init(v, context):
            v.set_value(1.0)

        @staticmethod
        def Gather(v, e, context):
            return 1.0

        @staticmethod
        def Sum(a, b):
            return a + b

        @staticmethod
        def Apply(v, total, context):
            value = 1.0
            for _ in range(20000):
                value = np.cos(value)
            v.set_value(value)

        @staticmethod
        def Scatter(v, e, context):
            return False

    return SlowRound()


def endless_walk(compile):
    @pie("int64", compile=compile)
    class EndlessWalk:
        @staticmethod
        def Init(frag, context):
            context.partial_result = 0

        @staticmethod
        def PEval(frag, context):
            while frag.get_total_nodes_num() > 10:
                for v in frag.inner_nodes(0):
                    for _ in frag.get_outgoing_edges(v, 0):
                        context.partial_result += 1

        @staticmethod
        def IncEval(frag, context):
            pass

    return EndlessWalk()


@pregel("int64", compile=False)
class Deaf:
    """Sleeps where no cancelling reaches it."""

    @staticmethod
    def Init(v, context):
        time.sleep(float(context.get_config("seconds")))

    @staticmethod
    def Compute(messages, v, context):
        v.vote_to_halt()


@pregel("int64", compile=False)
class Fatal:
    """Counts supersteps, and notes them in `diary`. It dies in the fifth, up to `deaths` times."""

    @staticmethod
    def Init(v, context):
        v.set_value(0)

    @staticmethod
    def Compute(messages, v, context):
        v.set_value(v.value() + 1)
        if int(v.id()) == 1:
            with open(context.get_config("diary"), "a+") as diary:
                print(context.superstep(), end="", file=diary)
                diary.seek(0)
                visits = diary.read().count("5")
            if context.superstep() == 5 and visits <= int(context.get_config("deaths")):
                os.kill(os.getpid(), signal.SIGKILL)
        if context.superstep() == 7:
            v.vote_to_halt()
