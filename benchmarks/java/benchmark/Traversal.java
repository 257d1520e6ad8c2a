package benchmark;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.app.DefaultAppBase;
import com.alibaba.graphscope.context.ContextDataType;
import com.alibaba.graphscope.context.DefaultContextBase;
import com.alibaba.graphscope.context.VertexPropertyContext;
import com.alibaba.graphscope.ds.EmptyType;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.adaptor.Nbr;
import com.alibaba.graphscope.fragment.IFragment;
import com.alibaba.graphscope.parallel.DefaultMessageManager;

/**
 * Times a loop over all edges through the iterators, and the same over plain arrays. The result's
 * columns are those two times, and the bytes that the first loop allocated.
 */
public class Traversal
    implements DefaultAppBase<Long, Long, EmptyType, EmptyType, Traversal.Context> {
  private static final int REPEATS = 15;
  private static final String[] NAMES = {"iterators", "arrays", "allocated"};

  /** Holds the figures. */
  public static class Context
      extends VertexPropertyContext<IFragment<Long, Long, EmptyType, EmptyType>>
      implements DefaultContextBase<Long, Long, EmptyType, EmptyType> {
    @Override
    public void Init(
        IFragment<Long, Long, EmptyType, EmptyType> fragment,
        DefaultMessageManager messages,
        JSONObject parameters) {
      createFFIContext(fragment);
    }
  }

  @Override
  public void PEval(
      IFragment<Long, Long, EmptyType, EmptyType> fragment,
      DefaultContextBase<Long, Long, EmptyType, EmptyType> base,
      DefaultMessageManager messages) {
    int[] offsets = new int[(int) fragment.getInnerVerticesNum() + 1];
    int[] neighbours = new int[(int) fragment.getEdgeNum()];
    int arc = 0;
    for (Vertex<Long> vertex : fragment.innerVertices()) {
      for (Nbr<Long, EmptyType> edge : fragment.getOutgoingAdjList(vertex).iterable()) {
        neighbours[arc++] = edge.neighbor().getValue().intValue();
      }
      offsets[vertex.getValue().intValue() + 1] = arc;
    }

    var threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    double[] figures = {Double.MAX_VALUE, Double.MAX_VALUE, 0};
    for (int repeat = 0; repeat < REPEATS; ++repeat) {
      long allocated = threads.getCurrentThreadAllocatedBytes();
      long start = System.nanoTime();
      long ours = throughIterators(fragment);
      long middle = System.nanoTime();
      figures[2] = threads.getCurrentThreadAllocatedBytes() - allocated;
      if (throughArrays(offsets, neighbours) != ours) {
        throw new AssertionError("the two loops disagree");
      }
      figures[0] = Math.min(figures[0], (middle - start) / 1e9);
      figures[1] = Math.min(figures[1], (System.nanoTime() - middle) / 1e9);
    }
    Context context = (Context) base;
    for (int i = 0; i < figures.length; ++i) {
      context
          .getDoubleColumn(context.addColumn(NAMES[i], ContextDataType.kDouble))
          .data()
          .setValue(figures[i]);
    }
  }

  @Override
  public void IncEval(
      IFragment<Long, Long, EmptyType, EmptyType> fragment,
      DefaultContextBase<Long, Long, EmptyType, EmptyType> base,
      DefaultMessageManager messages) {}

  private static long throughIterators(IFragment<Long, Long, EmptyType, EmptyType> fragment) {
    long sum = 0;
    for (Vertex<Long> vertex : fragment.innerVertices()) {
      for (Nbr<Long, EmptyType> edge : fragment.getOutgoingAdjList(vertex).iterable()) {
        sum += edge.neighbor().getValue();
      }
    }
    return sum;
  }

  private static long throughArrays(int[] offsets, int[] neighbours) {
    long sum = 0;
    for (int vertex = 0; vertex + 1 < offsets.length; ++vertex) {
      for (int arc = offsets[vertex]; arc < offsets[vertex + 1]; ++arc) {
        sum += neighbours[arc];
      }
    }
    return sum;
  }
}
