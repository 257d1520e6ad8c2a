import bz2
import csv
import datetime
import gzip
import io
import re

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graphscope
from graphscope import InvalidArgumentError, InvalidDataError, Loader, MissingFileError
from graphscope.io.delimited import blocks
from loaded import edges_of

EDGES = [[1, 2, 5], [2, 30, 6], [30, 1, 7]]
PLAIN = "1,2,5\n2,30,6\n30,1,7\n"
HEADED = "a,b,w\n" + PLAIN


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        HEADED,
        HEADED.rstrip(),
        *(
            text.replace(",", mark)
            for text in (PLAIN, HEADED)
            for mark in ("\t", ";", "|", " ", " \t  ", " , ")
        ),
        HEADED.replace("\n", "\r\n"),
        HEADED.replace("\n", "\r"),
        HEADED.replace("\n", "\n\n"),
        HEADED.replace("\n", ",\n"),
        HEADED + ",,\n  \n",
        "\n" * 70_000 + PLAIN,
        "\ufeff" + PLAIN,
        "\ufeff" + HEADED,
        HEADED.encode("utf-16"),
        HEADED.encode("utf-16-le"),
        gzip.compress(HEADED.encode(), mtime=0),
        bz2.compress(PLAIN.encode()),
        pa.compress(PLAIN.encode(), "zstd", asbytes=True),
        '# A "graph\n# FromNodeId\tToNodeId\n' + PLAIN.replace(",", "\t"),
        "%sym weighted\n% 3 3 3\n" + PLAIN.replace(",", " ") + "#1 2 3\n",
        "My edges\n\n" + HEADED,
        "sep=;\n" + HEADED.replace(",", ";"),
        re.sub(r"(\w+)", r'"\1"', HEADED),
        "1.0,2.0,5\n2.0,30.0,6\n30.0,1.0,7\n",
        ",a,b,w\n0,1,2,5\n1,2,30,6\n2,30,1,7\n",
        ",src,dst,w\n9,1,2,5\n4,2,30,6\n6,30,1,7\n",
        "w,Target,SOURCE\n5,2,1\n6,30,2\n7,1,30\n",
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_forms_of_one_file(sess, write, content):
    assert edges_of(sess.load_from(write(content))) == EDGES


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("7,8\n", [[7, 8]]),
        ("-5,9223372036854775807\n", [[-5, 2**63 - 1]]),
        ("007,7\n7,1e3\n", [["007", "7"], ["7", "1e3"]]),
        ("1,9223372036854775808\n", [["1", "9223372036854775808"]]),
        ("src,dst\nNA,null\n", [["NA", "null"]]),
        ("ann,bob\nbob,cy\n", [["ann", "bob"], ["bob", "cy"]]),
        ("u1,i1\nu2,i2\n", [["u1", "i1"], ["u2", "i2"]]),
        ("from,to\nNew York,San Jose\n", [["New York", "San Jose"]]),
        ("src,dst\n#a,#b\n#b,c\n", [["#a", "#b"], ["#b", "c"]]),
        ('src,dst\n" a",a\n', [[" a", "a"]]),
        ("1,2,a|b\n3,4,c|d\n", [[1, 2, "a|b"], [3, 4, "c|d"]]),
        ("1,2,\n3,4,NA\n5,6,1.5\n", [[1, 2, None], [3, 4, None], [5, 6, 1.5]]),
        ("1,2,\n3,4,NA\n5,6,x\n", [[1, 2, None], [3, 4, "NA"], [5, 6, "x"]]),
        ('1,2,"a,\n""b"""\n3,4,5" disk\n', [[1, 2, 'a,\n"b"'], [3, 4, '5" disk']]),
        ("1;2;0,5\n3;4;\n5;6;1,250\n", [[1, 2, 0.5], [3, 4, None], [5, 6, 1.25]]),
        ('1,2,"-1.234,5"\n3,4,NA\n', [[1, 2, -1234.5], [3, 4, None]]),
        ("1 2 0,5 0.25\n3 4 1,5e3 3\n", [[1, 2, 0.5, 0.25], [3, 4, 1500.0, 3.0]]),
        ("1;2;a,b\n3;4;1,5\n5;6;c\n", [[1, 2, "a,b"], [3, 4, "1,5"], [5, 6, "c"]]),
        ('1,2,"1,250.5"\n3,4,0.5\n', [[1, 2, 1250.5], [3, 4, 0.5]]),
        ("1;2;1\u00a0250,5\n", [[1, 2, 1250.5]]),
        ("1;2;100,200,300\n", [[1, 2, "100,200,300"]]),
        ("1,2,2020-01-31,true\n", [[1, 2, datetime.date(2020, 1, 31), True]]),
    ],
)
def test_cells_keep_their_meaning(sess, write, content, edges):
    assert edges_of(sess.load_from(write(content))) == edges


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (HEADED + "\n4,5\n", {}, r"edges.csv, line 6: found 2 cells \('4', '5'\) where 3"),
        (HEADED + "4,5,6,7\n", {}, "line 5: found 4 cells"),
        (HEADED + "4,,6\n", {}, "line 5, column 'b': the vertex id is missing"),
        (HEADED + '4,5,"6\n7,8,9\n', {}, "line 5: a quote opens here and never closes"),
        (
            HEADED + "4,5,x\n",
            {"properties": [("w", "double")]},
            "line 5, column 'w': 'x' is not a valid double",
        ),
        (HEADED + "4,5,3000000000\n", {"properties": [("w", "int")]}, "line 5.*not a valid int32"),
        ('1,2,"a\nb"\n# note\n3,,c\n', {}, "line 4, column 'f1'"),
        (b"src,dst\na,b\nb,caf\xe9\n", {}, "line 3: the byte 0xe9 is not UTF-8.*cp1252"),
        ("person,firm\nann,acme\n", {}, "line 1: 'person', 'firm' could be.*header_row=True"),
        (",a,b\n9,1,2\n4,2,3\n", {}, "first column has no name.*src_field"),
        ("1\n2\n", {}, "has 1 column"),
        (bytes(range(256)), {}, "is not text"),
        (gzip.compress(PLAIN.encode() * 99, mtime=0)[:-20], {}, "can't be read"),
        (b"a,b,d\xe9bit\n1,2,3\n", {}, "line 1: the byte 0xe9 is not UTF-8"),
        ("1;2;1,250\n2;3;7\n", {}, r"line 1, column 'f2': '1,250' could have.*decimal=','"),
        ("1;2;0,5;7\n2;3;1;1.250\n", {}, "line 2, column 'f3': '1.250' could have"),
        ("1," * 20_000 + "1\n", {}, "line 1: a row is over the limit of 16,384 columns"),
    ],
    ids=lambda value: ascii(value)[-20:],
)
def test_bad_files_name_the_place(sess, write, content, options, message):
    with pytest.raises(InvalidDataError, match=message):
        sess.g().add_edges(write(content), **options)


def test_a_declared_id_type_is_enforced(sess, write):
    with pytest.raises(InvalidDataError, match="line 5, column 'b': the id 'x' is not a 64-bit"):
        sess.load_from(write(HEADED + "4,x,6\n"), oid_type="int64")
    with pytest.raises(InvalidDataError, match=r"line 5.*3000000000 doesn't fit oid_type='int32'"):
        sess.load_from(write(HEADED + "4,3000000000,6\n"), oid_type="int32")
    assert edges_of(sess.load_from(write("007,+8\n"), oid_type="int64")) == [[7, 8]]


def test_explicit_options(sess, write, monkeypatch):
    path = write("ann:café\nbob:cy\n".encode("cp1252"), "we#ird.txt")
    monkeypatch.setenv("EDGES", path)
    for loader in (
        Loader(path, ":", header_row=False, encoding="cp1252"),
        Loader("$EDGES", sep=":", header_row=False, encoding="cp1252", filetype="CSV"),
        Loader(f"file://{path}#header_row=false&delimiter=:#encoding=cp1252"),
    ):
        assert edges_of(sess.load_from(loader)) == [["ann", "café"], ["bob", "cy"]]
    assert edges_of(sess.load_from(Loader(write("0,1\n5,6\n"), header_row=True))) == [[5, 6]]


@pytest.mark.parametrize(
    "options",
    [
        {"delimiter": "\n"},
        {"layout": "square"},
        {"date_format": "%Q"},
        {"filetype": "xlsx"},
        {"encoding": "klingon"},
        {"header": True},
        {"decimal": ";"},
    ],
)
def test_bad_options(options):
    with pytest.raises(InvalidArgumentError, match=next(iter(options))):
        Loader("edges.csv", **options)


def test_a_decimal_mark_that_is_given(sess, write):
    path = write("1;2;1,250;2.500\n2;3;7;8\n")
    assert edges_of(sess.load_from(Loader(path, decimal=",")))[0] == [1, 2, 1.25, 2500]
    assert edges_of(sess.load_from(Loader(path, decimal=".")))[0] == [1, 2, 1250, 2.5]
    graph = sess.g().add_edges(write("1;2;0,5\n"), properties=[("f2", "float")])
    assert edges_of(graph) == [[1, 2, 0.5]]


def test_missing_files(sess, tmp_path):
    for location in (tmp_path / "absent.csv", tmp_path / "*.csv", tmp_path):
        with pytest.raises(MissingFileError, match=re.escape(str(location))):
            sess.load_from(location)


def test_several_files(sess, write, tmp_path):
    files = [
        write("a,b,w\n1,2,5\n", "parts/p2"),
        write("a,b,w\n2,30,6\n", "parts/p9"),
        write("30,1,7\n", "parts/p10"),
    ]
    write("", "parts/_SUCCESS")
    for source in (files, tmp_path / "parts", str(tmp_path / "parts" / "p*")):
        assert edges_of(sess.load_from(source)) == EDGES
    with pytest.raises(InvalidDataError, match="has the columns 'b', 'a', 'w'"):
        sess.load_from([files[0], write("b,a,w\n1,2,3\n")])


@pytest.mark.parametrize(
    ("last", "first_edge", "last_edge"),
    [
        ("8,9,0.5", [1, 2, -3.0], [8, 9, 0.5]),
        ('8,9,"0,5"', [1, 2, -3.0], [8, 9, 0.5]),
        ("8,9,x", [1, 2, "-03"], [8, 9, "x"]),
        ("8,09,1", ["1", "2", -3], ["8", "09", 1]),
        ("8,-9,", [1, 2, -3], [8, -9, None]),
        ("8,9,007", [1, 2, "-03"], [8, 9, "007"]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*loaded as text")
def test_a_type_that_shows_only_at_the_end(sess, write, last, first_edge, last_edge):
    graph = sess.load_from(write("1,2,-03\n" * 400_000 + last))
    table = graph.to_arrow(["e.src", "e.dst", "e.data"])
    assert len(table) == 400_001
    assert [column[0].as_py() for column in table.columns] == first_edge
    assert [column[-1].as_py() for column in table.columns] == last_edge


def test_a_stray_cell_among_numbers_is_reported(sess, write):
    with pytest.warns(UserWarning, match="line 5, column 'w': 'l2' is not a number"):
        graph = sess.load_from(write(HEADED + "4,5,l2\n"))
    for algorithm in (graphscope.sssp, graphscope.katz_centrality):
        with pytest.raises(InvalidDataError, match=r"edges\.csv, line 5, column 'w': 'l2'"):
            algorithm(graph)
    with pytest.warns(UserWarning, match="line 5, column 'a': '#REF!' is not a number"):
        assert sess.load_from(write(HEADED + "#REF!,3,18\n")).num_edges == 4
    with pytest.warns(UserWarning, match="line 5, column 'a': 'total' is not a number"):
        sess.load_from(write(HEADED + "total,3,18\n"))


def test_a_bad_line_far_into_a_file(sess, write):
    with pytest.raises(InvalidDataError, match="line 700002: found 1 cell"):
        sess.load_from(write("a,b\n" + "1,2\n" * 700_000 + "3\n" + "1,2\n" * 9))


CELL = st.text('ab1 ,;|"\n#é', min_size=1, max_size=5).map(lambda text: f"x{text}x")


@settings(max_examples=150)
@given(
    st.lists(st.lists(CELL, min_size=3, max_size=3), max_size=12),
    st.sampled_from(",\t;|"),
    st.integers(1, 40),
)
def test_what_python_s_csv_writes_is_read_back_in_blocks_of_any_size(
    sessions, tmp_path_factory, rows, delimiter, size
):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([["src", "dst", "note"], *rows])
    path = tmp_path_factory.getbasetemp() / "written.csv"
    path.write_bytes(text.getvalue().encode())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "BLOCK_BYTES", size)
        assert edges_of(sessions().load_from(Loader(path, delimiter))) == rows


@settings(max_examples=400)
@given(
    st.lists(
        st.sampled_from([*(bytes([c]) for c in b'12a,, ;\t"\n\n\r#.-\0\xff'), b"1,2\n"]),
        max_size=25,
    )
)
@pytest.mark.filterwarnings("ignore:.*loaded as text")
def test_any_bytes_give_a_graph_or_a_typed_error(sessions, tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "noise.csv"
    path.write_bytes(b"".join(pieces))
    try:
        graph = sessions().load_from(path)
    except graphscope.GSError as error:
        assert "noise.csv" in str(error)
    else:
        assert len(edges_of(graph)) == graph.num_edges <= len(pieces)
