"""Commands that look inside workers. Workers import this module by name."""

import importlib
import os
import resource
import signal
import sys
import traceback

import psutil

from graphscope import _core
from graphscope.engine import graph_commands
from graphscope.engine.fragments.topology import Topology, topology_of
from graphscope.engine.runs.checkpoints import Checkpoints
from graphscope.engine.worker import Worker
from graphscope.errors import GSError
from graphscope.io.container import Writer
from graphscope.support.memory import release_unused

_SAVE = Checkpoints.save
_TOPOLOGY_DEFAULTS = Topology.build.__func__.__defaults__


def ask(session, probe, *arguments):
    return session._connection.call(
        probe, *(a._held.remote if hasattr(a, "_held") else a for a in arguments)
    )


def object_count(worker):
    return len(worker.objects)


def pid(worker):
    return os.getpid()


def mpi_library(worker):
    return worker.communicator._mpi.Get_library_version()


def set_constant(worker, module, name, value):
    module = importlib.import_module(module)
    before = getattr(module, name)
    setattr(module, name, value)
    return before


def reverse_new_orders(worker, reverse):
    """Stands for a release that numbers vertices in another way."""
    reversed_keys = (
        lambda numbering: numbering.total - numbering.ordinals,
        *_TOPOLOGY_DEFAULTS[1:],
    )
    Topology.build.__func__.__defaults__ = reversed_keys if reverse else _TOPOLOGY_DEFAULTS


def rows_held(worker, graph):
    vertices = sum(len(label.directory) for label in graph.vertices.values())
    return vertices, sum(map(len, graph.blocks()))


def inner_ids(worker, graph):
    ids = graph.vertices["_"].directory.ids
    return topology_of(worker, graph).placement.to_inner(ids).to_pylist()


def fail_on(worker, rank, error, calls_before):
    for call in range(3):
        if worker.communicator.rank == rank and call == calls_before:
            raise error
        worker.communicator.all_gather(bytes(2 << 20 if call else 1))
    if worker.communicator.rank == rank:
        raise error


def commands_running(worker):
    stacks = map(traceback.walk_stack, sys._current_frames().values())
    return sum(frame.f_code is Worker.execute.__code__ for stack in stacks for frame, _ in stack)


def say(worker, text):
    os.write(1, f"{text} {worker.communicator.rank}\n".encode())  # in one piece


class Stopped(GSError):
    pass


def stop_after_each_checkpoint(worker, stop):
    def save(*arguments):
        _SAVE(*arguments)
        raise Stopped

    Checkpoints.save = save if stop else _SAVE


def die_in_checkpoint(worker, rank, number):
    """After its data, and before its manifest."""
    finish, calls = Writer.finish, []

    def finish_or_die(*arguments):
        calls.append(None)
        if len(calls) == number:
            os.kill(os.getpid(), signal.SIGKILL)
        finish(*arguments)

    if worker.communicator.rank == rank:
        Writer.finish = finish_or_die


def holdings(worker):
    process = psutil.Process()
    return process.memory_info().rss, process.num_fds(), process.num_threads()


def allow_memory(worker, extra):
    """Caps the address space at so many bytes more than now, or with None lifts the cap."""
    release_unused()
    _, hard = resource.getrlimit(resource.RLIMIT_AS)
    soft = hard if extra is None else psutil.Process().memory_info().vms + extra
    resource.setrlimit(resource.RLIMIT_AS, (soft, hard))


_CALL = _core.Run.call


def cancel_as_kernels_start(worker, cancel):
    def call(*arguments):
        (flag := _core.CancelFlag()).set()
        _core.follow_cancel_flag(flag)
        try:
            return _CALL(*arguments)
        except _core.Cancelled:
            raise Stopped from None
        finally:
            _core.follow_cancel_flag(None)

    _core.Run.call = call if cancel else _CALL


def fragment_drift(worker, graph):
    return topology_of(worker, graph).drift


def without_fragment(worker, graph):
    return graph_commands.copy(worker, graph.detached())


def has_fragment(worker, graph):
    return graph.slot.topology is not None
