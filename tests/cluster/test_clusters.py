"""Starting, driving and stopping workers."""

import contextlib
import os
import socket
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import psutil
import pytest

import graphscope
import probes
from graphscope import InvalidArgumentError, LaunchError
from graphscope.cluster.launch import mpiexec, rendezvous
from graphscope.support.cores import available_cores
from processes import assert_all_end, family

BIN = Path(sys.executable).parent
EDGES = {"src": [1, 2, 3], "dst": [2, 3, 4]}


def test_a_session_runs_and_closes(launcher):
    name, command = launcher
    with graphscope.session(
        cluster_type="hosts", num_workers=2, hosts=["localhost"], mpiexec=command[0]
    ) as session:
        assert graphscope.bfs(graphscope.load_from(EDGES), 1).to_numpy().tolist() == [0, 1, 2, 3]
        assert all(name in version for version in probes.ask(session, probes.mpi_library))
        assert os.getpid() not in probes.ask(session, probes.pid)
        assert session.info["threads_per_worker"] == max(1, available_cores() // 2)
        processes = family(session)
    assert_all_end(processes)


@pytest.mark.parametrize("ending", ["exit", "kill when idle", "kill when busy"])
def test_no_process_outlives_the_caller(launcher, ending):
    script = f"""
        import sys, graphscope
        graph = graphscope.session(num_workers=2, mpiexec={launcher[1][0]!r}).load_from({EDGES})
        print(flush=True)
        graphscope.pagerank(graph, max_round=10**12) if "busy" in {ending!r} else sys.stdin.read()
    """
    with subprocess.Popen(
        [sys.executable, "-c", textwrap.dedent(script)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as caller:
        caller.stdout.readline()
        processes = psutil.Process(caller.pid).children(recursive=True)
        time.sleep(0.2)
        caller.stdin.close() if ending == "exit" else caller.kill()
    assert len(processes) >= 3
    assert_all_end(processes)


def test_the_channel_is_local_and_its_secret_is_in_no_command_line(monkeypatch):
    opened = []
    monkeypatch.setattr(
        rendezvous.secrets, "token_bytes", lambda n: opened.append(os.urandom(n)) or opened[0]
    )
    with graphscope.session(num_workers=2) as session:
        for process in family(session):
            assert opened[0].hex() not in repr([process.cmdline(), process.environ()])
        streams = [
            channel._stream for channel in session._connection.cluster.group._channels.values()
        ]
        assert {stream.family for stream in streams} == {socket.AF_UNIX}
        assert not os.path.exists(streams[0].getsockname())


def test_only_those_with_the_secret_are_admitted():
    with contextlib.closing(rendezvous.Rendezvous([])) as meeting:
        assert os.stat(os.path.dirname(meeting.address)).st_mode & 0o777 == 0o700
        script = (
            "import sys; from graphscope.cluster.launch.rendezvous import call_in;"
            "call_in(sys.argv[1], bytes.fromhex(input())).send('hello')"
        )
        for secret, admitted in [(b"wrong", []), (meeting.secret, ["hello"])]:
            with subprocess.Popen(
                [sys.executable, "-c", script, meeting.address],
                stdin=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            ) as client:
                client.stdin.write(secret.hex().encode())
                client.stdin.close()
                arrivals = []
                while client.poll() is None:
                    arrivals += meeting.poll()
            time.sleep(0.1)
            arrivals += meeting.poll()
            assert [greeting for _, greeting in arrivals] == admitted
            for channel, _ in arrivals:
                channel.close()


def test_without_mpi_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setattr(mpiexec.shutil, "which", lambda *_, **__: None)
    with pytest.raises(LaunchError, match="pip install mpi4py mpich"):
        graphscope.session(num_workers=2)


def test_a_launcher_that_fails_or_hangs(write):
    for body, message in [
        ("echo no such queue; exit 3", "no such queue"),
        ("sleep 60", "0 of 2 workers"),
    ]:
        program = write(f'#!/bin/sh\n[ "$1" = --version ] && exit\n{body}\n', "launcher")
        os.chmod(program, 0o755)
        with pytest.raises(LaunchError, match=message):
            graphscope.session(num_workers=2, mpiexec=program, timeout_seconds=0.5)


@pytest.mark.parametrize("host", ["a;b", "-oProxyCommand=x", "a b", "$(x)", "", 7])
def test_a_host_name_is_only_a_name(host):
    with pytest.raises(InvalidArgumentError, match="a host must be"):
        graphscope.set_option(hosts=[host])


def test_dropped_graphs_and_results_are_freed_on_the_workers():
    with graphscope.session(num_workers=2) as session:
        graph = session.load_from(EDGES)
        result = graphscope.wcc(graph)
        assert probes.ask(session, probes.object_count) == [2, 2]
        del graph
        assert result.to_numpy().tolist() == [1] * 4
        del result
        assert probes.ask(session, probes.object_count) == [0, 0]


def test_the_command_line(write):
    words = [BIN / "grapeshot", "run", "wcc", write("1,2\n3,4\n")]
    alone = subprocess.check_output(words)
    assert (
        subprocess.check_output(
            [*words, "--workers", "3", "--hosts", "localhost", "--partitioner", "range"]
        )
        == alone
    )
    assert subprocess.check_output([BIN / "mpiexec", "-n", "2", *words]) == alone
