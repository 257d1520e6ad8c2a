"""The jars of Giraph and of Spark, for programs whose own jars don't bundle them."""

from __future__ import annotations

import importlib.util
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from graphscope.errors import JavaClassError, LaunchError
from graphscope.support.folders import cache_folder

_COPY_GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"


class Framework(NamedTuple):
    name: str
    packages: str  # a pattern, for names with dots or slashes
    folder: Callable[[], Path | None]
    advice: str

    def jars(self) -> tuple[str, ...]:
        folder = self.folder()
        found = sorted(map(str, folder.glob("*.jar"))) if folder else []
        if not found:
            raise JavaClassError(
                f"the program needs {self.name}, which is neither in its jar nor on "
                f"{os.uname().nodename}; {self.advice}"
            )
        return tuple(found)


def _giraph_folder() -> Path:
    return cache_folder() / "giraph-1.3.0-hadoop2"


def _spark_folder() -> Path | None:
    if home := os.environ.get("SPARK_HOME"):
        return Path(home, "jars")
    package = importlib.util.find_spec("pyspark")
    return Path(package.origin).with_name("jars") if package and package.origin else None


GIRAPH = Framework(
    "Giraph and Hadoop",
    r"org[./]apache[./](giraph|hadoop)",
    _giraph_folder,
    "run `grapeshot supply giraph` once on each host",
)
SPARK = Framework(
    "Spark",
    r"org[./]apache[./]spark|scala[./]",
    _spark_folder,
    "point SPARK_HOME at a Spark with a jars folder, or unset it and `pip install pyspark`",
)


def first_named(text: str, after: str = "") -> Framework | None:
    return next((f for f in (SPARK, GIRAPH) if re.search(f"{after}(?:{f.packages})", text)), None)


def supply_giraph() -> Path:
    """Has Maven fetch the jars. The folder appears whole or not at all."""
    folder = _giraph_folder()
    if any(folder.glob("*.jar")):
        return folder
    if (maven := shutil.which("mvn")) is None:
        raise LaunchError("fetching Giraph needs Maven; install it, so that `mvn` is on the PATH")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        shutil.copy(Path(__file__).with_name("giraph.xml"), f"{scratch}/pom.xml")
        command = [maven, "--batch-mode", "--quiet", _COPY_GOAL, "-DoutputDirectory=jars"]
        done = subprocess.run(command, cwd=scratch, capture_output=True, text=True)
        if done.returncode != 0:
            raise LaunchError(f"Maven could not fetch Giraph:\n{done.stdout}{done.stderr}".rstrip())
        if not any(folder.glob("*.jar")):  # another host may share the folder
            os.replace(f"{scratch}/jars", folder)
    return folder
