"""Checks the `k8s_*` options, and turns them into the settings of a job.

Only a session on Kubernetes does this. Any other ignores them, whatever their values.
"""

from __future__ import annotations

import importlib.metadata
import numbers
import os
import re
from collections.abc import Callable, Mapping
from typing import Any

from graphscope.api import checks
from graphscope.cluster.kubernetes.api_server import Access
from graphscope.cluster.kubernetes.launcher import SessionSettings
from graphscope.cluster.kubernetes.manifests import RESERVED_VOLUMES, JobSettings, Manifest, Pods
from graphscope.errors import InvalidArgumentError, UnsupportedError
from graphscope.support.wording import shown

PULL_POLICIES = ("Always", "IfNotPresent", "Never")

_LABEL = r"[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?"
_AMOUNT = r"(?=[\d.]*[1-9])(\d+\.?\d*|\.\d+)"

Check = Callable[[str, Any], Any]


def _matching(pattern: str, expected: str) -> Callable[[str, Any], str]:
    def check(name: str, value: Any) -> str:
        if not isinstance(value, str) or not re.fullmatch(pattern, value, re.ASCII):
            checks.refuse(name, value, expected)
        return value

    return check


dns_label = _matching(_LABEL, "a name of lower-case letters, digits and hyphens")
object_name = _matching(rf"{_LABEL}(\.{_LABEL})*", "a name of lower-case letters, digits, - and .")
image = _matching(r"\w[\w.:/@-]*", "an image's name, such as 'registry.example/grapeshot:1'")
# Kubernetes would read a bare number as bytes, and a lower-case m as thousandths of one.
memory = _matching(rf"{_AMOUNT}([KMGTP]i|[kMGTP])", "an amount with its unit, such as '16Gi'")
folder = _matching(r"/[^:\0]*", "an absolute path in the pods")
_cores = _matching(rf"{_AMOUNT}m?", "a number of cores, such as 4 or '500m'")


def cpu(name: str, value: Any) -> str:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return _cores(name, str(value) if is_number else value)


def _names(name: str, value: Any) -> list[str]:
    names = value if isinstance(value, list | tuple) else [value]
    return [object_name(name, own) for own in names]


def _node_labels(name: str, value: Any) -> dict[str, str]:
    if not isinstance(value, Mapping) or not all(
        isinstance(own, str) for pair in value.items() for own in pair
    ):
        checks.refuse(name, value, "a dict of node labels and their values, all strings")
    return dict(value)


def _volumes(name: str, value: Any) -> tuple[list[Manifest], list[Manifest]]:
    """The pods' volumes, and the containers' mounts."""
    shape = "{'type': 'hostPath', 'field': {'path': ...}, 'mounts': {'mountPath': ...}}"
    if not isinstance(value, Mapping):
        checks.refuse(name, value, f"a dict of names and volumes such as {shape}")
    volumes, mounts = [], []
    for own_name, volume in value.items():
        if dns_label(f"a name in {name}", own_name) in RESERVED_VOLUMES:
            raise InvalidArgumentError(f"the job itself has a volume {own_name!r}; rename yours")
        place = f"{name}[{own_name!r}]"
        if (
            not isinstance(volume, Mapping)
            or not {"type", "mounts"} <= volume.keys() <= {"type", "field", "mounts"}
            or not isinstance(volume.get("field", {}), Mapping)
        ):
            checks.refuse(place, volume, f"a dict such as {shape}")
        kind = checks.text(f"the type of {place}", volume["type"])
        volumes.append({"name": own_name, kind: dict(volume.get("field", {}))})
        listed = volume["mounts"]
        for mount in listed if isinstance(listed, list | tuple) else [listed]:
            path = mount.get("mountPath") if isinstance(mount, Mapping) else None
            folder(f"the mountPath of {place}", path)
            mounts.append({**mount, "name": own_name})
    return volumes, mounts


def _client_config(name: str, value: Any) -> dict[str, str]:
    given = value if isinstance(value, Mapping) else {"config_file": value}
    if not given.keys() <= {"config_file", "context"}:
        checks.refuse(name, value, "a path, or a dict with 'config_file' and 'context'")
    return {
        key: checks.text(name, os.fspath(own) if isinstance(own, os.PathLike) else own)
        for key, own in given.items()
    }


def _api_client(name: str, value: Any) -> Any:
    if not hasattr(value, "configuration"):
        checks.refuse(name, value, "a kubernetes.client.ApiClient")
    return value


def _image_name(option: Callable[[str, Check], Any]) -> str:
    parts = [option(f"k8s_image_{part}", checks.text) for part in ("registry", "repository", "tag")]
    if whole := option("k8s_image", image):
        if any(parts):
            raise InvalidArgumentError(
                f"k8s_image={shown(whole)} names the whole image; leave out k8s_image_registry, "
                "k8s_image_repository and k8s_image_tag"
            )
        return str(whole)
    registry, repository, tag = parts
    if not registry and not repository:  # a bare name would fetch a stranger's image
        raise UnsupportedError(
            "cluster_type='k8s' needs k8s_image, since Grapeshot publishes no image; build one "
            "from docker/Dockerfile, or use cluster_type='hosts'"
        )
    path = "/".join(filter(None, [registry, repository or "grapeshot"]))
    return image("the image", f"{path}:{tag or importlib.metadata.version('grapeshot')}")


def session_settings(options: Mapping[str, Any]) -> SessionSettings:
    def option(name: str, check: Check) -> Any:
        return None if options[name] is None else check(name, options[name])

    def pods(role: str) -> Pods:
        return Pods(
            option(f"k8s_{role}_cpu", cpu),
            option(f"k8s_{role}_mem", memory),
            option(f"k8s_{role}_pod_node_selector", _node_labels),
        )

    job = JobSettings(
        _image_name(option),
        option("k8s_image_pull_policy", lambda name, own: checks.one_of(name, own, PULL_POLICIES)),
        option("k8s_image_secrets", _names) or option("k8s_image_pull_secrets", _names) or (),
        pods("engine"),
        pods("coordinator"),
        *option("k8s_volumes", _volumes) or (),
    )
    access = Access(
        **option("k8s_client_config", _client_config) or {},
        namespace=option("k8s_namespace", dns_label),
        client=option("api_client", _api_client),
    )
    waits = bool(option("k8s_waiting_for_delete", checks.flag))
    return SessionSettings(access, job, option("k8s_caller_address", checks.text), waits)
