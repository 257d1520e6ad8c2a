"""The caller's hold on a graph or a result that the workers keep. Private, unlike its wrappers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from graphscope.api.connection import Connection
from graphscope.api.results.selector import Scope
from graphscope.cluster.base import Remote
from graphscope.engine.runs import selection
from graphscope.engine.tables.schema import Schema, Summary


@dataclass(frozen=True)
class Held:
    connection: Connection
    remote: Remote
    scope: Scope
    inputs: frozenset[str]  # the identities of the files that it came from

    @property
    def summary(self) -> Summary:
        return self.scope.summary

    def key(self, kind: str) -> str:
        """A name that nothing else in any session has."""
        return f"{kind}_{self.remote.origin.key}_of_{self.connection.session_id}"

    def signature(self, kind: str) -> str:
        import hashlib

        described = Schema(self.summary).signature() + self.key(kind)
        return hashlib.sha256(described.encode()).hexdigest()

    def call(self, command: Callable[..., Any], *arguments: Any) -> list[Any]:
        """Runs a command that takes it as its first argument."""
        return self.connection.call(command, self.remote, *arguments)

    def gather(self, chosen: selection.Selection) -> pa.Table:
        return selection.assemble(self.call(selection.select, chosen), chosen)
