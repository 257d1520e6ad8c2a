"""Under `make sanitize`, every interpreter takes the sanitized core, and has the JVM check JNI."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path

BUILT = Path(__file__).resolve().parents[2] / "build/sanitized/site/graphscope"


class Sanitized:
    @staticmethod
    def find_spec(name, path=None, target=None):
        if name == "graphscope._core":
            return PathFinder.find_spec(name, [str(BUILT)]) or sys.exit(f"{BUILT} has no core")
        if name == "jpype" and (machine := sys.modules.get("graphscope.engine.java.machine")):
            # The sanitizer wraps the JVM's signal handlers.
            machine._DEFAULT_OPTIONS += ("-Xcheck:jni", "-XX:+AllowUserSignalHandlers")
        return None


sys.meta_path.insert(0, Sanitized)
