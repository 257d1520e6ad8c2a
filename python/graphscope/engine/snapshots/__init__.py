"""Snapshots: a graph's tables in one file, the same whatever the number of workers.

One worker also stores its fragment, so that one worker can open it without building anything.
"""

from graphscope.engine.snapshots.folders import file_at
from graphscope.engine.snapshots.loading import load
from graphscope.engine.snapshots.saving import save

__all__ = ["file_at", "load", "save"]
