"""The part of an interpreted program's state that is in Python: the attributes that it has set."""

from __future__ import annotations

import io
import itertools
import pickle
from typing import Any

from graphscope.errors import UnsupportedError
from graphscope.udf.fingerprints import digest_of, fingerprint
from graphscope.udf.program import Program, instructions

_ADVICE = "keep its state in values, aggregators, or plain attributes of its context"


def _refusal(program: Program, reason: str) -> UnsupportedError:
    return UnsupportedError(f"{program.name} can't be checkpointed, as {reason}; {_ADVICE}")


def refuse_assigned_globals(program: Program) -> None:
    for function in program.functions:
        for before, step in itertools.pairwise(instructions(function.code)):
            is_closed_over = step.opname == "STORE_DEREF" and step.argval in function.cells
            is_member = step.opname == "STORE_ATTR" and before.opname == "LOAD_GLOBAL"
            if step.opname == "STORE_GLOBAL" or is_closed_over or is_member:
                raise _refusal(program, f"it assigns {step.argval!r}, which is outside the app")


def outside_state(program: Program) -> dict[str, str]:
    """A digest of each object outside the program that it could change, by its name."""
    named = (own.names | own.cells for own in program.functions)
    values = {name: value for some in (*named, program.parameters) for name, value in some.items()}
    return {name: digest_of(value) for name, value in values.items() if not callable(value)}


def save_attributes(program: Program, first_fingerprint: str, thread: Any) -> bytes:
    import cloudpickle

    if fingerprint(program) != first_fingerprint:
        raise _refusal(program, "it changes an object that is outside the app")

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, value: object) -> str | None:
            return "thread" if value is thread else None

    try:
        Pickler(content := io.BytesIO()).dump(thread.attributes)
    except Exception as error:
        raise _refusal(program, f"one of its attributes can't be pickled ({error})") from None
    return content.getvalue()


def restore_attributes(thread: Any, content: bytes) -> None:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, name: Any) -> Any:
            return thread

    thread.attributes.update(Unpickler(io.BytesIO(content)).load())
