from graphscope.api.options import set_option
from graphscope.api.session.default_session import (
    default_session,
    g,
    get_default_session,
    has_default_session,
)
from graphscope.api.session.session import Session

session = Session

__all__ = [
    "Session",
    "default_session",
    "g",
    "get_default_session",
    "has_default_session",
    "session",
    "set_option",
]
