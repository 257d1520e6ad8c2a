import collections
import copy
import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import fsspec
import pytest
from hypothesis import HealthCheck, settings

import graphscope
import jars
import servers

SHARED = Path(__file__).resolve().parents[2] / "shared"

# No cloud client may look for credentials beyond what a test gives it.
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("fresh", settings.get_profile("seeded"), derandomize=False)


@pytest.fixture(scope="session")
def needs():
    """Skips a test for want of something that CI must have."""

    def check(present, reason):
        if not present:
            pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)

    return check


@pytest.fixture(scope="session")
def shared(needs):
    needs((SHARED / "data").is_dir(), f"the public test data is not in {SHARED}")
    return SHARED


@pytest.fixture(scope="session")
def p2p(shared):
    return shared / "data" / "p2p-31"


@pytest.fixture(scope="session")
def sessions():
    """Returns a session for the given options. Tests share it, and must not close it."""
    started = {}

    def get(**options):
        key = tuple(sorted(options.items()))
        if key not in started:
            started[key] = graphscope.session(**options)
            started[key].g()  # or the default session would take it for one that was forgotten
        return started[key]

    yield get
    for session in started.values():
        session.close()


def pytest_addoption(parser):
    parser.addoption("--faults", type=int, default=5, help="how many random faults to inject")
    parser.addoption(
        "--all-clusters", action="store_true", help="test every partitioner at 2 to 4 workers"
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "in_turns: its cases share out the sessions of 2 and 3")
    settings.load_profile("seeded" if config.getoption("hypothesis_seed") is None else "fresh")


def pytest_generate_tests(metafunc):
    """Each kind of test runs on its own few clusters, which together cover every choice."""

    def parametrize(name, clusters, **options):
        if name not in metafunc.fixturenames:
            return
        if metafunc.config.getoption("all_clusters"):
            every = [(n, kind) for n in (2, 3, 4) for kind in ("hash", "range", "metis")]
            clusters = dict.fromkeys([*clusters, *every])
        metafunc.parametrize(name, list(clusters), ids=lambda c: f"{c[0]}-{c[1]}", **options)

    parametrize("sess", [(1, "hash"), (3, "hash"), (2, "range")], indirect=True, scope="session")
    parametrize("cluster", [(2, "hash"), (3, "range"), (4, "metis")])


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """A case that is marked `in_turns` runs on one worker, and on one of the larger sessions.

    So a slow test of several cases still meets every session, but not with every case.
    """
    if config.getoption("all_clusters"):
        return
    tests = collections.defaultdict(lambda: collections.defaultdict(list))
    for item in items:
        if item.get_closest_marker("in_turns") and "sess" in item.fixturenames:
            case = dict(item.callspec.params)
            workers, _ = case.pop("sess")
            if workers > 1:
                tests[item.function][repr(case)].append(item)
    left_out = {
        item
        for cases in tests.values()
        if len(cases) > 1
        for turn, runs in enumerate(cases.values())
        for item in runs
        if item is not runs[turn % len(runs)]
    }
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]


@pytest.fixture(scope="session")
def sess(request, sessions):
    """Sessions of one and of several workers, whose graphs have a partitioner as their default."""
    workers, partitioner = request.param
    session = copy.copy(sessions(num_workers=workers))
    session.g = functools.partial(session.g, partitioner=partitioner)
    return session


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    os.environ["GRAPESHOT_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(autouse=True)
def no_default_session_is_left():
    yield
    if graphscope.has_default_session():
        graphscope.get_default_session().close()


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="edges.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return write_file


@pytest.fixture(params=[True, False], ids=["compiled", "interpreted"])
def compiled(request):
    return request.param


@pytest.fixture(scope="session")
def java(needs):
    needs(jars.HAS_JAVA, "Java apps need Maven and a JDK, and `make test` to build the examples")


@pytest.fixture(scope="session")
def probe_jar(java, tmp_path_factory):
    sources = (jars.ROOT / "tests/java/probe").glob("*.java")
    return jars.build(tmp_path_factory.mktemp("java") / "probes.jar", *sources)


@pytest.fixture(scope="session")
def giraph_jars(java, own_cache):
    """The class path of Giraph and Hadoop, from the command that the docs give."""
    command = [sys.executable, "-m", "graphscope", "supply", "giraph"]
    return subprocess.check_output(command, text=True).strip() + "/*"


@pytest.fixture(scope="session")
def s3():
    with servers.s3() as address:
        options = {"key": "tester", "secret": servers.SECRET, "endpoint_url": f"http://{address}"}
        system = fsspec.filesystem("s3", use_listings_cache=False, **options)
        system.call_s3("create_bucket", Bucket="graphs")
        yield address, options, system


@pytest.fixture(scope="session")
def hdfs(java, tmp_path_factory):
    from hdfs_native.fsspec import HdfsFileSystem

    with servers.hdfs(tmp_path_factory.mktemp("hdfs")) as address:
        yield address, HdfsFileSystem("127.0.0.1", int(address.split(":")[1]))


@pytest.fixture(scope="session")
def vineyardd(tmp_path_factory):
    with servers.vineyard(tmp_path_factory.mktemp("v")) as path:
        yield path


@pytest.fixture(params=["MPICH", "Open MPI"])
def launcher(request, needs):
    if request.param == "MPICH":
        return request.param, [str(Path(sys.executable).with_name("mpiexec"))]
    program = shutil.which("mpiexec.openmpi")
    needs(program, "Open MPI is not installed")
    return request.param, [program, "--oversubscribe"] + ["--allow-run-as-root"] * (
        os.geteuid() == 0
    )
