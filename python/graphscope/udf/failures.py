"""Carries an exception in a user's app to the caller, with the user's own lines."""

from __future__ import annotations

import contextlib
import linecache
import os
import pickle
import traceback
from typing import Any, NamedTuple

from graphscope.errors import AppError, GSError
from graphscope.udf.program import Program

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class Frame(NamedTuple):
    file: str
    line: int
    function: str

    def __str__(self) -> str:
        source = linecache.getline(self.file, self.line).strip()
        return (
            f'File "{self.file}", line {self.line}, in {self.function}'
            + f"\n    {source}" * bool(source)
        )


class AppFailure(GSError):
    """A worker's report. Its arguments are the pickled exception, its text, and its frames."""

    @classmethod
    def of(cls, error: BaseException, frames: list[Frame] | None = None) -> AppFailure:
        import cloudpickle

        if frames is None:
            steps = traceback.extract_tb(error.__traceback__)
            frames = [
                Frame(s.filename, s.lineno or 0, s.name)
                for s in steps
                if not s.filename.startswith(_PACKAGE)
            ]
        pickled = None
        with contextlib.suppress(Exception):
            pickled = cloudpickle.dumps(type(error)), cloudpickle.dumps(error)
        message = (
            error.args[0]
            if isinstance(error, KeyError) and error.args and " " in str(error.args[0])
            else error
        )
        return cls(pickled, f"{type(error).__name__}: {message}".removesuffix(": "), frames[-20:])

    def for_caller(self, program: Program) -> AppError:
        """An `AppError` that is also of the original's class, so `except` clauses still match."""
        pickled, text, frames = self.args
        message = "\n  ".join([f"{program.name} raised {text}", *map(str, frames)])
        error: Any = AppError(message)
        with contextlib.suppress(Exception):
            original = _own_class(pickle.loads(pickled[0]), program)
            both: Any = type(
                original.__name__,
                (AppError, original),
                {"__init__": Exception.__init__, "__module__": original.__module__},
            )
            error = both(message)
            error.__cause__ = pickle.loads(pickled[1])
        result: AppError = error
        return result


def _own_class(copy: type, program: Program) -> type:
    """A class that was pickled by value comes back as a copy, which `except` would not match."""
    values = (value for function in program.functions for value in function.values())
    name = (copy.__module__, copy.__qualname__)
    return next(
        (v for v in values if isinstance(v, type) and (v.__module__, v.__qualname__) == name), copy
    )


class NotCompiled(GSError):
    """The program must be interpreted. Its arguments are the user's frame, and the reason."""
