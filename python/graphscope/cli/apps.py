"""Finds a user's app from the way the command line names it."""

from __future__ import annotations

import importlib.util
import os
import sys
from collections.abc import Sequence
from typing import Any

import click

from graphscope import AppAssets, CppApp, JavaApp, load_app
from graphscope.errors import MissingFileError
from graphscope.support.wording import unknown
from graphscope.udf.app import is_app
from graphscope.udf.parameters import Untyped

_HEADERS = (".h", ".hpp", ".hh")
_SUFFIXES = (".gar", ".jar", ".py", *_HEADERS)


def names_an_app(text: str) -> bool:
    return text.endswith(_SUFFIXES) or any(f"{suffix}:" in text for suffix in _SUFFIXES)


def app_file(text: str) -> tuple[str, str | None]:
    """The path, and the class if one is named."""
    if text.endswith(_SUFFIXES):
        return text, None
    # A class of C++ may have colons of its own.
    end = max(text.rindex(f"{own}:") + len(own) for own in _SUFFIXES if f"{own}:" in text)
    return text[:end], text[end + 1 :]


def find_app(text: str) -> AppAssets:
    """From FILE:CLASS, for Python, a jar or a header, or FILE.gar. One app needs no class."""
    path, name = app_file(text)
    if path.endswith(".jar"):
        return JavaApp(path, name or None)
    if path.endswith(_HEADERS):
        return CppApp(path, name or None)
    if path.endswith(".gar"):
        return load_app(path, name)
    spec = importlib.util.spec_from_file_location("grapeshot_app", os.path.abspath(path))
    if not os.path.isfile(path) or spec is None or spec.loader is None:
        raise MissingFileError(f"{os.path.abspath(path)} does not exist")
    sys.path.insert(0, os.path.dirname(os.path.abspath(path)))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    apps = {key: value for key, value in vars(module).items() if is_app(value)}
    if name is None and len(apps) == 1:
        (name,) = apps
    if name not in apps:
        raise unknown("app", name or "named", apps, f"in {path}")
    return apps[name]()


def app_keywords(words: list[str]) -> tuple[dict[str, Any], list[str]]:
    """Splits what click did not know into ``--key value`` pairs and other arguments."""
    keywords, others, remaining = {}, [], iter(words)
    for word in remaining:
        if not word.startswith("--"):
            others.append(word)
            continue
        key, has_value, value = word[2:].partition("=")
        given = value if has_value else next(remaining, None)
        if given is None:
            raise click.UsageError(f"the app's option {word} needs a value")
        # A dotted key is one of Giraph's configuration, and no Python name.
        keywords[key if "." in key else key.replace("-", "_")] = Untyped(given)
    return keywords, others


def giraph_inputs(
    file: str, vertices: str | None, vformat: str | None, eformat: str | None
) -> dict[str, Any]:
    """The keywords of a Giraph job that reads its own input, or none."""
    if vformat is None and eformat is None:
        return {}
    if (vertices is not None) != (vformat is not None and eformat is not None):
        raise click.UsageError("--vertices, --vformat and --eformat go together; or give one file")
    keywords = {"edge_input_format_class": eformat, "edge_input_path": eformat and file}
    if vformat is not None:
        keywords |= {"vertex_input_format_class": vformat, "vertex_input_path": vertices or file}
    return {key: value for key, value in keywords.items() if value is not None}


def key_value_pairs(context: object, option: object, given: Sequence[str]) -> dict[str, str]:
    """A callback for click."""
    for item in given:
        if "=" not in item[1:]:
            raise click.BadParameter(f"expected KEY=VALUE, got {item!r}")
    return {key: value for key, _, value in (item.partition("=") for item in given)}
