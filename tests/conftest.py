import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import graphscope

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        reason = f"the public test data is not in {SHARED}"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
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
        return started[key]

    yield get
    for session in started.values():
        session.close()


@pytest.fixture(scope="session")
def sess(sessions):
    return sessions()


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
