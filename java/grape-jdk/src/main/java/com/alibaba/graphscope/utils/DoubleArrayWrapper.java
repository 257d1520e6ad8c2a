package com.alibaba.graphscope.utils;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.internal.fragment.LocalVertex;
import java.util.Arrays;

/** An array of doubles that local ids and vertices can index. */
public class DoubleArrayWrapper {
  private final double[] items;

  public DoubleArrayWrapper(int size, double value) {
    items = new double[size];
    Arrays.fill(items, value);
  }

  /** Has a place for each id of the range. */
  public DoubleArrayWrapper(VertexRange<Long> range, double value) {
    this(Math.toIntExact(range.endValue()), value);
  }

  public int getSize() {
    return items.length;
  }

  public double get(long index) {
    return items[Math.toIntExact(index)];
  }

  public double get(Vertex<Long> vertex) {
    return get(LocalVertex.idOf(vertex));
  }

  public void set(long index, double value) {
    items[Math.toIntExact(index)] = value;
  }

  public void set(Vertex<Long> vertex, double value) {
    set(LocalVertex.idOf(vertex), value);
  }

  public void set(double value) {
    Arrays.fill(items, value);
  }

  public void clear() {
    set(0);
  }
}
