import graphscope.errors as _errors
from graphscope.errors import *  # noqa: F403


def check_argument(condition: object, message: str | None = None) -> None:
    """Raises an `InvalidArgumentError` unless the condition holds."""
    if not condition:
        raise _errors.InvalidArgumentError(message or "an argument failed its check")


__all__ = ["check_argument"]
__all__ += _errors.__all__
