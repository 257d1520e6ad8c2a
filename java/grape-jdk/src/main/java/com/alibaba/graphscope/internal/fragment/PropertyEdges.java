package com.alibaba.graphscope.internal.fragment;

import com.alibaba.graphscope.ds.PropertyAdjList;
import com.alibaba.graphscope.ds.PropertyNbr;
import com.alibaba.graphscope.ds.PropertyNbrUnit;
import com.alibaba.graphscope.ds.PropertyRawAdjList;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.internal.Property;
import com.alibaba.graphscope.internal.Side;
import java.util.Iterator;

@SuppressWarnings({"rawtypes", "unchecked"})
final class PropertyEdges extends EdgeCursor
    implements PropertyAdjList,
        PropertyRawAdjList,
        PropertyNbr,
        PropertyNbrUnit,
        Iterable,
        Iterator {
  private final LocalIds ids;
  final int label;

  PropertyEdges(Side side, OuterLists outer, long firstArc, int count, LocalIds ids, int label) {
    super(side, outer, firstArc, count);
    this.ids = ids;
    this.label = label;
  }

  @Override
  public PropertyEdges iterator() {
    return new PropertyEdges(side, outer, firstArc, count, ids, label);
  }

  @Override
  public PropertyEdges iterable() {
    return this;
  }

  @Override
  public PropertyEdges next() {
    id = ids.toShown(advance());
    return this;
  }

  @Override
  public PropertyEdges begin() {
    return iterator().moved(1);
  }

  @Override
  public PropertyEdges end() {
    return iterator().moved(count + 1);
  }

  @Override
  public PropertyEdges inc() {
    return moved(1);
  }

  @Override
  public PropertyEdges dec() {
    return moved(-1);
  }

  private PropertyEdges moved(int edges) {
    long local = step(edges);
    id = local < 0 ? local : ids.toShown(local);
    return this;
  }

  @Override
  public boolean eq(PropertyNbr other) {
    return isAt(other);
  }

  @Override
  public PropertyEdges beginUnit() {
    return begin();
  }

  @Override
  public PropertyEdges endUnit() {
    return end();
  }

  @Override
  public Vertex<Long> getNeighbor() {
    return this;
  }

  @Override
  public int size() {
    return count;
  }

  @Override
  public Long vid() {
    return id;
  }

  Property property(int index) {
    return Property.at(side.properties()[label], index);
  }

  @Override
  public long getLong(int index) {
    return property(index).getLong(arc());
  }

  @Override
  public int getInt(int index) {
    return Math.toIntExact(getLong(index));
  }

  @Override
  public double getDouble(int index) {
    return property(index).getDouble(arc());
  }

  @Override
  public String getString(int index) {
    return property(index).getString(arc());
  }
}
