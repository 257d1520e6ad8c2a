"""The SDK as other people's apps use it: its older forms, and getting it into Maven."""

import random
import subprocess
from collections import Counter

import pytest

import graphscope
import jars
from commands import invoke
from graphscope import JavaApp, errors
from graphscope.engine.java import early

pytestmark = pytest.mark.usefixtures("java")

RANDOM = random.Random(9)
EDGES = [(RANDOM.randrange(30), RANDOM.randrange(30), RANDOM.randrange(99)) for _ in range(90)]
TYPES = "Long, Long, EmptyType, Long"
# Adds up the weights that enter each vertex, also from the lists of outer vertices.
ENTERING = """
public class Entering implements ParallelAppBase<TYPES, Entering.C>, ParallelEngine {
  public static class C extends VertexDataContext<FRAGMENT<TYPES>, Long>
      implements ParallelContextBase<TYPES> {
    long factor;
    public void Init(FRAGMENT<TYPES> f, ParallelMessageManager m, JSONObject p) {
      createFFIContext(f, Long.class, true);
      factor = p.getLong("factor") + p.getLong("more");
    }
  }
  public void PEval(FRAGMENT<TYPES> f, ParallelContextBase<TYPES> base, ParallelMessageManager m) {
    C c = (C) base;
    var lists = (ImmutableEdgecutFragment<TYPES>) f;
    GSVertexArray<Long> sums = FFITypeFactoryhelper.newGSVertexArray(Long.class);
    sums.init(f.vertices(), 0L);
    for (Vertex<Long> v : f.innerVertices()) {
      GrapeAdjList<Long, Long> in = lists.getIncomingAdjList(v);
      for (Nbr<Long, Long> at = in.begin(), end = in.end(); !at.eq(end); at.inc()) {
        if (f.isInnerVertex(at.neighbor())) {
          sums.setValue(v, sums.get(v) + c.factor * at.data());
        }
      }
    }
    c.data().swap(sums);
    for (Vertex<Long> v : f.outerVertices()) {
      PrimitiveMessage<Long> message = FFITypeFactoryhelper.newPrimitiveMsg(Long.class);
      for (GrapeNbr<Long, Long> edge : lists.getIncomingAdjList(v)) {
        message.setData(message.getData() + c.factor * edge.data());
      }
      m.syncStateOnOuterVertex(f, v, message, 0);
    }
  }
  public void IncEval(FRAGMENT<TYPES> f, ParallelContextBase<TYPES> base,
      ParallelMessageManager m) {
    MessageInBuffer.Factory factory = FFITypeFactoryhelper.newMessageInBuffer();
    MessageInBuffer buffer = factory.create();
    Vertex<Long> v = FFITypeFactoryhelper.newVertexLong();
    IntMsg message = IntMsg.factory.create();
    while (m.getMessageInBuffer(buffer)) {
      while (buffer.getMessage(f, v, message)) {
        ((C) base).data().setValue(v, ((C) base).data().get(v) + message.getData());
      }
    }
  }
}""".replace("TYPES", TYPES)


@pytest.fixture(scope="module", params=["today", "2021"])
def entering(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sdk")
    if request.param == "today":
        return jars.build(folder / "a.jar", ENTERING.replace("FRAGMENT", "IFragment"))
    (sdk := folder / "sdk.jar").write_bytes(early.with_names_exchanged(jars.SDK.read_bytes()))
    source = "import com.alibaba.graphscope.app.ParallelContextBase;" + ENTERING
    return jars.build(folder / "a.jar", source.replace("FRAGMENT", "SimpleFragment"), sdk=sdk)


def test_older_forms_and_the_lists_of_outer_vertices(sess, entering):
    columns = dict(zip(["src", "dst", "w"], map(list, zip(*EDGES, strict=True)), strict=True))
    graph = sess.load_from(columns)._project_to_simple()
    expected = Counter()
    for _, target, weight in EDGES:
        expected[target] += 3 * weight
    found = JavaApp(entering)(graph, "factor=2, more=5", more=1).to_arrow().to_pydict()
    assert found["result"] == [expected[id] for id in found["id"]]


def test_a_parameter_string_that_is_no_pairs(entering):
    with pytest.raises(errors.InvalidArgumentError, match="one string such as 'src=6"):
        JavaApp(entering)(graphscope.g(), "factor")


def test_a_jar_with_several_apps_needs_a_class():
    with pytest.raises(errors.JavaClassError, match=r"FILE.jar:CLASS; its apps are example\.Page"):
        JavaApp(jars.EXAMPLES)(graphscope.g())


def test_the_methods_that_released_jars_call_remain():
    names = ["ds.VertexSet", "utils.FFITypeFactoryhelper", "fragment.SimpleFragment"]
    command = [
        "javap",
        "-s",
        "-cp",
        jars.SDK,
        *(f"com.alibaba.graphscope.{name}" for name in names),
    ]
    listing = subprocess.check_output(command, text=True)
    assert "java.util.BitSet getBitSet()" in listing
    assert "descriptor: ()Lcom/alibaba/graphscope/parallel/MessageInBuffer;" in listing
    assert "SimpleFragment<OID, VID, VD>" in listing


def test_a_new_project_builds_and_runs(tmp_path):
    folder = tmp_path / "my app"
    assert ["mvn", "package"] in invoke("new", "java", folder)
    subprocess.run(["mvn", "--batch-mode", "--quiet", "package"], cwd=folder, check=True)
    printed = invoke(
        "run", folder / "target/app.jar", folder / "edges.csv", "--src=2", "--workers=2"
    )
    assert [id for id, is_reached in printed if is_reached == "True"] == ["2", "3"]
    with pytest.raises(errors.OutputExistsError, match="name a new or empty folder"):
        invoke("new", "java", folder)
