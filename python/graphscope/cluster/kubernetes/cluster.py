"""Launched workers that are pods, and so have other files than the caller."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

from graphscope.cluster.launch.cluster import LaunchedCluster
from graphscope.cluster.launch.worker_group import Launch
from graphscope.engine.worker import Command, Worker
from graphscope.errors import MissingFileError

T = TypeVar("T")


def on_first_worker(
    worker: Worker, function: Callable[..., T], arguments: tuple[Any, ...]
) -> T | None:
    return function(*arguments) if worker.communicator.rank == 0 else None


class PodCluster(LaunchedCluster):
    shares_files = False

    def __init__(self, launch: Launch, namespace: str) -> None:
        super().__init__(launch)
        self._namespace = namespace

    def look_up(self, function: Callable[..., T], *arguments: Any) -> T:
        try:
            return cast(T, self.call(on_first_worker, function, arguments)[0])
        except MissingFileError as error:
            raise MissingFileError(
                f"{error}. Paths are those of the pods; mount the files with k8s_volumes"
            ) from None

    def _look_up_in_turn(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._execute(Command(on_first_worker, (function, arguments)))[0]

    def info(self) -> dict[str, Any]:
        return {
            "cluster_type": "k8s",
            "type": "k8s",
            "engine_hosts": ",".join(self.group.workers[rank].host for rank in range(self.size)),
            "namespace": self._namespace,
        }
