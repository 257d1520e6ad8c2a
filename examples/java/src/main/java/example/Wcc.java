package example;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.app.DefaultAppBase;
import com.alibaba.graphscope.context.DefaultContextBase;
import com.alibaba.graphscope.context.VertexDataContext;
import com.alibaba.graphscope.ds.EmptyType;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.adaptor.Nbr;
import com.alibaba.graphscope.fragment.IFragment;
import com.alibaba.graphscope.parallel.DefaultMessageManager;
import com.alibaba.graphscope.parallel.message.LongMsg;
import com.alibaba.graphscope.utils.FFITypeFactoryhelper;
import java.util.Arrays;
import java.util.List;

/** Weakly connected components: each vertex gets the least id of its own, by union-find. */
public class Wcc implements DefaultAppBase<Long, Long, EmptyType, EmptyType, Wcc.Context> {
  /** The least id that each vertex has heard of. */
  public static class Context
      extends VertexDataContext<IFragment<Long, Long, EmptyType, EmptyType>, Long>
      implements DefaultContextBase<Long, Long, EmptyType, EmptyType> {
    @Override
    public void Init(
        IFragment<Long, Long, EmptyType, EmptyType> fragment,
        DefaultMessageManager messages,
        JSONObject parameters) {
      createFFIContext(fragment, Long.class, true);
      for (Vertex<Long> vertex : fragment.vertices()) {
        data().setValue(vertex, fragment.getId(vertex));
      }
    }
  }

  private int[] parents;
  private long[] least; // by root

  @Override
  public void PEval(
      IFragment<Long, Long, EmptyType, EmptyType> fragment,
      DefaultContextBase<Long, Long, EmptyType, EmptyType> base,
      DefaultMessageManager messages) {
    parents = new int[fragment.getVerticesNum().intValue()];
    least = new long[parents.length];
    Arrays.setAll(parents, index -> index);
    Arrays.fill(least, Long.MAX_VALUE);
    for (Vertex<Long> vertex : fragment.innerVertices()) {
      for (var edges :
          List.of(fragment.getOutgoingAdjList(vertex), fragment.getIncomingAdjList(vertex))) {
        for (Nbr<Long, EmptyType> edge : edges.iterable()) {
          parents[rootOf(vertex)] = rootOf(edge.neighbor());
        }
      }
    }
    for (Vertex<Long> vertex : fragment.vertices()) {
      lower(vertex, fragment.getId(vertex));
    }
    spread(fragment, (Context) base, messages);
  }

  @Override
  public void IncEval(
      IFragment<Long, Long, EmptyType, EmptyType> fragment,
      DefaultContextBase<Long, Long, EmptyType, EmptyType> base,
      DefaultMessageManager messages) {
    Vertex<Long> vertex = FFITypeFactoryhelper.newVertexLong();
    LongMsg message = LongMsg.factory.create();
    while (messages.getMessage(fragment, vertex, message)) {
      lower(vertex, message.getData());
    }
    spread(fragment, (Context) base, messages);
  }

  private void spread(
      IFragment<Long, Long, EmptyType, EmptyType> fragment,
      Context context,
      DefaultMessageManager messages) {
    LongMsg message = LongMsg.factory.create();
    for (Vertex<Long> vertex : fragment.vertices()) {
      message.setData(least[rootOf(vertex)]);
      if (message.getData() < context.data().get(vertex) && fragment.isOuterVertex(vertex)) {
        messages.syncStateOnOuterVertex(fragment, vertex, message);
      }
      context.data().setValue(vertex, message.getData());
    }
  }

  private void lower(Vertex<Long> vertex, long id) {
    int root = rootOf(vertex);
    least[root] = Math.min(least[root], id);
  }

  private int rootOf(Vertex<Long> vertex) {
    int at = vertex.getValue().intValue();
    while (parents[at] != at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }
}
