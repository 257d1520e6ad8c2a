"""The members of a session that only GraphScope's scripts ask for."""

from __future__ import annotations

import os
import re
import sys
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from graphscope.api import absent, checks
from graphscope.api.default_stack import SessionBase
from graphscope.api.results.fetching import Selectable, held_by
from graphscope.errors import InvalidArgumentError, SessionClosedError

if TYPE_CHECKING:
    from graphscope.config import Config

# What `to_vineyard_*` returns, and what `output` returns a list of.
_OBJECT_ID_OR_PART = r"o[0-9a-f]{16}|.+_\d+"


class GraphScopeMembers(SessionBase):
    _options: dict[str, Any]

    @property
    def session_id(self) -> str:
        """A name that no other session has. The session's graphs report it too."""
        return self._connection.session_id

    @property
    def closed(self) -> bool:
        """Whether the session has been closed, and its graphs and results with it."""
        return self._connection.cluster.closed

    @property
    def disconnected(self) -> bool:
        """The same as `closed`."""
        return self.closed

    def connected(self) -> bool:
        """True until the session is closed."""
        return not self.closed

    def eager(self) -> bool:
        """False with mode="lazy", although calls run at once in that mode too."""
        return not self._connection.is_lazy

    @property
    def engine_config(self) -> dict[str, Any]:
        """Its "vineyard_socket" is where `to_vineyard_*` writes by default, or None."""
        return {"vineyard_socket": os.environ.get("VINEYARD_IPC_SOCKET")}

    def get_config(self) -> Config:
        """Returns the options that this session has, as a `Config` that starts another like it."""
        from graphscope.config import Config

        config = Config()
        for name, value in {**self._options, "num_workers": self._connection.cluster.size}.items():
            if value is not None:
                config.set_option(name, value)
        return config

    def run(self, fetches: Any) -> Any:
        """Returns what a call returned, or for a list or a tuple of such, a list of them.

        Every call has already run when it returns, even with mode="lazy".
        """
        if self.closed:
            raise SessionClosedError("the session is closed; call run() before close()")
        if isinstance(fetches, list | tuple):
            return [self.run(own) for own in fetches]
        if isinstance(fetches, Selectable):
            if held_by(fetches).connection is not self._connection:
                raise InvalidArgumentError(
                    f"the {type(fetches).__name__} belongs to another session; use that one's run()"
                )
        elif not _is_fetched(fetches):
            wanted = (
                "a graph, a context, what a context's to_* or output returned, or a list of those"
            )
            checks.refuse("what is run", fetches, wanted)
        return fetches

    if not TYPE_CHECKING:  # which would then accept any name

        def __getattr__(self, name: str) -> Any:
            return absent.member(self, name, absent.OF_SESSION)


def _is_fetched(value: object) -> bool:
    if isinstance(value, str):
        return re.fullmatch(_OBJECT_ID_OR_PART, value) is not None
    pandas = sys.modules.get("pandas")
    is_frame = pandas is not None and isinstance(value, pandas.DataFrame)
    return is_frame or value is None or isinstance(value, np.ndarray | pa.Table)
