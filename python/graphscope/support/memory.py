"""Gives freed memory back to the system, which allocators otherwise put off."""

from __future__ import annotations

import pyarrow as pa

from graphscope import _core

_FEW_ROWS = 1 << 16


def release_unused(spare_bytes: int = 0) -> None:
    """The core keeps so many bytes of what it has freed, for its next buffers."""
    pa.default_memory_pool().release_unused()
    _core.trim_heap(spare_bytes)


def release_after(rows: int) -> None:
    """What a small batch frees is not worth the time, nor the spare pages that would go with it."""
    if rows > _FEW_ROWS:
        release_unused()
