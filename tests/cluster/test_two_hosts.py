"""A session across two hosts, made from network namespaces that reach only each other."""

import json
import os
import subprocess
import sys
import textwrap

import psutil
import pytest

from processes import assert_all_end

ADDRESSES = {"a": "10.99.0.1", "b": "10.99.0.2"}

SCRIPT = """
    import json, sys, graphscope
    shell, edges, *hosts = sys.argv[1:]
    launcher = [sys.prefix + "/bin/mpiexec", "-launcher", "rsh", "-launcher-exec", shell]
    with graphscope.session(num_workers=3, hosts=hosts, mpiexec=launcher) as session:
        cluster = session._connection.cluster
        peers = [cluster.group._channels[rank]._stream.getpeername()[0] for rank in range(3)]
        distances = graphscope.sssp(session.load_from(edges), 1).to_numpy().tolist()
    print(json.dumps([peers, distances]))
"""


@pytest.fixture
def namespaces():
    names = {host: f"grapeshot-{os.getpid()}-{host}" for host in ADDRESSES}
    commands = [f"netns add {name}" for name in names.values()]
    commands.append(f"link add eth0 netns {names['a']} type veth peer name eth0 netns {names['b']}")
    for host, name in names.items():
        commands.append(f"-n {name} address add {ADDRESSES[host]}/24 dev eth0")
        commands += [f"-n {name} link set {device} up" for device in ("lo", "eth0")]
    made = []
    try:
        for command in commands:
            subprocess.run(["ip", *command.split()], check=True, capture_output=True, text=True)
            made += command.split()[2:] if command.startswith("netns add") else []
    except (OSError, subprocess.CalledProcessError) as error:
        problem = getattr(error, "stderr", None) or error
    else:
        problem = None
        yield names
    for name in made:
        subprocess.run(["ip", "netns", "delete", name], check=True)
    if problem:
        pytest.skip(f"network namespaces can't be made here: {problem}")


@pytest.fixture
def shell(namespaces, write):
    """Stands in for ssh: runs the command in the host's namespace, under a name of its own."""
    shell = write(
        textwrap.dedent(f"""\
            #!/bin/sh
            case $1 in
                {ADDRESSES["a"]}) space={namespaces["a"]};;
                {ADDRESSES["b"]}) space={namespaces["b"]};;
            esac
            name=$1
            shift
            exec ip netns exec $space unshare --uts sh -c "hostname $name; $*"
        """),
        "remote-shell",
    )
    os.chmod(shell, 0o755)
    return shell


def run_on_first_host(namespaces, script, *words):
    command = [sys.executable, "-c", textwrap.dedent(script), *words, *ADDRESSES.values()]
    done = subprocess.run(
        ["ip", "netns", "exec", namespaces["a"], *command],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def test_two_hosts(namespaces, shell, write):
    edges = write("".join(f"{v},{v + 1},2\n" for v in range(1, 200)))
    peers, distances = run_on_first_host(namespaces, SCRIPT, shell, edges)
    assert peers == [ADDRESSES["a"], ADDRESSES["a"], ADDRESSES["b"]]
    assert distances == list(range(0, 400, 2))


def test_a_host_that_is_cut_off(namespaces, shell):
    script = """
        import json, subprocess, sys, threading, time, graphscope
        shell, other, *hosts = sys.argv[1:]
        launcher = [sys.prefix + "/bin/mpiexec", "-launcher", "rsh", "-launcher-exec", shell]

        def link(state):
            subprocess.run(["ip", "-n", other, "link", "set", "eth0", state], check=True)

        with graphscope.session(
            num_workers=2, hosts=hosts, mpiexec=launcher, worker_timeout_seconds=2
        ) as session:
            graph = session.load_from({"src": [1, 2, 3], "dst": [2, 3, 1]})
            threading.Timer(0.3, link, ["down"]).start()
            try:
                graphscope.pagerank(graph, max_round=10**12)
            except graphscope.WorkerLostError as error:
                message = str(error)
            link("up")
            print(json.dumps([message, graphscope.wcc(graph).to_numpy().tolist()]))
    """
    message, components = run_on_first_host(namespaces, script, shell, namespaces["b"])
    assert f"worker 1 on {ADDRESSES['b']} has been silent" in message
    assert components == [1, 1, 1]
    left = subprocess.check_output(["ip", "netns", "pids", namespaces["b"]]).split()
    assert_all_end([p for p in psutil.process_iter() if b"%d" % p.pid in left])
