"""Builds a wheel that needs neither a compiler nor Maven where it is installed.

Arguments other than --outdir go to `python -m build`.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run(module: str, *arguments: str | Path) -> None:
    # CMake, Ninja and patchelf are programs of this environment, which may not be activated.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])
    command = [sys.executable, "-m", module, *arguments]
    if subprocess.run(command, env={**os.environ, "PATH": path}).returncode:
        sys.exit(f"No wheel was made, because `{module}` failed; its reason is above.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--outdir", type=Path, default=ROOT / "dist")
    options, for_build = parser.parse_known_args()
    if sys.platform != "linux":
        sys.exit("auditwheel works only on Linux; elsewhere, install with `pip install .`")
    with tempfile.TemporaryDirectory() as folder:
        # This builds the sdist, and the wheel from that, so nothing stale in the checkout gets in.
        with_java = "-Ccmake.define.GRAPESHOT_REQUIRE_JAVA=ON"
        run("build", "--no-isolation", with_java, *for_build, "--outdir", folder, ROOT)
        run("auditwheel", "repair", "--wheel-dir", options.outdir, *Path(folder).glob("*.whl"))


if __name__ == "__main__":
    main()
