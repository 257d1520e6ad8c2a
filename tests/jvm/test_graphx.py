"""GraphX programs, against what stock Spark makes of the same jar."""

import random
import re
import subprocess
import sys
import zipfile
from collections import Counter, defaultdict

import pytest

import graphscope
import jars
from graphscope import JavaApp, errors
from graphscope.engine.java.frameworks import SPARK
from graphscope.engine.java.machine import OPENS

pytestmark = pytest.mark.in_turns

CONF = ["spark.master=local[2]", "spark.ui.enabled=false", "spark.driver.host=127.0.0.1"]
RANDOM = random.Random(4)
EDGES = [(RANDOM.randrange(40), RANDOM.randrange(40), RANDOM.randrange(9)) for _ in range(130)]
EDGES += [(5, 5, 0), (1, 2, 3), (1, 2, 4), (2**40, 2**41, 1)]


@pytest.fixture(scope="session")
def jar(java, tmp_path_factory):
    libraries = [SPARK.folder() / "*", jars.SDK.with_name("grape-graphx.jar")]
    sources = (jars.ROOT / "tests/java/graphx").glob("*.java")
    return jars.build(tmp_path_factory.mktemp("graphx") / "x.jar", *sources, libraries=libraries)


@pytest.fixture(scope="session")
def edges(jar):
    (path := jar.with_name("edges")).write_text("".join(f"{a} {b} {w}\n" for a, b, w in EDGES))
    return path


def scenarios_in(path):
    results = defaultdict(dict)
    for line in path.read_text().splitlines():
        scenario, id, value = line.split("\t")
        results[scenario][int(id)] = value
    return results


def on_stock_spark(jar, main, edges):
    command = ["java", *OPENS, *(f"-D{pair}" for pair in CONF)]
    command += ["-cp", f"{jar}:{SPARK.folder()}/*", main, edges, f"{edges}.out"]
    subprocess.run(command, check=True)
    return scenarios_in(edges.with_suffix(".out"))


@pytest.fixture(scope="session")
def stock(jar, edges):
    return on_stock_spark(jar, "graphx.Scenarios", edges)


@pytest.fixture(scope="session")
def edge_list(jar):
    """With comments, empty lines, further columns, and each kind of separator and line end."""
    shapes = ["{} {}\n", "{}\t{} x\r\n", "{}  {}\r", "# {0} {0}\n\n{0} {1} 7 7\n"]
    lines = [RANDOM.choice(shapes).format(a, b) for a, b, _ in [*EDGES, (-3, 77, 0)]]
    (path := jar.with_name("list")).write_bytes(
        "".join(lines).encode() + b"77 -9223372036854775807"
    )
    return path


@pytest.fixture(scope="session")
def stock_from_file(jar, edge_list):
    return on_stock_spark(jar, "graphx.FromFile", edge_list)


def graphx(*arguments):
    command = [sys.executable, "-m", "graphscope", "graphx", *(f"--conf={pair}" for pair in CONF)]
    return subprocess.run([*command, *arguments], capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("workers", [1, 3])
def test_an_unchanged_main(jar, edges, stock, workers, tmp_path):
    done = graphx(jar, "--class", "graphx.Scenarios", f"--workers={workers}", edges, tmp_path / "o")
    assert done.returncode == 0, done.stderr
    ours = scenarios_in(tmp_path / "o")
    assert ours.keys() == stock.keys()
    for scenario in stock.keys() - {"ranks", "paths", "labels"}:
        assert ours[scenario] == stock[scenario], scenario
    for id, rank in stock["ranks"].items():
        assert float(ours["ranks"][id]) == pytest.approx(float(rank), rel=1e-9)
        assert set(re.findall(r"\d+ -> \d+", ours["paths"][id])) == set(
            re.findall(r"\d+ -> \d+", stock["paths"][id])
        )
        # GraphX leaves ties between labels to the order of its merges.
        votes = Counter([b for a, b, _ in EDGES if a == id] + [a for a, b, _ in EDGES if b == id])
        assert votes[int(ours["labels"][id])] == votes[int(stock["labels"][id])]

    callers = re.findall(r"Pregel call of \S*?(\w+)\.\w+ on (.*?):", done.stderr)
    place = f"{workers} worker" + "s" * (workers > 1)
    library = ["LabelPropagation", "PageRank", "ShortestPaths"]
    assert callers[:8] == [(name, place) for name in ["Scenarios"] * 5 + library]
    assert ("the driver" in callers[8][1]) == (workers > 1)
    assert f"ConnectedComponents.run on {place}" in done.stderr


@pytest.mark.parametrize("workers", [1, 2])
def test_a_graph_from_a_file_stays_on_the_engine(
    jar, edge_list, stock_from_file, workers, tmp_path
):
    empty = tmp_path / "app.jar"
    with zipfile.ZipFile(empty, "w") as archive:
        archive.writestr("META-INF/MANIFEST.MF", "Main-Class: graphx.From\r\n File\r\n")
    submit = ["--master", "local[2]", "--driver-memory=1G", "--jars", jar, f"--workers={workers}"]
    done = graphx(*submit, empty, edge_list, tmp_path / "o", "--workers", "many")
    assert done.returncode == 0, done.stderr
    ours = scenarios_in(tmp_path / "o")
    assert ours.keys() == stock_from_file.keys()
    for scenario, expected in stock_from_file.items():
        if scenario.startswith("~"):
            found = {id: float(rank) for id, rank in ours[scenario].items()}
            assert found == pytest.approx({id: float(r) for id, r in expected.items()}, rel=1e-12)
        else:
            assert ours[scenario] == expected, scenario

    reports = re.findall(r"Grapeshot ran .*?(\w+\.\w+) on .*; (.*),", done.stderr)
    assert [name for name, _ in reports[1:5]] == [
        *["ConnectedComponents.run"] * 2, "TriangleCount.run", "PageRank.run"
    ]  # fmt: skip
    assert ["already" in load for _, load in reports[1:5]] == [False, True, True, True]
    assert ("the aggregateMessages call" in done.stderr) == (workers == 1)


def test_graphframes_own_copy_of_graphx(edges, stock, tmp_path):
    """The same program, with GraphFrames' package in its imports."""
    artifact = "-Dartifact=io.graphframes:graphframes-graphx-spark3_2.12:0.11.0"
    fetch = [
        "mvn",
        "--batch-mode",
        "--quiet",
        "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy",
    ]
    subprocess.run([*fetch, artifact, f"-DoutputDirectory={tmp_path}"], cwd=tmp_path, check=True)
    (frames,) = tmp_path.glob("*.jar")
    sources = [tmp_path / "Scenarios.java", tmp_path / "Gossip.java"]
    for source in sources:
        text = (jars.ROOT / "tests/java/graphx" / source.name).read_text()
        text = text.replace("landmarks, ANY", "landmarks, true, ANY")  # it has one more option
        source.write_text(text.replace("spark.graphx", "spark.graphframes.graphx"))
    jar = jars.build(tmp_path / "app.jar", *sources, libraries=[SPARK.folder() / "*", frames])
    done = graphx("--jars", frames, "--class=graphx.Scenarios", jar, edges, tmp_path / "o")
    assert done.returncode == 0, done.stderr
    ours = scenarios_in(tmp_path / "o")
    for scenario in stock.keys() - {"ranks", "paths", "labels"}:
        assert ours[scenario] == stock[scenario], scenario
    assert "the Pregel call of org.apache.spark.graphframes.graphx.lib.Short" in done.stderr


def test_attributes_that_the_job_s_serializer_refuses(jar, edge_list):
    strict = "--conf=spark.kryo.registrationRequired=true"
    done = graphx(jar, "--class=graphx.Unsendable", "--workers=2", strict, edge_list)
    assert done.returncode == 1
    assert re.search(r"SparkException: .*not registered: graphx.FromFile\$Tally", done.stderr)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--master", "yarn"], "--master is 'yarn'"),
        (["--driver-memory", "lots", "--class", "A"], "such as 512m"),
        (["--packages", "a:b:1"], "pass its jars with --jars"),
        ([], "names no Main-Class"),
    ],
)
def test_submit_options_that_can_t_be_met(jar, words, message):
    done = graphx(*words, jar)
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr


def test_a_main_that_throws_or_is_absent(jar):
    done = graphx(jar, "--class", "graphx.Scenarios")
    assert done.returncode == 1
    assert re.search(r"OutOfBounds.*\n\s+at graphx.Scenarios.main\(Scenarios.java", done.stderr)
    done = graphx(jar, "--class", "graphx.Gossip")
    assert done.returncode == 1
    assert "no class graphx.Gossip with a static main" in done.stderr


@pytest.fixture
def graph(sess):
    columns = dict(zip(["src", "dst", "w"], map(list, zip(*EDGES, strict=True)), strict=True))
    return sess.load_from(columns, {"id": sorted({999, *columns["src"], *columns["dst"]})})


def results_of(context):
    return dict(zip(*context.to_arrow().to_pydict().values(), strict=True))


@pytest.mark.parametrize("direction", ["In", "Out", "Either", "Both"])
def test_pregel_on_a_loaded_graph(graph, jar, stock, direction):
    context = JavaApp(jar, "graphx.Programs.Iterated")(graph, direction=direction, iterations=5)
    assert results_of(context) == stock[direction]
    assert len({str(stock[name]) for name in ("In", "Out", "Either", "Both")}) == 4


def test_aggregate_messages_on_a_loaded_graph(graph, jar, stock):
    assert results_of(JavaApp(jar, "graphx.Programs.Once")(graph)) == stock["once"]
    assert 0 < len(stock["once"]) < graph.num_vertices


def test_the_example(sess, java, p2p):
    graph = sess.load_from(p2p / "p2p-31.e")
    context = JavaApp(jars.GRAPHX_EXAMPLES, "example.Distances")(graph, source=6)
    assert context.to_arrow() == graphscope.sssp(graph, 6).to_arrow()


def test_errors(sess, graph, jar):
    app = JavaApp(jar, "graphx.Programs.Iterated")
    with pytest.raises(errors.JavaAppError, match="addressed -9; it may address only those two"):
        app(graph, direction="In", iterations=1, astray=True)
    with pytest.raises(errors.JavaAppError, match="maxIterations must be 1 or more, got 0"):
        app(graph, direction="In", iterations=0)
    for edges, message in [
        ({"src": ["a"], "dst": ["b"]}, "ids are Long"),
        ({"src": [1], "dst": [2], "w": [0.5]}, "'w' is double, which is no Integer"),
    ]:
        with pytest.raises(errors.InvalidArgumentError, match=message):
            app(sess.load_from(edges), direction="In", iterations=1)
    assert len(app(graph, direction="In", iterations=1).to_numpy()) == graph.num_vertices


def test_without_spark(jar, tmp_path, monkeypatch):
    monkeypatch.setenv("SPARK_HOME", str(tmp_path))
    with pytest.raises(errors.JavaClassError, match=r"needs Spark.*pip install pyspark"):
        JavaApp(jar, "graphx.Programs.Once")(graphscope.g())
