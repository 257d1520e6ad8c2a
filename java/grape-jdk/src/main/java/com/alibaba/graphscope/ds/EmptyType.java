package com.alibaba.graphscope.ds;

/** Stands where there is no data, and for a message that says nothing. */
public interface EmptyType {
  Factory factory = () -> Nothing.INSTANCE;

  /** Makes the one value. */
  interface Factory {
    EmptyType create();
  }
}
