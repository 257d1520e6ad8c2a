"""How a command ended on each worker, and the one result or error that the caller gets."""

from __future__ import annotations

import traceback
from collections.abc import Sequence
from typing import Any, NamedTuple

from graphscope.engine.worker import Command, Worker
from graphscope.errors import AnalyticalEngineInternalError, GSError
from graphscope.support.cancelling import Cancellation
from graphscope.support.communicator import PeerFailed


class Outcome(NamedTuple):
    reply: Any = None
    error: BaseException | None = None


def attempt(worker: Worker, command: Command, cancellation: Cancellation) -> Outcome:
    rank = worker.communicator.rank
    try:
        return Outcome(worker.execute(command, cancellation))
    except PeerFailed:
        return Outcome()
    except GSError as error:
        return Outcome(error=error.with_traceback(None))
    except MemoryError:
        return Outcome(error=MemoryError(f"worker {rank} ran out of memory; use more hosts"))
    except Exception:
        return Outcome(
            error=AnalyticalEngineInternalError(f"on worker {rank}:\n{traceback.format_exc()}")
        )


def replies_of(outcomes: Sequence[Outcome]) -> list[Any]:
    """Raises the first worker's error, which for a bad file is about the earliest line."""
    for outcome in outcomes:
        if outcome.error is not None:
            raise outcome.error
    return [outcome.reply for outcome in outcomes]
