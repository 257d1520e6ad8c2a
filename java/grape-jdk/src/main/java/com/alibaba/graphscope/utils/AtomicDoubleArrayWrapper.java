package com.alibaba.graphscope.utils;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.internal.fragment.LocalVertex;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/** An array of doubles that threads can lower at the same time. */
public class AtomicDoubleArrayWrapper {
  private static final VarHandle ITEMS = MethodHandles.arrayElementVarHandle(double[].class);
  private final double[] items;

  public AtomicDoubleArrayWrapper(int size, double value) {
    items = new double[size];
    Arrays.fill(items, value);
  }

  /** Has a place for each id of the range. */
  public AtomicDoubleArrayWrapper(VertexRange<Long> range, double value) {
    this(Math.toIntExact(range.endValue()), value);
  }

  public AtomicDoubleArrayWrapper(int size) {
    this(size, 0);
  }

  public int getSize() {
    return items.length;
  }

  public double get(long index) {
    return (double) ITEMS.getOpaque(items, Math.toIntExact(index));
  }

  public double get(Vertex<Long> vertex) {
    return get(LocalVertex.idOf(vertex));
  }

  public void set(long index, double value) {
    ITEMS.setOpaque(items, Math.toIntExact(index), value);
  }

  public void set(Vertex<Long> vertex, double value) {
    set(LocalVertex.idOf(vertex), value);
  }

  public void compareAndSetMin(long index, double value) {
    int at = Math.toIntExact(index);
    double seen = get(at);
    while (value < seen && !ITEMS.compareAndSet(items, at, seen, value)) {
      seen = get(at);
    }
  }

  public void compareAndSetMin(Vertex<Long> vertex, double value) {
    compareAndSetMin(LocalVertex.idOf(vertex), value);
  }

  /** Fills the array. Not for use beside other threads. */
  public void set(double value) {
    Arrays.fill(items, value);
  }

  public void clear() {
    set(0);
  }
}
