"""The scripts in the shared cases, each of which ends in an error while its fault is there."""

import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parents[3] / "shared/cases/apps"


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.glob("*.py")) or ["none"])
def test_script(shared, name):
    done = subprocess.run([sys.executable, FOLDER / name], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
