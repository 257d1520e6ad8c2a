package com.alibaba.graphscope.parallel;

/**
 * Sends messages that arrive in the next round. A message is a {@code DoubleMsg}, {@code LongMsg},
 * {@code StdString}, {@code FFIByteVector} or {@code EmptyType}; a plain number can be sent too.
 *
 * <p>{@code syncStateOnOuterVertex} goes from an outer vertex to its owner. {@code
 * sendMsgThroughOEdges} goes from an inner vertex, once, to each other fragment that owns one of
 * its out-neighbours, and arrives on its copy there. The I form is for in-neighbours, and the plain
 * form for either.
 */
public interface MessageManagerBase {
  /** Asks for another round even if nothing is sent. */
  void forceContinue();

  default void ForceContinue() {
    forceContinue();
  }
}
