package com.alibaba.graphscope.parallel;

import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.FragmentBase;

/** One thread's batch of messages. Make one with {@code FFITypeFactoryhelper}. */
public interface MessageInBuffer {
  boolean getMessage(FragmentBase<?, Long> fragment, Vertex<Long> vertex, Object message);

  boolean getPureMessage(Object message);
}
