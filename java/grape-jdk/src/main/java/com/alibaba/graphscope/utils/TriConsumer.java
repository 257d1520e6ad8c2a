package com.alibaba.graphscope.utils;

/** An operation on three arguments. */
@FunctionalInterface
public interface TriConsumer<A, B, C> {
  void accept(A first, B second, C third);
}
