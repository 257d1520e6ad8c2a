"""Compiled programs on disk, by content. A file that can't be used is simply compiled again."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import pickle
import sys
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from graphscope.io import code_cache


@functools.cache
def _environment() -> bytes:
    """All that machine code depends on besides the program."""
    versions = (
        sys.version,
        numba.__version__,
        np.__version__,
        cpu_target.target_context.codegen().magic_tuple(),
    )
    digest = hashlib.sha256(repr(versions).encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.digest()


def _entry(fingerprint: str) -> str:
    return hashlib.sha256(_environment() + fingerprint.encode()).hexdigest() + ".app"


def load(fingerprint: str) -> tuple[Any, ...] | None:
    try:
        content = code_cache.read(_entry(fingerprint))
        context = cpu_target.target_context
        context.refresh()
        rtsys.initialize(context)
        return tuple(
            part and CompileResult._rebuild(context, *part) for part in pickle.loads(content)
        )
    except Exception:
        return None


def is_portable(results: tuple[Any, ...]) -> bool:
    """Numba copies arrays of up to 1 MB into the code, and takes the address of larger ones."""
    return not any(result and result.library.has_dynamic_globals for result in results)


def save(fingerprint: str, results: tuple[Any, ...]) -> None:
    if not is_portable(results):
        return
    with contextlib.suppress(OSError, pickle.PicklingError):
        content = serialize.dumps([result and result._reduce() for result in results])
        code_cache.save(_entry(fingerprint), content)
