"""`grapeshot submit`, through the real client and a stand-in for the cluster."""

import base64
import json
import signal
import subprocess
import sys

import pytest
import yaml

from processes import wait_until
from stand_in.server import IMAGE, NAMESPACE

ANALYSIS = """
import graphscope
session = graphscope.session({options})
graph = session.load_from("edges.csv")
print(session.info["num_workers"], graphscope.wcc(graph).to_numpy())
"""
WAITING = """
import time, graphscope
print("ready", graphscope.session().info["num_workers"])
time.sleep(100)
"""


def started(*words):
    command = [sys.executable, "-m", "graphscope", "submit", "--image", IMAGE, *map(str, words)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def submit(*words):
    with started(*words) as process:
        try:
            output, complaints = process.communicate(timeout=100)
        finally:
            process.kill()
    return process.returncode, output, complaints


@pytest.mark.parametrize(
    ("workers", "options"),
    [(3, ""), (2, "cluster_type='k8s', num_workers=5"), (1, "cluster_type='k8s', num_workers=5")],
)
def test_an_unchanged_script_gets_the_job_s_workers(k8s, write, workers, options):
    script = write(ANALYSIS.format(options=options), "My analysis.py")
    edges = write("src,dst\n1,2\n3,4\n")
    code, output, _ = submit(script, "--workers", workers, "--file", edges)
    assert (code, output) == (0, f"{workers} [1 1 3 3]\n")
    assert len(k8s.containers) == workers + 1 and k8s.is_empty()


@pytest.mark.parametrize(
    ("ending", "code", "text"),
    [
        ("sys.exit(7)", 7, ""),
        ("graphscope.session().g(); sys.exit(4)", 4, ""),
        ("graphscope.load_from('absent.csv')", 1, "absent.csv does not exist"),
        ("def (", 1, "SyntaxError"),
    ],
)
def test_it_exits_with_the_script_s_code(k8s, write, ending, code, text):
    found, output, _ = submit(write(f"import sys, graphscope\n{ending}", "end.py"))
    assert found == code and text in output
    assert k8s.is_empty()


def test_words_files_variables_and_volumes_arrive_as_given(k8s, write, tmp_path):
    k8s.claims["results"] = tmp_path
    secret = {"metadata": {}, "data": {"KEY": base64.b64encode(b"hidden").decode()}}
    k8s.objects["secrets", NAMESPACE, "keys"] = secret
    text = """# coding: latin-1
import json, os, socket, sys, helper
seen = [sys.argv[1:], helper.WORD, "\xe9", *map(os.environ.get, ["A", "KEY", "OMP_NUM_THREADS"])]
json.dump(seen, open(socket.gethostname() + ".json", "w"))
print("done")
"""
    words = [":", "-n", "$(HOSTNAME)", "a b; `c`", "", "\u00fc\n'"]
    code, output, _ = submit(
        write(text.encode("latin-1"), "1 \u00fc$(x).py"),
        *("--file", write("WORD = 5", "helper.py"), "--env", "A=$(HOSTNAME)=1"),
        *("--env-secret", "keys", "--cpu", 2.5, "--all-output"),
        *("--volume", "results:/mnt/out", "--workdir", "/mnt/out", "--", *words),
    )
    assert (code, output.replace("\n", "")) == (0, "donedone")
    expected = [words, 5, "\xe9", "$(HOSTNAME)=1", "hidden", "3"]
    assert [json.loads(path.read_text()) for path in tmp_path.glob("*.json")] == [expected] * 2


def test_the_log_is_whole_across_cut_connections_and_outages(k8s, write):
    k8s.lines_a_connection = 7
    script = "import time\nfor n in range(40): print(n // 2); time.sleep(0.06)"
    with started(write(script, "count.py"), "--workers", 1) as process:
        first = process.stdout.readline()
        k8s.failing_requests = 4
        rest = process.stdout.read()
    assert (first + rest).split() == [str(n // 2) for n in range(40)]
    assert process.returncode == 0 and k8s.failing_requests == 0


@pytest.mark.parametrize(
    ("event", "message"),
    [
        (lambda k8s, process: process.send_signal(signal.SIGINT), "Aborted"),
        (lambda k8s, process: process.terminate(), "Aborted"),
        (lambda k8s, process: k8s.pods()[1].kill("OOMKilled"), "OOMKilled; request more memory"),
        (lambda k8s, process: k8s.delete(*k8s.jobs.values()), "the MPIJob was deleted"),
    ],
    ids=["Ctrl-C", "SIGTERM", "out of memory", "deleted"],
)
def test_a_job_that_is_stopped(k8s, write, event, message):
    with started(write(WAITING, "wait.py")) as process:
        assert process.stdout.readline() == "ready 2\n"
        event(k8s, process)
        assert message in process.communicate(timeout=60)[1]
    assert process.returncode == 1 and k8s.is_empty()


def test_a_failed_start_is_one_line(k8s, write):
    code, output, complaints = submit(write("", "a.py"), "--env-secret", "absent")
    assert (code, output) == (1, "") and k8s.is_empty()
    assert complaints.startswith("Error: the pod a-") and 'secret "absent" not found' in complaints


def test_the_printed_manifests_run_by_themselves(k8s, write):
    code, output, _ = submit(write("print(6 * 7)\n", "a.py"), "--dry-run", "--namespace", NAMESPACE)
    assert code == 0 and not k8s.received
    with k8s.lock:
        for body in yaml.safe_load_all(output):
            plural = body["kind"].lower() + "s"
            k8s.answer("POST", body["metadata"]["namespace"], plural, None, {}, body)
    wait_until(lambda: k8s.containers and k8s.is_idle())
    (launcher,) = k8s.pods()
    assert [line.split()[1] for line in launcher.container.lines] == [b"42"]
