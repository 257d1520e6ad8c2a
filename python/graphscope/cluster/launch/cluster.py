"""Workers that the caller launches, and starts again if one is lost."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

from graphscope.cluster.base import Cluster
from graphscope.cluster.launch.worker_group import Launch, WorkerGroup
from graphscope.cluster.lineage import Origin, Rebuilder, Recipe
from graphscope.engine.worker import Command
from graphscope.errors import UnsupportedError
from graphscope.support.progress import Status


class LaunchedCluster(Cluster):
    can_restart = True

    def __init__(self, launch: Launch) -> None:
        super().__init__()
        self._launch, self._owner = launch, os.getpid()
        self.group, self._generation = WorkerGroup(launch), 0
        self.size, self.threads = launch.size, self.group.workers[0].threads

    def _perform(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], made: Origin | None
    ) -> list[Any]:
        if os.getpid() != self._owner:
            raise UnsupportedError(
                "this session's workers belong to the process that was forked; start a session "
                "in this one, or use multiprocessing's 'spawn' method"
            )
        if not self.group.becomes_ready():
            self.group, self._generation = WorkerGroup(self._launch), self._generation + 1
            if self.closed:  # by another thread, in the meantime
                self.group.dismiss()
        Rebuilder(self._generation, self._execute, self.release, self._look_up_in_turn).provide(
            arguments
        )
        if made is None:
            return super()._perform(function, arguments, made)
        recipe = Recipe(function, arguments, self._look_up_in_turn)
        replies = self._execute(recipe.command(made.key))
        made.recipes, made.generation = [recipe], self._generation
        return replies

    def _look_up_in_turn(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """`look_up`, for a thread that already has the workers to itself."""
        return function(*arguments)

    def _execute(self, command: Command) -> list[Any]:
        try:
            return self.group.execute(command)
        except Exception:
            self._refuse_if_closed()
            raise

    def _shut_down(self) -> None:
        if os.getpid() == self._owner:  # a forked child must leave its parent's workers alone
            self.group.dismiss()

    def release(self, key: int) -> None:
        self.group.release(key)

    def status(self) -> Status | None:
        return self.group.status
