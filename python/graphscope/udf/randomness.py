"""Finds a program's sources of random numbers, and sets their state in an interpreted run."""

from __future__ import annotations

import contextlib
import random
import sys
import types
from collections.abc import Iterable, Iterator
from enum import Enum
from typing import Any

import numpy as np

from graphscope.support.communicator import Communicator
from graphscope.udf.program import Function, Program, reachable, references
from graphscope.udf.sdk.streams import NUMPY, OTHERS, PYTHON, fill_stream, mix_keys

_STATE_WORDS = 624


def is_generator(value: Any) -> bool:
    numpy = sys.modules.get("numpy.random")  # which is slow to import
    kinds = (random.Random, *((numpy.Generator, numpy.RandomState) if numpy else ()))
    return isinstance(value, kinds) and not isinstance(value, random.SystemRandom)


def module_of(value: Any) -> types.ModuleType | None:
    """`random` or `numpy.random`, for a function of theirs that draws from their own generator."""
    for module in filter(None, map(sys.modules.get, ("random", "numpy.random"))):
        name = getattr(value, "__name__", None) if callable(value) else None
        if isinstance(name, str) and not isinstance(value, type):
            own = getattr(module, name, None)
            if own is value or (is_generator(getattr(own, "__self__", None)) and own == value):
                return module
    return None


def _generator_behind(value: Any) -> Any:
    if module := (value if _is_module(value) else module_of(value)):
        return module.random.__self__
    owner = (
        value.__self__ if isinstance(value, types.MethodType | types.BuiltinMethodType) else value
    )
    return owner if is_generator(owner) else None


def _is_module(value: Any) -> bool:
    return isinstance(value, types.ModuleType) and value.__name__ in ("random", "numpy.random")


def _generators(functions: Iterable[Function], others: Iterable[Any] = ()) -> list[Any]:
    """Less those that the program seeds itself."""
    used = [*(value for function in functions for value in references(function)), *others]
    found = {id(own): own for value in used if (own := _generator_behind(value))}
    for value in used:
        if callable(value) and getattr(value, "__name__", None) == "seed":
            found.pop(id(_generator_behind(value)), None)
    return list(found.values())


def generators(program: Program) -> list[Any]:
    """Methods of the user's own classes are out of sight, so they might use either module's."""
    unseen = [random, np.random] if _has_classes(program) else []
    return _generators(program.functions, [*program.parameters.values(), *unseen])


def _has_classes(program: Program) -> bool:
    values = (value for function in program.functions for value in function.values())
    classes = (value if isinstance(value, type) else type(value) for value in values)
    return any(
        own.__module__ in program.class_modules and not issubclass(own, tuple | Enum)
        for own in classes
    )


def drawing_methods(program: Program) -> set[str]:
    """Those that may draw from a generator whose state the engine sets."""
    managed = set(map(id, generators(program)))

    def draws(index: int) -> bool:
        functions = (program.functions[at] for at in {index, *reachable(program, index)})
        own = _generators(functions, program.parameters.values())
        return _has_classes(program) or not managed.isdisjoint(map(id, own))

    return {name for name, index in program.methods.items() if managed and draws(index)}


def stream_kind(generator: Any) -> int:
    if generator is random.random.__self__:  # type: ignore[attr-defined]
        return PYTHON
    return NUMPY if generator is np.random.random.__self__ else OTHERS  # type: ignore[attr-defined]


class Streams:
    """The generators of an interpreted run."""

    def __init__(self, program: Program) -> None:
        self._generators = generators(program)
        self._words = np.empty(_STATE_WORDS, np.uint32)
        self._start: int | None = None

    @contextlib.contextmanager
    def lent(self, is_seeded: bool, communicator: Communicator) -> Iterator[None]:
        """Puts their states back after a run that sets them.

        Without a seed that is one on several workers, whose copies would all draw the same numbers.
        """
        if not (self._generators and (is_seeded or communicator.size > 1)):
            yield
            return
        if not is_seeded:
            draws = (own.random() for own in self._generators)
            self._start = hash((*draws, communicator.rank)) >> 1
        states = list(map(_state_of, self._generators))
        try:
            yield
        finally:
            for generator, state in zip(self._generators, states, strict=True):
                _set_state(generator, state)

    def start(self) -> None:
        """Within the run's first step."""
        if self._start is not None:
            self.restart(self._start)

    def restart(self, key: int) -> None:
        for at, generator in enumerate(self._generators):
            kind = stream_kind(generator)
            own_key = mix_keys(key, kind + at * (kind == OTHERS))
            fill_stream(self._words.ctypes.data, own_key)
            if isinstance(generator, random.Random):
                generator.setstate((3, (*self._words.tolist(), 0), None))
            elif isinstance(generator, np.random.RandomState):
                generator.set_state(("MT19937", self._words, 0, 0, 0.0))
            else:
                _set_state(generator, type(generator.bit_generator)(own_key).state)


def _state_of(generator: Any) -> Any:
    if isinstance(generator, np.random.Generator):
        return generator.bit_generator.state
    return generator.getstate() if isinstance(generator, random.Random) else generator.get_state()


def _set_state(generator: Any, state: Any) -> None:
    if isinstance(generator, np.random.Generator):
        generator.bit_generator.state = state
    elif isinstance(generator, random.Random):
        generator.setstate(state)
    else:
        generator.set_state(state)
