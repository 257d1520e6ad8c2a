package com.alibaba.graphscope.utils;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.internal.fragment.LocalVertex;
import java.util.Arrays;

/** An array of ints that local ids and vertices can index. */
public class IntArrayWrapper {
  private final int[] items;

  public IntArrayWrapper(int size, int value) {
    items = new int[size];
    Arrays.fill(items, value);
  }

  /** Has a place for each id of the range. */
  public IntArrayWrapper(VertexRange<Long> range, int value) {
    this(Math.toIntExact(range.endValue()), value);
  }

  public int getSize() {
    return items.length;
  }

  public int get(long index) {
    return items[Math.toIntExact(index)];
  }

  public int get(Vertex<Long> vertex) {
    return get(LocalVertex.idOf(vertex));
  }

  public void set(long index, int value) {
    items[Math.toIntExact(index)] = value;
  }

  public void set(Vertex<Long> vertex, int value) {
    set(LocalVertex.idOf(vertex), value);
  }

  public void set(int value) {
    Arrays.fill(items, value);
  }
}
