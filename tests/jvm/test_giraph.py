"""Giraph programs, against what Giraph's own local runner makes of the same jar."""

import functools
import random
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

import graphscope
import jars
import stored_runs
import workloads
from commands import invoke
from graphscope import JavaApp, errors

pytestmark = pytest.mark.in_turns

WRITE_VALUES = "org.apache.giraph.io.formats.IdWithValueTextOutputFormat"
WRITE_EDGES = "org.apache.giraph.io.formats.SrcIdDstIdEdgeValueTextOutputFormat"
CHAOS = {
    "giraph.masterComputeClass": "giraph.Chaos$Master",
    "giraph.workerContextClass": "giraph.Chaos$Hooks",
}
VARIANTS = {
    "halted": {"seed": 1, "halt": 9},
    "limited": {
        "seed": 2,
        "giraph.maxNumberOfSupersteps": 8,
        "giraph.vertex.resolver.create.on.msgs": "false",
    },
    "hashed": {"seed": 3, "halt": 7, "giraph.outEdgesClass": "org.apache.giraph.edge.HashMapEdges"},
}
RANDOM = random.Random(6)
EDGES = sorted(
    {(v, (v + 1) % 60) for v in range(60)}
    | {(RANDOM.randrange(60), RANDOM.randrange(60)) for _ in range(70)}
)


def adjacency(vertices):
    lines = (
        f"{v} v{v}" + "".join(f" {b} {a + b}" for a, b in EDGES if a == v) + "\n" for v in vertices
    )
    return "".join(lines)


def rows_in(folder):
    parts = Path(folder).glob("part-*")
    return sorted(tuple(line.split("\t")) for p in parts for line in p.read_text().splitlines())


def rows_of(context):
    frame = context.to_dataframe({"id": "v.id", "r": "r"})
    return sorted((str(id).partition("#")[0], str(r)) for id, r in frame.itertuples(index=False))


@pytest.fixture(scope="session")
def jar(giraph_jars, tmp_path_factory):
    sources = [*(jars.ROOT / "tests/java/giraph").glob("*.java")]
    sources.append(jars.ROOT / "benchmarks/java/peers/StockGiraph.java")
    return jars.build(
        tmp_path_factory.mktemp("giraph") / "g.jar", *sources, libraries=[giraph_jars]
    )


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("input [1], {2}")
    contents = {
        "whole": adjacency(range(60)),
        # Some vertices are only targets, and one has two lines.
        "gappy": adjacency([v for v in range(60) if v % 7]) + "3 v3 50 1\n",
        "names": "".join(f"c{v} first{v}\n" for v in range(0, 70, 5)),
        "links": "".join(f"c{a} c{b} via{a % 3}\n" for a, b in EDGES if (a + b) % 4 == 1),
    }
    for name, content in contents.items():
        (folder / name).write_text(content)
    return folder


@pytest.fixture(scope="session")
def stock(jar, giraph_jars, files, tmp_path_factory):
    """The output folder of each job. They run together, as Giraph mostly waits."""
    root = tmp_path_factory.mktemp("stock")
    (root / "in").symlink_to(files)
    chaos = CHAOS | {
        "giraph.computationClass": "giraph.Chaos$Numbers",
        "giraph.vertexInputFormatClass": "giraph.Chaos$Format",
        "giraph.vertex.input.dir": root / "in/whole",
    }
    jobs = {name: chaos | variant for name, variant in VARIANTS.items()}
    jobs["gappy"] = jobs["halted"] | {"giraph.vertex.input.dir": root / "in/gappy"}
    jobs["gappy"]["farewells"] = root
    jobs["reach"] = {
        "giraph.computationClass": "giraph.Reach",
        "giraph.vertexInputFormatClass": "giraph.Reach$VertexFormat",
        "giraph.edgeInputFormatClass": "giraph.Reach$EdgeFormat",
        "giraph.edgeOutputFormatClass": WRITE_EDGES,
        "giraph.edge.output.subdir": "edges",
        "giraph.vertex.input.dir": root / "in/names",
        "giraph.edge.input.dir": root / "in/links",
    }
    running = []
    for number, (name, conf) in enumerate(jobs.items()):
        conf = conf | {
            "giraph.vertexOutputFormatClass": WRITE_VALUES,
            "mapreduce.output.fileoutputformat.outputdir": root / name,
            "giraph.ipcInitialPort": 30000 + 100 * number,
        }
        command = ["java", "-cp", f"{jar}:{giraph_jars}", "peers.StockGiraph", root / f"_{name}"]
        running.append(subprocess.Popen([*command, *(f"{k}={v}" for k, v in conf.items())]))
    try:
        assert [process.wait(300) for process in running] == [0] * len(jobs)
    finally:
        for process in running:
            process.kill()
    return root


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("variant", VARIANTS)
def test_an_ordinary_graph(sess, jar, stock, variant, threads):
    graph = sess.load_from(
        {"src": [a for a, _ in EDGES], "dst": [b for _, b in EDGES], "w": [*map(sum, EDGES)]},
        {"id": range(60), "name": [f"v{v}" for v in range(60)]},
    )
    keywords = CHAOS | VARIANTS[variant] | {"giraph.numComputeThreads": threads}
    expected = rows_in(stock / variant)
    assert {id for id, _ in expected} != {str(v) for v in range(60)}
    assert rows_of(JavaApp(jar, "giraph.Chaos.Numbers")(graph, **keywords)) == expected


@pytest.mark.parametrize("variant", VARIANTS)
def test_resuming_after_each_superstep(sess, jar, stock, files, variant, tmp_path):
    keywords = CHAOS | VARIANTS[variant] | {"giraph.numComputeThreads": 2}
    sess.add_lib(jar)
    graph = sess.load_from(vertices=files / "whole", vformat="giraph:giraph.Chaos.Format")
    app = functools.partial(JavaApp(jar, "giraph.Chaos.Numbers"), graph, **keywords)
    context, stops = workloads.run_in_fits(sess, app, tmp_path)
    assert stops >= 5
    assert rows_of(context) == rows_in(stock / variant)


def test_a_master_that_can_t_be_saved(sessions, jar, files, tmp_path):
    with pytest.raises(errors.UnsupportedError, match=r"Forgetful has the field count"):
        JavaApp(jar, "giraph.Chaos.Numbers")(
            sessions().g(),
            vertex_input_format_class="giraph.Chaos.Format",
            vertex_input_path=files / "whole",
            master_compute_class="giraph.Chaos.Forgetful",
            worker_context_class="giraph.Chaos.Hooks",
            checkpoint_dir=tmp_path,
        )


def test_a_graph_from_a_vertex_format(sess, jar, stock, files):
    sess.add_lib(jar)
    graph = sess.load_from(vertices=files / "gappy", vformat="giraph:giraph.Chaos.Format")
    assert graph.num_vertices == 60
    assert graph.to_arrow(vertex_range={"end": 2})["vdata"].to_pylist() == [None, "v1"]
    context = graphscope.load_app(algo="giraph:giraph.Chaos.Numbers")(
        graph._project_to_simple(v_prop="vdata", e_prop="data"),
        master_compute_class="giraph.Chaos.Master",
        worker_context_class="giraph:giraph.Chaos$Hooks",
        **VARIANTS["halted"],
    )
    assert rows_of(context) == rows_in(stock / "gappy")
    joined = graph.add_column(context, {"trace": "r"}).to_dataframe().dropna(subset="trace")
    assert set(zip(map(str, joined.id), joined.trace, strict=True)) == {
        row for row in rows_of(context) if int(row[0]) < 60
    }


def test_a_job_with_its_own_input_and_output(sess, jar, stock, files, tmp_path):
    context = JavaApp(jar, "giraph.Chaos.Numbers")(
        sess.g(),
        vertex_input_format_class="giraph.Chaos.Format",
        vertex_input_path=files / "gappy",
        vertex_output_format_class=WRITE_VALUES,
        vertex_output_path=tmp_path / "out, 1",
        farewells=tmp_path,
        **CHAOS | VARIANTS["halted"] | {"giraph.numInputThreads": 2},
    )
    assert rows_of(context) == rows_in(tmp_path / "out, 1") == rows_in(stock / "gappy")
    assert (tmp_path / "out, 1/_SUCCESS").exists()
    for worker in range(sess.info["num_workers"]):
        assert (tmp_path / str(worker)).read_text() == (stock / "0").read_text()


@pytest.mark.parametrize("combiner", [None, "giraph.Reach.Union"])
def test_classes_of_a_programs_own(sess, jar, stock, files, tmp_path, combiner):
    sess.add_lib(jar)
    graph = sess.load_from(
        files / "links",
        files / "names",
        vformat="giraph:giraph.Reach.VertexFormat",
        eformat="giraph:giraph.Reach.EdgeFormat",
    )
    context = JavaApp(jar, "giraph.Reach")(
        graph,
        message_combiner_class=combiner,
        vertex_output_format_class=WRITE_VALUES,
        edge_output_format_class=WRITE_EDGES,
        vertex_output_path=tmp_path / "out",
        **{"giraph.edge.output.subdir": "edges"},
    )
    assert rows_of(context) == rows_in(tmp_path / "out") == rows_in(stock / "reach")
    assert rows_in(tmp_path / "out/edges") == rows_in(stock / "reach/edges") != []


@pytest.mark.parametrize("combiner", [None, "MinimumDoubleMessageCombiner"])
def test_the_shortest_paths_example(sess, giraph_jars, p2p, combiner):
    graph = sess.load_from(p2p / "p2p-31.e", directed=False)
    context = JavaApp(jars.GIRAPH_EXAMPLES, "example.ShortestPaths")(
        graph,
        source=6,
        message_combiner_class=combiner and f"org.apache.giraph.combiner.{combiner}",
        **{"giraph.numComputeThreads": 2},
    )
    assert context.to_arrow() == graphscope.sssp(graph, 6).to_arrow()


def test_the_pagerank_example(sess, giraph_jars, p2p):
    graph = sess.load_from(p2p / "p2p-31.e", directed=False)
    ranks = JavaApp(jars.GIRAPH_EXAMPLES, "example.PageRank")(graph).to_numpy()
    assert ranks == pytest.approx(graphscope.pagerank(graph, max_round=10).to_numpy(), rel=1e-9)


def test_text_ids(sess, jar):
    app = JavaApp(jar, "giraph.Trouble.Letters")
    graph = sess.load_from({"src": ["a", "bcd", "é"], "dst": ["é", "é", "a"]})
    assert app(graph).to_arrow().to_pydict() == {"id": [*"7a", "bcd", "é"], "result": [3, 1, 0, 4]}
    graph = sess.load_from({"src": [100], "dst": [20]})
    assert app(graph).to_arrow().to_pydict() == {"id": [7, 20, 100], "result": [2, 3, 0]}


def test_an_empty_graph(sess, jar):
    assert len(JavaApp(jar, "giraph.Trouble")(sess.g()).to_numpy()) == 0


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"do": "throw"}, errors.JavaAppError, r"as asked\s+at giraph.Trouble.compute\(Trouble"),
        ({"do": "aggregate"}, errors.JavaAppError, "no aggregator or reducer 'unknown'"),
        ({"do": "read an edge"}, errors.InvalidArgumentError, "the edges have no property"),
        ({"attribute": "name"}, errors.InvalidArgumentError, "IntWritable.*'name' is .*string"),
        ({"attribute": "large"}, errors.InvalidArgumentError, "4294967296, which no IntWritable"),
        ({"attribute": None}, errors.InvalidArgumentError, "pass attribute="),
        ({"giraph.useOutOfCoreGraph": True}, errors.UnsupportedError, "giraph.useOutOfCoreGraph"),
        ({"master_compute_class": "No"}, errors.JavaClassError, "No for master_compute_class"),
        ({"message_combiner_class": "giraph.Chaos.Sum"}, errors.JavaAppError, "don't match"),
        ({"vertex_output_path": "/"}, errors.OutputExistsError, "/ exists"),
        ({"vertex_output_format_class": WRITE_VALUES}, errors.GSError, "pass vertex_output_path"),
        ({"vertex_input_path": __file__}, errors.InvalidArgumentError, "needs an empty graph"),
    ],
)
def test_errors(sess, jar, keywords, error, message):
    graph = sess.load_from(
        {"src": [1, 2], "dst": [2, 1]},
        {"id": [1, 2], "small": [3, 4], "large": [1, 2**32], "name": ["a", "b"]},
    )
    app = JavaApp(jar, "giraph.Trouble")
    with pytest.raises(error, match=message):
        app(graph, **{"attribute": "small", **keywords})
    assert app(graph, attribute="small").to_numpy().tolist() == [6, 8]


def test_input_that_does_not_fit(sess, jar, files):
    with pytest.raises(errors.InvalidArgumentError, match=r"ids are LongWritable.*IntWritable"):
        JavaApp(jar, "giraph.Trouble")(
            sess.g(),
            vertex_input_format_class="giraph.Chaos.Format",
            vertex_input_path=files / "whole",
        )
    with pytest.raises(errors.InvalidArgumentError, match="has the id 'a'"):
        JavaApp(jar, "giraph.Trouble")(sess.load_from({"src": ["a"], "dst": ["a"]}))
    sess.add_lib(jar)
    with pytest.raises(errors.JavaAppError, match='For input string: "c0"'):
        sess.load_from(vertices=files / "names", vformat="giraph:giraph.Chaos.Format")


@pytest.mark.parametrize("worker", [0, -1])
def test_a_failed_output_leaves_nothing(sess, jar, tmp_path, worker):
    with pytest.raises(errors.JavaAppError, match="on fire"):
        JavaApp(jar, "giraph.Trouble")(
            sess.load_from({"src": [1], "dst": [2]}),
            vertex_output_format_class="giraph.Trouble.Unwritable",
            burning=worker % sess.info["num_workers"],
            vertex_output_path=tmp_path / "out",
        )
    assert not list(tmp_path.iterdir())


def test_a_mistyped_class_lists_the_computations(giraph_jars):
    with pytest.raises(errors.JavaClassError, match=r"apps are example\.PageRank, example\.Short"):
        JavaApp(jars.GIRAPH_EXAMPLES, "example.Paths")(graphscope.g())


def test_log4j_follows_show_log(jar, capfd):
    graph = graphscope.load_from({"src": [1], "dst": [2]})
    for show in (True, False):
        graphscope.set_option(show_log=show)
        JavaApp(jar, "giraph.Trouble")(graph, do="log")
        assert ("WARN trouble a word from {} 2" in capfd.readouterr().err) == show


def test_only_a_jar_without_giraph_needs_it_supplied(jar, giraph_jars, tmp_path, monkeypatch):
    needed = ("giraph-core", "hadoop-", "commons-", "guava", "log4j", "kryo", "minlog", "typetools")
    needed += ("objenesis", "fastutil", "netty-all", "zookeeper", "json", "slf4j", "jackson")
    with zipfile.ZipFile(tmp_path / "fat.jar", "w") as fat:
        taken = set()
        for path in [jar, *Path(giraph_jars).parent.iterdir()]:
            if path == jar or path.name.startswith(needed):
                with zipfile.ZipFile(path) as part:
                    for name in set(part.namelist()) - taken:
                        fat.writestr(name, part.read(name))
                    taken.update(part.namelist())
    monkeypatch.setenv("GRAPESHOT_CACHE_DIR", str(tmp_path))
    graph = graphscope.load_from({"src": [1], "dst": [2]}, {"id": [1, 2], "n": [3, 4]})
    assert JavaApp(tmp_path / "fat.jar", "giraph.Trouble")(graph).to_numpy().tolist() == [6, 8]
    with pytest.raises(errors.JavaClassError, match="run `grapeshot supply giraph`"):
        JavaApp(jar, "giraph.Trouble")(graph)


def test_a_job_cancelled_while_it_writes_leaves_nothing(sess, jar, tmp_path):
    app, graph = JavaApp(jar, "giraph.Trouble"), sess.load_from({"src": [1], "dst": [2]})
    app(graph)  # so that the time runs out in the output
    output = {"vertex_output_format_class": "giraph.Trouble.Slow"}
    with pytest.raises(TimeoutError):
        app(graph, **output, vertex_output_path=tmp_path / "out", timeout=1.5)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("workers", [1, 2])
def test_a_block_factory_with_a_dotted_key_on_the_command_line(jar, write, workers):
    edges, vertices = write("1,2\n2,3\n", "e.csv"), write("id,n\n1,1\n2,10\n3,100\n", "v.csv")
    options = ["--vertices", vertices, f"--workers={workers}", "--blocks.round-count", "2"]
    printed = invoke("run", f"{jar}:giraph.Blocks", edges, *options)
    assert printed[1:] == [["1", "1"], ["2", "12"], ["3", "121"]]


def test_giraph_runner_s_command(jar, stock, files, tmp_path):
    words = [jar, "org.apache.giraph.GiraphRunner", "-Dseed=1", "giraph.Chaos$Numbers", "-w", "2"]
    words += ["-vif", "giraph.Chaos$Format", "-vip", tmp_path / "in", "-vof", WRITE_VALUES]
    words += ["-mc", "giraph.Chaos$Master", "-wc", "giraph.Chaos$Hooks", "-ca", "a=b,halt=9"]
    (tmp_path / "in").symlink_to(files / "whole")
    invoke("giraph", *words, "-op", tmp_path / "out")
    assert rows_in(tmp_path / "out") == rows_in(stock / "halted")


def test_a_jar_that_bundles_an_older_giraph(giraph_jars, tmp_path):
    (old := tmp_path / "MemoryUtils.java").write_text(
        "package org.apache.giraph.utils; public class MemoryUtils { public static void gone() {} }"
    )
    source = """import org.apache.giraph.graph.Vertex; import org.apache.hadoop.io.*;
    public class Old extends org.apache.giraph.graph.BasicComputation<
        LongWritable, LongWritable, NullWritable, NullWritable> {
      public void compute(Vertex<LongWritable, LongWritable, NullWritable> v,
          Iterable<NullWritable> none) {
        if (getConf().getBoolean("gone", false)) org.apache.giraph.utils.MemoryUtils.gone();
        v.getValue().set(v.getNumEdges());
        v.voteToHalt();
      }
    }"""
    jar = jars.build(tmp_path / "old.jar", source, old, libraries=[giraph_jars])
    with zipfile.ZipFile(jar, "a") as archive:
        record = "META-INF/maven/org.apache.giraph/giraph-core/pom.properties"
        archive.writestr(record, "version=1.1.0\n")
        archive.writestr("org/apache/giraph/conf/GiraphConfiguration.class", "not for 1.3")
    graph = graphscope.load_from({"src": [1], "dst": [2]})
    assert JavaApp(jar, "Old")(graph).to_numpy().tolist() == [1, 0]
    with pytest.raises(errors.JavaClassError, match=r"built for Giraph 1\.1, .* compile it again"):
        JavaApp(jar, "Old")(graph, gone=True)


def test_a_checkpoint_of_version_1_resumes(sessions, giraph_jars, tmp_path):
    graph = sessions(threads_per_worker=1).load_from(*stored_runs.GIRAPH_GRAPH)
    app = functools.partial(stored_runs.giraph(), graph, **stored_runs.GIRAPH_KEYWORDS)
    shutil.copytree(stored_runs.GIRAPH_JAR.with_suffix(""), tmp_path / "saved")
    assert rows_of(app(checkpoint_dir=tmp_path / "saved")) == rows_of(app())
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]  # so it was found
