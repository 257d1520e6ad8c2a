"""Runs a program as plain Python, on one thread."""

from __future__ import annotations

import types
from typing import Any

from graphscope import _core
from graphscope.engine.runs.checkpoints import OuterState
from graphscope.engine.runs.run import Run
from graphscope.support.wording import listed
from graphscope.udf.analysis import uses_arrays
from graphscope.udf.failures import AppFailure
from graphscope.udf.models import make_step, types_of
from graphscope.udf.parameters import Params
from graphscope.udf.program import Function, Program, link, with_cache
from graphscope.udf.randomness import Streams
from graphscope.udf.saving import outside_state, restore_attributes, save_attributes
from graphscope.udf.sdk import layout
from graphscope.udf.sdk.pie import PieContext
from graphscope.udf.view import View


def _with_own_decorator(function: types.FunctionType, captured: Function, index: int) -> Any:
    """For a program on arrays. In any other, a compiled helper might be given a vertex."""
    if captured.decorator != ("njit",):
        return with_cache(function, captured, index)
    from numba import njit

    return njit(function)


class Interpreted:
    parameter_cells = None

    def __init__(self, program: Program) -> None:
        methods = link(program, _with_own_decorator if uses_arrays(program) else with_cache)
        step, self._program = make_step(program, methods, is_compiled=False), program
        # The engine's callback must not keep the thread's state, which refers to the engine.
        self._threads = threads = list[Any]()

        def callback(kind: int, first: int, second: int) -> None:
            try:
                if kind == layout.START:
                    threads[0].streams.start()
                step(kind, threads[0], first, second)
            except (Exception, SystemExit) as error:
                raise AppFailure.of(error) from None

        self.code = callback

    def outer_state(self, fingerprint: str) -> OuterState:
        program, threads = self._program, self._threads
        return OuterState(
            lambda: save_attributes(program, fingerprint, threads[0]),
            lambda content: restore_attributes(threads[0], content),
        )

    def execute(self, host: _core.Host, run: Run, view: View) -> tuple[bool, Any, list[str]]:
        """Whether it converged, the fragment's partial result, and any warnings."""
        program, communicator = self._program, run.communicator
        thread: Any = layout.ThreadState.from_address(host.thread)
        # Whatever the program keeps after the run holds this state, and so all that it can read.
        thread.attributes, thread.host, thread.view = {}, host, view
        thread.params, thread.streams = Params(program.parameters), Streams(program)
        thread.value_type = types_of(program.definition)[0]
        self._threads.append(thread)
        before = outside_state(program) if communicator.size > 1 else {}
        try:
            with thread.streams.lent(view.is_seeded, communicator):
                converged = host.execute(run.native) is True
            partial_result = thread.attributes.get((PieContext, 0, "partial_result"))
        finally:
            host.finish()
            thread.attributes.clear()
            self._threads.clear()
        own = before.items() - outside_state(program).items() if before else ()
        changed = {name for part in communicator.all_gather(list(own)) for name, _ in part}
        warning = (
            f"{program.name} changes {listed(sorted(changed))}, of which each worker has a copy of "
            "its own, so nothing else sees the changes; collect results in the vertices' values, "
            "or in a PIE app's partial_result"
        )
        return converged, partial_result, [warning] if changed else []
