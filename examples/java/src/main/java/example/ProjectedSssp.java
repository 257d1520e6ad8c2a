package example;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.app.ProjectedDefaultAppBase;
import com.alibaba.graphscope.context.ProjectedDefaultContextBase;
import com.alibaba.graphscope.context.VertexDataContext;
import com.alibaba.graphscope.ds.EmptyType;
import com.alibaba.graphscope.ds.ProjectedNbr;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.ArrowProjectedFragment;
import com.alibaba.graphscope.parallel.DefaultMessageManager;
import com.alibaba.graphscope.parallel.message.DoubleMsg;
import com.alibaba.graphscope.utils.FFITypeFactoryhelper;

/** Shortest paths on a projected graph, whose edges' data is their weight, from {@code src}. */
public class ProjectedSssp
    implements ProjectedDefaultAppBase<Long, Long, EmptyType, Double, ProjectedSssp.Context> {
  /** The distances, and the source. */
  public static class Context
      extends VertexDataContext<ArrowProjectedFragment<Long, Long, EmptyType, Double>, Double>
      implements ProjectedDefaultContextBase<
          ArrowProjectedFragment<Long, Long, EmptyType, Double>> {
    final Search search = new Search();

    @Override
    public void init(
        ArrowProjectedFragment<Long, Long, EmptyType, Double> fragment,
        DefaultMessageManager messages,
        JSONObject parameters) {
      createFFIContext(fragment, Double.class, true);
      data().setValue(Double.POSITIVE_INFINITY);
      Vertex<Long> source = FFITypeFactoryhelper.newVertexLong();
      if (fragment.getInnerVertex(parameters.getLong("src"), source)) {
        offer(source, 0);
      }
    }

    void offer(Vertex<Long> vertex, double distance) {
      if (distance < data().get(vertex)) {
        data().setValue(vertex, distance);
        search.add(vertex, distance);
      }
    }
  }

  @Override
  public void PEval(
      ArrowProjectedFragment<Long, Long, EmptyType, Double> fragment,
      ProjectedDefaultContextBase<ArrowProjectedFragment<Long, Long, EmptyType, Double>> base,
      DefaultMessageManager messages) {
    Context context = (Context) base;
    for (Search.Entry entry; (entry = context.search.poll()) != null; ) {
      if (entry.distance() > context.data().get(entry.vertex())) {
        continue;
      }
      if (fragment.isOuterVertex(entry.vertex())) {
        messages.syncStateOnOuterVertex(fragment, entry.vertex(), entry.distance());
        continue;
      }
      for (ProjectedNbr<Long, Double> edge :
          fragment.getOutgoingAdjList(entry.vertex()).iterator()) {
        context.offer(edge.neighbor(), entry.distance() + edge.data());
      }
    }
  }

  @Override
  public void IncEval(
      ArrowProjectedFragment<Long, Long, EmptyType, Double> fragment,
      ProjectedDefaultContextBase<ArrowProjectedFragment<Long, Long, EmptyType, Double>> base,
      DefaultMessageManager messages) {
    Vertex<Long> vertex = FFITypeFactoryhelper.newVertexLong();
    DoubleMsg message = DoubleMsg.factory.create();
    while (messages.getMessage(fragment, vertex, message)) {
      ((Context) base).offer(vertex, message.getData());
    }
    PEval(fragment, base, messages);
  }
}
