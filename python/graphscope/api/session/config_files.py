"""Reads and writes configurations as JSON or YAML. `api.options` knows what is in them."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any

from graphscope.api import checks
from graphscope.errors import InvalidArgumentError, MissingFileError
from graphscope.io.storage.paths import local_path


def parse(text: str | bytes, language: str, place: str) -> Mapping[str, Any]:
    """`language` is "JSON" or "YAML"."""
    if not isinstance(text, str | bytes):
        checks.refuse(place, text, f"text in {language}")
    import yaml

    try:
        content = json.loads(text) if language == "JSON" else yaml.safe_load(text)
    except (ValueError, yaml.YAMLError) as error:
        raise InvalidArgumentError(f"{place} is not {language}: {error}") from None
    if content is not None and not isinstance(content, Mapping):
        checks.refuse(place, content, f"a mapping of options to values, in {language}")
    return content or {}


def read(location: str | os.PathLike[str]) -> Mapping[str, Any]:
    path = local_path(location)
    try:
        with open(path, "rb") as file:
            text = file.read()
    except FileNotFoundError:
        raise MissingFileError(f"the config file {path} does not exist") from None
    except OSError as error:
        raise InvalidArgumentError(f"the config file {path} can't be read: {error}") from None
    starts_as_json = text.decode(json.detect_encoding(text), "replace").lstrip().startswith("{")
    is_json = path.endswith(".json") or (starts_as_json and not path.endswith((".yaml", ".yml")))
    return parse(text, "JSON" if is_json else "YAML", f"the config file {path}")
