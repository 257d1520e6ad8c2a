"""What the environment says of the launcher that started this process."""

from __future__ import annotations

import contextlib
import os
import re
import stat
import sys
from collections.abc import Iterator
from pathlib import Path

from graphscope.support import cores
from graphscope.support.wording import counted, warn

SUBMITTED = "GRAPESHOT_SUBMITTED"

_SIZE_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE")
_IDENTITY = ("PMI_RANK", "PMI_FD", "PMIX_NAMESPACE", "PMIX_RANK", "OMPI_COMM_WORLD_RANK")
_LAUNCHERS = re.compile(r"hydra|mpiexec|mpirun|orte|prte|srun|slurm")
_ALLOCATIONS = ("SLURM_JOB_ID", "SLURM_JOBID", "PBS_NODEFILE", "LSB_MCPU_HOSTS", "PE_HOSTFILE")
_OWN_BINDING = ("OMPI_MCA_hwloc_base_binding_policy", "PRTE_MCA_hwloc_default_binding_policy")
_LOADED_PID = os.getpid()


def _number(*names: str) -> int:
    values = (os.environ.get(name, "") for name in names)
    return next((int(value) for value in values if value.isdecimal()), 1)


def announced_ranks() -> int:
    """How many ranks a launcher that speaks MPI says that it started."""
    return _number(*_SIZE_VARIABLES, *["SLURM_STEP_NUM_TASKS"] * ("PMIX_RANK" in os.environ))


def is_a_rank() -> bool:
    """Whether this process is one of several ranks, and has not just inherited their variables."""
    if announced_ranks() == 1 or os.getpid() != _LOADED_PID or is_typed_at_a_shell():
        return False
    return not _has_lost_its_socket() and not any(map(_holds_the_rank, _own_ancestors()))


def is_typed_at_a_shell() -> bool:
    """`srun --pty bash` gives the terminal to one task, and the other tasks' shells end at once."""
    if "SLURM_PTY_PORT" not in os.environ:
        return False
    with contextlib.suppress(OSError):
        for process, name in _ancestors():
            if _LAUNCHERS.match(name):
                break
            words = (process / "cmdline").read_bytes().split(b"\0")[1:-1]
            if name.endswith("sh") and all(word.startswith(b"-") for word in words):
                return True
    return False


def _has_lost_its_socket() -> bool:
    """MPICH's launcher hands each rank one, which Python closes for its subprocesses."""
    try:
        return "PMI_FD" in os.environ and not stat.S_ISSOCK(os.fstat(_number("PMI_FD")).st_mode)
    except OSError:
        return True


def _ancestors() -> Iterator[tuple[Path, str]]:
    """Their folders in /proc, and their names."""
    pid = os.getppid()
    with contextlib.suppress(OSError):
        while pid > 0:
            name, _, rest = Path(f"/proc/{pid}/stat").read_text(errors="replace").rpartition(")")
            yield Path(f"/proc/{pid}"), name.partition("(")[2]
            pid = int(rest.split()[1])


def _own_ancestors() -> Iterator[Path]:
    """Those that the launcher started as this same rank."""
    identity = {f"{name}={os.environ[name]}".encode() for name in _IDENTITY if name in os.environ}
    with contextlib.suppress(OSError):
        for process, name in _ancestors():
            variables = set((process / "environ").read_bytes().split(b"\0"))
            if _LAUNCHERS.match(name) or not identity or not identity <= variables:
                return
            yield process


def _holds_the_rank(process: Path) -> bool:
    """As a script that uses MPI or Grapeshot does, and a shell that only wraps one does not."""
    try:
        return bool(re.search(rb"/libmpi|graphscope/_core", (process / "maps").read_bytes()))
    except OSError:
        return False


def was_submitted() -> bool:
    """By `grapeshot submit`, whose --workers then decides, even if it is 1."""
    return SUBMITTED in os.environ


def is_in_an_allocation() -> bool:
    return any(name in os.environ for name in _ALLOCATIONS)


def warn_of_unjoined_tasks() -> None:
    tasks = _number("SLURM_STEP_NUM_TASKS")
    if tasks > 1 and announced_ranks() == 1 and not is_typed_at_a_shell():
        warn(
            f"srun started {tasks} tasks without MPI's start-up interface, so each runs the whole "
            "job alone as rank 0; use `srun --mpi=pmi2` or `--mpi=pmix` to make them the workers "
            "of one session, or session(private=True) if each has a job of its own"
        )


def warn_of_idle_cores() -> None:
    """By default, Open MPI binds each of one or two ranks to a single core."""
    is_default = not os.environ.keys() & {*_OWN_BINDING, "OMP_NUM_THREADS"}
    if "OMPI_COMM_WORLD_SIZE" not in os.environ or not is_default or sys.platform != "linux":
        return
    launchers = (int(path.name) for path, name in _ancestors() if _LAUNCHERS.match(name))
    if (launcher := next(launchers, None)) is None:
        return
    own, on_host = len(cores.usable_cores()), len(os.sched_getaffinity(launcher))
    if (own + 1) * cores.ranks_on_host() <= min(on_host, cores.cpu_quota()):
        warn(
            f"Open MPI has bound this rank to {counted(own, 'core')} of {on_host}, and others stay "
            "idle; start it with `mpiexec --bind-to none`, or give threads_per_worker"
        )
