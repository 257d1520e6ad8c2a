"""Sets the state of Numba's two generators, which are Mersenne Twisters as Python's are."""

from __future__ import annotations

import math
from typing import Any

from numba.core import cgutils, types
from numba.cpython import randomimpl
from numba.extending import intrinsic

from graphscope.udf.compiler.calls import WORD, call_c, overload
from graphscope.udf.sdk import primitives
from graphscope.udf.sdk.streams import NUMPY, PYTHON, mix_keys

_ALL_USED = 624


def _setter(generator: str, service: str, position: int) -> Any:
    @intrinsic
    def set_state(typing_context: Any, key: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            state = randomimpl.get_state_ptr(context, builder, generator)
            words = builder.ptrtoint(randomimpl.get_array_ptr(builder, state), WORD)
            call_c(builder, f"grapeshot_{service}", [words, values[0]])
            builder.store(cgutils.int32_t(position), randomimpl.get_index_ptr(builder, state))
            builder.store(cgutils.int32_t(0), randomimpl.get_has_gauss_ptr(builder, state))
            return context.get_dummy_value()

        return types.none(types.uint64), generate

    return set_state


seed_python = _setter("py", "seed_stream", _ALL_USED)
_fill_python, _fill_numpy = _setter("py", "fill_stream", 0), _setter("np", "fill_stream", 0)


@overload(primitives.restart_streams)
def _restart(thread: Any, key: Any) -> Any:
    def restart(thread: Any, key: Any) -> None:
        if thread.graphs[0].seeded_streams & PYTHON:
            _fill_python(mix_keys(key, PYTHON))
        if thread.graphs[0].seeded_streams & NUMPY:
            _fill_numpy(mix_keys(key, NUMPY))

    return restart


@intrinsic
def swap_spare(typing_context: Any, spare: Any) -> Any:
    """`random.gauss` draws two numbers at a time, and keeps one. NaN stands for none."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        state, (new,) = randomimpl.get_state_ptr(context, builder, "py"), values
        flag, slot = (
            randomimpl.get_has_gauss_ptr(builder, state),
            randomimpl.get_gauss_ptr(builder, state),
        )
        is_there = cgutils.is_not_scalar_zero(builder, builder.load(flag))
        old = builder.select(is_there, builder.load(slot), new.type(math.nan))
        builder.store(new, slot)
        builder.store(cgutils.int32_t(1), flag)
        return old

    return types.float64(types.float64), generate
