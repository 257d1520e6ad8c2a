"""The `Launcher` that starts a session's workers as an MPIJob."""

from __future__ import annotations

import contextlib
import time
from typing import NamedTuple

from graphscope.cluster.kubernetes import manifests
from graphscope.cluster.kubernetes.api_server import Access, ApiServer
from graphscope.cluster.kubernetes.job import Job
from graphscope.cluster.kubernetes.manifests import JobSettings
from graphscope.cluster.launch.launcher import Output, release
from graphscope.cluster.launch.rendezvous import address_facing
from graphscope.errors import WorkerLostError

_CHECK_SECONDS = 1


class SessionSettings(NamedTuple):
    access: Access
    job: JobSettings
    callers_address: str | None
    waits_for_delete: bool


class KubernetesLauncher:
    name = "the MPIJob"
    slow_start_advice = "check that the pods can reach each other and this process"

    def __init__(self, settings: SessionSettings, start_seconds: float) -> None:
        self._settings, self._start_seconds = settings, start_seconds
        self._api = ApiServer(settings.access)
        self.namespace = self._api.namespace

    def callers_address(self) -> str:
        """In a pod, the route to the API server starts at the pod's own address."""
        return self._settings.callers_address or address_facing(self._api.host)

    def start(self, workers: int, invitation: bytes) -> Pods:
        seconds = self._start_seconds
        wanted = manifests.of_session(self._settings.job, workers, seconds, release(), invitation)
        job = Job(self._api, wanted)
        job.start(seconds)
        return Pods(job, self._settings.waits_for_delete)


class Pods:
    def __init__(self, job: Job, waits_for_delete: bool) -> None:
        self._job, self._waits = job, waits_for_delete
        self._checked, self._failure = time.monotonic(), ""
        self.output = Output()
        self._relay = job.follow(self.output.add)

    @property
    def running(self) -> bool:
        if time.monotonic() - self._checked < _CHECK_SECONDS:
            return True
        self._checked = time.monotonic()
        with contextlib.suppress(WorkerLostError):
            if self._job.exit_code() is None:
                return True
        return False

    def last_output(self) -> str:
        return self._failure + self.output.last_lines()

    def stop(self, patiently: bool) -> None:
        self.output.echo = False
        if not patiently:  # deleting the job would take away the reason
            self._relay.join(_CHECK_SECONDS)
            if failure := self._job.failure():
                self._failure = f" Kubernetes says that {failure}."
        self._job.delete(self._waits)
