package com.alibaba.graphscope.context;

import com.alibaba.graphscope.column.DoubleColumn;
import com.alibaba.graphscope.column.IntColumn;
import com.alibaba.graphscope.column.LongColumn;
import com.alibaba.graphscope.fragment.ArrowFragment;
import com.alibaba.graphscope.internal.ResultHolder;

/** Holds named columns for each label, which selectors such as {@code r:LABEL.NAME} read. */
public abstract class LabeledVertexPropertyContext<OID> extends ResultHolder
    implements PropertyDefaultContextBase<OID> {
  private ArrowFragment<OID> fragment;

  protected LabeledVertexPropertyContext() {
    super("labeled_vertex_property");
  }

  protected void createFFIContext(ArrowFragment<OID> graph) {
    fragment = graph;
  }

  /** Returns the column's index among the label's. */
  public long addColumn(int label, String name, ContextDataType type) {
    return addNamedResult(label, name, type, created(fragment).vertices(label));
  }

  public DoubleColumn<ArrowFragment<OID>> getDoubleColumn(int label, long index) {
    return new DoubleColumn<>(result(label, index, Double.class));
  }

  public DoubleColumn<ArrowFragment<OID>> getDoubleColumn(int label, String name) {
    return getDoubleColumn(label, indexOf(label, name));
  }

  public LongColumn<ArrowFragment<OID>> getLongColumn(int label, long index) {
    return new LongColumn<>(result(label, index, Long.class));
  }

  public LongColumn<ArrowFragment<OID>> getLongColumn(int label, String name) {
    return getLongColumn(label, indexOf(label, name));
  }

  public IntColumn<ArrowFragment<OID>> getIntColumn(int label, long index) {
    return new IntColumn<>(result(label, index, Integer.class));
  }

  public IntColumn<ArrowFragment<OID>> getIntColumn(int label, String name) {
    return getIntColumn(label, indexOf(label, name));
  }
}
