"""What NetworkX reads of Grapeshot's backend as it is imported. It must not import the engine."""

from __future__ import annotations

from pathlib import Path
from typing import Any


def backend_info() -> dict[str, Any]:
    names = Path(__file__).with_name("functions.txt").read_text().split()  # from `make format`
    return {
        "backend_name": "grapeshot",
        "project": "grapeshot",
        "package": "graphscope",
        "short_summary": "Runs on all cores, in Grapeshot's C++ engine.",
        "functions": {name: {} for name in names},
    }
