package com.alibaba.graphscope.context;

import com.alibaba.graphscope.column.DoubleColumn;
import com.alibaba.graphscope.column.IntColumn;
import com.alibaba.graphscope.column.LongColumn;
import com.alibaba.graphscope.ds.VertexRange;
import com.alibaba.graphscope.internal.ResultHolder;

/** Holds a result of named columns, which selectors such as {@code r.NAME} read. */
public abstract class VertexPropertyContext<F> extends ResultHolder
    implements ProjectedDefaultContextBase<F> {
  private VertexRange<Long> vertices;

  protected VertexPropertyContext() {
    super("vertex_property");
  }

  protected void createFFIContext(F fragment) {
    vertices = simple(fragment).vertices();
  }

  /** Returns the column's index. */
  public long addColumn(String name, ContextDataType type) {
    return addNamedResult(ALL_LABELS, name, type, created(vertices));
  }

  public DoubleColumn<F> getDoubleColumn(long index) {
    return new DoubleColumn<>(result(ALL_LABELS, index, Double.class));
  }

  public DoubleColumn<F> getDoubleColumn(String name) {
    return getDoubleColumn(indexOf(ALL_LABELS, name));
  }

  public LongColumn<F> getLongColumn(long index) {
    return new LongColumn<>(result(ALL_LABELS, index, Long.class));
  }

  public LongColumn<F> getLongColumn(String name) {
    return getLongColumn(indexOf(ALL_LABELS, name));
  }

  public IntColumn<F> getIntColumn(long index) {
    return new IntColumn<>(result(ALL_LABELS, index, Integer.class));
  }

  public IntColumn<F> getIntColumn(String name) {
    return getIntColumn(indexOf(ALL_LABELS, name));
  }
}
