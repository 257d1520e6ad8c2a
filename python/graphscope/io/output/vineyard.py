"""Puts results into a running vineyardd."""

from __future__ import annotations

import os
import socket
from typing import Any

from graphscope.errors import InvalidArgumentError, OutputError
from graphscope.io.storage.paths import local_path
from graphscope.support.extras import require


def put(value: Any, given_socket: str | os.PathLike[str] | None) -> str:
    """Returns the id of the object, which outlives this process."""
    vineyard = require("vineyard", "vineyard", "writing to Vineyard")
    chosen = given_socket or os.environ.get("VINEYARD_IPC_SOCKET")
    if not chosen:
        raise InvalidArgumentError(
            "there is no vineyardd to write to; pass socket=PATH, or set VINEYARD_IPC_SOCKET"
        )
    path = local_path(chosen)
    try:
        with socket.socket(socket.AF_UNIX) as probe:  # the client would retry for ten seconds
            probe.connect(path)
    except OSError as error:
        raise OutputError(
            f"no vineyardd listens at {path} ({error.strerror or error}); start one with "
            "`python -m vineyard --socket PATH`"
        ) from None
    try:
        client = vineyard.connect(path)
        return repr(client.put(value, persist=True))
    except Exception as error:  # its own classes share no other base
        raise OutputError(f"the vineyardd at {path} did not take the result: {error}") from None
