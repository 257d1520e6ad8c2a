"""Matrix Market, DIMACS and KONECT, whose first lines say something of the graph."""

import gzip

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from graphscope import InvalidDataError

REAL = "%%MatrixMarket matrix coordinate real general\n"


def edges_of(graph):
    table = graph.to_arrow(["e.src", "e.dst", "e.data"])
    return [tuple(row.values()) for row in table.to_pylist()]


@pytest.mark.parametrize("field", ["real", "integer", "pattern"])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_what_scipy_writes(sess, tmp_path, field, symmetry):
    if (field, symmetry) == ("pattern", "skew-symmetric"):
        field = "real"
    random = np.random.default_rng(3)
    dense = (
        random.integers(1, 99, (30, 30)) * (random.random((30, 30)) < 0.1) / (1 + (field == "real"))
    )
    dense[-1] = dense[:, -1] = 0
    dense = {"general": dense, "symmetric": dense + dense.T}.get(symmetry, dense - dense.T)
    path = tmp_path / "graph.mtx"
    scipy.io.mmwrite(path, scipy.sparse.coo_array(dense), "a\nnote", field, symmetry=symmetry)
    expected = scipy.io.mmread(path).toarray()
    graph = sess.load_from(path)
    assert graph.to_numpy().tolist() == list(range(1, 31))
    assert (graph.to_scipy_sparse().toarray() == expected).all()
    if symmetry == "symmetric":
        assert (sess.load_from(path, directed=False).to_scipy_sparse().toarray() == expected).all()


@pytest.mark.parametrize(
    ("content", "vertices", "edges"),
    [
        ('c a "map\np sp 4 2\nc\na 1 2 7\nc more\na 2 1 9\n', 4, [(1, 2, 7), (2, 1, 9)]),
        (gzip.compress(b"p sp 2 1\r\na 1 2 7", mtime=0), 2, [(1, 2, 7)]),
        ("c\n" * 40_000 + "p sp 2 1\na 1 2 7\n", 2, [(1, 2, 7)]),
        ("p edge 3 1\ne 1 3\n", 3, [(1, 3, None), (3, 1, None)]),
        ("p tw 2 1\n1 2\n", 2, [(1, 2, None)]),
        (REAL + "3 3 0", 3, []),
        (REAL.upper() + "%\n\n 2 2  1\n1\t2 .5\n", 2, [(1, 2, 0.5)]),
        ("% asym unweighted\n% 2 3 3\n1 2\n3 1 \n", 3, [(1, 2, None), (3, 1, None)]),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_small_files(sess, write, content, vertices, edges):
    graph = sess.load_from(write(content))
    assert (graph.num_vertices, edges_of(graph)) == (vertices, edges)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (REAL + "3 3 2\n1 2 5\n", "declares 2 entries and has 1"),
        (REAL + "3 3 2\n1 2 5\n0 1 5\n", "line 4, column 'src': 0 is not among the declared"),
        (REAL + "3 3 1\n1 2\n", "line 3: found 2 cells"),
        (REAL + "2 3 1\n1 2 5\n", "bipartite.*src_label"),
        (REAL + f"{10**17} {10**17} 0\n", "use more workers"),
        (REAL, "and then a line of rows"),
        ("%%MatrixMarket matrix array real general\n1 1\n5\n", "For a dense one"),
        ("% bip unweighted\n1 1\n", "bipartite.*src_label"),
        ("p max 2 1\nx 1 s\na 1 2 3\n", "line 2, column 'src': the id 'x'"),
    ],
    ids=lambda value: ascii(value)[-20:],
)
def test_errors(sess, write, content, message):
    with pytest.raises(InvalidDataError, match=message):
        sess.load_from(write(content))


def test_two_sides_and_text_ids(sess, write):
    path = write(REAL + "2 3 1\n1 1 5\n")
    graph = sess.g(oid_type="string").add_edges(path, src_label="user", dst_label="item")
    assert graph.to_numpy("v:user.id").tolist() == ["1", "2"]
    assert graph.to_numpy("v:item.id").tolist() == ["1", "2", "3"]
