"""Compiles a user's header to a shared library, and keeps that for as long as its sources stay."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from graphscope import _core
from graphscope.errors import CompilationError
from graphscope.io import code_cache
from graphscope.support import cancelling

HEADERS = Path(_core.__file__).with_name("include")
# Without fused multiply-add, all processors round alike.
_FLAGS = [
    "-std=c++17",
    "-O3",
    "-ffp-contract=off",
    "-fPIC",
    "-shared",
    "-fvisibility=hidden",
    "-pthread",
]
_LINUX_FLAGS = ["-Wl,--no-undefined"]
_SHOWN_LINES, _LONGEST_LINE = 24, 400


class Library(NamedTuple):
    code: bytes
    sources: list[str]  # the paths of the headers that it was made from, but for the system's


def compiled(header: Path, source: str, flags: Sequence[str], name: str) -> Library:
    """`source` is the code that follows the header."""
    command = [*_compiler(), *_FLAGS, *_LINUX_FLAGS * (sys.platform == "linux")]
    # The second lets an app in sssp/ include "sssp/context.h".
    for folder in (HEADERS, header.parent, header.parent.parent):
        command += ["-iquote", str(folder)]
    command += ["-I", str(HEADERS), "-include", str(header), "-x", "c++", "-", "-x", "none"]
    command += [*_words("CXXFLAGS"), *flags]
    stamp = os.stat(command[0])
    key = _digest([repr((command, stamp.st_size, stamp.st_mtime_ns, source)).encode()])
    if known := _cached(key):
        return known
    started = time.time_ns()
    library = _build(command, source, name)
    with contextlib.suppress(OSError):
        # A file that was saved meanwhile may not be what the compiler read.
        if all(os.stat(path).st_mtime_ns < started for path in library.sources):
            code_cache.save(f"{key}.sources", json.dumps(library.sources).encode())
            code_cache.save(_entry(key, library.sources), library.code)
    return library


def _words(variable: str) -> list[str]:
    try:
        return shlex.split(os.environ.get(variable, ""))
    except ValueError as error:
        raise CompilationError(f"the variable {variable} is malformed ({error}); mend it") from None


def _compiler() -> list[str]:
    named, *options = _words("CXX") or [""]
    for name in [named] if named else ["c++", "g++", "clang++"]:
        if path := shutil.which(name):
            return [path, *options]
    missing = f"CXX names {named!r}, which was not found" if named else "none was found"
    raise CompilationError(
        f"a C++ app needs a C++17 compiler, and {missing}; install g++ or clang++, or set CXX"
    )


def _build(command: list[str], source: str, name: str) -> Library:
    with tempfile.TemporaryDirectory() as folder:
        output, rules = Path(folder, "app.so"), Path(folder, "app.d")
        process = subprocess.Popen(
            [*command, "-MMD", "-MF", str(rules), "-MT", "app", "-o", str(output)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={"PATH": os.defpath, **os.environ, "LC_ALL": "C"},  # it needs to find the linker
            start_new_session=True,
        )
        with process:
            messages = _finished(process, source.encode()).decode(errors="replace")
        if process.returncode or not output.exists():
            raise CompilationError(f"{name} does not compile:\n{_first_error(messages)}")
        words = re.findall(r"(?:\\.|[^\s\\])+", os.fsdecode(rules.read_bytes()))[1:]
        paths = (re.sub(r"\\([ #])", r"\1", word).replace("$$", "$") for word in words)
        return Library(output.read_bytes(), sorted({os.path.abspath(p) for p in paths if p != "-"}))


def _finished(process: subprocess.Popen[bytes], source: bytes | None) -> bytes:
    try:
        while True:
            try:
                return process.communicate(source, cancelling.POLL_SECONDS)[0]
            except subprocess.TimeoutExpired:
                source = None
                cancelling.check_deadline()
    except BaseException:
        os.killpg(process.pid, signal.SIGKILL)  # the compiler has processes of its own
        raise


def _first_error(messages: str) -> str:
    """With the lines of the user's code that led to it, as a template's error may lie in ours."""
    lines = messages.replace(f"{HEADERS}{os.sep}", "").splitlines()
    errors = [at for at, line in enumerate(lines) if re.search(r"\berror:|[Uu]ndefined ", line)]
    first = errors[0] if errors else 0
    places = [
        line
        for line in lines[:first]
        if "required from" in line and not line.startswith(("grape/", "<stdin>", "/usr/"))
    ]
    shown = places[-3:] + lines[first : errors[1] if len(errors) > 1 else None][:_SHOWN_LINES]
    return "\n".join(line[:_LONGEST_LINE] + "…" * (len(line) > _LONGEST_LINE) for line in shown)


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def _entry(key: str, sources: Sequence[str]) -> str:
    return _digest([key.encode(), *(Path(path).read_bytes() for path in sources)]) + ".cpp-app"


def _cached(key: str) -> Library | None:
    try:
        sources = json.loads(code_cache.read(f"{key}.sources"))
        return Library(code_cache.read(_entry(key, sources)), sources)
    except OSError:
        return None
