"""The .gar file: a zip of an app's source. docs/python-apps.md describes the format."""

from __future__ import annotations

import ast
import importlib
import io
import json
import linecache
import os
import sys
import types
import zipfile
import zlib
from collections import namedtuple
from collections.abc import Callable
from enum import Enum
from typing import Annotated, Any

import numpy as np

from graphscope.errors import GSError, InvalidArgumentError, InvalidDataError, OutputExistsError
from graphscope.io.storage.locations import locate
from graphscope.support.wording import shown
from graphscope.udf.program import (
    Definition,
    Function,
    FunctionRef,
    Namespace,
    Program,
    nested_codes,
)
from graphscope.udf.randomness import module_of
from graphscope.udf.value_types import field_types, is_named_tuple

FORMAT, VERSION = "grapeshot-gar", 2  # which only adds to version 1
_MANIFEST = "manifest.json"
_LARGEST = 1 << 30
_TYPES = ("vd_type", "md_type", "ed_type")
_CONTAINERS = {kind.__name__: kind for kind in (list, tuple, set, frozenset)}


def write_gar(program: Program, given: str | os.PathLike[str]) -> None:
    if (location := locate(given)).exists():
        raise OutputExistsError(f"{location} exists; remove it, or choose another name")
    files: dict[str, bytes] = {}
    functions = []
    for index, function in enumerate(program.functions):
        source = f"source/{index}_{function.code.co_name.strip('<>')}.py"
        files[source] = _source_of(function.code).encode()
        functions.append(
            {
                "source": source,
                "module": function.module,
                "names": {
                    k: _encode(v, k, files) for k, v in (function.names | function.cells).items()
                },
                "defaults": [_encode(value, "a default", files) for value in function.defaults],
                "keyword_defaults": {
                    k: _encode(v, k, files) for k, v in function.keyword_defaults.items()
                },
                "closed": bool(function.cells),
                "decorator": function.decorator,
            }
        )
    app = {
        "name": program.name,
        **vars(program.definition),
        **{key: _encode_type(getattr(program.definition, key), files) for key in _TYPES},
        "methods": program.methods,
        "functions": functions,
    }
    files[_MANIFEST] = json.dumps(
        {"format": FORMAT, "version": VERSION, "app": app}, indent=1
    ).encode()
    with (
        location.writing() as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for name, content in files.items():
            archive.writestr(name, content)


def _source_of(code: types.CodeType) -> str:
    """Its definition without decorators, annotations and defaults, checked against the code."""
    linecache.checkcache(code.co_filename)
    text = "".join(linecache.getlines(code.co_filename))
    if not text and "-c" in sys.orig_argv[:-1]:
        text = sys.orig_argv[sys.orig_argv.index("-c") + 1]
    try:
        nodes = list(ast.walk(ast.parse(text)))
    except SyntaxError:
        nodes = []
    for node in nodes:
        if not isinstance(node, ast.FunctionDef | ast.Lambda):
            continue
        line = min(item.lineno for item in [node, *getattr(node, "decorator_list", [])])
        if line != code.co_firstlineno or getattr(node, "name", "<lambda>") != code.co_name:
            continue
        bare = _bare(node)
        if _essence(_compile(bare, code.co_filename)) <= _essence(code):
            return bare
    raise InvalidArgumentError(
        f"the source of {code.co_name} is not in {code.co_filename}, or has changed since it was "
        "loaded; define the app in a file or a notebook, and load it again"
    )


def _bare(node: ast.FunctionDef | ast.Lambda) -> str:
    arguments = node.args
    arguments.defaults, arguments.kw_defaults = [], [None] * len(arguments.kwonlyargs)
    for argument in ast.walk(arguments):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    if isinstance(node, ast.FunctionDef):
        node.decorator_list, node.returns = [], None
    return ast.unparse(node) + "\n"


def _essence(code: types.CodeType) -> set[str]:
    """The names and numbers in it, which don't depend on where it was compiled."""
    return {
        repr(item)
        for nested in nested_codes(code)
        for item in (*nested.co_names, *nested.co_varnames, *nested.co_freevars, *nested.co_consts)
        if isinstance(item, int | float | bytes) or (isinstance(item, str) and item.isidentifier())
    }


def _compile(source: str, filename: str) -> types.CodeType:
    (code,) = (
        c
        for c in compile(source, filename, "exec", dont_inherit=True).co_consts
        if isinstance(c, types.CodeType)
    )
    return code


def _encode_type(described: Any, files: dict[str, bytes]) -> Any:
    is_plain = described is None or isinstance(described, str)
    return described if is_plain else _encode(described, "a type", files)


def _has_methods(named: type) -> bool:
    plain = vars(namedtuple("Plain", []))
    members = (item for base in named.__mro__[:-2] for item in vars(base).items())
    return any(
        isinstance(member, types.FunctionType | property | classmethod | staticmethod)
        for name, member in members
        if name not in plain and not name.startswith("__annotate")
    )


def _encode_named_tuple(named: Any, name: str, files: dict[str, bytes]) -> list[Any]:
    try:
        types = _encode(field_types(named), name, files)
    except InvalidArgumentError:  # it is no type of values
        types = None
    defaults = _encode(named._field_defaults, name, files)
    return ["namedtuple", named.__qualname__, named._fields, types, defaults]


def _encode(value: Any, name: str, files: dict[str, bytes]) -> list[Any]:
    def encode(item: Any) -> list[Any]:
        return _encode(item, name, files)

    if isinstance(value, FunctionRef):
        return ["function", value.index]
    if isinstance(value, Namespace):
        return ["namespace", value.name, {key: encode(item) for key, item in value.members.items()}]
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        stream, path = io.BytesIO(), f"arrays/{len(files)}.npy"
        np.save(stream, value, allow_pickle=False)
        files[path] = stream.getvalue()
        return ["array" if isinstance(value, np.ndarray) else "scalar", path]
    if value is None or type(value) in (bool, int, str):
        return ["plain", value]
    if type(value) in (float, bytes):
        return [type(value).__name__, value.hex()]
    if type(value) in _CONTAINERS.values():
        return [type(value).__name__, [encode(item) for item in value]]
    if type(value) is dict:
        return ["dict", [[encode(key), encode(item)] for key, item in value.items()]]
    if isinstance(value, types.ModuleType):
        return ["import", value.__name__, ""]
    if source := module_of(value):
        return ["import", source.__name__, value.__name__]
    if is_named_tuple(value) and not _has_methods(value):
        return _encode_named_tuple(value, name, files)
    if is_named_tuple(type(value)):
        return ["record", encode(type(value)), encode(list(value))]
    owner = type(value) if isinstance(value, Enum) else value
    module = getattr(owner, "__module__", None) or ("numpy" if isinstance(value, np.ufunc) else "")
    path = getattr(owner, "__qualname__", getattr(owner, "__name__", "")) + (
        f".{value.name}" if isinstance(value, Enum) else ""
    )
    if module.startswith("graphscope."):
        module = "graphscope"  # where it stays, whatever moves within the package
    if module not in ("", "__main__") and path:
        try:
            if _imported(module, path) is value:
                return ["import", module, path]
        except (ImportError, AttributeError):
            pass
    raise InvalidArgumentError(
        f"a .gar file can't hold {name} = {shown(value)}; it takes functions, imports, "
        "numbers, text, NumPy arrays, NamedTuples without methods, "
        "and lists, tuples, sets and dicts of those"
    )


def _imported(module: str, path: str) -> Any:
    value: Any = importlib.import_module(module)
    for name in filter(None, path.split(".")):
        value = getattr(value, name)
    return value


def read_gar(content: bytes, shown_as: str) -> Program:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(item.file_size for item in archive.infolist()) > _LARGEST:
                raise ValueError(f"it unpacks to over {_LARGEST >> 30} GiB")
            return _read(archive, shown_as)
    except GSError:
        raise
    except ImportError as error:
        raise InvalidArgumentError(f"{shown_as} needs a module that is missing: {error}") from None
    except (
        zipfile.BadZipFile,
        zlib.error,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        SyntaxError,
        RuntimeError,
        EOFError,
        OSError,
    ) as error:
        raise InvalidDataError(
            f"{shown_as} is damaged, or is no .gar file ({type(error).__name__}: {error})"
        ) from None


def _read(archive: zipfile.ZipFile, shown_as: str) -> Program:
    if ".gs_conf.yaml" in archive.namelist():
        raise InvalidDataError(
            f"{shown_as} was written by GraphScope; call to_gar on its class again, with Grapeshot"
        )
    manifest = json.loads(archive.read(_MANIFEST))
    if manifest["format"] != FORMAT:
        raise ValueError(f"its format is {manifest['format']!r}")
    if manifest["version"] not in range(1, VERSION + 1):
        raise InvalidDataError(
            f"{shown_as} has the format version {manifest['version']!r}, and this release "
            f"reads up to {VERSION}; upgrade Grapeshot"
        )
    app = manifest["app"]
    classes: dict[str, type] = {}

    def named_tuple(item: list[Any]) -> type:
        _, name, fields, types, defaults = item
        key = json.dumps(item)
        if key not in classes:
            own = decode(defaults).values()
            classes[key] = namedtuple(
                name.rpartition(".")[2], fields, defaults=own, module="__main__"
            )
            if types:
                hints = [Annotated[Any, hint] for hint in decode(types)]
                classes[key].__annotations__ = dict(zip(fields, hints, strict=True))
        return classes[key]

    def decode(item: list[Any]) -> Any:
        kind, value = item[:2]
        if kind in _CONTAINERS:
            return _CONTAINERS[kind](map(decode, value))
        decoders: dict[str, Callable[[], Any]] = {
            "function": lambda: FunctionRef(range(len(app["functions"]))[value]),
            "namespace": lambda: Namespace(
                value, {key: decode(member) for key, member in item[2].items()}
            ),
            "array": lambda: np.load(io.BytesIO(archive.read(value)), allow_pickle=False),
            "scalar": lambda: np.load(io.BytesIO(archive.read(value)), allow_pickle=False)[()],
            "plain": lambda: value,
            "float": lambda: float.fromhex(value),
            "bytes": lambda: bytes.fromhex(value),
            "dict": lambda: {decode(key): decode(member) for key, member in value},
            "namedtuple": lambda: named_tuple(item),
            "record": lambda: decode(value)(*decode(item[2])),
            "import": lambda: _imported(value, item[2]),
        }
        return decoders[kind]()

    values, messages, edges = (
        decode(own) if isinstance(own := app.get(key), list) else own for key in _TYPES
    )
    program = Program(
        str(app["name"]),
        Definition(app["model"], values, messages, app["compile"], dict(app["options"]), edges),
        {k: range(len(app["functions"]))[v] for k, v in app["methods"].items()},
    )
    for index, entry in enumerate(app["functions"]):
        source = archive.read(entry["source"]).decode()
        filename = f"{shown_as}/{entry['source']}"
        linecache.cache[filename] = (len(source), None, source.splitlines(True), filename)
        program.functions.append(
            Function(
                _compile(source, filename),
                # What it closed over has become globals, which must be its own.
                -1 - index if entry["closed"] else int(entry["module"]),
                {key: decode(item) for key, item in entry["names"].items()},
                defaults=[decode(item) for item in entry["defaults"]],
                keyword_defaults={
                    key: decode(item) for key, item in entry["keyword_defaults"].items()
                },
                decorator=tuple(entry.get("decorator", ())),
            )
        )
    return program
