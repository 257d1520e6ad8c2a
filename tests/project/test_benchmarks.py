"""The benchmarks reach into private parts, so those that need no peer run here on tiny graphs."""

import subprocess
import sys

import numpy as np

from jars import ROOT


def run_suites(folder, *suites):
    command = [sys.executable, "-m", "benchmarks", *suites, "--scale=8", "--trials=1"]
    return subprocess.run([*command, f"--data={folder}"], cwd=ROOT, capture_output=True, text=True)


def test_suites_without_peers(tmp_path):
    done = run_suites(tmp_path, "cluster", "loading", "kernels", "growth", "networkx_backend")
    assert done.returncode == 0, done.stderr
    assert "| road8 | 4 | range |" in done.stdout


def test_a_wrong_answer_ends_the_run(tmp_path):
    np.save(tmp_path / "kron8.bfs.npy", np.zeros(3, np.int64))
    done = run_suites(tmp_path, "loading")
    assert done.returncode != 0
    assert "wrong bfs on kron8" in done.stderr
