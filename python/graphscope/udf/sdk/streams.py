"""With `seed=`, each call for a vertex draws from a random stream of its own.

The stream follows from the seed, the superstep and the vertex's id, and so from nothing that
depends on threads or workers.
"""

from __future__ import annotations

from typing import Any

from graphscope.udf.sdk.primitives import restart_streams, service, shared
from graphscope.udf.sdk.schema import id_of, label_of
from graphscope.udf.sdk.values import hash_text

PYTHON, NUMPY, OTHERS = 1, 2, 4  # the bits of `seeded_streams`

mix_keys = service("mix_keys", "ii")
count_visit = service("count_visit", "i")
fill_stream = service("fill_stream", "ii")


@shared
def key_of(thread: Any, vertex: int) -> int:
    graph = thread.graphs[0]
    return mix_keys(hash_text(id_of(graph, vertex)), label_of(graph, vertex))


@shared
def restart(thread: Any, step: int, key: int) -> None:
    if thread.graphs[0].seeded_streams:
        moment = mix_keys(thread.graphs[0].seed, 16 * thread.superstep + step)
        restart_streams(thread, mix_keys(moment, key))
