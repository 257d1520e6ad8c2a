package example;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.app.PropertyDefaultAppBase;
import com.alibaba.graphscope.column.DoubleColumn;
import com.alibaba.graphscope.context.ContextDataType;
import com.alibaba.graphscope.context.LabeledVertexPropertyContext;
import com.alibaba.graphscope.context.PropertyDefaultContextBase;
import com.alibaba.graphscope.ds.PropertyNbr;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.ArrowFragment;
import com.alibaba.graphscope.parallel.PropertyMessageManager;
import com.alibaba.graphscope.parallel.message.DoubleMsg;
import com.alibaba.graphscope.utils.FFITypeFactoryhelper;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shortest paths on a property graph, from the vertex {@code src}. The weight is the edge property
 * with the index {@code weightIndex}, by default 0. Label l's result is its column "dist_l".
 */
public class PropertySssp implements PropertyDefaultAppBase<Long, PropertySssp.Context> {
  private static final Logger LOG = LoggerFactory.getLogger(PropertySssp.class);

  /** The distances, and the call's keywords. */
  public static class Context extends LabeledVertexPropertyContext<Long> {
    final List<DoubleColumn<ArrowFragment<Long>>> distances = new ArrayList<>();
    long source;
    int weight;

    @Override
    public void init(
        ArrowFragment<Long> fragment, PropertyMessageManager messages, JSONObject parameters) {
      createFFIContext(fragment);
      source = parameters.getLong("src");
      weight = parameters.getIntValue("weightIndex");
      for (int label = 0; label < fragment.vertexLabelNum(); ++label) {
        long column = addColumn(label, "dist_" + label, ContextDataType.kDouble);
        distances.add(getDoubleColumn(label, column));
        distances.get(label).data().setValue(Double.POSITIVE_INFINITY);
      }
    }
  }

  private final Search search = new Search();

  @Override
  public void PEval(
      ArrowFragment<Long> fragment,
      PropertyDefaultContextBase<Long> base,
      PropertyMessageManager messages) {
    Context context = (Context) base;
    Vertex<Long> source = FFITypeFactoryhelper.newVertexLong();
    for (int label = 0; label < fragment.vertexLabelNum(); ++label) {
      if (fragment.getInnerVertex(label, context.source, source)) {
        LOG.info("fragment {} has the source", fragment.fid());
        offer(fragment, context, source, 0);
      }
    }
    settle(fragment, context, messages);
  }

  @Override
  public void IncEval(
      ArrowFragment<Long> fragment,
      PropertyDefaultContextBase<Long> base,
      PropertyMessageManager messages) {
    Context context = (Context) base;
    Vertex<Long> vertex = FFITypeFactoryhelper.newVertexLong();
    DoubleMsg message = DoubleMsg.factory.create();
    while (messages.getMessage(fragment, vertex, message)) {
      offer(fragment, context, vertex, message.getData());
    }
    settle(fragment, context, messages);
  }

  private void offer(
      ArrowFragment<Long> fragment, Context context, Vertex<Long> vertex, double distance) {
    DoubleColumn<ArrowFragment<Long>> column = context.distances.get(fragment.vertexLabel(vertex));
    if (distance < column.at(vertex)) {
      column.set(vertex, distance);
      search.add(vertex, distance);
    }
  }

  private void settle(
      ArrowFragment<Long> fragment, Context context, PropertyMessageManager messages) {
    DoubleMsg message = DoubleMsg.factory.create();
    for (Search.Entry entry; (entry = search.poll()) != null; ) {
      Vertex<Long> vertex = entry.vertex();
      if (entry.distance() > context.distances.get(fragment.vertexLabel(vertex)).at(vertex)) {
        continue;
      }
      if (fragment.isOuterVertex(vertex)) {
        message.setData(entry.distance());
        messages.syncStateOnOuterVertex(fragment, vertex, message);
        continue;
      }
      for (int label = 0; label < fragment.edgeLabelNum(); ++label) {
        for (PropertyNbr<Long> edge : fragment.getOutgoingAdjList(vertex, label).iterator()) {
          offer(
              fragment,
              context,
              edge.neighbor(),
              entry.distance() + edge.getDouble(context.weight));
        }
      }
    }
  }
}
