import os
import shutil
import subprocess

import pytest

from graphscope.cluster.kubernetes import job
from stand_in.server import Cluster


@pytest.fixture(autouse=True)
def no_other_cluster(monkeypatch, tmp_path):
    """Nothing may fall back on the kube config or the pod of whoever runs the tests."""
    monkeypatch.setenv("KUBECONFIG", str(tmp_path / "absent"))
    monkeypatch.delenv("KUBERNETES_SERVICE_HOST", raising=False)
    for name in ("HTTP_PROXY", "HTTPS_PROXY", "http_proxy", "https_proxy"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="session")
def can_run_pods():
    has_tools = os.path.exists("/usr/sbin/sshd") and shutil.which("unshare")
    return (
        has_tools and not subprocess.run(["unshare", "-mu", "true"], capture_output=True).returncode
    )


@pytest.fixture
def k8s(needs, can_run_pods, shared, tmp_path_factory, monkeypatch, no_other_cluster):
    needs(can_run_pods, "the stand-in's pods need Linux, root and sshd")
    cluster = Cluster(tmp_path_factory.mktemp("k8s"), shared)
    monkeypatch.setenv("KUBECONFIG", cluster.config)
    monkeypatch.setattr(job, "_DOUBT_SECONDS", 0.5)
    yield cluster
    cluster.close()
