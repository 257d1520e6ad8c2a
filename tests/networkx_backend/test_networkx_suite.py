"""NetworkX's own tests, on our backend."""

import os
import subprocess
import sys
from pathlib import Path

from graphscope.networkx_backend import functions  # noqa: F401
from graphscope.networkx_backend.registry import SERVED

CENTRALITIES = ["degree", "eigenvector", "katz", "betweenness", "closeness", "harmonic"]
GENERAL = ["cluster", "core", "dag", "distance_measures", "link_prediction", "wiener"]
OF_ALGORITHMS = [
    *("assortativity", "components", "link_analysis", "shortest_paths", "traversal"),
    *(f"centrality.tests.test_{name}_centrality" for name in CENTRALITIES),
    *(f"community.tests.test_{name}" for name in ("louvain", "leiden", "label_propagation")),
    *("community.tests.test_quality", "tree.tests.test_mst", "tree.tests.test_recognition"),
    *(f"tests.test_{name}" for name in GENERAL),
]
MODULES = [
    *(f"networkx.algorithms.{name}" for name in OF_ALGORITHMS),
    *("networkx.generators.tests.test_ego", "networkx.tests.test_convert_pandas"),
    "networkx.readwrite.tests.test_text",  # which depends on the order of strong components
]


def test_it_passes_and_every_served_function_runs_on_the_engine(tmp_path):
    environment = os.environ | {
        "NETWORKX_TEST_BACKEND": "grapeshot",
        "NETWORKX_FALLBACK_TO_NX": "True",
        "PYTHONPATH": str(Path(__file__).parents[1] / "helpers"),
        "WITNESSED": str(tmp_path / "witnessed"),
    }
    options = ["-q", "-p", "backend_witness", "-k", "not on_off_consistency"]  # 500 like cases
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options, "--pyargs", *MODULES],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-5000:]
    assert SERVED.keys() - set((tmp_path / "witnessed").read_text().split()) == set()
    assert len(SERVED) >= 60
