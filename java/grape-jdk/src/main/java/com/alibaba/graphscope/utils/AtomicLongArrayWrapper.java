package com.alibaba.graphscope.utils;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.internal.fragment.LocalVertex;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/** An array of longs that threads can lower at the same time. */
public class AtomicLongArrayWrapper {
  private static final VarHandle ITEMS = MethodHandles.arrayElementVarHandle(long[].class);
  private final long[] items;

  public AtomicLongArrayWrapper(int size, long value) {
    items = new long[size];
    Arrays.fill(items, value);
  }

  /** Has a place for each id of the range. */
  public AtomicLongArrayWrapper(VertexRange<Long> range, long value) {
    this(Math.toIntExact(range.endValue()), value);
  }

  public AtomicLongArrayWrapper(int size) {
    this(size, 0);
  }

  public int getSize() {
    return items.length;
  }

  public long get(long index) {
    return (long) ITEMS.getOpaque(items, Math.toIntExact(index));
  }

  public long get(Vertex<Long> vertex) {
    return get(LocalVertex.idOf(vertex));
  }

  public void set(long index, long value) {
    ITEMS.setOpaque(items, Math.toIntExact(index), value);
  }

  public void set(Vertex<Long> vertex, long value) {
    set(LocalVertex.idOf(vertex), value);
  }

  public void compareAndSetMin(long index, long value) {
    int at = Math.toIntExact(index);
    long seen = get(at);
    while (value < seen && !ITEMS.compareAndSet(items, at, seen, value)) {
      seen = get(at);
    }
  }

  public void compareAndSetMin(Vertex<Long> vertex, long value) {
    compareAndSetMin(LocalVertex.idOf(vertex), value);
  }

  public void compareAndSetMinUnsigned(long index, long value) {
    int at = Math.toIntExact(index);
    long seen = get(at);
    while (Long.compareUnsigned(value, seen) < 0 && !ITEMS.compareAndSet(items, at, seen, value)) {
      seen = get(at);
    }
  }

  public void compareAndSetMinUnsigned(Vertex<Long> vertex, long value) {
    compareAndSetMinUnsigned(LocalVertex.idOf(vertex), value);
  }

  /** Fills the array. Not for use beside other threads. */
  public void set(long value) {
    Arrays.fill(items, value);
  }
}
