package com.alibaba.graphscope.utils;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.internal.fragment.LocalVertex;
import java.util.Arrays;

/** An array of longs that local ids and vertices can index. */
public class LongArrayWrapper {
  private final long[] items;

  public LongArrayWrapper(int size, long value) {
    items = new long[size];
    Arrays.fill(items, value);
  }

  /** Has a place for each id of the range. */
  public LongArrayWrapper(VertexRange<Long> range, long value) {
    this(Math.toIntExact(range.endValue()), value);
  }

  public int getSize() {
    return items.length;
  }

  public long get(long index) {
    return items[Math.toIntExact(index)];
  }

  public long get(Vertex<Long> vertex) {
    return get(LocalVertex.idOf(vertex));
  }

  public void set(long index, long value) {
    items[Math.toIntExact(index)] = value;
  }

  public void set(Vertex<Long> vertex, long value) {
    set(LocalVertex.idOf(vertex), value);
  }

  public void set(long value) {
    Arrays.fill(items, value);
  }
}
