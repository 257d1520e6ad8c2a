"""Workers from a launcher that is not mpiexec."""

import subprocess
import sys

import pytest

import probes
from graphscope import errors
from graphscope.cluster.launch.cluster import LaunchedCluster
from graphscope.cluster.launch.launcher import RANK_PROGRAM, Output
from graphscope.cluster.launch.worker_group import Launch


class Direct:
    """Starts one rank as a plain process, and stands for that too."""

    name, slow_start_advice, output = "direct", "wait", Output()

    def __init__(self, *program):
        self.program = program

    def callers_address(self):
        return None

    def start(self, workers, invitation):
        self.process = subprocess.Popen([sys.executable, *self.program], stdin=subprocess.PIPE)
        with self.process.stdin as stdin:
            stdin.write(invitation + b"\n")
        return self

    @property
    def running(self):
        return self.process.poll() is None

    def last_output(self):
        return ""

    def stop(self, patiently):
        self.process.kill()
        self.process.wait()


def test_another_launcher():
    cluster = LaunchedCluster(Launch(launcher := Direct(RANK_PROGRAM), 1, 1, 60, 60))
    try:
        assert cluster.call(probes.pid) == [launcher.process.pid]
    finally:
        cluster.close()
    assert not launcher.running


def test_its_failure_is_named():
    with pytest.raises(errors.LaunchError, match="direct ended before the workers started"):
        LaunchedCluster(Launch(Direct("-c", "input()"), 1, 1, 60, 60))
