"""The class that apps derive from: calling one runs it."""

from __future__ import annotations

import builtins
import inspect
import io
import os
import pickle
import types
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, TypeGuard, cast

from graphscope.algorithms.by_name import context_type_of, function_named
from graphscope.api import checks
from graphscope.api.app_call import run_app, updatable
from graphscope.api.controls import resumable
from graphscope.api.graph.graph import Graph, held_graph
from graphscope.api.results.context import Context
from graphscope.engine.runs.results import RunReport
from graphscope.errors import CompilationError, CompilationWarning, InvalidArgumentError
from graphscope.support.wording import warn
from graphscope.udf import analysis
from graphscope.udf.failures import AppFailure, NotCompiled
from graphscope.udf.models import MODELS
from graphscope.udf.parameters import Settings, missing, typed
from graphscope.udf.program import Definition, Program, capture
from graphscope.udf.program_run import run_program
from graphscope.udf.shipping import ship


class AppAssets:
    """The base of users' apps. An instance is called with a graph and keywords.

    ``AppAssets(algo="sssp")`` stands for the built-in of that name.
    """

    _definition: ClassVar[Definition | None] = None
    _builtin: str | None = None

    cmake_extra_options: str | None = None  # accepted and ignored

    def __init__(
        self,
        algo: str | None = None,
        context: str | None = None,
        *,
        cmake_extra_options: str | None = None,
    ) -> None:
        self.cmake_extra_options = cmake_extra_options
        if self._definition is None and algo is not None:
            function_named(algo)
            self._builtin = algo

    @resumable
    @updatable
    def __call__(self, graph: Graph, *arguments: Any, **keywords: Any) -> Context:
        """Runs the app. Its methods read each keyword as ``context.params.NAME``.

        `max_round` also bounds the run: it stops with a `ConvergenceWarning` after that many
        rounds beyond the first. `seed` also makes the app's random numbers repeatable.
        """
        if self._builtin is not None:
            return cast(Context, function_named(self._builtin)(graph, *arguments, **keywords))
        if arguments:
            checks.refuse("an app's arguments", arguments, "keywords, as in app(graph, src=6)")
        app, definition = type(self), _definition_of(type(self))
        methods = app_methods(app, definition.model)
        assemble = methods.pop("Assemble", None)
        if assemble:
            definition = replace(definition, options={**definition.options, "assembles": "yes"})
        held_graph(graph)
        return _run(graph, capture(app, definition, methods), keywords, assemble)

    @classmethod
    def to_gar(cls, path: str | os.PathLike[str]) -> None:
        """Saves the app's source, with its helpers and constants, for `load_app`.

        `path` is a path or a URL, at which there must be no file yet.
        """
        from graphscope.udf.gar import write_gar

        definition = _definition_of(cls)
        write_gar(capture(cls, definition, app_methods(cls, definition.model)), path)

    # These are cached properties so that a user's app may have attributes of the same names.
    @cached_property
    def algo(self) -> str:
        """The name of the built-in, or of the app's class."""
        return self._builtin or type(self).__name__

    @cached_property
    def context_type(self) -> str:
        """GraphScope's name for the shape of the app's results, such as "labeled_vertex_data"."""
        return context_type_of(self._builtin) if self._builtin else "labeled_vertex_data"

    @cached_property
    def type(self) -> str:
        """GraphScope's name for the kind of app, such as "cpp_pie" or "cython_pregel"."""
        return f"cython_{self._definition.model}" if self._definition else "cpp_pie"

    @cached_property
    def gar(self) -> builtins.bytes | None:
        """The bytes that `to_gar` would write, which `load_app` takes. None for a built-in."""
        import tempfile

        if self._definition is None:
            return None
        with tempfile.TemporaryDirectory() as folder:
            self.to_gar(path := os.path.join(folder, "app.gar"))
            with open(path, "rb") as file:
                return file.read()

    def bytes(self) -> builtins.bytes | None:
        """Returns `gar`, the content of the app's .gar file."""
        return self.gar

    @cached_property
    def signature(self) -> str:
        """The SHA-256 of the app's name and of what its archive holds."""
        import hashlib
        import zipfile

        digest = hashlib.sha256(self.algo.encode())
        if self.gar is not None:
            with zipfile.ZipFile(io.BytesIO(self.gar)) as archive:  # whose own bytes have dates
                for name in archive.namelist():
                    digest.update(archive.read(name))
        return digest.hexdigest()

    def is_compatible(self, graph: Graph) -> bool:
        """Always True, as every app takes the same kind of graph. A run checks the rest."""
        held_graph(graph)
        return True


def define(app: type[AppAssets], definition: Definition) -> None:
    app._definition = definition


def is_app(value: object) -> TypeGuard[type[AppAssets]]:
    return isinstance(value, type) and issubclass(value, AppAssets) and bool(value._definition)


def _definition_of(app: type[AppAssets]) -> Definition:
    if app._definition is None:
        raise InvalidArgumentError(
            f"{app.__name__} is no app; decorate it with @pie, @pregel or @gas"
        )
    return app._definition


def app_methods(app: type, model_name: str) -> dict[str, types.FunctionType]:
    model, methods = MODELS[model_name], {}
    for name, parameters in {**model.required, **model.optional}.items():
        member = inspect.getattr_static(app, name, None)
        if member is None and name in model.optional:
            continue
        wanted = f"@{model_name} needs `@staticmethod def {name}({parameters})` in {app.__name__}"
        if not isinstance(member, staticmethod):
            raise InvalidArgumentError(
                f"{wanted}, and it is {'missing' if member is None else 'not static'}"
            )
        function = getattr(member.__func__, "py_func", member.__func__)
        if not isinstance(function, types.FunctionType):
            raise InvalidArgumentError(f"{wanted}, and it is {function!r}")
        try:
            inspect.signature(function).bind(*parameters.split(","))
        except TypeError:
            raise InvalidArgumentError(
                f"{wanted}, and it is {name}{inspect.signature(function)}"
            ) from None
        methods[name] = function
    return methods


def _run(
    graph: Graph,
    program: Program,
    keywords: Mapping[str, Any],
    assemble: Callable[[list[Any]], Any] | None,
) -> Context:
    settings = Settings.of(keywords)
    if analysis.may_read_parameters(program):
        program.parameters = {name: typed(value) for name, value in keywords.items()}
    for name in analysis.parameters_required(program):
        if name not in keywords:
            raise InvalidArgumentError(f"in {program.name}, {missing(name, keywords)}")
    shipped = program if held_graph(graph).connection.cluster.is_in_process else ship(program)

    def assembled(report: RunReport) -> Any:
        return assemble and assemble([pickle.loads(part) for part in report.partial_results])

    def attempt(compiled: bool) -> Context:
        try:
            return run_app(
                graph,
                program.name,
                "labeled_vertex_data",
                run_program,
                shipped,
                compiled,
                settings,
                assemble=assembled,
            )[0]
        except AppFailure as failure:
            error = failure.for_caller(program)
        raise error

    wanted = program.definition.compile
    if wanted is False or (wanted is None and analysis.uses_arrays(program)):
        return attempt(compiled=False)
    try:
        return attempt(compiled=True)
    except NotCompiled as refusal:
        frame, reason = refusal.args
    problem = f"{program.name} can't be compiled: {reason}\n  {frame}\n"
    if program.definition.compile:
        raise CompilationError(problem + "Change that line, or leave out compile=True.")
    warn(
        problem + "It runs interpreted, which is far slower. compile=False silences this.",
        CompilationWarning,
    )
    return attempt(compiled=False)
