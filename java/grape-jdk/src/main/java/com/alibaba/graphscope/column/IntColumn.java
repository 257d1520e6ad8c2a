package com.alibaba.graphscope.column;

import com.alibaba.graphscope.ds.GSVertexArray;
import com.alibaba.graphscope.ds.Vertex;

/** A result's column of 32-bit integers. */
public final class IntColumn<F> extends Column<Integer> {
  public IntColumn(GSVertexArray<Integer> values) {
    super(values);
  }

  public int at(Vertex<Long> vertex) {
    return data().get(vertex);
  }

  public void set(Vertex<Long> vertex, int value) {
    data().setValue(vertex, value);
  }
}
