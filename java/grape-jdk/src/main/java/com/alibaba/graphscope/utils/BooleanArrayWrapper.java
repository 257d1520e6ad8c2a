package com.alibaba.graphscope.utils;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.internal.fragment.LocalVertex;
import java.util.Arrays;

/** An array of booleans that local ids and vertices can index. */
public class BooleanArrayWrapper {
  private final boolean[] items;

  public BooleanArrayWrapper(int size, boolean value) {
    items = new boolean[size];
    Arrays.fill(items, value);
  }

  /** Has a place for each id of the range. */
  public BooleanArrayWrapper(VertexRange<Long> range, boolean value) {
    this(Math.toIntExact(range.endValue()), value);
  }

  public int getSize() {
    return items.length;
  }

  public boolean get(long index) {
    return items[Math.toIntExact(index)];
  }

  public boolean get(Vertex<Long> vertex) {
    return get(LocalVertex.idOf(vertex));
  }

  public void set(long index, boolean value) {
    items[Math.toIntExact(index)] = value;
  }

  public void set(Vertex<Long> vertex, boolean value) {
    set(LocalVertex.idOf(vertex), value);
  }

  public void set(boolean value) {
    Arrays.fill(items, value);
  }
}
