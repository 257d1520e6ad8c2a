package probe;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.app.PropertyDefaultAppBase;
import com.alibaba.graphscope.context.LabeledVertexDataContext;
import com.alibaba.graphscope.context.PropertyDefaultContextBase;
import com.alibaba.graphscope.ds.PropertyNbr;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.ArrowFragment;
import com.alibaba.graphscope.parallel.PropertyMessageManager;
import com.alibaba.graphscope.stdcxx.StdString;
import com.alibaba.graphscope.utils.FFITypeFactoryhelper;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;

/** Each vertex gets, in order, the ids of the vertices that point at it. */
public class Greetings implements PropertyDefaultAppBase<String, Greetings.Context> {
  /** Holds text. */
  public static class Context extends LabeledVertexDataContext<String, String> {
    @Override
    public void init(
        ArrowFragment<String> fragment, PropertyMessageManager messages, JSONObject parameters) {
      createFFIContext(fragment, String.class, String.class);
    }
  }

  @Override
  public void PEval(
      ArrowFragment<String> fragment,
      PropertyDefaultContextBase<String> context,
      PropertyMessageManager messages) {
    StdString name = StdString.factory.create();
    Vertex<Long> found = FFITypeFactoryhelper.newVertexLong();
    for (int label = 0; label < fragment.vertexLabelNum(); ++label) {
      for (Vertex<Long> vertex : fragment.vertices(label)) {
        if (!fragment.getVertex(label, fragment.getOid(vertex), found)
            || !found.eq(vertex)
            || !fragment.gid2Vertex(fragment.vertex2Gid(vertex), found)
            || !found.eq(vertex)
            || fragment.vertexLabel(vertex) != label) {
          throw new AssertionError(vertex + " is not found again");
        }
      }
      for (Vertex<Long> vertex : fragment.innerVertices(label)) {
        name.fromJavaString(fragment.getOid(vertex));
        for (int edges = 0; edges < fragment.edgeLabelNum(); ++edges) {
          for (PropertyNbr<Long> edge : fragment.getOutgoingAdjList(vertex, edges).iterator()) {
            messages.syncStateOnOuterVertex(fragment, edge.neighbor(), name);
          }
        }
      }
    }
  }

  @Override
  public void IncEval(
      ArrowFragment<String> fragment,
      PropertyDefaultContextBase<String> context,
      PropertyMessageManager messages) {
    Map<Vertex<Long>, TreeSet<String>> names = new HashMap<>();
    Vertex<Long> vertex = FFITypeFactoryhelper.newVertexLong();
    StdString name = StdString.factory.create();
    while (messages.getMessage(fragment, vertex, name)) {
      names.computeIfAbsent(vertex.copy(), key -> new TreeSet<>()).add(name.toJavaString());
    }
    names.forEach(
        (key, all) ->
            ((Context) context)
                .data()
                .get(fragment.vertexLabel(key))
                .setValue(key, String.join("|", all)));
  }
}
