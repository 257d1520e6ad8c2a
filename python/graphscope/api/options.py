"""The options that `session` and `set_option` share."""

from __future__ import annotations

import json
import logging
import os
import re
from collections.abc import Callable, Mapping
from typing import Any

from graphscope.api import checks
from graphscope.engine.fragments.placement import MAX_WORKERS
from graphscope.errors import InvalidArgumentError, MissingFileError, UnsupportedError
from graphscope.io.storage.paths import local_path
from graphscope.support.wording import choices, shown

log = logging.getLogger("graphscope")
_handler = logging.StreamHandler()
_handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))

_MAX_THREADS = 1024


def _cluster_type(name: str, value: Any) -> str:
    if value == "k8s":
        raise UnsupportedError(
            "cluster_type='k8s' is not supported; use cluster_type='hosts', and have the cluster "
            "start the script as `mpiexec -n N python script.py`"
        )
    return checks.one_of(name, value, ["hosts"])


def _mode(name: str, value: Any) -> str:
    if value == "lazy":
        raise UnsupportedError("mode='lazy' is not supported; use mode='eager' and drop sess.run()")
    return checks.one_of(name, value, ["eager"])


def _log_level(name: str, value: Any) -> str:
    value = logging.getLevelName(value) if checks.is_integer(value) else value
    levels = ["debug", "info", "warning", "error", "critical"]
    return checks.one_of(name, value.lower() if isinstance(value, str) else value, levels)


def _hosts(name: str, value: Any) -> list[str]:
    hosts = value.split(",") if isinstance(value, str) else value
    if not isinstance(hosts, list | tuple) or not hosts:
        checks.refuse(name, value, "a list of host names")
    for host in hosts:
        # A name reaches ssh, and through it a shell.
        if not isinstance(host, str) or not re.fullmatch(r"\w[\w.-]*", host, re.ASCII):
            checks.refuse("a host", host, "a host name or an IPv4 address")
    return list(hosts)


def _command(name: str, value: Any) -> list[str]:
    words = value if isinstance(value, list | tuple) and value else [value]
    return [checks.text(name, os.fspath(w) if isinstance(w, os.PathLike) else w) for w in words]


def _jvm_options(name: str, value: Any) -> tuple[str, ...]:
    words = value.split() if isinstance(value, str) else value
    if not isinstance(words, list | tuple) or not all(
        isinstance(w, str) and w.startswith("-") for w in words
    ):
        checks.refuse(name, value, "a list of flags such as '-Xmx8g'")
    return tuple(words)


def _optional(check: Callable[[str, Any], Any]) -> Callable[[str, Any], Any]:
    return lambda name, value: None if value is None else check(name, value)


# Each option's default and check.
_OPTIONS: Mapping[str, tuple[Any, Callable[[str, Any], Any]]] = {
    "cluster_type": ("hosts", _cluster_type),
    "num_workers": (
        None,
        _optional(lambda name, value: checks.integer(name, value, 1, MAX_WORKERS)),
    ),
    "hosts": (None, _optional(_hosts)),
    "mpiexec": (None, _optional(_command)),
    "threads_per_worker": (
        None,
        _optional(lambda name, value: checks.integer(name, value, 1, _MAX_THREADS)),
    ),
    "private": (False, checks.flag),
    "jvm_options": ((), _jvm_options),
    "mode": ("eager", _mode),
    "show_log": (False, checks.flag),
    "log_level": ("info", _log_level),
    "show_progress": (None, _optional(checks.flag)),
    "timeout_seconds": (600, lambda name, value: checks.number(name, value, 0)),
    "worker_timeout_seconds": (30, lambda name, value: checks.number(name, value, 1)),
    "vineyard_shared_mem": (None, lambda name, value: value),
}
_defaults = {name: default for name, (default, _) in _OPTIONS.items()}


def _checked(given: Mapping[str, Any]) -> dict[str, Any]:
    options = {}
    for name, value in given.items():
        if name in _OPTIONS:
            options[name] = _OPTIONS[name][1](name, value)
        elif not str(name).startswith("k8s_"):
            raise InvalidArgumentError(
                f"there is no option {shown(name)}; {choices(name, _OPTIONS)}"
            )
    return options


def set_option(**options: Any) -> None:
    """Sets the defaults of later sessions. `show_log` and `log_level` take effect at once.

    It takes the same keywords as `session`.
    """
    _defaults.update(_checked(options))
    if options.keys() & {"show_log", "log_level"}:
        _configure_log(_defaults)


def session_options(config: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    own = _checked(_read_config(config)) | _checked(given)
    if own.keys() & {"show_log", "log_level"}:
        _configure_log(_defaults | own)
    return _defaults | own


def _read_config(config: Any) -> Mapping[str, Any]:
    if isinstance(config, str | os.PathLike):
        path = local_path(config)
        try:
            with open(path, "rb") as file:
                config = json.load(file)
        except FileNotFoundError:
            raise MissingFileError(f"the config file {path} does not exist") from None
        except (OSError, ValueError) as error:
            raise InvalidArgumentError(f"the config file {path} is not JSON: {error}") from None
    if config is not None and not isinstance(config, Mapping):
        checks.refuse("config", config, "a dict of options, or the path of a JSON file with one")
    return config or {}


def _configure_log(options: Mapping[str, Any]) -> None:
    log.removeHandler(_handler)
    log.setLevel(options["log_level"].upper() if options["show_log"] else logging.NOTSET)
    if options["show_log"]:
        log.addHandler(_handler)


def log_threshold() -> int:
    """The least level that `show_log` shows; above all if it is off."""
    return log.level if _handler in log.handlers else logging.CRITICAL + 1
