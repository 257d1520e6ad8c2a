package com.alibaba.graphscope.context;

/**
 * An app's state on one fragment. It needs a constructor without parameters. Override {@code Init}
 * or {@code init}, whose parameters hold the call's keywords with scalars as strings.
 */
public interface ContextBase<F> {
  /** Called after the last round, and before the result is read. */
  default void Output(F fragment) {}
}
