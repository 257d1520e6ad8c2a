package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.EmptyType;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.internal.Driver;
import com.alibaba.graphscope.internal.Graph;
import com.alibaba.graphscope.internal.Property;
import com.alibaba.graphscope.internal.Side;
import com.alibaba.graphscope.internal.apps.AppType;

/** What the projected fragments share. All labels count as one. */
@SuppressWarnings("unchecked")
public abstract class SimpleFragmentView<OID, VD> extends AbstractFragment<OID> {
  final Class<?> vertexClass;
  final Class<?> edgeClass;

  SimpleFragmentView(Driver driver, Graph graph, AppType type) {
    super(driver, graph, type.oidClass(), false);
    vertexClass = type.vertexClass();
    edgeClass = type.edgeClass();
  }

  public long getEdgeNum() {
    long bytes = graph.anySide().neighbours().bytes;
    boolean twoLists = graph.directed && graph.outgoing != null && graph.incoming != null;
    return (bytes + (twoLists ? graph.incoming.neighbours().bytes : 0)) / Integer.BYTES;
  }

  public long getTotalVerticesNum() {
    return totalVertices();
  }

  public Long getVerticesNum() {
    return ids.total();
  }

  public VertexRange<Long> vertices() {
    return new IdRange(0, ids.total());
  }

  public VertexRange<Long> innerVertices() {
    return new IdRange(0, ids.innerTotal());
  }

  public VertexRange<Long> outerVertices() {
    return new IdRange(ids.innerTotal(), ids.total());
  }

  public boolean getVertex(OID id, Vertex<Long> out) {
    return findInAnyLabel(id, out, true, true);
  }

  public boolean getInnerVertex(OID id, Vertex<Long> out) {
    return findInAnyLabel(id, out, true, false);
  }

  public boolean getOuterVertex(OID id, Vertex<Long> out) {
    return findInAnyLabel(id, out, false, true);
  }

  private boolean findInAnyLabel(OID id, Vertex<Long> out, boolean inner, boolean outer) {
    for (int label = 0; label < ids.labelCount(); ++label) {
      if (find(label, id, out, inner, outer)) {
        return true;
      }
    }
    return false;
  }

  public VD getData(Vertex<Long> vertex) {
    return (VD)
        data(
            graph.vertexProperties,
            graph.vertexData,
            graph.noVertexData,
            ids.toLocal(vertex),
            vertexClass);
  }

  final Object edgeData(Side side, long arc) {
    return data(side.properties(), graph.edgeData, graph.noEdgeData, arc, edgeClass);
  }

  /** Data needs a single label, which has the highest id. */
  private static Object data(
      Property[][] byLabel, int index, String whyNone, long row, Class<?> type) {
    if (type == EmptyType.class) {
      return EmptyType.factory.create();
    }
    if (index < 0) {
      throw new IllegalStateException(whyNone);
    }
    return byLabel[byLabel.length - 1][index].get(row, type);
  }

  private int degree(boolean out, Vertex<Long> vertex) {
    long local = openLocal(vertex);
    if (local >= ids.innerTotal()) {
      return outerLists(out, Side.ALL_LABELS).degree(local);
    }
    Side side = graph.side(out);
    return Math.toIntExact(side.offsets().longAt(local + 1) - side.offsets().longAt(local));
  }

  public int getLocalOutDegree(Vertex<Long> vertex) {
    return degree(true, vertex);
  }

  public int getLocalInDegree(Vertex<Long> vertex) {
    return degree(false, vertex);
  }
}
