"""Gives freed memory back to the system, which allocators otherwise put off."""

from __future__ import annotations

import pyarrow as pa

from graphscope import _core


def release_unused() -> None:
    pa.default_memory_pool().release_unused()
    _core.trim_heap()
