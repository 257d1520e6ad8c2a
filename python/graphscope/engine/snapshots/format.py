"""What saving and loading agree on."""

from __future__ import annotations

from graphscope.io.container import Format
from graphscope.io.filetypes import SNAPSHOT_MARK

SNAPSHOT = Format("snapshot", SNAPSHOT_MARK, version=1)
# Raise it when the fragment's arrays change their meaning. An older index is then built afresh.
INDEX_VERSION = 1
