package com.alibaba.graphscope.context;

import com.alibaba.graphscope.ds.GSVertexArray;
import com.alibaba.graphscope.fragment.SimpleFragment;
import com.alibaba.graphscope.internal.ResultHolder;

/** Holds a result of one value for each vertex, which the selector {@code r} reads. */
public abstract class VertexDataContext<F, D> extends ResultHolder {
  private GSVertexArray<D> data;

  protected VertexDataContext() {
    super("vertex_data");
  }

  protected void createFFIContext(F fragment, Class<?> dataClass, boolean includeOuter) {
    SimpleFragment<?, Long, ?> simple = simple(fragment);
    data =
        addResult(
            ALL_LABELS, "", dataClass, includeOuter ? simple.vertices() : simple.innerVertices());
  }

  public GSVertexArray<D> data() {
    return created(data);
  }
}
