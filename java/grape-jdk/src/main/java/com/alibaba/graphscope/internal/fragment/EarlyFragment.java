package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.GrapeAdjList;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.early.ImmutableEdgecutFragment;
import com.alibaba.graphscope.internal.Driver;
import com.alibaba.graphscope.internal.Graph;
import com.alibaba.graphscope.internal.apps.AppType;

/** The interface of 2021 to a projected fragment. */
public final class EarlyFragment<OID, VD, ED> extends SimpleFragmentView<OID, VD>
    implements ImmutableEdgecutFragment<OID, Long, VD, ED> {
  public final CurrentFragment<OID, VD, ED> current;

  public EarlyFragment(Driver driver, Graph graph, AppType type) {
    super(driver, graph, type);
    current = new CurrentFragment<>(driver, graph, type);
  }

  @Override
  public Long getInnerVerticesNum() {
    return innerVertices().size();
  }

  @Override
  public Long getOuterVerticesNum() {
    return outerVertices().size();
  }

  @Override
  public GrapeAdjList<Long, ED> getOutgoingAdjList(Vertex<Long> vertex) {
    return current.getOutgoingAdjList(vertex);
  }

  @Override
  public GrapeAdjList<Long, ED> getIncomingAdjList(Vertex<Long> vertex) {
    return current.getIncomingAdjList(vertex);
  }
}
