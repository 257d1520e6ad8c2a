"""GVE-Louvain and GVE-Leiden, from the binary of their main.cxx. Times are the ones it prints."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np
from scipy import io, sparse

from benchmarks.graphs import BenchGraph
from benchmarks.harness import output_of


def _matrix_market(bench: BenchGraph) -> Path:
    if not (path := bench.edge_list.with_suffix(".mtx")).exists():
        ids, sources, targets, _ = bench.dense_edges()
        ends = np.r_[sources, targets], np.r_[targets, sources]
        matrix = sparse.csr_array((np.ones(len(ends[0]), np.int32), ends), (len(ids), len(ids)))
        io.mmwrite(path, matrix, symmetry="general")
    return path


def runs(binary: Path, bench: BenchGraph) -> dict[str, tuple[float, float]]:
    """The seconds and the modularity of "louvain" and of "leiden", without direction or weights."""
    output = output_of(binary, _matrix_market(bench), 1, 1)
    found = re.findall(r"(?m)^\{([\d.]+)ms.* (\S+) modularity.*\} (\w+)StaticOmp", output)
    return {name: (float(ms) / 1000, float(modularity)) for ms, modularity, name in found}
