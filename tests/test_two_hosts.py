"""A session across two hosts, made from network namespaces that reach only each other."""

import json
import os
import subprocess
import sys
import textwrap

import pytest

ADDRESSES = {"a": "10.99.0.1", "b": "10.99.0.2"}

SCRIPT = """
    import json, sys, graphscope
    shell, edges, *hosts = sys.argv[1:]
    launcher = [sys.prefix + "/bin/mpiexec", "-launcher", "rsh", "-launcher-exec", shell]
    with graphscope.session(num_workers=3, hosts=hosts, mpiexec=launcher) as session:
        cluster = session._link.cluster
        peers = [cluster.crew._channels[rank]._stream.getpeername()[0] for rank in range(3)]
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


def test_two_hosts(namespaces, write):
    # Stands in for ssh: runs the command in the host's namespace, under a name of its own.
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
    edges = write("".join(f"{v},{v + 1},2\n" for v in range(1, 200)))
    command = [sys.executable, "-c", textwrap.dedent(SCRIPT), shell, edges, *ADDRESSES.values()]
    done = subprocess.run(
        ["ip", "netns", "exec", namespaces["a"], *command],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    peers, distances = json.loads(done.stdout.splitlines()[-1])
    assert peers == [ADDRESSES["a"], ADDRESSES["a"], ADDRESSES["b"]]
    assert distances == list(range(0, 400, 2))
