package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.GrapeAdjList;
import com.alibaba.graphscope.ds.GrapeNbr;
import com.alibaba.graphscope.ds.ProjectedNbr;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.adaptor.Nbr;
import com.alibaba.graphscope.fragment.ImmutableEdgecutFragment;
import com.alibaba.graphscope.internal.Driver;
import com.alibaba.graphscope.internal.Graph;
import com.alibaba.graphscope.internal.Side;
import com.alibaba.graphscope.internal.apps.AppType;

/** A projected fragment, as today's interfaces show it. */
@SuppressWarnings({"rawtypes", "unchecked"})
public final class CurrentFragment<OID, VD, ED> extends SimpleFragmentView<OID, VD>
    implements ImmutableEdgecutFragment<OID, Long, VD, ED> {
  public CurrentFragment(Driver driver, Graph graph, AppType type) {
    super(driver, graph, type);
  }

  @Override
  public GrapeAdjList<Long, ED> getOutgoingAdjList(Vertex<Long> vertex) {
    return edges(true, openLocal(vertex));
  }

  @Override
  public GrapeAdjList<Long, ED> getIncomingAdjList(Vertex<Long> vertex) {
    return edges(false, openLocal(vertex));
  }

  @Override
  public long getOutEdgeNum() {
    return graph.side(true).neighbours().bytes / Integer.BYTES;
  }

  @Override
  public long getInEdgeNum() {
    return graph.side(false).neighbours().bytes / Integer.BYTES;
  }

  @Override
  public Class<OID> getOidClass() {
    return (Class<OID>) oidClass;
  }

  @Override
  public Class<Long> getVidClass() {
    return Long.class;
  }

  @Override
  public Class<VD> getVdataClass() {
    return (Class<VD>) vertexClass;
  }

  @Override
  public Class<ED> getEdataClass() {
    return (Class<ED>) edgeClass;
  }

  private Edges edges(boolean out, long local) {
    if (local >= ids.innerTotal()) {
      OuterLists lists = outerLists(out, Side.ALL_LABELS);
      return new Edges(lists.side(), lists, lists.first(local), lists.degree(local));
    }
    Side side = graph.side(out);
    long begin = side.offsets().longAt(local);
    int count = EdgeCursor.lengthOf(begin, side.offsets().longAt(local + 1));
    return new Edges(side, null, begin, count);
  }

  private final class Edges extends EdgeCursor
      implements GrapeAdjList, GrapeAdjList.Cursor, GrapeNbr, ProjectedNbr {
    Edges(Side side, OuterLists outer, long firstArc, int count) {
      super(side, outer, firstArc, count);
    }

    @Override
    public Edges iterator() {
      return new Edges(side, outer, firstArc, count);
    }

    @Override
    public Edges iterable() {
      return this;
    }

    @Override
    public Edges next() {
      id = advance();
      return this;
    }

    @Override
    public Edges begin() {
      return iterator().moved(1);
    }

    @Override
    public Edges end() {
      return iterator().moved(count + 1);
    }

    @Override
    public Edges inc() {
      return moved(1);
    }

    @Override
    public Edges dec() {
      return moved(-1);
    }

    private Edges moved(int edges) {
      id = step(edges);
      return this;
    }

    @Override
    public boolean eq(Nbr other) {
      return isAt(other);
    }

    @Override
    public boolean eq(ProjectedNbr other) {
      return isAt(other);
    }

    @Override
    public long size() {
      return count;
    }

    @Override
    public Object data() {
      return edgeData(side, arc());
    }
  }
}
