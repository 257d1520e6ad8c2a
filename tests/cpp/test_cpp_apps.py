"""PIE apps in C++: the spec's, our probes of the headers, and what can go wrong."""

import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cases
import graphscope
from graphscope import CppApp, errors
from graphscope.cpp import compiler
from oracles import Case

APPS = Path(__file__).with_name("apps.h")
REACH = Path(graphscope.__file__).with_name("cli") / "templates/cpp/reach.h"
STRICT = ["-O0", "-Wall", "-Wextra", "-Werror"]

# The spec prints two functions. They expect `channels`, and someone to swap the two sets.
AROUND_THE_SPEC = """#include <grape/grape.h>
using namespace grape;
template <typename F> struct Context : VertexDataContext<F, double> {
  explicit Context(const F& f) : VertexDataContext<F, double>(f, true),
      partial_result(this->data()) {}
  void Init(ParallelMessageManager&, typename F::oid_t source) {
    source_id = source, partial_result.SetValue(HUGE_VAL);
    curr_modified.Init(this->fragment().Vertices());
    next_modified.Init(this->fragment().Vertices());
  }
  typename F::oid_t source_id;
  typename F::template vertex_array_t<double>& partial_result;
  DenseVertexSet<typename F::vertices_t> curr_modified, next_modified;
};
inline thread_local std::vector<ThreadLocalMessageBuffer<ParallelMessageManager>>* current;
#define IncEval(...) IncEval(__VA_ARGS__, decltype(*current) channels)
template <typename F> struct Printed : ParallelEngine {
  INSTALL_PARALLEL_WORKER(Printed<F>, Context<F>, F)
  using vertex_t = typename F::vertex_t;
PRINTED
};
#undef IncEval
template <typename F> struct Spec : ParallelAppBase<F, Context<F>> {
  INSTALL_PARALLEL_WORKER(Spec<F>, Context<F>, F)
  void PEval(const F& f, context_t& c, message_manager_t& m) {
    printed.PEval(f, c, m), turn(f, c, m);
  }
  void IncEval(const F& f, context_t& c, message_manager_t& m) {
    printed.IncEval(f, c, m, m.Channels()), turn(f, c, m);
  }
  void turn(const F& f, context_t& c, message_manager_t& m) {
    if (!c.next_modified.PartialEmpty(0, f.GetInnerVerticesNum())) m.ForceContinue();
    c.next_modified.Swap(c.curr_modified), c.next_modified.Clear();
  }
  Printed<F> printed;
};
"""


@pytest.fixture(scope="module")
def survey():
    return CppApp(APPS, "probe::Survey", flags=STRICT)


@pytest.fixture(scope="module")
def spec_app(shared, tmp_path_factory):
    (page,) = (shared / "spec").glob("000_*")
    (printed,) = re.findall(r"```c\+\+\n(.*?)```", page.read_text(), re.DOTALL)
    header = tmp_path_factory.mktemp("spec") / "spec.h"
    header.write_text(AROUND_THE_SPEC.replace("PRINTED", printed))
    return CppApp(header, "Spec")


@pytest.fixture
def small(sess):
    return sess.load_from({"src": [1, 2, 3], "dst": [2, 3, 4], "w": [1, 2, 3]})


def test_the_spec_s_example(sess, p2p, spec_app):
    graph = sess.load_from(p2p / "p2p-31.e", p2p / "p2p-31.v", directed=False)
    cases.assert_matches(spec_app(graph, src=6), p2p / "expected/sssp")


EDGES = st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12), st.integers(0, 9)), min_size=1)


@settings(max_examples=12)
@given(EDGES, st.booleans())
def test_lists_and_messages_against_networkx(sess, survey, edges, directed):
    case = Case(list(range(13)), edges, directed)
    graph, model = cases.load(sess, case), case.multigraph()
    sums = [[model.out_degree(v, "weight"), model.in_degree(v, "weight")] * 2 for v in range(13)]
    assert survey(graph, "lists").to_arrow()["result"].to_pylist() == sums
    degrees = survey(graph, "neighbours").to_arrow()["result"].to_pylist()
    expected = [sorted(model.out_degree(u) for u, _ in model.in_edges(v)) for v in range(13)]
    assert list(map(sorted, degrees)) == expected


def test_many_messages_on_several_threads(sessions, survey):
    rng = np.random.default_rng(1)
    edges = dict(
        zip(
            ["src", "dst", "w"], rng.integers(0, [[30_000], [30_000], [9]], (3, 10**5)), strict=True
        )
    )
    graph = sessions(num_workers=2, threads_per_worker=2).load_from(edges)
    sums = np.array(survey(graph, "lists").to_arrow()["result"].to_pylist())
    for column, direction in enumerate(["out", "in"]):
        assert (
            sums[:, column].tolist() == graphscope.degree(graph, direction, "w").to_numpy().tolist()
        )


def test_arguments_and_reductions(sess, small, survey):
    def first(*arguments, **keywords):
        return survey(small, *arguments, **keywords)[1]

    assert first("echo") == [7, 0]
    assert first("echo", (4, -5), 255, True) == [4, -5, 255, 1]
    assert first("echo", items="4,5", small="3", flag="true") == [4, 5, 3, 1]
    assert first("totals") == [4, sess.info["num_workers"] - 1, 4]
    with pytest.warns(UserWarning, match="in the order given, 'mode', 'small', and not by name"):
        assert first(mode="echo", small=[2]) == [2, 7, 0]


@pytest.mark.parametrize(
    "arguments, message",
    [
        ((), r"got 0 arguments.*\(string, list<int32>, uint8, bool\)"),
        (("echo", [], 1, True, 5), "got 5 arguments"),
        ((None,), "argument 1 of Survey is None, which is no string"),
        (("echo", [1.5]), r"\[1.5\], which is no list<int32>"),
        (("echo", [], 256), "256, which is no uint8"),
        (("echo", [], float("nan")), "nan, which is no uint8"),
        (("echo", [], 1, "maybe"), "no bool"),
    ],
)
def test_wrong_arguments(small, survey, arguments, message):
    with pytest.raises(errors.InvalidArgumentError, match=message):
        survey(small, *arguments)


@pytest.mark.parametrize(
    "mode, message",
    [
        ("throw", "Survey failed.*: std::domain_error: no 3"),
        ("check", r"apps.h:\d+: the check .* failed. at 3"),
        ("misread", "read as another type"),
        ("sync inner", "takes an outer vertex"),
    ],
)
def test_a_failure_leaves_the_session_usable(small, survey, mode, message):
    with pytest.raises(errors.CppAppError, match=message):
        survey(small, mode)
    assert survey(small, "echo")[4] == [7, 0]


def test_what_is_refused(sess, small, survey, tmp_path):
    survey(small, "echo")
    with pytest.raises(errors.TimedOutError):
        survey(small, "forever", timeout=0.3)
    with pytest.raises(errors.UnsupportedError, match="leave out checkpoint_dir"):
        survey(small, "echo", checkpoint_dir=tmp_path)
    edges = {"src": [1], "dst": [2], "w": [1]}
    with pytest.raises(errors.InvalidArgumentError, match="one vertex label"):
        survey(sess.g().add_edges(edges, src_label="a", dst_label="b"), "echo")
    with pytest.raises(errors.InvalidArgumentError, match="load_strategy='only_out'"):
        survey(sess.g(load_strategy="only_out").add_edges(edges), "lists")


@pytest.mark.parametrize(
    "ids, of_vertices, of_edges, expected",
    [
        (["a", "é"], ["x", "字"], ["p", ""], ["x é/字/p", "字 a/x/"]),
        ([5, 7], [0.5, 2.0], [-(2**60), 3], [f"0.5 7/2/{-(2**60)}", "2 5/0.5/3"]),
        ([5, 7], [True, False], pa.array([0.25, 1], pa.float32()), ["1 7/0/0.25", "0 5/1/1"]),
    ],
)
def test_types(sess, ids, of_vertices, of_edges, expected):
    edges = pa.table({"src": ids, "dst": ids[::-1], "e": of_edges})
    graph = sess.load_from(edges, pa.table({"id": ids, "v": of_vertices}))
    result = CppApp(APPS, "probe::Spell", flags=STRICT)(graph)
    assert result.to_numpy().tolist() == expected
    assert graph.add_column(result, {"text": "r"}).to_numpy("v.text").tolist() == expected


def test_properties_matter_only_if_the_app_reads_them(sess, survey):
    graph = sess.load_from({"src": [1, 2], "dst": [2, 3], "w": [1, None], "note": ["a", "b"]})
    reached = CppApp(REACH, flags=STRICT)(graph, 2)
    assert reached.to_numpy().tolist() == [False, True, True]
    assert reached.update(graph.add_edges({"src": [3], "dst": [1]})).to_numpy().all()
    with pytest.raises(errors.InvalidDataError, match="'w' has nulls"):
        survey(graph.project({"_": None}, {"_": ["w"]}), "lists")


def test_compile_errors_show_the_user_s_line(tmp_path, survey, monkeypatch):
    graph = graphscope.load_from({"src": [1], "dst": [2], "w": [1], "km": [2]})
    with pytest.raises(
        errors.CompilationError, match=r"(?s)apps.h:\d+.*get_data.*'w', 'km'.*project"
    ):
        survey(graph, "lists")
    header = tmp_path / 'it\'s $a #1 "app".h'
    header.write_text(REACH.read_text().replace("open.pop_back()", "open.drop_last()"))
    with pytest.raises(errors.CompilationError, match=r"(?s)\.h:\d+:\d+: error.*open.drop_last"):
        CppApp(header)(graph, 1)
    with pytest.raises(errors.CompilationError, match="Is Roach the full name"):
        CppApp(REACH, "Roach")(graph, 1)
    with pytest.raises(errors.InvalidArgumentError, match=r"a C\+\+ name"):
        CppApp(REACH, "Reach; int x")
    with pytest.raises(errors.InvalidArgumentError, match="'Survey', 'Spell'; name"):
        CppApp(APPS)
    with pytest.raises(errors.MissingFileError):
        CppApp(tmp_path / "absent.h", "App")
    monkeypatch.setenv("CXX", "no-such-compiler")
    with pytest.raises(errors.CompilationError, match="'no-such-compiler', which was not found"):
        CppApp(REACH)(graph, 1)


def test_the_cache_follows_the_content_of_every_header(tmp_path, monkeypatch):
    builds, build = [], compiler._build
    monkeypatch.setattr(compiler, "_build", lambda *given: builds.append(1) or build(*given))
    (folder := tmp_path / "my $apps #2").mkdir()
    text = REACH.read_text().replace("source = src;", "source = src + kShift;")
    (folder / "app.h").write_text(f'#include "shift.h"\n{text}')
    graph, app = (
        graphscope.load_from({"src": [1, 2], "dst": [2, 3]}),
        CppApp(folder / "app.h", flags=["-O0"]),
    )
    for shift, count in [(0, 1), (0, 1), (1, 2), (0, 2)]:
        (folder / "shift.h").write_text(f"constexpr int kShift = {shift};")
        assert (app(graph, 1).to_numpy().sum(), len(builds)) == (3 - shift, count)


def test_an_output_that_differs_from_the_result_is_noticed(tmp_path):
    output = """void Output(std::ostream& os) override {
      for (auto v : this->fragment().InnerVertices())
        os << this->fragment().GetId(v) << " " << (source == 1 || this->data()[v]) << "\\n";
    }
    void Init("""
    (tmp_path / "app.h").write_text(REACH.read_text().replace("void Init(", output))
    app, graph = (
        CppApp(tmp_path / "app.h", flags=["-O0"]),
        graphscope.load_from({"src": [0, 1], "dst": [1, 2]}),
    )
    assert app(graph, 2).to_numpy().tolist() == [False, False, True]
    with pytest.warns(UserWarning, match="has False for the vertex 0, but its Output prints 1"):
        app(graph, 1)


def test_the_starting_point_runs_as_it_says(tmp_path):
    def grapeshot(*words, **options):
        command = [sys.executable, "-m", "graphscope", *words]
        return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout

    step = grapeshot("new", "cpp", tmp_path / "app").splitlines()[-1].split()[1:]
    edges = np.loadtxt(tmp_path / "app/edges.csv", int, delimiter=",", skiprows=1, usecols=(0, 1))
    reached = nx.descendants(nx.DiGraph(edges.tolist()), 1) | {1}
    step[1] += ":::Reach"
    rows = grapeshot(*step, "--workers", "2", "-o", "-", cwd=tmp_path / "app").splitlines()[1:]
    assert {int(row.split(",")[0]) for row in rows if row.endswith("true")} == reached
