"""A whole job, with one seeded fault in it. `--faults 100` runs that many."""

import contextlib
import os
import random
import signal
import subprocess
import tempfile
import threading
import time

import pandas as pd
import psutil
import pytest

import graphscope
import probes
import workloads
from graphscope import errors
from processes import assert_all_end

PHASES = ["loading", "computing", "writing"]
FAULTS = [*PHASES, "checkpointing", "full disk"]
DISK_BYTES = 16 << 20


def pytest_generate_tests(metafunc):
    first = int(metafunc.config.getoption("hypothesis_seed") or 0)
    seeds = range(first, first + metafunc.config.getoption("faults"))
    metafunc.parametrize(("seed", "fault"), [(n, FAULTS[n % len(FAULTS)]) for n in seeds])


class Job:
    def __init__(self, session, source, folder):
        self.session, self.source, self.folder = session, source, folder

    def loading(self):
        self.graph = self.session.load_from(self.source, timeout=100)

    def computing(self):
        self.ranks = graphscope.pagerank(
            self.graph,
            max_round=40,
            checkpoint_dir=self.folder / "checkpoints",
            checkpoint_interval=4,
            timeout=100,
        )

    def writing(self):
        self.ranks.output(str(self.folder / "ranks.csv"), {"id": "v.id", "r": "r"}, timeout=100)
        self.graph.save_to(self.folder / "snapshot", timeout=100)

    def files(self):
        return {str(p.relative_to(self.folder)): p for p in self.folder.rglob("*") if p.is_file()}

    def written(self):
        """Each file's content, which fails if a file is partial."""
        return {
            name: graphscope.Graph.load_from(path).num_edges
            if name == "snapshot"
            else path.read_bytes()
            for name, path in self.files().items()
            if not name.startswith(("checkpoints", "filler"))
        }


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("source") / "edges.csv"
    pd.DataFrame(workloads.random_edges(60_000, 300_000)).to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def undisturbed(source, tmp_path_factory):
    """How long each phase takes on new workers, and what the job writes."""
    with graphscope.session(num_workers=2) as session:
        job, seconds = Job(session, source, tmp_path_factory.mktemp("undisturbed")), {}
        for phase in PHASES:
            start = time.monotonic()
            getattr(job, phase)()
            seconds[phase] = time.monotonic() - start
    with graphscope.session():
        return seconds, job.written()


@pytest.fixture
def folder(tmp_path, fault):
    (path := tmp_path / "job").mkdir()
    if fault != "full disk":
        yield path
        return
    mount = ["mount", "-t", "tmpfs", "-o", f"size={DISK_BYTES}", "tmpfs", path]
    if subprocess.run(mount, check=False).returncode:
        pytest.skip("a small disk can't be mounted here")
    yield path
    subprocess.run(["umount", "--lazy", path], check=True)


@contextlib.contextmanager
def injecting(fault, phase, job, seconds, chance):
    session, rank = job.session, chance.randrange(2)
    if fault == phase:
        victim = probes.ask(session, probes.pid)[rank]
        killer = threading.Timer(chance.uniform(0, seconds), os.kill, [victim, signal.SIGKILL])
        killer.start()
        with contextlib.suppress(errors.WorkerLostError):
            yield
            killer.join()
            probes.ask(session, probes.pid)  # in case the phase won the race
        killer.join()
        assert victim not in probes.ask(session, probes.pid)
    elif fault == "checkpointing" and phase == "computing":
        victim = probes.ask(session, probes.pid)[rank]
        probes.ask(session, probes.die_in_checkpoint, rank, chance.randint(1, 10))
        yield
        assert victim not in probes.ask(session, probes.pid)
    elif fault == "full disk" and phase != "loading":
        room = chance.randrange(400_000 if phase == "computing" else 4_000_000)
        (job.folder / "filler").write_bytes(bytes(psutil.disk_usage(job.folder).free - room))
        with pytest.raises(errors.OutputError, match="No space left"):
            yield
        (job.folder / "filler").unlink()
    else:
        yield


def test_a_fault(seed, fault, source, undisturbed, folder, tmp_path, monkeypatch):
    (seconds, expected), chance = undisturbed, random.Random(seed)
    others = set(psutil.Process().children(recursive=True))
    with tempfile.TemporaryDirectory() as temporary:
        monkeypatch.setenv("TMPDIR", temporary)
        monkeypatch.setattr(tempfile, "tempdir", None)
        with graphscope.session(num_workers=2) as session:
            job, started = Job(session, source, folder), set()
            for phase in PHASES:
                started |= set(psutil.Process().children(recursive=True)) - others
                is_done = False
                with injecting(fault, phase, job, seconds[phase], chance):
                    getattr(job, phase)()
                    is_done = True
                assert job.written().items() <= expected.items()
                if not is_done:
                    getattr(job, phase)()
            assert job.written() == expected
            started |= set(psutil.Process().children(recursive=True)) - others
        assert_all_end(started)
        assert job.files().keys() == expected.keys()
        assert os.listdir(temporary) == []
