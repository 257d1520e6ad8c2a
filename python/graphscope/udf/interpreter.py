"""Runs a program as plain Python, on one thread."""

from __future__ import annotations

from typing import Any

from graphscope import _core
from graphscope.engine.runs.checkpoints import OuterState
from graphscope.udf.failures import AppFailure
from graphscope.udf.models import make_step
from graphscope.udf.program import Program, link
from graphscope.udf.saving import restore_attributes, save_attributes
from graphscope.udf.sdk.layout import ThreadState
from graphscope.udf.sdk.pie import PieContext


class Interpreted:
    def __init__(self, program: Program) -> None:
        step = make_step(program.definition, link(program))
        # The engine's callback must not keep the thread's state, which refers to the engine.
        self._threads = threads = list[Any]()

        def callback(kind: int, first: int, second: int) -> None:
            try:
                step(kind, threads[0], first, second)
            except (Exception, SystemExit) as error:
                raise AppFailure.of(error) from None

        self.code = callback

    def outer_state(self, program: Program, fingerprint: str) -> OuterState:
        threads = self._threads
        return OuterState(
            lambda: save_attributes(program, fingerprint, threads[0]),
            lambda content: restore_attributes(threads[0], content),
        )

    def execute(self, host: _core.Host, run: _core.Run, view: object) -> tuple[bool, Any]:
        """Whether it converged, and the fragment's partial result."""
        thread: Any = ThreadState.from_address(host.thread)
        # Whatever the program keeps after the run holds this state, and so all that it can read.
        thread.attributes, thread.owners = {}, (host, view)
        self._threads.append(thread)
        try:
            return host.execute(run) is True, thread.attributes.get(
                (PieContext, 0, "partial_result")
            )
        finally:
            host.finish()
            thread.attributes.clear()
            self._threads.clear()
