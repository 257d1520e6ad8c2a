"""One MPIJob, from its creation to its deletion."""

from __future__ import annotations

import contextlib
import itertools
import threading
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

from graphscope.cluster.kubernetes import diagnosis
from graphscope.cluster.kubernetes.api_server import ApiServer, Refused, Unavailable
from graphscope.cluster.kubernetes.manifests import Manifest, Manifests
from graphscope.errors import LaunchError, WorkerLostError
from graphscope.support import cancelling
from graphscope.support.wording import warn

T = TypeVar("T")

_DOUBT_SECONDS = 20  # an autoscaler looks at the pending pods every 10
_OUTAGE_SECONDS = 120
_DELETING_SECONDS = 120


def _polls(longest: float = 1) -> Iterator[None]:
    """Without end, at first quickly."""
    for count in itertools.count():
        yield
        time.sleep(min(0.05 * 1.3 ** min(count, 30), longest))


class Job:
    def __init__(self, api: ApiServer, manifests: Manifests) -> None:
        self._api, self._manifests = api, manifests
        self.name: str = manifests.job["metadata"]["name"]
        self._launcher_pod: str | None = None
        self._is_deleted = False

    def start(self, seconds: float, report: Callable[[str], None] = lambda text: None) -> None:
        """Returns once all pods run, or the launcher has ended. A failure leaves nothing behind."""
        try:
            job = self._api.create_job(self._manifests.job)
        except (KeyboardInterrupt, Unavailable):  # it may have arrived all the same
            with contextlib.suppress(LaunchError):
                self._api.delete_job(self.name)
            raise
        try:
            # The plan comes second so that the job owns it from the start. The pods wait for it.
            owner = {key: job[key] for key in ("apiVersion", "kind")}
            owner |= {key: job["metadata"][key] for key in ("name", "uid")}
            plan = self._manifests.plan
            self._api.create_plan(
                plan | {"metadata": plan["metadata"] | {"ownerReferences": [owner]}}
            )
            self._await_pods(seconds, report)
        except BaseException:
            self.delete()
            raise

    def _await_pods(self, seconds: float, report: Callable[[str], None]) -> None:
        began = hopeful = time.monotonic()
        spec = self._manifests.job["spec"]
        wanted = diagnosis.wanted_pods(self._manifests.job)
        for _ in _polls():
            cancelling.check_deadline()
            job, pods = self._retried(self._state)
            if (failure := diagnosis.failure(job, pods)) or job is None:
                raise LaunchError(failure)
            launcher = _launcher(pods)
            is_running = sum(diagnosis.phase(pod) == "Running" for pod in pods) == wanted
            has_ended = launcher and diagnosis.container_state(launcher, "terminated")
            if launcher and (is_running or has_ended):
                self._launcher_pod = launcher["metadata"]["name"]
                if is_running and "activeDeadlineSeconds" in spec["runPolicy"]:
                    self._retried(lambda: self._api.lift_deadline(self.name))
                return
            obstacles = list(diagnosis.obstacles(job, pods, self._events))
            causes = {own.outlook: own.cause for own in obstacles}
            if "doubtful" not in causes:
                hopeful = time.monotonic()
            if "final" in causes or time.monotonic() - hopeful > _DOUBT_SECONDS:
                raise LaunchError(causes.get("final") or causes["doubtful"])
            cause = causes.get("doubtful") or causes.get("passing") or "not all pods exist yet"
            if time.monotonic() - began > seconds:
                raise LaunchError(f"the job did not start within {seconds:g} seconds: {cause}")
            report(cause)

    def _state(self) -> tuple[Manifest | None, list[Manifest]]:
        return self._api.job(self.name), self._api.pods(self.name)

    def _events(self, name: str) -> list[Manifest]:
        return self._retried(lambda: self._api.events(name))

    def _retried(self, request: Callable[[], T]) -> T:
        deadline, polls = time.monotonic() + _OUTAGE_SECONDS, _polls(5)
        while True:
            next(polls)
            try:
                return request()
            except Unavailable:
                if self._is_deleted or time.monotonic() > deadline:
                    raise

    def log(self) -> Iterator[bytes]:
        """The launcher's lines, each once, until it ends. Proxies do cut such long requests."""
        assert self._launcher_pod
        newest, at_newest = b"", 0  # the latest time that was seen, and how many lines have it
        has_ended = False
        for _ in _polls():
            seen = (newest, at_newest) if newest else None
            with contextlib.suppress(Unavailable):
                for line in self._api.log(self._launcher_pod):
                    stamp, _, text = line.partition(b" ")
                    if seen and (stamp < seen[0] or (stamp == seen[0] and seen[1])):
                        seen = seen[0], seen[1] - (stamp == seen[0])
                        continue
                    seen = None
                    if stamp >= newest:
                        newest, at_newest = stamp, 1 + at_newest * (stamp == newest)
                    yield text
            if has_ended or self._is_deleted:
                return
            # Once it has ended, one more request fetches what a cut connection may have missed.
            launcher = _launcher(self._retried(lambda: self._api.pods(self.name)))
            has_ended = launcher is None or diagnosis.phase(launcher) != "Running"

    def follow(self, write: Callable[[bytes], None]) -> threading.Thread:
        """Passes on the log from a thread, which ends when the launcher has."""

        def relay() -> None:
            try:
                for line in self.log():
                    write(line)
            except LaunchError as error:
                is_gone = isinstance(error, Refused) and error.status == 404
                if not is_gone and not self._is_deleted:
                    write(f"The log can't be followed: {error}\n".encode())

        thread = threading.Thread(target=relay, daemon=True)
        thread.start()
        return thread

    def exit_code(self) -> int | None:
        """The launcher's, or None while it runs. Raises if anything else has ended the job."""
        job, pods = self._retried(self._state)
        launcher = _launcher(pods)
        ended = diagnosis.container_state(launcher, "terminated") if launcher else {}
        if ended.get("exitCode") != 0 and (failure := diagnosis.failure(job, pods)):
            raise WorkerLostError(failure)
        if launcher is None:
            raise WorkerLostError(f"the pod {self._launcher_pod} was deleted")
        return ended.get("exitCode")

    def finish(self, write: Callable[[bytes], None]) -> int:
        """Passes on the whole log, and returns the exit code."""
        relay, polls = self.follow(write), _polls(2)
        try:
            while (code := self.exit_code()) is None:
                next(polls)
        except WorkerLostError:
            relay.join(1)
            raise
        relay.join()
        return code

    def failure(self) -> str | None:
        """What Kubernetes knows of a lost worker, if it can be asked at once."""
        with contextlib.suppress(LaunchError):
            return diagnosis.failure(*self._state())
        return None

    def delete(self, waits: bool = False) -> None:
        """If it `waits`, it returns only when the pods are gone."""
        if self._is_deleted:
            return
        self._is_deleted = True
        try:
            self._api.delete_job(self.name)
            deadline, polls = time.monotonic() + _DELETING_SECONDS, _polls()
            while waits and self._api.pods(self.name):
                if time.monotonic() > deadline:
                    raise LaunchError(f"its pods are still there after {_DELETING_SECONDS} seconds")
                next(polls)
        except LaunchError as error:
            warn(f"the MPIJob may be left ({error}); run `{self.kubectl('delete')}`")

    def kubectl(self, verb: str) -> str:
        return f"kubectl {verb} mpijob {self.name} --namespace {self._api.namespace}"


def _launcher(pods: list[Manifest]) -> Manifest | None:
    return next((pod for pod in pods if diagnosis.role(pod) == "launcher"), None)
