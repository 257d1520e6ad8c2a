package probe;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.app.ParallelPropertyAppBase;
import com.alibaba.graphscope.context.ContextDataType;
import com.alibaba.graphscope.context.LabeledVertexPropertyContext;
import com.alibaba.graphscope.context.PropertyParallelContextBase;
import com.alibaba.graphscope.ds.EdgeDataColumn;
import com.alibaba.graphscope.ds.PropertyAdjList;
import com.alibaba.graphscope.ds.PropertyNbr;
import com.alibaba.graphscope.ds.PropertyNbrUnit;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.ArrowFragment;
import com.alibaba.graphscope.parallel.ParallelEngine;
import com.alibaba.graphscope.parallel.ParallelPropertyMessageManager;
import com.alibaba.graphscope.parallel.message.LongMsg;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Every kind of message and column, on a graph with string ids and several labels. */
public class Routing implements ParallelPropertyAppBase<String, Routing.Context>, ParallelEngine {
  private static final int THREADS = 3;

  /** {@code way} is out, in or both, and {@code label} is an edge label. */
  public static class Context extends LabeledVertexPropertyContext<String>
      implements PropertyParallelContextBase<String> {
    String way;
    int label;

    @Override
    public void Init(
        ArrowFragment<String> fragment,
        ParallelPropertyMessageManager messages,
        JSONObject parameters) {
      createFFIContext(fragment);
      messages.initChannels(THREADS);
      way = parameters.getString("way");
      label = parameters.getInteger("label");
      for (int i = 0; i < fragment.vertexLabelNum(); ++i) {
        addColumn(i, "degree", ContextDataType.kInt32);
        addColumn(i, "weight", ContextDataType.kDouble);
        addColumn(i, "heard", ContextDataType.kInt64);
      }
    }

    @Override
    public void Output(ArrowFragment<String> fragment) {}
  }

  private final ExecutorService executor = Executors.newFixedThreadPool(THREADS);
  private final Map<Long, Long> mirrors = new ConcurrentHashMap<>();

  @Override
  public void PEval(
      ArrowFragment<String> fragment,
      PropertyParallelContextBase<String> base,
      ParallelPropertyMessageManager messages) {
    Context context = (Context) base;
    for (int label = 0; label < fragment.vertexLabelNum(); ++label) {
      forEachVertex(
          fragment.innerVertices(label),
          THREADS,
          executor,
          (vertex, thread) -> {
            LongMsg size = LongMsg.factory.create(fragment.getLongData(vertex, 0));
            switch (context.way) {
              case "out" ->
                  messages.sendMsgThroughOEdges(fragment, vertex, context.label, size, thread);
              case "in" ->
                  messages.sendMsgThroughIEdges(fragment, vertex, context.label, size, thread);
              default ->
                  messages.sendMsgThroughEdges(fragment, vertex, context.label, size, thread);
            }
          });
    }
    messages.forceContinue();
  }

  @Override
  public void IncEval(
      ArrowFragment<String> fragment,
      PropertyParallelContextBase<String> base,
      ParallelPropertyMessageManager messages) {
    Context context = (Context) base;
    messages.parallelProcess(
        fragment,
        THREADS,
        executor,
        LongMsg.factory::create,
        (Vertex<Long> vertex, LongMsg size) -> {
          if (mirrors.put(vertex.getValue(), size.getData()) != null) {
            throw new AssertionError("a mirror heard twice");
          }
        });
    executor.shutdown();
    Map<Long, Long> unused = new HashMap<>(mirrors);
    for (int label = 0; label < fragment.vertexLabelNum(); ++label) {
      for (Vertex<Long> vertex : fragment.innerVertices(label)) {
        List<PropertyAdjList<Long>> lists = new ArrayList<>();
        if (!context.way.equals("in")) {
          lists.add(fragment.getIncomingAdjList(vertex, context.label));
        }
        if (!context.way.equals("out")) {
          lists.add(fragment.getOutgoingAdjList(vertex, context.label));
        }
        long heard = 0;
        for (PropertyAdjList<Long> list : lists) {
          for (PropertyNbr<Long> edge : list.iterator()) {
            Vertex<Long> other = edge.neighbor();
            unused.remove(other.getValue());
            heard +=
                fragment.isInnerVertex(other)
                    ? fragment.getLongData(other, 0)
                    : mirrors.get(other.getValue());
          }
        }
        double weight = 0;
        EdgeDataColumn<Double> weights = fragment.edgeDataColumn(context.label, 0, 0.0);
        for (PropertyNbrUnit<Long> edge :
            fragment.getOutgoingRawAdjList(vertex, context.label).iterable()) {
          weight += weights.get(edge);
        }
        context
            .getIntColumn(label, "degree")
            .set(vertex, fragment.getLocalOutDegree(vertex, context.label));
        context.getDoubleColumn(label, "weight").set(vertex, weight);
        context.getLongColumn(label, "heard").set(vertex, heard);
      }
    }
    if (!unused.isEmpty()) {
      throw new AssertionError("a message came that no edge explains");
    }
  }
}
