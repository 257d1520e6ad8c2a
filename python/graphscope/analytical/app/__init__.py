"""The built-ins, each also in a module of its name: `graphscope.analytical.app.sssp.sssp`."""

import sys as _sys
from importlib import machinery as _machinery
from importlib import util as _util

from graphscope import algorithms as _algorithms
from graphscope.algorithms import *  # noqa: F403
from graphscope.jvm.app import JavaApp as JavaApp


def _register_modules() -> None:
    # Importing a real file would put its module in place of this package's function of that name.
    apps = {name: getattr(_algorithms, name) for name in vars(_algorithms)["__all__"]}
    for name in (*apps, "java_app"):
        module = _util.module_from_spec(_machinery.ModuleSpec(f"{__name__}.{name}", None))
        # GraphScope keeps variants beside their algorithm, so each module has all of them.
        vars(module).update(apps, JavaApp=JavaApp)
        _sys.modules[module.__name__] = module


_register_modules()
