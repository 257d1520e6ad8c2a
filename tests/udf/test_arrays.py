"""PIE apps that hand their fragment to a library."""

import runpy

import numpy as np
import pytest
from scipy import sparse

import graphscope
import workloads
from graphscope import pie
from jars import ROOT


def inspecting(function, vd_type="double"):
    @pie(vd_type)
    class Inspect:
        Init = IncEval = staticmethod(lambda frag, context: None)
        Assemble = staticmethod(lambda partial_results: partial_results)

        @staticmethod
        def PEval(frag, context):
            context.partial_result = function(frag, context)

    return Inspect()


@pytest.mark.parametrize("directed", [True, False])
def test_scipy_s_dijkstra_on_several_workers(sess, directed, tmp_path):
    edges = workloads.random_edges(300, 900)
    edges["w"][::7] = 0
    graph = sess.load_from(edges, directed=directed)
    app = runpy.run_path(ROOT / "examples/pie_scipy.py")["Distances"]()
    source = int(edges["src"][0])
    found, _ = workloads.run_in_fits(
        sess, lambda **k: app(graph, src=source, weight="w", **k), tmp_path
    )
    assert found.to_numpy().tolist() == graphscope.sssp(graph, source, "w").to_numpy().tolist()


@pytest.mark.parametrize("label", [None, "rail"])
def test_the_fragments_add_up_to_the_graph(sess, label):
    def edges(frag, context):
        ids, matrix = frag.get_node_ids(), sparse.coo_array(frag.to_scipy(label, "km", "in"))
        assert frag.to_csr(label, direction="in").offsets[-1] == matrix.nnz
        assert frag.get_inner_mask().sum() == frag.get_inner_nodes_num(0)
        assert frag.get_node_property(0, "size").tolist() == [300 * (own == "c") for own in ids]
        return list(zip(ids[matrix.col], ids[matrix.row], matrix.data, strict=True))

    graph = sess.g().add_vertices({"id": ["a", "b", "c"], "size": [0, 0, 300]})
    graph = graph.add_edges({"s": ["a", "a", "b"], "t": ["b", "b", "c"], "km": [1, 2, 3]}, "road")
    graph = graph.add_edges({"s": ["c"], "t": ["a"], "lanes": [7], "km": [0.5]}, "rail")
    roads = [] if label else [("a", "b", 1), ("a", "b", 2), ("b", "c", 3)]
    parts = inspecting(edges)(graph).result
    assert sorted(edge for part in parts for edge in part) == [*roads, ("c", "a", 0.5)]


@pytest.mark.parametrize("vd_type", ["int32", "double[2]", ("double", "uint64")], ids=str)
def test_only_changed_values_are_marked(sessions, vd_type):
    def change(frag, context):
        values = context.get_node_values()
        values[frag.get_node_ids() == 2] = 5
        context.set_node_values(values)
        return frag.get_node_ids()[context.get_updated_mask()].tolist()

    context = inspecting(change, vd_type)(sessions().load_from(workloads.RING))
    assert context.result == [[2]]
    assert context.to_numpy().reshape(6, -1).max(axis=1).tolist() == [0, 5, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("values", "error"), [(np.zeros(5), r"shape \(6,\)"), (np.full(6, np.inf), "inf doesn't fit")]
)
def test_values_that_don_t_fit(sessions, values, error):
    app = inspecting(lambda frag, context: context.set_node_values(values), "int64")
    with pytest.raises(ValueError, match=error):
        app(sessions().load_from(workloads.RING))
