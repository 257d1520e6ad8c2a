"""GraphScope's nested configuration, which `graphscope.session` takes as `config`."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any

from graphscope.api.options import OPTIONS, SECTIONS, path_of
from graphscope.api.session import config_files

__all__ = ["Config"]

_DEFAULTS = {path_of(name): option.default for name, option in OPTIONS.items()}


class Section:
    """Entries as attributes. One that is not set is its option's default, or an empty section."""

    _path: str
    _entries: dict[str, Any]

    def __init__(self, path: str, entries: Mapping[str, Any]) -> None:
        vars(self).update(_path=path, _entries={})
        for name, value in entries.items():
            setattr(self, str(name), value)

    def __setattr__(self, name: str, value: Any) -> None:
        is_section = isinstance(value, Mapping) and self._path + name not in _DEFAULTS
        self._entries[name] = Section(f"{self._path}{name}.", value) if is_section else value

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._entries:
            if self._path + name in _DEFAULTS:
                return _DEFAULTS[self._path + name]
            if not self._path and name not in SECTIONS:
                raise AttributeError(f"a Config has no {name!r}; its sections are {SECTIONS}")
            setattr(self, name, {})
        return self._entries[name]

    def to_dict(self) -> dict[str, Any]:
        """The entries that were set."""
        return {
            name: value.to_dict() if isinstance(value, Section) else value
            for name, value in self._entries.items()
            if not isinstance(value, Section) or value
        }

    def __bool__(self) -> bool:
        return bool(self.to_dict())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Section) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.to_dict()})"


class Config(Section):
    """A session's options in nested sections, to pass to `graphscope.session` as `config`.

    Set entries as in ``config.session.num_workers = 2``. A session checks them as it starts.
    """

    def __init__(self, **entries: Any) -> None:
        super().__init__("", entries)

    @classmethod
    def from_dict(cls, entries: Mapping[str, Any]) -> Config:
        """Makes a configuration of nested dicts, such as ``{"session": {"num_workers": 2}}``."""
        return cls(**{str(name): value for name, value in entries.items()})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Config:
        """Reads a file of JSON or YAML."""
        return cls.from_dict(config_files.read(path))

    @classmethod
    def loads_json(cls, text: str | bytes) -> Config:
        """Reads a configuration from JSON text."""
        return cls.from_dict(config_files.parse(text, "JSON", "the configuration"))

    @classmethod
    def loads_yaml(cls, text: str | bytes) -> Config:
        """Reads a configuration from YAML text."""
        return cls.from_dict(config_files.parse(text, "YAML", "the configuration"))

    def dumps_json(self) -> str:
        """Returns the entries that were set, as JSON text."""
        return json.dumps(self.to_dict(), default=str)

    def dumps_yaml(self) -> str:
        """Returns the entries that were set, as YAML text."""
        import yaml

        return str(yaml.safe_dump(json.loads(self.dumps_json())))

    def set_option(self, key: str, value: Any) -> None:
        """Sets the entry that a keyword of `graphscope.session` stands for."""
        *sections, name = path_of(key).split(".")
        section: Section = self
        for inner in sections:
            section = getattr(section, inner)
        setattr(section, name, value)
