package com.alibaba.graphscope.ds;

/** One property of one label's edges. */
public interface EdgeDataColumn<T> {
  T get(PropertyNbrUnit<Long> edge);
}
