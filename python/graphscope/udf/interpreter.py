"""Runs a program as plain Python, on one thread."""

from __future__ import annotations

from typing import Any

from graphscope import _core
from graphscope.engine.checkpoints import OuterState
from graphscope.udf.failures import AppFailure
from graphscope.udf.models import make_step
from graphscope.udf.program import Program, link
from graphscope.udf.saving import restore_attributes, save_attributes
from graphscope.udf.sdk.layout import Lane
from graphscope.udf.sdk.pie import PieContext


class Interpreted:
    def __init__(self, program: Program) -> None:
        step = make_step(program.definition, link(program))
        # The engine's callback must not refer to the lane for good: the lane refers to the engine.
        self._lanes = lanes = list[Any]()

        def callback(kind: int, first: int, second: int) -> None:
            try:
                step(kind, lanes[0], first, second)
            except (Exception, SystemExit) as error:
                raise AppFailure.of(error) from None

        self.code = callback

    def outer_state(self, program: Program, fingerprint: str) -> OuterState:
        lanes = self._lanes
        return OuterState(
            lambda: save_attributes(program, fingerprint, lanes[0]),
            lambda content: restore_attributes(lanes[0], content),
        )

    def execute(self, host: _core.Host, run: _core.Run, view: object) -> tuple[bool, Any]:
        """Whether it converged, and the fragment's partial result."""
        lane: Any = Lane.from_address(host.lane)
        # Whatever the program keeps after the run holds its lane, and so all that it can read.
        lane.attributes, lane.owners = {}, (host, view)
        self._lanes.append(lane)
        try:
            return host.execute(run) is True, lane.attributes.get((PieContext, 0, "partial_result"))
        finally:
            host.finish()
            lane.attributes.clear()
            self._lanes.clear()
