"""Chooses where a session's workers run."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from graphscope.cluster import environment
from graphscope.cluster.base import Cluster, is_local
from graphscope.cluster.embedded import EmbeddedCluster
from graphscope.support import cores

if TYPE_CHECKING:
    from graphscope.cluster.kubernetes.launcher import SessionSettings
    from graphscope.cluster.launch.launcher import Launcher
    from graphscope.cluster.launch.worker_group import Launch

_DEFAULT_PODS = 2  # as in GraphScope


def needs_pods(options: Mapping[str, Any]) -> bool:
    """A script that asks for Kubernetes, and was started as the workers, has them already."""
    if options["cluster_type"] != "k8s":
        return False
    return options["private"] or not (environment.is_a_rank() or environment.was_submitted())


def start_pods(options: Mapping[str, Any], settings: SessionSettings) -> Cluster:
    from graphscope.cluster.kubernetes.cluster import PodCluster
    from graphscope.cluster.kubernetes.launcher import KubernetesLauncher

    launcher = KubernetesLauncher(settings, options["timeout_seconds"])
    threads = options["threads_per_worker"] or settings.job.threads()
    launch = _launch(launcher, options["num_workers"] or _DEFAULT_PODS, threads, options)
    return PodCluster(launch, launcher.namespace)


def start_cluster(options: Mapping[str, Any]) -> Cluster:
    threads, hosts = options["threads_per_worker"], options["hosts"] or []
    if threads is None:
        environment.warn_of_idle_cores()
    if not options["private"]:
        environment.warn_of_unjoined_tasks()
        if environment.is_a_rank():
            from graphscope.cluster.joined import JoinedCluster

            return JoinedCluster(threads, options["timeout_seconds"])
    size = options["num_workers"] or len(hosts) or 1
    if environment.was_submitted() and not options["private"]:
        size, hosts = 1, []  # the only rank of a submitted script
    if size == 1 and all(map(is_local, hosts)):
        # Other copies of the script have a claim to the cores, unless each was given its own.
        copies = 1 if environment.is_typed_at_a_shell() else cores.ranks_on_host()
        is_bound = len(cores.usable_cores()) < (os.cpu_count() or 1)
        return EmbeddedCluster(threads or cores.default_threads(1 if is_bound else copies, copies))

    from graphscope.cluster.launch.cluster import LaunchedCluster
    from graphscope.cluster.launch.mpiexec import Mpiexec

    return LaunchedCluster(_launch(Mpiexec(options["mpiexec"], hosts), size, threads, options))


def _launch(
    launcher: Launcher, size: int, threads: int | None, options: Mapping[str, Any]
) -> Launch:
    from graphscope.cluster.launch.worker_group import Launch

    limits = options["timeout_seconds"], options["worker_timeout_seconds"]
    return Launch(launcher, size, threads, *limits)
