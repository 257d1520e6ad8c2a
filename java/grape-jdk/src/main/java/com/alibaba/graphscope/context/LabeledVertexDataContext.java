package com.alibaba.graphscope.context;

import com.alibaba.graphscope.ds.GSVertexArray;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.ArrowFragment;
import com.alibaba.graphscope.internal.ResultHolder;
import com.alibaba.graphscope.stdcxx.StdVector;
import java.util.ArrayList;
import java.util.List;

/** Holds one value for each vertex of each label, which selectors such as {@code r:LABEL} read. */
public abstract class LabeledVertexDataContext<OID, D> extends ResultHolder
    implements PropertyDefaultContextBase<OID> {
  private ArrowFragment<OID> fragment;
  private StdVector<GSVertexArray<D>> data;

  protected LabeledVertexDataContext() {
    super("labeled_vertex_data");
  }

  protected void createFFIContext(ArrowFragment<OID> graph, Class<?> oidClass, Class<?> dataClass) {
    fragment = graph;
    List<GSVertexArray<D>> arrays = new ArrayList<>();
    for (int label = 0; label < graph.vertexLabelNum(); ++label) {
      arrays.add(addResult(label, "", dataClass, graph.vertices(label)));
    }
    data = new StdVector<>(arrays);
  }

  /** By label. The arrays cover outer vertices too. */
  public StdVector<GSVertexArray<D>> data() {
    return created(data);
  }

  public D getValue(Vertex<Long> vertex) {
    return data().get(fragment.vertexLabel(vertex)).get(vertex);
  }
}
