"""The options that `session` and `set_option` share."""

from __future__ import annotations

import difflib
import logging
import os
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from graphscope.api import checks
from graphscope.api.session import config_files
from graphscope.engine.fragments.placement import MAX_WORKERS
from graphscope.errors import InvalidArgumentError
from graphscope.support.wording import choices, shown, warn

log = logging.getLogger("graphscope")
_handler = logging.StreamHandler()
_handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))

_MAX_THREADS = 1024
_LIKE_A_SLIP = 0.92  # difflib's ratio: a letter or two in a path of twenty


def _cluster_type(name: str, value: Any) -> str:
    return checks.one_of(name, value, ["hosts", "k8s"])


def _mode(name: str, value: Any) -> str:
    return checks.one_of(name, value, ["eager", "lazy"])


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


class Option(NamedTuple):
    default: Any = None
    check: Callable[[str, Any], Any] | None = None  # without one, it is accepted and ignored
    path: str | None = None  # in a nested configuration; by default at the top, under its own name


_IMAGE_PARTS = ("registry", "repository", "tag", "pull_policy", "pull_secrets")
_OF_PODS = (
    *("namespace", "client_config", "caller_address", "waiting_for_delete", "volumes"),
    *("image_secrets", *(f"image_{part}" for part in _IMAGE_PARTS)),
    *("engine_cpu", "engine_mem", "engine_pod_node_selector"),
    *("coordinator_cpu", "coordinator_mem", "coordinator_pod_node_selector"),
)
_KUBERNETES = (
    *_OF_PODS,
    *("service_type", "deploy_mode"),
    *("vineyard_cpu", "vineyard_mem", "vineyard_image", "vineyard_deployment"),
)
# These have a meaning only with cluster_type="k8s", and `kubernetes_options` checks them then.
_ONLY_ON_KUBERNETES = ("api_client", "k8s_image", *(f"k8s_{name}" for name in _OF_PODS))
# Every argument of a session. One of GraphScope's gains a meaning by getting a check.
OPTIONS: Mapping[str, Option] = {
    "cluster_type": Option("hosts", _cluster_type, "launcher_type"),
    "num_workers": Option(
        None,
        _optional(lambda name, value: checks.integer(name, value, 1, MAX_WORKERS)),
        "session.num_workers",
    ),
    "hosts": Option(None, _optional(_hosts), "hosts_launcher.hosts"),
    "mpiexec": Option(None, _optional(_command)),
    "threads_per_worker": Option(
        None, _optional(lambda name, value: checks.integer(name, value, 1, _MAX_THREADS))
    ),
    "private": Option(False, checks.flag),
    "jvm_options": Option((), _jvm_options),
    "mode": Option("eager", _mode, "session.execution_mode"),
    "show_log": Option(False, checks.flag),
    "log_level": Option("info", _log_level),
    "show_progress": Option(None, _optional(checks.flag)),
    "timeout_seconds": Option(
        600, lambda name, value: checks.number(name, value, 0), "session.timeout_seconds"
    ),
    "worker_timeout_seconds": Option(30, lambda name, value: checks.number(name, value, 1)),
    "dangling_timeout_seconds": Option(path="session.dangling_timeout_seconds"),
    "reconnect": Option(path="session.reconnect"),
    "addr": Option(path="coordinator.endpoint"),
    **dict.fromkeys(["api_client", "k8s_image", "preemptive", "enabled_engines"], Option()),
    **dict.fromkeys(["vineyard_shared_mem", "with_dataset", "dataset_download_retries"], Option()),
    **dict.fromkeys(["with_mars", "mars_worker_cpu", "mars_worker_mem"], Option()),
    **dict.fromkeys(["mars_scheduler_cpu", "mars_scheduler_mem", "etcd_addrs"], Option()),
    **dict.fromkeys(["etcd_listening_client_port", "etcd_listening_peer_port"], Option()),
    **{f"k8s_{name}": Option(path=f"kubernetes_launcher.{name}") for name in _KUBERNETES},
}
# The parts of a nested configuration. Whatever is in them at no option's path is ignored.
SECTIONS = (
    *("session", "coordinator", "vineyard"),
    *("hosts_launcher", "kubernetes_launcher", "operator_launcher"),
)
_IGNORED_AT_THE_TOP = ("solution", "operator_mode")
_MEANINGFUL = [name for name, option in OPTIONS.items() if option.check]
_defaults = {name: option.default for name, option in OPTIONS.items()}


def path_of(name: str) -> str:
    """Where a nested configuration keeps the option."""
    if name not in OPTIONS and not str(name).startswith("k8s_"):
        raise InvalidArgumentError(
            f"there is no option {shown(name)}; {choices(name, _MEANINGFUL)}"
        )
    return OPTIONS.get(name, Option()).path or name


def _checked(given: Mapping[str, Any]) -> dict[str, Any]:
    options = {}
    for name, value in given.items():
        path_of(name)
        check = OPTIONS.get(name, Option()).check
        options[name] = check(name, value) if check else value
    return options


def set_option(**options: Any) -> None:
    """Sets the defaults of later sessions. `show_log` and `log_level` take effect at once.

    It takes the same keywords as `session`.
    """
    _defaults.update((name, own) for name, own in _checked(options).items() if name in OPTIONS)
    if options.keys() & {"show_log", "log_level"}:
        _configure_log(_defaults)


def session_options(config: Any, given: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """Also the names of those that were given and have no meaning here."""
    configured, ignored = _flattened(_read_config(config))
    # Merged first, so that a keyword can replace a value that would be refused.
    own = _checked({**configured, **given})
    options = _defaults | own
    if own.keys() & {"show_log", "log_level"}:
        _configure_log(options)
    meaningful = set(_MEANINGFUL)
    if options["cluster_type"] == "k8s":
        meaningful = meaningful.union(_ONLY_ON_KUBERNETES) - {"hosts", "mpiexec"}
        for name in own.keys() - OPTIONS.keys():
            if close := difflib.get_close_matches(name, _ONLY_ON_KUBERNETES, 1):
                warn(f"there is no option {name!r}, so it is ignored; did you mean {close[0]!r}?")
    ignored += [n for n, value in options.items() if n not in meaningful and value is not None]
    if ignored:
        log.info("these options have no meaning here, and are ignored: %s", ", ".join(ignored))
    if options["addr"] is not None:
        log.warning(
            "addr=%s is ignored: the session starts its own workers", shown(options["addr"])
        )
    return options, sorted(ignored)


def _read_config(config: Any) -> Mapping[str, Any]:
    if isinstance(config, str | os.PathLike):
        config = config_files.read(config)
    elif hasattr(config, "dumps_yaml"):  # a Config, whose module builds on this one
        config = config.to_dict()
    if config is not None and not isinstance(config, Mapping):
        checks.refuse(
            "config", config, "a Config, a dict of options, or a JSON or YAML file's path"
        )
    return config or {}


def _flattened(config: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The options by their keywords, and the paths of any entries that are no option."""
    names = {option.path: name for name, option in OPTIONS.items() if option.path}
    meaningful_paths = [path for path, name in names.items() if name in _MEANINGFUL]
    names |= {f"kubernetes_launcher.image.{part}": f"k8s_image_{part}" for part in _IMAGE_PARTS}
    options, ignored = {}, []

    def take(path: str, value: Any) -> None:
        if value is None:
            return
        if path in names:
            options[names[path]] = value
        elif isinstance(value, Mapping):
            for key, inner in value.items():
                take(f"{path}.{key}", inner)
        elif path in SECTIONS:
            checks.refuse(f"the section {path!r}", value, "a mapping of options to values")
        elif close := difflib.get_close_matches(path, meaningful_paths, 1, _LIKE_A_SLIP):
            raise InvalidArgumentError(f"there is no option {path!r}; did you mean {close[0]!r}?")
        else:
            ignored.append(path)

    for key, value in config.items():
        if key in names or key in SECTIONS or key in _IGNORED_AT_THE_TOP:
            take(key, value)
        else:
            options[key] = value
    return options, ignored


def _configure_log(options: Mapping[str, Any]) -> None:
    log.removeHandler(_handler)
    log.setLevel(options["log_level"].upper() if options["show_log"] else logging.NOTSET)
    if options["show_log"]:
        log.addHandler(_handler)


def log_threshold() -> int:
    """The least level that `show_log` shows; above all if it is off."""
    return log.level if _handler in log.handlers else logging.CRITICAL + 1
