"""Packages that only some features need."""

from __future__ import annotations

import importlib
from typing import Any

from graphscope.errors import UnsupportedError


def require(module: str, extra: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0].replace("_", "-")
        raise UnsupportedError(
            f"{package} is needed for {purpose} ({error}); run `pip install {package}`, or "
            f"install Grapeshot's '{extra}' extra"
        ) from None
