"""What runs in the pods. The launcher waits for the workers, and then becomes mpiexec.

Manifests name this module, and may be kept and applied later, so it reads every earlier plan.
"""

from __future__ import annotations

import json
import os
import select
import shutil
import socket
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from graphscope.cluster.environment import SUBMITTED
from graphscope.cluster.kubernetes.manifests import PLAN_FOLDER, PLAN_FORMAT, POD_PROGRAM
from graphscope.cluster.launch.launcher import RANK_PROGRAM, release
from graphscope.cluster.launch.mpiexec import Mpiexec
from graphscope.errors import GSError, LaunchError

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.2

Plan = dict[str, Any]


def launch_session(plan: Plan) -> NoReturn:
    if plan["release"] != release():  # commands are pickled, and apps are sent as bytecode
        raise LaunchError(
            f"the image has {release()}, and the session's caller has {plan['release']}; build "
            "the image with the caller's versions"
        )
    invitation = Path(PLAN_FOLDER, "invitation")
    with _connected_to_caller(*json.loads(invitation.read_text())["address"]) as caller:
        hosts = _await_workers(plan["start_seconds"], lambda: _refuse_if_gone(caller))
    _become_mpiexec(hosts, [RANK_PROGRAM], invitation)


def launch_script(plan: Plan) -> NoReturn:
    _become_mpiexec(_await_workers(plan["start_seconds"]), ["-m", POD_PROGRAM, "rank"], os.devnull)


def run_rank(plan: Plan) -> NoReturn:
    """Becomes the script, in a folder that it may write to."""
    folder = Path(tempfile.mkdtemp(prefix="grapeshot-"))
    for at, name in enumerate(plan["files"]):
        shutil.copyfile(Path(PLAN_FOLDER, f"file-{at}"), folder / name)
    try:
        os.chdir(plan["folder"] or folder)
    except OSError as error:
        raise LaunchError(f"the worker can't use --workdir: {error}") from None
    if os.environ.get("PMI_RANK", "0") != "0" and not plan["shows_all_output"]:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    command = [sys.executable, "-u", str(folder / plan["files"][0]), *plan["arguments"]]
    os.execve(sys.executable, command, os.environ | plan["environment"] | {SUBMITTED: "1"})


def _connected_to_caller(host: str, port: int) -> socket.socket:
    try:
        return socket.create_connection((host, port), _CONNECT_SECONDS)
    except OSError as error:
        raise LaunchError(
            f"the pods can't reach the session's caller at {host}, port {port} ({error}); run it "
            "in the cluster, give k8s_caller_address, or use `grapeshot submit`"
        ) from None


def _refuse_if_gone(caller: socket.socket) -> None:
    try:
        is_gone = bool(select.select([caller], [], [], 0)[0]) and not caller.recv(4096)
    except OSError:
        is_gone = True
    if is_gone:
        raise LaunchError("the session's caller has gone")


def _await_workers(seconds: float, check: Callable[[], None] = lambda: None) -> list[str]:
    """A worker's name resolves only once its pod is ready."""
    lines = Path(os.environ["HYDRA_HOST_FILE"]).read_text().split()
    hosts, deadline = [line.partition(":")[0] for line in lines], time.monotonic() + seconds
    for host in hosts:
        while not _resolves(host):
            check()
            if time.monotonic() > deadline:
                raise LaunchError(f"the worker {host} was not in DNS within {seconds:g} seconds")
            time.sleep(_POLL_SECONDS)
    return hosts


def _resolves(host: str) -> bool:
    try:
        return bool(socket.getaddrinfo(host, None))
    except OSError:
        return False


def _become_mpiexec(hosts: Sequence[str], program: Sequence[str], stdin: str | Path) -> NoReturn:
    command = Mpiexec(None, hosts).command(len(hosts), program)
    os.dup2(os.open(stdin, os.O_RDONLY), 0)
    os.execv(command[0], command)


def main(task: str) -> None:
    plan = json.loads(Path(PLAN_FOLDER, "plan.json").read_text())
    try:
        if plan["format"] > PLAN_FORMAT:
            raise LaunchError(f"the image has {release()}, which is too old; build it again")
        {"session": launch_session, "script": launch_script, "rank": run_rank}[task](plan)
    except GSError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main(sys.argv[1])
