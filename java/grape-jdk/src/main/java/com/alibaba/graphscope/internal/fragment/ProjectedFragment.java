package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.ProjectedAdjList;
import com.alibaba.graphscope.ds.ProjectedNbr;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.adaptor.AdjList;
import com.alibaba.graphscope.fragment.ArrowProjectedFragment;
import com.alibaba.graphscope.internal.Driver;
import com.alibaba.graphscope.internal.Graph;
import com.alibaba.graphscope.internal.apps.AppType;

/** The earlier interface to a projected fragment, whose lists differ only in their types. */
public final class ProjectedFragment<OID, VD, ED> extends SimpleFragmentView<OID, VD>
    implements ArrowProjectedFragment<OID, Long, VD, ED> {
  private final CurrentFragment<OID, VD, ED> current;

  public ProjectedFragment(Driver driver, Graph graph, AppType type) {
    super(driver, graph, type);
    current = new CurrentFragment<>(driver, graph, type);
  }

  @Override
  public ProjectedAdjList<Long, ED> getOutgoingAdjList(Vertex<Long> vertex) {
    return new Edges<>(current.getOutgoingAdjList(vertex));
  }

  @Override
  public ProjectedAdjList<Long, ED> getIncomingAdjList(Vertex<Long> vertex) {
    return new Edges<>(current.getIncomingAdjList(vertex));
  }

  /** The cursor is an edge of both interfaces. */
  @SuppressWarnings("unchecked")
  private record Edges<ED>(AdjList<Long, ED> list) implements ProjectedAdjList<Long, ED> {
    @Override
    public ProjectedNbr<Long, ED> begin() {
      return (ProjectedNbr<Long, ED>) list.begin();
    }

    @Override
    public ProjectedNbr<Long, ED> end() {
      return (ProjectedNbr<Long, ED>) list.end();
    }

    @Override
    public int size() {
      return (int) list.size();
    }

    @Override
    public boolean empty() {
      return list.size() == 0;
    }

    @Override
    public Iterable<ProjectedNbr<Long, ED>> iterator() {
      return iterable();
    }

    @Override
    public Iterable<ProjectedNbr<Long, ED>> iterable() {
      return (Iterable<ProjectedNbr<Long, ED>>) list;
    }
  }
}
