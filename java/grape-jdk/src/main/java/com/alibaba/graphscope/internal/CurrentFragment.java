package com.alibaba.graphscope.internal;

import com.alibaba.graphscope.ds.ProjectedNbr;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.adaptor.AdjList;
import com.alibaba.graphscope.ds.adaptor.Nbr;
import com.alibaba.graphscope.fragment.IFragment;
import java.util.Iterator;

@SuppressWarnings({"rawtypes", "unchecked"})
final class CurrentFragment<OID, VD, ED> extends SimpleFragmentView<OID, VD>
    implements IFragment<OID, Long, VD, ED> {
  CurrentFragment(Driver driver, Graph graph, AppType type) {
    super(driver, graph, type);
  }

  @Override
  public AdjList<Long, ED> getOutgoingAdjList(Vertex<Long> vertex) {
    return edges(graph.side(true), innerLocal(vertex));
  }

  @Override
  public AdjList<Long, ED> getIncomingAdjList(Vertex<Long> vertex) {
    return edges(graph.side(false), innerLocal(vertex));
  }

  private Edges edges(Side side, long local) {
    long begin = side.offsets().longAt(local);
    int count = EdgeCursor.lengthOf(begin, side.offsets().longAt(local + 1));
    return new Edges(side, begin, count);
  }

  private final class Edges extends EdgeCursor
      implements AdjList, Nbr, ProjectedNbr, Iterable, Iterator {
    Edges(Side side, long firstArc, int count) {
      super(side, firstArc, count);
    }

    @Override
    public Edges iterator() {
      return new Edges(side, firstArc, count);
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
      return empty() ? end() : iterator().next();
    }

    @Override
    public Edges end() {
      return iterator();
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
