"""Chooses where a session's workers run."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from graphscope.cluster.base import Cluster, is_local
from graphscope.cluster.embedded import EmbeddedCluster
from graphscope.cluster.mpi import launched_ranks


def start_cluster(options: Mapping[str, Any]) -> Cluster:
    threads, hosts = options["threads_per_worker"], options["hosts"] or []
    if launched_ranks() > 1:
        from graphscope.cluster.joined import JoinedCluster

        return JoinedCluster(threads)
    size = options["num_workers"] or len(hosts) or 1
    if size == 1 and all(map(is_local, hosts)):
        return EmbeddedCluster(threads)

    from graphscope.cluster.crew import Launch
    from graphscope.cluster.launched import LaunchedCluster

    limits = options["timeout_seconds"], options["worker_timeout_seconds"]
    return LaunchedCluster(Launch(size, hosts, threads, options["mpiexec"], *limits))
