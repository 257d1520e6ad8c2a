"""A compiled program: getting it from memory, the disk or the compiler, and running it."""

from __future__ import annotations

import functools
from typing import Any

from llvmlite import binding
from numba.core.compiler_lock import global_compiler_lock

from graphscope import _core
from graphscope.engine.runs.run import Run
from graphscope.udf.analysis import mentions, obstacle
from graphscope.udf.compiler import cache
from graphscope.udf.compiler.parameter_views import Parameters, described
from graphscope.udf.compiler.signals import SITE_LINES, NeedsInterpreter, SdkFault, ServiceFault
from graphscope.udf.failures import AppFailure, Frame, NotCompiled
from graphscope.udf.fingerprints import digest_of, fingerprint
from graphscope.udf.program import Program
from graphscope.udf.sdk import layout, primitives

# By fingerprint. Machine code is never unloaded, so there is nothing to gain from dropping these.
_results: dict[str, tuple[Any, ...]] = {}


@functools.cache
def _publish_symbols() -> None:
    for name, address in _core.service_addresses().items():
        binding.add_symbol(f"grapeshot_{name}", address)


def compile_program(program: Program) -> Compiled:
    if found := obstacle(program):
        index, line, reason = found
        code = program.functions[index].code
        raise NotCompiled(Frame(code.co_filename, line, code.co_name), reason)
    parameters = Parameters({k: v for k, v in program.parameters.items() if mentions(program, k)})
    shapes = [(name, described(codec)) for name, (codec, _) in parameters.readers.items()]
    key = fingerprint(program) + digest_of(shapes)
    with global_compiler_lock:
        _publish_symbols()
        if key not in _results:
            results = cache.load(key) or _build(program, parameters, key)
            if not cache.is_portable(results):  # it points into arrays that may change or go
                return Compiled(program, parameters, *results)
            _results[key] = results
        return Compiled(program, parameters, *_results[key])


def _build(program: Program, parameters: Parameters, key: str) -> tuple[Any, ...]:
    from graphscope.udf.compiler.building import build

    results = build(program, parameters)
    cache.save(key, results)
    return results


class Compiled:
    def __init__(
        self, program: Program, parameters: Parameters, step: Any, partial_result: Any
    ) -> None:
        self._parameters, self.parameter_cells = parameters, parameters.cells
        self._program, self._step, self._partial_result = program, step, partial_result
        self.code: int = step.library.get_pointer_to_function(step.fndesc.llvm_func_name)

    def execute(self, host: _core.Host, run: Run, view: object) -> tuple[bool, Any, list[str]]:
        """Whether it converged, the fragment's partial result, and any warnings."""
        try:
            outcome = host.execute(run.native)
            if not isinstance(outcome, bool):
                raise self._failure(host, *outcome)
            return outcome, self._read_partial_result(host), []
        finally:
            host.finish()

    def _read_partial_result(self, host: _core.Host) -> Any:
        if self._partial_result is None:
            return None
        try:
            is_dict, value = self._partial_result.entry_point(host.thread)
        except AttributeError:  # this fragment did not set one
            return None
        return dict(value) if is_dict else value

    def _failure(self, host: _core.Host, status: int, exception: int, fault: Any) -> Exception:
        first, second, text, sites = fault
        frames = [self._frame(site) for site in reversed(sites)]
        try:
            self._step.entry_point(layout.RERAISE, host.thread, status, exception)
        except NeedsInterpreter as signal:
            return NotCompiled(frames[-1] if frames else self._frame(0), *signal.args)
        except ServiceFault:
            return AppFailure.of(primitives.service_error(text), frames)
        except SdkFault as signal:
            return AppFailure.of(
                primitives.sdk_error(signal.args[0], signal.args[1], first, second, text), frames
            )
        except Exception as error:
            return AppFailure.of(error, frames)
        return RuntimeError(f"compiled code failed with the status {status}")

    def _frame(self, site: int) -> Frame:
        index, line = divmod(site, SITE_LINES)
        code = self._program.functions[index].code
        return Frame(code.co_filename, code.co_firstlineno + line, code.co_name)
