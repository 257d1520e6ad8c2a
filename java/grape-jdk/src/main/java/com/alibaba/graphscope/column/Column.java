package com.alibaba.graphscope.column;

import com.alibaba.graphscope.ds.GSVertexArray;

/** A column of a result. */
public abstract class Column<T> {
  private final GSVertexArray<T> values;

  Column(GSVertexArray<T> values) {
    this.values = values;
  }

  public GSVertexArray<T> data() {
    return values;
  }
}
