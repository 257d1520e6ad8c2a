import os

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyarrow import parquet

import graphscope
from graphscope import InvalidArgumentError, OutputError
from graphscope.dataset import load_modern_graph


@pytest.fixture(scope="module")
def hops(sess):
    """30 -> 10 -> 20"""
    vertices = {"id": [30, 20, 10], "age": [3, 2, 1]}
    edges = {"src": [30, 10], "dst": [10, 20], "km": [0.5, 1.5]}
    return graphscope.bfs(sess.load_from({"road": edges}, {"town": vertices}), 30)


@pytest.mark.parametrize(
    ("selectors", "values"),
    [
        ([None, "r", "r:town", "r:label0", "r:label0.property0"], [1, 2, 0]),
        (["v.id", "v:town.id", "v:label0.id"], [10, 20, 30]),
        (["v.data", "v.age", "v:town.age", "v:label0.property0"], [1, 2, 3]),
        (["e.src", "e:road.src"], [30, 10]),
        (["e.dst", "e:label0.dst"], [10, 20]),
        (["e.data", "e:road.km"], [0.5, 1.5]),
    ],
)
def test_selectors(hops, selectors, values):
    for selector in selectors:
        assert hops.to_numpy(selector).tolist() == values


def test_default_columns(hops):
    assert hops.to_dataframe().to_dict("list") == {"id": [10, 20, 30], "result": [1, 2, 0]}
    assert hops.to_arrow().to_pydict() == {"id": [10, 20, 30], "result": [1, 2, 0]}


def test_fetched_values_are_the_callers_own(hops):
    hops.to_numpy()[:] = 9
    frame = hops.to_dataframe()
    frame.loc[0, "result"] = 9
    assert hops.to_numpy().tolist() == [1, 2, 0]


def test_repeated_string_labels(sess):
    names = [f"é{number:04}" for number in range(3000)]
    graph = sess.load_from({"src": [names[at // 100 * 100] for at in range(3000)], "dst": names})
    labels = graphscope.wcc(graph).to_numpy()
    assert labels.dtype == object and labels.flags.writeable
    assert labels.tolist() == [names[at // 100 * 100] for at in range(3000)]


def test_several_result_columns(sess):
    context = graphscope.hits(sess.load_from({"src": [1], "dst": [2]}))
    assert context.context_type == "vertex_property"
    assert context.to_dataframe().to_dict("list") == {"id": [1, 2], "hub": [1, 0], "auth": [0, 1]}
    assert context.to_numpy("r:_.auth").tolist() == [0, 1]
    with pytest.raises(KeyError, match=r"'r\.hub', 'r\.auth'"):
        context.to_numpy("r")


def test_every_selector_of_the_schema_works(sess):
    context = graphscope.lpa(load_modern_graph(sess))
    assert context.context_type == "labeled_vertex_data"
    assert {"r:software", "v:person.age", "e:knows.weight"} <= set(context.schema)
    assert all(len(context.to_numpy(selector)) for selector in context.schema)


def test_names_with_dots(sess):
    graph = (
        sess.g()
        .add_vertices({"id": [1], "b.c": [5]}, "a")
        .add_vertices({"id": [2], "d": [6]}, "x.y")
    )
    assert [graph.to_numpy(s).tolist() for s in ("v:a.b.c", "v:x.y.d")] == [[5], [6]]


def test_data_without_a_property_is_null(sess):
    graph = sess.load_from({"src": [1], "dst": [2]}).project({"_": []}, {"_": []})
    assert graph.to_numpy("v.data").tolist() == [None, None]


@pytest.mark.parametrize(
    ("selector", "error", "message"),
    [
        *(
            (text, SyntaxError, "is not a selector")
            for text in ("", "x.id", "v", "v.", "r:", "v:person", "v:.id", "result")
        ),
        ("v:nobody.id", KeyError, "no vertex label 'nobody'.*'person', 'software'"),
        ("v:label2.id", KeyError, "label2"),
        ("v:person.height", KeyError, "no property 'height'"),
        ("r.rank", KeyError, "no result 'r.rank'"),
        ("v:person.data", InvalidArgumentError, "name one, as in 'v:person.name'"),
        ({"a": "v:person.id", "b": "r:software"}, InvalidArgumentError, "one label in each call"),
        ({"a": "e.src", "b": "r"}, InvalidArgumentError, "mix edges with vertices"),
        ({"a": None}, InvalidArgumentError, "got None"),
        ({}, InvalidArgumentError, "a dict such as"),
    ],
)
def test_bad_selectors(sess, selector, error, message):
    with pytest.raises(error, match=message):
        graphscope.pagerank(load_modern_graph(sess)).to_dataframe(selector)


@pytest.mark.parametrize(
    ("bounds", "ids", "sources"),
    [
        ({"begin": 10, "end": 30}, [10, 20], [10]),
        ({"begin": "11"}, [20, 30], [30]),
        ({"end": 10}, [], []),
        ({"begin": 30, "end": 10}, [], []),
        ({"begin": -(10**30), "end": 10**30}, [10, 20, 30], [30, 10]),
    ],
)
def test_vertex_range(hops, bounds, ids, sources):
    assert hops.to_numpy("v.id", bounds).tolist() == ids
    assert hops.to_numpy("e.src", bounds).tolist() == sources


def test_vertex_range_of_strings_and_bad_ranges(sess, hops):
    graph = sess.load_from({"src": ["b", "ab"], "dst": ["a", "c"]})
    assert graph.to_numpy("v.id", {"begin": "ab", "end": "c"}).tolist() == ["ab", "b"]
    for bounds in ({"start": 1}, (1, 2), {"begin": "x"}):
        with pytest.raises(InvalidArgumentError, match="vertex_range"):
            hops.to_numpy("r", bounds)


def test_output_to_client(hops, tmp_path):
    hops.output_to_client(tmp_path / "new" / "out.csv", {"i,d": "v.id", "r": "r"}, {"end": 30})
    assert (tmp_path / "new" / "out.csv").read_text() == '"i,d",r\n10,1\n20,2\n'
    hops.output_to_client(tmp_path / "out.parquet")
    assert parquet.read_table(tmp_path / "out.parquet").equals(hops.to_arrow())


def test_output_writes_a_part_for_each_worker(sess, hops, tmp_path):
    parts = hops.output(f"file://{tmp_path}/out")
    assert parts == [f"{tmp_path}/out_{worker}" for worker in range(sess.info["num_workers"])]
    assert "".join((tmp_path / part).read_text() for part in parts) == "10,1\n20,2\n30,0\n"
    parts = hops.output(tmp_path / "out", header_row=True, delimiter="|")
    assert pd.concat(pd.read_csv(part, sep="|") for part in parts).result.tolist() == [1, 2, 0]


def test_a_failed_write_damages_nothing(sess, hops, tmp_path):
    (tmp_path / "file").write_text("precious")
    with pytest.raises(OutputError, match=r"file/out.* can't be written"):
        hops.output(tmp_path / "file" / "out")
    nested = graphscope.wcc(sess.g().add_vertices({"id": [1], "tags": [[1]]}))
    with pytest.raises(InvalidArgumentError, match="parquet"):
        nested.output_to_client(tmp_path / "file", {"tags": "v.tags"})
    assert os.listdir(tmp_path) == ["file"]
    assert (tmp_path / "file").read_text() == "precious"


def test_stats_and_repr(sess):
    context = graphscope.pagerank(sess.load_from({"src": [1, 2, 3], "dst": [2, 3, 1]}), max_round=4)
    assert list(context.stats) == ["rounds", "messages", "bytes", "seconds", "incremental"]
    assert context.stats.rounds == context.stats["rounds"] == 5
    assert context.stats.seconds > 0
    assert (
        (context.stats.bytes > 0) == (context.stats.messages > 0) == (sess.info["num_workers"] > 1)
    )
    assert "pagerank: 3 vertices, result in 'r', 5 rounds" in repr(context)


WORDS = ["town", "road", "id", "age", "km", "src", "data", "label0", "property", "9" * 30, "²"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*"ver:..0- \n\0é\ud800", *WORDS]), max_size=6).map("".join))
def test_any_selector_gives_values_or_a_typed_error(sessions, rest):
    towns, roads = {"id": [1, 2], "age": [3, 4]}, {"src": [1], "dst": [2], "km": [0.5]}
    context = graphscope.wcc(sessions().load_from({"road": roads}, {"town": towns}))
    for start in ("", "v.", "e.", "v:town.", "r:label", "e:road.property"):
        try:
            assert len(context.to_numpy(start + rest)) in (1, 2)
        except graphscope.GSError as error:
            assert not isinstance(error, graphscope.AnalyticalEngineInternalError)
