"""What we ask Kubernetes for: an MPIJob, and the Secret or ConfigMap that its launcher reads."""

from __future__ import annotations

import base64
import json
import math
import re
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from graphscope.errors import InvalidArgumentError

GROUP, VERSION, PLURAL = "kubeflow.org", "v2beta1", "mpijobs"
POD_PROGRAM = "graphscope.cluster.kubernetes.pod"
# Where the pods find the plan, which tells that program what to run, and the files with it.
PLAN_FOLDER = "/etc/grapeshot"
PLAN_FORMAT = 1

_OWN_VOLUME = "grapeshot"
RESERVED_VOLUMES = (_OWN_VOLUME, "ssh-auth", "mpi-job-config")  # the others are the operator's
_LABELS = {"app.kubernetes.io/managed-by": "grapeshot"}
MOST_BYTES = 1 << 20  # in one ConfigMap
_LONGEST_STEM = 40  # a worker's host name adds to it, and may have 63 characters
_KEPT_SECONDS = 3600  # the launcher's log, of a job that nobody deleted

Manifest = dict[str, Any]


class Pods(NamedTuple):
    """What the pods of one role ask of their nodes."""

    cpu: str | None = None
    memory: str | None = None
    node_selector: Mapping[str, str] | None = None


@dataclass(frozen=True)
class JobSettings:
    image: str
    pull_policy: str | None = None
    pull_secrets: Sequence[str] = ()
    workers: Pods = field(default_factory=Pods)
    launcher: Pods = field(default_factory=Pods)
    volumes: Sequence[Manifest] = ()
    mounts: Sequence[Manifest] = ()

    def threads(self) -> int | None:
        """A request sets no quota, so a worker would otherwise take all of its node's cores."""
        if (cpu := self.workers.cpu) is None:
            return None
        return math.ceil(float(cpu[:-1]) / 1000 if cpu.endswith("m") else float(cpu))


class Manifests(NamedTuple):
    job: Manifest
    plan: Manifest  # a Secret or a ConfigMap, of the same name


def of_session(
    settings: JobSettings, workers: int, start_seconds: float, release: str, invitation: bytes
) -> Manifests:
    """The job has a deadline, which the caller lifts once the launcher runs."""
    name = _new_name("grapeshot")
    files = {
        "plan.json": _plan(start_seconds=start_seconds, release=release),
        "invitation": invitation + b"\n",
    }
    secret = _manifest("v1", "Secret", name, data={key: _base64(own) for key, own in files.items()})
    job = _job(name, settings, workers, "session", {"secret": {"secretName": name}})
    job["spec"]["runPolicy"]["activeDeadlineSeconds"] = math.ceil(start_seconds) + 1
    return Manifests(job, secret)


class Script(NamedTuple):
    files: Mapping[str, bytes]  # by name; the first is the script
    arguments: Sequence[str]
    environment: Mapping[str, str]
    environment_secrets: Sequence[str]
    folder: str | None  # to run in; by default the one with the files
    shows_all_output: bool


def of_script(
    settings: JobSettings, workers: int, start_seconds: float, script: Script
) -> Manifests:
    """The user's words go in the plan, since Kubernetes and mpiexec both interpret a command's."""
    first = next(iter(script.files))
    name = _new_name(first.removesuffix(".py"))
    files = {f"file-{at}": content for at, content in enumerate(script.files.values())}
    files["plan.json"] = _plan(
        start_seconds=start_seconds,
        files=list(script.files),
        arguments=list(script.arguments),
        environment=dict(script.environment),
        folder=script.folder,
        shows_all_output=script.shows_all_output,
    )
    if sum(map(len, files.values())) > MOST_BYTES:
        raise InvalidArgumentError(
            f"the script and its files have more than a ConfigMap's {MOST_BYTES:,} bytes; "
            "put the large ones on a volume, in an object store or in the image"
        )
    config_map = _manifest("v1", "ConfigMap", name)
    for key, content in files.items():
        try:
            config_map.setdefault("data", {})[key] = content.decode()
        except UnicodeDecodeError:
            config_map.setdefault("binaryData", {})[key] = _base64(content)
    job = _job(name, settings, workers, "script", {"configMap": {"name": name}})
    if script.environment_secrets:  # mpiexec passes the launcher's environment on to the ranks
        launcher = job["spec"]["mpiReplicaSpecs"]["Launcher"]["template"]["spec"]["containers"][0]
        launcher["envFrom"] = [{"secretRef": {"name": own}} for own in script.environment_secrets]
    return Manifests(job, config_map)


def _job(name: str, settings: JobSettings, workers: int, task: str, plan: Manifest) -> Manifest:
    command = ["python", "-u", "-m", POD_PROGRAM, task]
    # A worker gets the operator's own command, which is sshd, and a session's gets no Secret.
    workers_plan = plan if task == "script" else None
    spec = {
        "mpiImplementation": "MPICH",
        "slotsPerWorker": 1,
        # Once the launcher ends, the operator deletes the workers, and nothing is run again.
        "runPolicy": {
            "cleanPodPolicy": "Running",
            "backoffLimit": 0,
            "ttlSecondsAfterFinished": _KEPT_SECONDS,
        },
        "mpiReplicaSpecs": {
            "Launcher": _replicas(1, _pod("launcher", settings, settings.launcher, plan, command)),
            "Worker": _replicas(workers, _pod("worker", settings, settings.workers, workers_plan)),
        },
    }
    return _manifest(f"{GROUP}/{VERSION}", "MPIJob", name, spec=spec)


def _replicas(count: int, pod: Manifest) -> Manifest:
    # A service mesh's proxy would stand between the ranks, and keep an ended pod running.
    metadata = {"labels": dict(_LABELS), "annotations": {"sidecar.istio.io/inject": "false"}}
    template = {"metadata": metadata, "spec": pod}
    return {"replicas": count, "restartPolicy": "Never", "template": template}


def _pod(
    role: str, settings: JobSettings, pods: Pods, plan: Manifest | None, command: Sequence[str] = ()
) -> Manifest:
    # The launcher reads no data, and would hold on to a volume that only one node may have.
    volumes = list(settings.volumes) if role == "worker" else []
    mounts = list(settings.mounts) if role == "worker" else []
    if plan:
        volumes.append({"name": _OWN_VOLUME, **plan})
        mounts.append({"name": _OWN_VOLUME, "mountPath": PLAN_FOLDER, "readOnly": True})
    container = _given(
        name=role,
        image=settings.image,
        imagePullPolicy=settings.pull_policy,
        command=list(command),
        resources=_given(requests=_given(cpu=pods.cpu, memory=pods.memory)),
        volumeMounts=mounts,
    )
    return _given(
        containers=[container],
        imagePullSecrets=[{"name": name} for name in settings.pull_secrets],
        nodeSelector=dict(pods.node_selector or {}),
        volumes=volumes,
    )


def _given(**fields: Any) -> Manifest:
    return {name: value for name, value in fields.items() if value}


def _manifest(api_version: str, kind: str, name: str, **body: Any) -> Manifest:
    metadata = {"name": name, "labels": dict(_LABELS)}
    return {"apiVersion": api_version, "kind": kind, "metadata": metadata, **body}


def _new_name(stem: str) -> str:
    """A DNS label, since the operator names hosts and a Service after it."""
    plain = re.sub(r"[^a-z0-9]+", "-", stem.lower()).lstrip("0123456789-")[:_LONGEST_STEM]
    return f"{plain.rstrip('-') or 'script'}-{secrets.token_hex(3)}"


def _plan(**entries: Any) -> bytes:
    return json.dumps({"format": PLAN_FORMAT, **entries}).encode()


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
