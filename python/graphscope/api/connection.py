"""The API's line to a session's workers."""

from __future__ import annotations

import weakref
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from graphscope.api.progress import showing_progress
from graphscope.cluster.base import Cluster, Remote
from graphscope.io.storage.locations import Location
from graphscope.support.ranks import Token

T = TypeVar("T")


@dataclass(frozen=True)
class Connection:
    cluster: Cluster
    show_progress: bool | None
    jvm_options: tuple[str, ...] = ()
    is_lazy: bool = False  # calls run at once all the same
    session_id: str = field(default_factory=lambda: f"session_{Token.new()}")
    libraries: list[Location] = field(default_factory=list)  # the jars of add_lib
    identity: object = field(
        default_factory=object
    )  # which can be kept without keeping the workers

    def __post_init__(self) -> None:
        # Once the session and its graphs are gone, or at exit.
        weakref.finalize(self, self.cluster.close)

    def call(self, function: Callable[..., Any], *arguments: Any) -> list[Any]:
        with showing_progress(self.cluster.status, self.show_progress):
            return self.cluster.call(function, *arguments)

    def at(self, location: Location, function: Callable[[Location], T]) -> T:
        """What the function finds at a place that the workers will read or write."""
        return (
            self.cluster.look_up(function, location) if location.is_on_disk else function(location)
        )

    def create(self, function: Callable[..., Any], *arguments: Any) -> tuple[Remote, Any]:
        with showing_progress(self.cluster.status, self.show_progress):
            return self.cluster.create(function, *arguments)
