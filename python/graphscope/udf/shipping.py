"""Takes a program to workers in other processes, and its partial results back."""

from __future__ import annotations

import functools
import io
import pickle
import sys
from typing import Any

from graphscope.errors import InvalidArgumentError
from graphscope.udf.program import CACHED_FUNCTION, Program
from graphscope.udf.randomness import generators, module_of, stream_kind
from graphscope.udf.sdk.streams import OTHERS


def _cached(function: Any, arguments: dict[str, Any]) -> Any:
    return functools.lru_cache(**arguments)(function)


def _dumps(value: Any) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            if isinstance(value, CACHED_FUNCTION):  # which would go by a name that workers lack
                return _cached, (value.__wrapped__, value.cache_parameters())
            if module := module_of(value):  # which would take a copy of the module's generator
                return getattr, (module, value.__name__)
            return super().reducer_override(value)

    Pickler(content := io.BytesIO()).dump(value)
    return content.getvalue()


def ship(program: Program) -> bytes:
    import cloudpickle

    # Workers may be unable to import the user's modules, or have imported an older version.
    names = program.class_modules - cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[name] for name in names if name in sys.modules]
    try:
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        pickled = _dumps(program)
    except Exception as error:
        raise InvalidArgumentError(
            f"{program.name} uses a value that can't be sent to the workers ({error}); "
            "create it within a method"
        ) from None
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    for generator in generators(program):
        if stream_kind(generator) == OTHERS:
            generator.random()  # as its copies will, so that the next call gets other numbers
    return pickled


def unpack(shipped: Program | bytes) -> Program:
    if isinstance(shipped, Program):
        return shipped
    try:
        program: Program = pickle.loads(shipped)
    except Exception as error:
        raise InvalidArgumentError(
            f"a worker can't load what the app uses ({error!r}); make it a plain function "
            "or class, or put it in a module that every host can import"
        ) from None
    return program


def ship_partial_result(partial_result: Any) -> bytes:
    try:
        return _dumps(partial_result)
    except Exception as error:
        raise InvalidArgumentError(
            f"context.partial_result can't leave its fragment ({error}); store ids, not vertices"
        ) from None
