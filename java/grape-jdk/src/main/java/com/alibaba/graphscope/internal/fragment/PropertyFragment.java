package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.EdgeDataColumn;
import com.alibaba.graphscope.ds.PropertyAdjList;
import com.alibaba.graphscope.ds.PropertyRawAdjList;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.fragment.ArrowFragment;
import com.alibaba.graphscope.internal.Driver;
import com.alibaba.graphscope.internal.Graph;
import com.alibaba.graphscope.internal.Property;
import com.alibaba.graphscope.internal.Side;

/** A fragment with all its labels and properties. */
@SuppressWarnings("unchecked")
public final class PropertyFragment<OID> extends AbstractFragment<OID>
    implements ArrowFragment<OID> {
  public PropertyFragment(Driver driver, Graph graph, Class<?> oidClass) {
    super(driver, graph, oidClass, true);
  }

  @Override
  public int vertexLabelNum() {
    return ids.labelCount();
  }

  @Override
  public int edgeLabelNum() {
    return graph.anySide().properties().length;
  }

  @Override
  public int vertexPropertyNum(int label) {
    ids.shown(label);
    return graph.vertexProperties[label].length;
  }

  @Override
  public int edgePropertyNum(int label) {
    return graph.anySide().properties()[graph.checkEdgeLabel(label)].length;
  }

  @Override
  public int vertexLabel(Vertex<Long> vertex) {
    return ids.labelOf(ids.toLocal(vertex));
  }

  @Override
  public int vertexOffset(Vertex<Long> vertex) {
    return (int) (LocalVertex.idOf(vertex) - ids.shown(vertexLabel(vertex)).from());
  }

  @Override
  public VertexRange<Long> vertices(int label) {
    return ids.shown(label);
  }

  @Override
  public VertexRange<Long> innerVertices(int label) {
    long from = ids.shown(label).from();
    return new IdRange(from, from + ids.innerCount(label));
  }

  @Override
  public VertexRange<Long> outerVertices(int label) {
    IdRange all = ids.shown(label);
    return new IdRange(all.from() + ids.innerCount(label), all.to());
  }

  @Override
  public int getTotalVerticesNum() {
    return Math.toIntExact(totalVertices());
  }

  @Override
  public int getTotalVerticesNum(int label) {
    ids.shown(label);
    return Math.toIntExact(graph.totalByLabel[label]);
  }

  @Override
  public boolean getVertex(int label, OID id, Vertex<Long> out) {
    return find(label, id, out, true, true);
  }

  @Override
  public boolean getInnerVertex(int label, OID id, Vertex<Long> out) {
    return find(label, id, out, true, false);
  }

  @Override
  public boolean getOuterVertex(int label, OID id, Vertex<Long> out) {
    return find(label, id, out, false, true);
  }

  private PropertyEdges edges(boolean out, Vertex<Long> vertex, int label) {
    long local = openLocal(vertex);
    if (local >= ids.innerTotal()) {
      OuterLists lists = outerLists(out, graph.checkEdgeLabel(label));
      return new PropertyEdges(
          lists.side(), lists, lists.first(local), lists.degree(local), ids, label);
    }
    Side side = graph.side(out);
    long begin = side.firstArc(local, graph.checkEdgeLabel(label));
    return new PropertyEdges(
        side, null, begin, EdgeCursor.lengthOf(begin, side.endArc(local, label)), ids, label);
  }

  @Override
  public PropertyAdjList<Long> getOutgoingAdjList(Vertex<Long> vertex, int label) {
    return edges(true, vertex, label);
  }

  @Override
  public PropertyAdjList<Long> getIncomingAdjList(Vertex<Long> vertex, int label) {
    return edges(false, vertex, label);
  }

  @Override
  public PropertyRawAdjList<Long> getOutgoingRawAdjList(Vertex<Long> vertex, int label) {
    return edges(true, vertex, label);
  }

  @Override
  public PropertyRawAdjList<Long> getIncomingRawAdjList(Vertex<Long> vertex, int label) {
    return edges(false, vertex, label);
  }

  private Property property(Vertex<Long> vertex, int index) {
    return Property.at(graph.vertexProperties[vertexLabel(vertex)], index);
  }

  @Override
  public long getLongData(Vertex<Long> vertex, int index) {
    return property(vertex, index).getLong(ids.toLocal(vertex));
  }

  @Override
  public double getDoubleData(Vertex<Long> vertex, int index) {
    return property(vertex, index).getDouble(ids.toLocal(vertex));
  }

  @Override
  public String getStringData(Vertex<Long> vertex, int index) {
    return property(vertex, index).getString(ids.toLocal(vertex));
  }

  @Override
  public <T> EdgeDataColumn<T> edgeDataColumn(int label, int index, T sample) {
    Property.at(graph.anySide().properties()[graph.checkEdgeLabel(label)], index);
    Class<?> type = sample.getClass();
    return unit -> {
      PropertyEdges edge = (PropertyEdges) (Object) unit;
      if (edge.label != label) {
        throw new IllegalArgumentException(
            "the column is of the edge label " + label + ", and the edge of " + edge.label);
      }
      return (T) edge.property(index).get(edge.arc(), type);
    };
  }
}
