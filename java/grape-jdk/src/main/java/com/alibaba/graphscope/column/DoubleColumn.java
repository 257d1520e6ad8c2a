package com.alibaba.graphscope.column;

import com.alibaba.graphscope.ds.GSVertexArray;
import com.alibaba.graphscope.ds.Vertex;

/** A result's column of doubles. */
public final class DoubleColumn<F> extends Column<Double> {
  public DoubleColumn(GSVertexArray<Double> values) {
    super(values);
  }

  public double at(Vertex<Long> vertex) {
    return data().get(vertex);
  }

  public void set(Vertex<Long> vertex, double value) {
    data().setValue(vertex, value);
  }
}
