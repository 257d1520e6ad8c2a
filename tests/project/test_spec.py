"""Every Python example in the spec, in order, with only data, paths and endpoints filled in."""

import numpy as np
import pytest

import graphscope
import jars
import servers
from spec_examples import python_blocks


def social_and_citations():
    people, papers = {"id": [1, 2, 3], "age": [20, 30, 40]}, {"id": range(10, 17)}
    pairs = [(a, b) for a in range(10, 16) for b in range(10, a)]
    graph = graphscope.g().add_vertices(people, "users").add_vertices(papers, "paper")
    graph = graph.add_edges({"a": [1, 2], "b": [2, 3]}, "follows", None, "users", "users")
    return graph.add_edges(np.array(pairs), "sites", None, "paper", "paper")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # of Vineyard's own imports
def test_every_python_example(shared, p2p, s3, hdfs, vineyardd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HADOOP_CONF_DIR", servers.hadoop_configuration(tmp_path, hdfs[0]))
    monkeypatch.setenv("VINEYARD_IPC_SOCKET", vineyardd)
    blanks = {
        "g = graphscope.g()\n# algorithms": "g = sub_graph = social_and_citations()\n# algorithms",
        "id:key@endpoint/bucket": f"tester:{servers.SECRET}@{s3[0]}/graphs",
        "hdfs://output": "hdfs://spec",
        "/gs_data/": "/spec_data/",
        "file:///tmp": f"file://{tmp_path}",
        "file:///var/graphscope": f"file://{tmp_path}",
        "gstest/property": str(p2p),
        "full/path/to/your/packed/jar": str(jars.EXAMPLES),
        "fullly/qualified/class/name/of/your/app": "example/PropertySssp",
        "app/on/projected/graph": "example/ProjectedSssp",
        "\nctx.to_numpy": "\nctx2.to_numpy",  # the page never defines ctx
    }
    blocks = [block for page in sorted(shared.glob("spec/0*")) for block in python_blocks(page)]
    assert len(blocks) == 17 and all(any(blank in block for block in blocks) for blank in blanks)
    # The page uses load_app without importing it.
    names = {"social_and_citations": social_and_citations, "load_app": graphscope.load_app}
    try:
        for number, block in enumerate(blocks):
            for blank, filling in blanks.items():
                block = block.replace(blank, filling)
            (path := tmp_path / f"example_{number}.py").write_text(block)
            exec(compile(block, str(path), "exec"), names)

        assert names["subgraph"].to_numpy("v:paper.kcore").tolist() == [1] * 6 + [0]
        written = (tmp_path / "path_0").read_bytes()
        assert written == hdfs[1].cat_file("/spec_0") == s3[2].cat_file("graphs/object_0")
        assert written.count(b"\n") == hdfs[1].cat_file("/spec_data/output_0").count(b"\n") == 3
        expected = np.loadtxt(p2p / "expected/sssp")
        expected = expected[expected[:, 0].argsort(), 1]
        reached = np.isfinite(expected)
        assert names["ctx3"].to_numpy()[reached].tolist() == expected[reached].tolist()
    finally:
        graphscope.set_option(show_log=False)
        names.get("sess", graphscope.session()).close()
