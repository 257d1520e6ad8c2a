"""Reads from a job's status, pods and events why it does not run."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from graphscope.cluster.kubernetes.api_server import OPERATOR_ADVICE
from graphscope.cluster.kubernetes.manifests import Manifest

_PULL_FAILURES = ("ErrImagePull", "ImagePullBackOff", "InvalidImageName", "ErrImageNeverPull")
_START_FAILURES = ("CreateContainerConfigError", "CreateContainerError", "RunContainerError")
_IMAGE_ADVICE = "the image needs Grapeshot with MPICH, ssh and sshd, as in docker/Dockerfile"
# What the cluster autoscaler and Karpenter say of a pod that they are adding a node for.
_NODE_IS_COMING = ("TriggeredScaleUp", "Nominated")
# The operator also reports failures that its next try mends, such as a pod that already exists.
_REFUSALS = ("forbidden", "invalid", "denied")

Events = Callable[[str], Sequence[Manifest]]


class Obstacle(NamedTuple):
    cause: str
    # "final" if waiting can't help, "doubtful" if it helps soon or never, or else "passing".
    outlook: str


def wanted_pods(job: Manifest) -> int:
    return sum(own["replicas"] for own in job["spec"]["mpiReplicaSpecs"].values())


def role(pod: Manifest) -> str:
    return str(pod["metadata"]["labels"]["training.kubeflow.org/job-role"])


def phase(pod: Manifest) -> str:
    return str(pod.get("status", {}).get("phase", "Pending"))


def container_state(pod: Manifest, state: str) -> Manifest:
    """Empty unless our container is in that state: "waiting", "running" or "terminated"."""
    statuses = pod.get("status", {}).get("containerStatuses", ())
    return next((own["state"].get(state, {}) for own in statuses if own["name"] == role(pod)), {})


def failure(job: Manifest | None, pods: Sequence[Manifest]) -> str | None:
    """What has ended the job or a pod, other than the launcher's own exit."""
    if job is None:
        return "the MPIJob was deleted"
    for pod in pods:
        status, ended = pod.get("status", {}), container_state(pod, "terminated")
        is_own_exit = role(pod) == "launcher" and ended.get("reason") in ("Completed", "Error")
        is_cleared = "deletionTimestamp" in pod["metadata"]
        if "reason" in status and phase(pod) == "Failed":
            return f"{_named(pod)} has failed: {_told(status)}"
        if ended and not is_own_exit and not is_cleared:
            advice = {"OOMKilled": "; request more memory", "StartError": f"; {_IMAGE_ADVICE}"}
            return (
                f"{_named(pod)} has ended with code {ended['exitCode']}: {_told(ended)}"
                + advice.get(ended.get("reason", ""), "")
            )
    failed = _condition(job, "Failed", "True")
    if failed and not failed.get("reason", "").startswith("BackoffLimitExceeded"):
        return f"the MPIJob has failed: {_told(failed)}"
    return None


def obstacles(job: Manifest, pods: Sequence[Manifest], events: Events) -> Iterator[Obstacle]:
    name = job["metadata"]["name"]
    if len(pods) < wanted_pods(job):
        for event in (*events(name), *events(f"{name}-launcher")):
            is_refusal = any(word in event.get("message", "").lower() for word in _REFUSALS)
            if event.get("type") == "Warning" and is_refusal:
                yield Obstacle(f"Kubernetes refused the job's pods: {event['message']}", "final")
        if suspended := _condition(job, "Suspended", "True"):
            yield Obstacle(f"the job waits in a queue: {_told(suspended)}", "passing")
        elif not pods and not job.get("status", {}).get("conditions"):
            yield Obstacle(
                "the cluster accepted the MPIJob, but no operator has acted on it; check that "
                f"one runs and watches this namespace, or {OPERATOR_ADVICE}",
                "doubtful",
            )
    # Pods wait for the same few reasons, and each look at their events is a request.
    waiting = {_waits_for(pod): pod for pod in reversed(pods) if phase(pod) == "Pending"}
    for pod in waiting.values():
        yield _obstacle_of(pod, events(pod["metadata"]["name"]))


def _waits_for(pod: Manifest) -> tuple[str, str | None]:
    state = container_state(pod, "waiting") or _condition(pod, "PodScheduled", "False")
    return role(pod), state.get("reason")


def _obstacle_of(pod: Manifest, events: Sequence[Manifest]) -> Obstacle:
    waiting, unscheduled = container_state(pod, "waiting"), _condition(pod, "PodScheduled", "False")
    warnings = "; ".join(
        dict.fromkeys(own.get("message", "") for own in events if own.get("type") == "Warning")
    )
    if waiting.get("reason") in _PULL_FAILURES:
        image = pod["spec"]["containers"][0]["image"]
        return Obstacle(
            f"the image {image!r} can't be pulled ({warnings or _told(waiting)}); check its name, "
            "that it was pushed, and the pull secrets",
            "final",
        )
    if waiting.get("reason") in _START_FAILURES:
        return Obstacle(f"{_named(pod)} can't start: {_told(waiting)}", "final")
    if unscheduled.get("reason") == "Unschedulable":
        is_node_coming = any(own.get("reason") in _NODE_IS_COMING for own in events)
        return Obstacle(
            f"{_named(pod)} can't be scheduled ({unscheduled.get('message')}); ask for fewer "
            "workers, less CPU or memory, or other nodes",
            "passing" if is_node_coming else "doubtful",
        )
    return Obstacle(
        f"{_named(pod)} is pending: {warnings or _told(waiting or unscheduled)}", "passing"
    )


def _condition(holder: Manifest, kind: str, status: str) -> Manifest:
    conditions = holder.get("status", {}).get("conditions") or ()
    return next((own for own in conditions if (own["type"], own["status"]) == (kind, status)), {})


def _named(pod: Manifest) -> str:
    return f"the pod {pod['metadata']['name']}"


def _told(state: Manifest) -> str:
    return (
        ", ".join(state[key] for key in ("reason", "message") if state.get(key)) or "no reason yet"
    )
