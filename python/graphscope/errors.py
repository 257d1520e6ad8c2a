"""The errors and warnings that Grapeshot raises."""

from graphscope.support.terminal import printable as _printable

__all__ = [
    "AlreadyExistsError",
    "AmbiguousSourceWarning",
    "AnalyticalEngineInternalError",
    "AppError",
    "CompilationError",
    "CompilationWarning",
    "ConvergenceWarning",
    "CppAppError",
    "CycleError",
    "FatalError",
    "GSError",
    "IllegalStateError",
    "InvalidArgumentError",
    "InvalidDataError",
    "InvalidJarError",
    "JavaAppError",
    "JavaClassError",
    "JavaMemoryError",
    "LaunchError",
    "MissingFileError",
    "NoPathError",
    "NotFoundError",
    "OutputError",
    "OutputExistsError",
    "SelectorError",
    "SessionClosedError",
    "TimedOutError",
    "UDFInternalError",
    "UnimplementedError",
    "UnknownError",
    "UnknownNameError",
    "UnsupportedError",
    "UnsupportedOperationError",
    "VineyardError",
    "WeightWarning",
    "WorkerLostError",
]


class GSError(Exception):
    """The base of all of Grapeshot's errors."""

    def __str__(self) -> str:
        # KeyError would put the message in quotes.
        return _printable(Exception.__str__(self))


class NotFoundError(GSError):
    """GraphScope's name for `UnknownNameError` and `MissingFileError`."""


class AlreadyExistsError(GSError):
    """GraphScope's name for `OutputExistsError`."""


class UnimplementedError(GSError):
    """One of GraphScope's names for `UnsupportedError`."""


class UnsupportedOperationError(GSError):
    """One of GraphScope's names for `UnsupportedError`."""


class IllegalStateError(GSError):
    """GraphScope's name for `SessionClosedError`."""


class UDFInternalError(GSError):
    """GraphScope's name for `AppError`."""


class FatalError(GSError):
    """GraphScope's name for `WorkerLostError`."""


class VineyardError(GSError):
    """For scripts that catch it. A failure to write to Vineyard is an `OutputError`."""


class UnknownError(GSError):
    """For scripts that catch it. A failure of the engine is an `AnalyticalEngineInternalError`."""


class InvalidArgumentError(GSError, ValueError, AssertionError):
    """An argument has a value that the call can't use."""


class InvalidDataError(InvalidArgumentError):
    """A source's content can't be loaded or computed on."""


class CycleError(InvalidDataError):
    """A graph that must have no cycle has one."""

    cycle: list[object]  # the ids around it


class NoPathError(InvalidDataError, LookupError):
    """There is no path between two vertices."""


class UnknownNameError(InvalidArgumentError, NotFoundError, KeyError):
    """A label, property, column or vertex does not exist."""


class SelectorError(GSError, SyntaxError, ValueError):
    """A selector is malformed."""


class MissingFileError(NotFoundError, FileNotFoundError):
    """A file or folder does not exist."""


class OutputError(GSError, OSError):
    """A result could not be written."""


class OutputExistsError(OutputError, AlreadyExistsError, FileExistsError, RuntimeError):
    """There is already a file where one was to be created."""


class AppError(UDFInternalError):
    """A user's app raised. The error is also of the class that was raised, and names the line."""


class InvalidJarError(InvalidDataError, KeyError):
    """A file is no jar, or is damaged."""


class JavaClassError(InvalidArgumentError, RuntimeError):
    """A jar has no app of that name that this JVM can run."""


class JavaAppError(AppError, RuntimeError):
    """A Java app threw. The message has its stack trace."""


class JavaMemoryError(JavaAppError, MemoryError):
    """A Java app ran out of heap."""


class CppAppError(AppError, RuntimeError):
    """A C++ app threw."""


class CompilationError(GSError, RuntimeError):
    """A C++ app, or a Python app with ``compile=True``, can't be compiled."""


class UnsupportedError(
    InvalidArgumentError, UnimplementedError, UnsupportedOperationError, NotImplementedError
):
    """The call asks for something that Grapeshot does not do."""


class SessionClosedError(IllegalStateError, RuntimeError):
    """The session was closed, or the graph unloaded."""


class TimedOutError(GSError, TimeoutError):
    """A call was stopped at its `timeout`."""


class LaunchError(GSError, RuntimeError):
    """The workers could not be started."""


class WorkerLostError(FatalError, RuntimeError):
    """A worker has ended or fallen silent, or something was lost with it."""


class AnalyticalEngineInternalError(GSError, RuntimeError):
    """The engine itself failed."""


class ConvergenceWarning(RuntimeWarning):
    """An algorithm stopped at ``max_round`` before it met its tolerance."""


class CompilationWarning(RuntimeWarning):
    """An app can't be compiled, and runs interpreted."""


class AmbiguousSourceWarning(UserWarning):
    """A source could be read in another way. The message names the option that settles it."""


class WeightWarning(UserWarning):
    """The weights of a run may not be the ones that were meant, or can't be added exactly."""
