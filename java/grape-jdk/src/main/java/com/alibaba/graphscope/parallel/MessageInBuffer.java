package com.alibaba.graphscope.parallel;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.FragmentBase;
import com.alibaba.graphscope.internal.messages.MessageBatch;

/** One thread's batch of messages. Make one with {@code FFITypeFactoryhelper}. */
public interface MessageInBuffer {
  Factory factory = MessageBatch::new;

  /** Makes an empty buffer. */
  interface Factory {
    MessageInBuffer create();
  }

  boolean getMessage(FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message);

  boolean getPureMessage(Object message);

  default boolean getMessage(
      FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message, Object unused) {
    return getMessage(fragment, vertex, message);
  }

  /** Does nothing: the collector frees it. */
  default void delete() {}
}
