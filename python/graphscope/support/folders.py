"""Where Grapeshot keeps what it can make again."""

from __future__ import annotations

import os
from pathlib import Path


def cache_folder() -> Path:
    default = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "grapeshot")
    return Path(os.environ.get("GRAPESHOT_CACHE_DIR") or default).absolute()
