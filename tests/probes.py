"""Commands that look inside workers. Workers import this module by name."""

import importlib
import os

from graphscope.engine.topology import topology_of


def ask(session, probe, *arguments):
    return session._link.call(probe, *(getattr(a, "_remote", a) for a in arguments))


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
