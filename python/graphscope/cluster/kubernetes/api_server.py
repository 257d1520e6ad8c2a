"""Our requests to Kubernetes, through its official client. Each failure names its cause."""

from __future__ import annotations

import contextlib
import importlib
import json
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from graphscope.cluster.kubernetes.manifests import GROUP, PLURAL, VERSION, Manifest
from graphscope.errors import LaunchError

OPERATOR_ADVICE = "have its administrator install Kubeflow's MPI Operator, version 0.5 or later"

_OWN_NAMESPACE = Path("/var/run/secrets/kubernetes.io/serviceaccount/namespace")
_CONNECT_SECONDS, _REPLY_SECONDS = 5, 30
_SILENT_LOG_SECONDS = 600  # after which it is asked for again, in case the connection is dead
_REFUSAL_ADVICE = {
    401: "log in to the cluster again, or name another kube config",
    403: "ask the cluster's administrator to allow it, or use another namespace",
}


class Access(NamedTuple):
    """Which cluster, and as whom. By default as kubectl would, or else as the caller's own pod."""

    config_file: str | None = None
    context: str | None = None
    namespace: str | None = None
    client: Any = None  # a ready kubernetes.client.ApiClient


class Refused(LaunchError):
    status: int
    missing_kind: str | None


class Unavailable(LaunchError):
    """Another try may succeed."""


def _library() -> Any:
    try:
        return importlib.import_module("kubernetes")
    except ImportError:
        raise LaunchError(
            "Kubernetes needs its client; install Grapeshot's 'k8s' extra, or "
            "`pip install kubernetes`"
        ) from None


def _configured(access: Access) -> tuple[Any, str | None]:
    """A client, and the namespace that its configuration prefers."""
    library = _library()
    configuration, config = library.client.Configuration(), library.config
    files = access.config_file or os.environ.get("KUBECONFIG") or "~/.kube/config"
    exists = any(os.path.exists(os.path.expanduser(own)) for own in files.split(os.pathsep))
    is_own_pod = not (exists or access.config_file) and "KUBERNETES_SERVICE_HOST" in os.environ
    if not exists and not is_own_pod:
        raise LaunchError(
            f"there is no kube config at {files}; name one with KUBECONFIG, with k8s_client_config "
            "in a session, or with --kubeconfig on the command line"
        )
    try:
        if is_own_pod:
            config.load_incluster_config(configuration)
            namespace = _OWN_NAMESPACE.read_text().strip()
        else:
            config.load_kube_config(files, access.context, configuration)
            contexts, current = config.list_kube_config_contexts(files)
            chosen = next((own for own in contexts if own["name"] == access.context), current)
            namespace = chosen["context"].get("namespace")
    except Exception as error:  # the client lets through whatever a malformed file causes
        place = "this pod's service account" if is_own_pod else f"the kube config {files}"
        raise LaunchError(f"{place} can't be used: {_first_line(error)}") from None
    configuration.retries = 0  # `Job` retries what is safe to
    return library.client.ApiClient(configuration), namespace


def _first_line(error: Exception) -> str:
    """The rest of a YAML error quotes the file, which has credentials."""
    return str(error).partition("\n")[0]


class ApiServer:
    def __init__(self, access: Access) -> None:
        client, namespace = (access.client, None) if access.client else _configured(access)
        self.namespace: str = access.namespace or namespace or "default"
        self.url: str = client.configuration.host
        self.host = urlsplit(self.url).hostname or self.url
        apis = _library().client
        self._core, self._batch = apis.CoreV1Api(client), apis.BatchV1Api(client)
        self._custom = apis.CustomObjectsApi(client)
        self._jobs = GROUP, VERSION, self.namespace, PLURAL

    def create_job(self, job: Manifest) -> Manifest:
        create = self._custom.create_namespaced_custom_object
        try:
            return self._ask("create an MPIJob", create, *self._jobs, job)
        except Refused as refusal:
            if refusal.status != 404 or refusal.missing_kind == "namespaces":
                raise
            raise LaunchError(
                f"the cluster at {self.url} has no MPIJob of {GROUP}/{VERSION}; {OPERATOR_ADVICE}"
            ) from None

    def create_plan(self, plan: Manifest) -> None:
        core, kind = self._core, plan["kind"]
        create = (
            core.create_namespaced_secret if kind == "Secret" else core.create_namespaced_config_map
        )
        self._ask(f"create a {kind}", create, self.namespace, plan)

    def job(self, name: str) -> Manifest | None:
        with _unless_refused(404):
            read = self._custom.get_namespaced_custom_object
            return self._ask("read an MPIJob", read, *self._jobs, name)
        return None

    def delete_job(self, name: str) -> None:
        """Kubernetes then deletes all that the job owns."""
        with _unless_refused(404):
            delete = self._custom.delete_namespaced_custom_object
            self._ask(
                "delete an MPIJob", delete, *self._jobs, name, propagation_policy="Background"
            )

    def lift_deadline(self, name: str) -> None:
        """The operator copies it to the launcher's Job only once, so that is where it counts."""
        patch = {"spec": {"activeDeadlineSeconds": None}}
        self._ask(
            "patch a Job",
            self._batch.patch_namespaced_job,
            f"{name}-launcher",
            self.namespace,
            patch,
        )

    def pods(self, name: str) -> list[Manifest]:
        selector = f"training.kubeflow.org/job-name={name}"
        read = self._core.list_namespaced_pod
        return list(self._ask("list pods", read, self.namespace, label_selector=selector)["items"])

    def events(self, name: str) -> list[Manifest]:
        """Of the object with that name. They only explain, so a user may lack the right to them."""
        with _unless_refused(403):
            read, selector = self._core.list_namespaced_event, f"involvedObject.name={name}"
            return list(
                self._ask("list events", read, self.namespace, field_selector=selector)["items"]
            )
        return []

    def log(self, pod: str) -> Iterator[bytes]:
        """From its start, until the pod or the connection ends. Each line begins with its time."""
        with self._explained("read a pod's log"):
            response = self._core.read_namespaced_pod_log(
                pod,
                self.namespace,
                container="launcher",
                follow=True,
                timestamps=True,
                _preload_content=False,
                _request_timeout=(_CONNECT_SECONDS, _SILENT_LOG_SECONDS),
            )
            with contextlib.closing(response):
                yield from response

    def _ask(self, action: str, call: Callable[..., Any], *words: Any, **options: Any) -> Manifest:
        timeout = _CONNECT_SECONDS, _REPLY_SECONDS
        with self._explained(action):
            response = call(*words, **options, _preload_content=False, _request_timeout=timeout)
            if isinstance(reply := _parsed(response.data), dict):
                return reply
        raise LaunchError(f"{self.url} does not answer as Kubernetes does; check the kube config")

    @contextlib.contextmanager
    def _explained(self, action: str) -> Iterator[None]:
        transport_error = importlib.import_module("urllib3.exceptions").HTTPError
        try:
            yield
        except _library().client.ApiException as error:
            raise self._refusal(action, error) from None
        except (transport_error, OSError) as error:
            raise self._unreachable(getattr(error, "reason", None) or error) from None

    def _unreachable(self, cause: object) -> LaunchError:
        return Unavailable(
            f"Kubernetes at {self.url} can't be reached ({cause}); check the kube config and the "
            "network"
        )

    def _refusal(self, action: str, error: Any) -> LaunchError:
        if not error.status:  # which is how the client reports a failure of TLS
            return self._unreachable(error.reason)
        reply = _parsed(error.body)
        reply = reply if isinstance(reply, dict) else {}
        message = (
            f"Kubernetes refused to {action} in the namespace {self.namespace!r} "
            f"({error.status}): {reply.get('message') or error.reason}"
        )
        if error.status >= 500 or error.status == 429:
            return Unavailable(message)
        advice = _REFUSAL_ADVICE.get(error.status)
        refusal = Refused(f"{message}; {advice}" if advice else message)
        refusal.status, refusal.missing_kind = error.status, reply.get("details", {}).get("kind")
        return refusal


def _parsed(body: str | bytes | None) -> Any:
    try:
        return json.loads(body or "")
    except ValueError:
        return None


@contextlib.contextmanager
def _unless_refused(status: int) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        if refusal.status != status:
            raise
