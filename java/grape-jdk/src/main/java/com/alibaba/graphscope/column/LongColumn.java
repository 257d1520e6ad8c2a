package com.alibaba.graphscope.column;

import com.alibaba.graphscope.ds.GSVertexArray;
import com.alibaba.graphscope.ds.Vertex;

/** A result's column of 64-bit integers. */
public final class LongColumn<F> extends Column<Long> {
  public LongColumn(GSVertexArray<Long> values) {
    super(values);
  }

  public long at(Vertex<Long> vertex) {
    return data().get(vertex);
  }

  public void set(Vertex<Long> vertex, long value) {
    data().setValue(vertex, value);
  }
}
