"""Grapeshot: a graph analytics engine with the interface of GraphScope's analytical engine.

The public interface is the names below, and those in `graphscope.errors`, `graphscope.dataset`,
`graphscope.config`, `graphscope.analytical`, `graphscope.framework` and `graphscope.client`.
Everything else is private.
"""

import importlib as _importlib
import typing as _typing

from graphscope import _startup, algorithms, errors  # noqa: F401
from graphscope.algorithms import *  # noqa: F403
from graphscope.api import absent as _absent
from graphscope.api.graph.graph import Graph
from graphscope.api.graph.loader import Loader
from graphscope.api.options import set_option
from graphscope.api.results.context import Context
from graphscope.api.session.default_session import (
    default_session,
    g,
    get_default_session,
    has_default_session,
    load_from,
)
from graphscope.api.session.session import Session
from graphscope.apps import load_app
from graphscope.cpp.app import CppApp
from graphscope.errors import *  # noqa: F403
from graphscope.jvm.app import JavaApp
from graphscope.udf.app import AppAssets
from graphscope.udf.decorators import gas, pie, pregel
from graphscope.udf.sdk.enums import MessageStrategy, PIEAggregateType, PregelAggregatorType
from graphscope.udf.sdk.fragment import Vertex, declare
from graphscope.udf.sdk.values import string, to_string

__version__ = "0.1.0"

session = Session

if not _typing.TYPE_CHECKING:  # which would then accept any name

    def __getattr__(name: str) -> object:
        """GraphScope's packages load on first use, and its absent parts name their stand-ins."""
        if name in ("analytical", "client", "config", "dataset", "framework", "version"):
            return _importlib.import_module(f"graphscope.{name}")
        if name in _absent.ENGINES:
            return _absent.engine(name)
        if name in _absent.MODULES:
            _absent.refuse_module(name, _absent.AbsentMemberError)
        raise AttributeError(f"module 'graphscope' has no attribute {name!r}")


__all__ = [
    "AppAssets",
    "Context",
    "CppApp",
    "Graph",
    "JavaApp",
    "Loader",
    "MessageStrategy",
    "PIEAggregateType",
    "PregelAggregatorType",
    "Session",
    "Vertex",
    "declare",
    "default_session",
    "g",
    "gas",
    "get_default_session",
    "has_default_session",
    "load_app",
    "load_from",
    "pie",
    "pregel",
    "session",
    "set_option",
    "string",
    "to_string",
]
__all__ += [*errors.__all__, *vars(algorithms)["__all__"]]
